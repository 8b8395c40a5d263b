"""The mistakes that docs/frameworks.md warns of, and the settings that catch them."""

import pytest

from frameworks.helpers import pgbouncer
from support import refused
from support.programs import HOST

WRITE = "INSERT INTO posts (title) VALUES ('Vase')"


@pytest.fixture
def clients(db, web, tmp_path):
    """Two clients that take turns on one server connection."""
    with pgbouncer(db, web, tmp_path, size=1) as port:
        yield [db.connect(web, host=HOST, port=port) for _ in range(2)]


def test_a_plain_set_blames_the_wrong_user_unless_context_is_strict(clients, sql):
    alice, bob = clients
    alice.run("SET audit.actor = 'alice'")
    with refused("22023", "audit.actor"):
        bob.run(WRITE)
    sql.run("SELECT audit.configure('strict_context', NULL)")
    bob.run(WRITE)
    assert sql.writes("actor") == [("alice",)]


def test_autocommit_loses_the_actor_unless_one_is_required(clients, sql):
    alice, _ = clients
    alice.run("SELECT audit.set_context(actor => 'alice')")
    alice.run(WRITE)
    assert sql.writes("actor") == [(None,)]
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    alice.run("SELECT audit.set_context(actor => 'alice')")
    with refused("23502", "actor"):
        alice.run(WRITE)
