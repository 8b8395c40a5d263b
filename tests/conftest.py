import os
import sys

import pytest

from support import Database, Server
from support.database import copy_of_install

# So that a failed assertion in these helpers shows its values.
pytest.register_assert_rewrite(
    "api.client",
    "api.story",
    "cli.archives",
    "cli.helpers",
    "cli.running",
    "cli.services",
    "coverage.lived_in",
    "coverage.probing",
    "frameworks.developer",
    "frameworks.helpers",
    "growth.helpers",
    "importing.helpers",
    "proof.helpers",
    "proof.varied",
    "proof.verifier",
    "releases.upgrading",
)


def pytest_configure(config):
    config.pluginmanager.import_plugin("support.selection")


@pytest.fixture(scope="session")
def server():
    """One server for all tests that leave it as they found it."""
    server = Server().start()
    # As where overcommit is off. Valgrind needs far more room.
    if sys.platform == "linux" and "POSTGRES_WRAPPER" not in os.environ:
        server.cap_memory(2 * 2**30)
    yield server
    crashes = server.crashes()
    server.destroy()
    assert not crashes


@pytest.fixture(scope="session")
def program():
    """The path of the `audit-spine` command."""
    path = os.environ.get("AUDIT_SPINE")
    if not path:
        pytest.fail("AUDIT_SPINE must name the built command; `make test` sets it", pytrace=False)
    return os.path.abspath(path)


@pytest.fixture
def new_server():
    """Makes servers of a test's own, not yet started: `new_server(settings, ...).start()`."""
    made = []

    def make(*args, **kwargs):
        made.append(Server(*args, **kwargs))
        return made[-1]

    yield make
    for server in made:
        server.destroy()


@pytest.fixture
def new_database(server):
    """Makes further databases on the shared server."""
    made = []

    def make(options="", extension=True):
        made.append(Database(server, options, extension))
        return made[-1]

    yield make
    for database in made:
        database.drop()


@pytest.fixture
def db(server, new_database):
    return new_database(copy_of_install(server), extension=False)


@pytest.fixture
def sql(db):
    """A connection of `db`'s owner, who is a superuser unless the SQL edition is tested."""
    return db.connect()


@pytest.fixture
def posts(sql):
    """An audited table that holds one row from before auditing began."""
    sql.run("""
        CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
        INSERT INTO posts VALUES (1, 'a', 0);
        SELECT audit.enable('posts');
    """)
