"""Policy that lives in the database: node, actor_fallback and strict_context."""

import pytest

from support import refused

from .checks import logged

WRITE = "UPDATE posts SET n = n + 1"
CONTEXT = {
    "actor": "ann",
    "tenant": "acme",
    "request_id": "r1",
    "ip": "192.0.2.1",
    "reason": "why",
    "metadata": '{"a": 1}',
}

pytestmark = pytest.mark.usefixtures("posts")


def configure(sql, name, value):
    sql.run("SELECT audit.configure(%s, %s)", name, value)


def config(sql):
    return dict(sql.rows("SELECT name, value FROM audit.config"))


def test_node_reaches_connected_writers_and_events(db, sql):
    writer = db.connect()
    assert logged(sql, WRITE, "node", by=writer) == [(None,)]
    awkward = 'it\'s $$ a \\ "node" é'
    configure(sql, "node", awkward)
    assert logged(sql, WRITE, "node", by=writer) == [(awkward,)]
    assert logged(sql, "SELECT audit.record_event('ping')", "node", by=writer) == [(awkward,)]
    configure(sql, "node", None)
    assert logged(sql, WRITE, "node", by=writer) == [(None,)]


def test_policy_rolls_back_and_stays_in_its_database(sql, new_database):
    configure(sql, "node", "kept")
    with sql.transaction(force_rollback=True):
        configure(sql, "node", "undone")
        assert logged(sql, WRITE, "node") == [("undone",)]
    assert logged(sql, WRITE, "node") == [("kept",)]
    assert config(new_database().connect())["node"] is None


def test_no_setting_overrides_policy(db, sql):
    configure(sql, "node", "real")
    configure(sql, "strict_context", "on")
    writer = db.connect(options="-c audit.node=fake -c audit.strict_context=off")
    assert logged(sql, WRITE, "node", by=writer) == [("real",)]
    writer.run("DISCARD ALL")
    writer.run("SET audit.actor = 'ann'")
    with refused("22023"):
        writer.run(WRITE)


def test_actor_fallback_to_a_setting(sql):
    configure(sql, "actor_fallback", "app.user_id")
    for settings, actor in [
        ("", None),
        ("SET LOCAL app.user_id = '7';", "7"),
        ("", None),
        ("SET LOCAL app.user_id = '7'; SET LOCAL audit.actor = 'ann';", "ann"),
        ("SET LOCAL app.user_id = '7'; SET LOCAL audit.actor = '';", "7"),
    ]:
        assert logged(sql, settings + WRITE, "actor") == [(actor,)], settings


@pytest.mark.parametrize(
    ("path", "actor"), [("sub", "ann"), ("user->id", "42"), ("missing", None), ("nobody", None)]
)
def test_actor_fallback_to_a_json_path(sql, path, actor):
    configure(sql, "actor_fallback", f"request.jwt.claims->{path}")
    claims = (
        """SET LOCAL request.jwt.claims = '{"sub": "ann", "user": {"id": 42}, "nobody": null}'"""
    )
    assert logged(sql, f"{claims}; {WRITE}", "actor") == [(actor,)]
    assert logged(sql, WRITE, "actor") == [(None,)]


def test_strict_context_refuses_each_setting_made_for_the_session(db, sql):
    configure(sql, "strict_context", "on")
    for name, value in CONTEXT.items():
        writer = db.connect()
        writer.run(f"SET audit.{name} = '{value}'")
        with refused("22023", f"audit.{name}"):
            writer.run(WRITE)
        writer.run(f"RESET audit.{name}")
        with refused("22023", f"audit.{name}"):
            writer.run(f"SET audit.{name} = '{value}'; {WRITE}")
    assert sql.writes("op") == []


def test_strict_context_refuses_context_from_the_connection_or_role(db, sql):
    configure(sql, "strict_context", "on")
    role = db.role("job")
    sql.run(f"GRANT ALL ON posts TO {role}; ALTER ROLE {role} SET audit.actor = 'job'")
    for writer in [db.connect(options="-c audit.actor=ann"), db.connect(role)]:
        with refused("22023", "audit.actor"):
            writer.run(WRITE)


@pytest.mark.parametrize(
    "setter",
    [
        "SET LOCAL audit.actor = 'ann'",
        "SELECT set_config('audit.actor', 'ann', true)",
        "SELECT audit.set_context(actor => 'ann')",
        "SAVEPOINT s; SET LOCAL audit.actor = 'ann'; RELEASE s",
        "SET LOCAL audit.actor = 'ann'; SAVEPOINT s; SET audit.actor = 'bob'; ROLLBACK TO s",
        "CALL name_ann()",
    ],
)
def test_strict_context_accepts_context_of_the_transaction(db, sql, setter):
    configure(sql, "strict_context", "on")
    sql.run("""CREATE PROCEDURE name_ann() LANGUAGE plpgsql AS
               $$BEGIN SET LOCAL audit.actor = 'ann'; EXCEPTION WHEN others THEN RAISE; END$$""")
    writer = db.connect()
    for _ in ("before the library is loaded", "after"):
        assert logged(sql, f"BEGIN; {setter}; {WRITE}; COMMIT", "actor", by=writer) == [("ann",)]
    assert logged(sql, WRITE, "actor", by=writer) == [(None,)]


def test_strict_context_can_be_turned_off(db, sql):
    writer = db.connect(options="-c audit.actor=ann")
    for off in ("off", None):
        configure(sql, "strict_context", "on")
        with refused("22023"):
            writer.run(WRITE)
        configure(sql, "strict_context", off)
        assert logged(sql, WRITE, "actor", by=writer) == [("ann",)]
