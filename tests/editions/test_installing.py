"""Installing and removing the SQL edition, dumping it, and its guards."""

import pytest

from editions.helpers import (
    OWNER,
    allowed_event_triggers,
    command,
    dump,
    entries,
    install,
    leaks,
    outcome,
    problems,
    psql,
)
from support import refused

POSTS = """
    CREATE TABLE posts (id int PRIMARY KEY, title text, dx text);
    SELECT audit.enable('posts', redact => '{dx}');
    INSERT INTO posts VALUES (1, 'a', 'SECRET');
"""
OTHER_TOOL = """
    CREATE SCHEMA audit;
    CREATE TABLE audit.logged_actions (id int);
    CREATE FUNCTION audit.enable_tracking(regclass) RETURNS int LANGUAGE sql RETURN 1;
    REVOKE ALL ON FUNCTION audit.enable_tracking FROM PUBLIC;
"""


def schema_of(db):
    return [line for line in dump(db, "--schema-only").splitlines() if not line.startswith("\\")]


def test_another_tools_privileged_function_is_not_opened_to_everyone(database_with, tmp_path):
    db = database_with()
    db.connect(OWNER).run("""
        CREATE SCHEMA audit;
        CREATE FUNCTION audit.disable_tracking() RETURNS int SECURITY DEFINER RETURN 1;
    """)
    assert "audit.disable_tracking()" in command(db, tmp_path).error("install")


def test_installing_again_changes_nothing(db, sql, cli):
    sql.run(POSTS)
    before = schema_of(db), entries(sql, "true")
    cli.run("install")
    assert (schema_of(db), entries(sql, "true")) == before
    sql.run("UPDATE posts SET title = 'b'")
    assert sql.writes("op") == [("INSERT",), ("UPDATE",)]


def test_the_printed_script_does_the_same(database_with, tmp_path):
    db, model = database_with(), database_with()
    install(model, "sql")
    script = command(db, tmp_path).run("install", "--print").out
    psql(db, "SET standard_conforming_strings = off; SET array_nulls = off;" + script)
    assert schema_of(db) == schema_of(model)


def test_it_comes_and_goes_beside_another_tool(database_with, edition, tmp_path):
    db = database_with()
    sql = db.connect(OWNER)
    sql.run(OTHER_TOOL + POSTS.split(";")[0])
    before = schema_of(db)
    install(db, edition)
    sql.run(POSTS.split(";", 1)[1])
    cli = command(db, tmp_path)
    assert "--yes" in cli.run("uninstall", status=2).err
    cli.run("uninstall", "--yes")
    assert [
        line for line in schema_of(db) if line not in before and "SCHEMA audit" not in line
    ] == []
    assert set(before) <= set(schema_of(db))
    sql.run("UPDATE posts SET title = 'b'")


def test_uninstall_leaves_a_log_that_is_in_use(sql, cli):
    sql.run("CREATE VIEW recent AS SELECT seq FROM audit.audit_log")
    assert "recent" in cli.run("uninstall", "--yes", status=2).err
    sql.run("DROP VIEW recent")
    cli.run("uninstall", "--yes")
    assert sql.value("SELECT to_regnamespace('audit')") is None


def test_a_failure_leaves_nothing(database_with, tmp_path):
    db = database_with()
    db.connect(OWNER).run(OTHER_TOOL + "CREATE TABLE audit.spine_seals ()")
    before = schema_of(db)
    assert "spine_seals" in command(db, tmp_path).error("install")
    assert schema_of(db) == before


def test_default_privileges_give_nothing_away(database_with):
    db = database_with()
    app = db.role("app")
    sql = db.connect(OWNER)
    for kind in "TABLES", "SEQUENCES", "FUNCTIONS", "TYPES", "SCHEMAS":
        sql.run(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO {app}")
    install(db, "sql")
    sql.run(POSTS)
    sql.run("SELECT audit.rotate()")
    writable = """
        SELECT relname FROM pg_class WHERE relnamespace = 'audit'::regnamespace AND CASE relkind
          WHEN 'S' THEN has_sequence_privilege(oid, 'USAGE, UPDATE') AND relname <> 'spine_lastval'
          WHEN 'c' THEN false WHEN 'i' THEN false
          ELSE has_table_privilege(oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER') END
    """
    own = db.connect(app)
    assert own.column(writable) == []
    assert not own.value("SELECT has_schema_privilege('audit', 'CREATE')")
    with refused("42501"):
        own.run("SELECT audit.disable('posts')")
    own.run("UPDATE posts SET title = 'b'")
    assert sql.writes("db_user") == [(OWNER,), (app,)]


@pytest.mark.parametrize("part", [[], ["--schema-only"]])
def test_dumps(db, sql, database_with, edition, part, tmp_path):
    sql.run(POSTS)
    sql.run("SELECT audit.rotate()")
    sql.run("UPDATE posts SET title = 'b'")
    copy = database_with()
    with allowed_event_triggers(copy, edition):
        psql(copy, dump(db, *part))
    restored = copy.connect(OWNER)
    assert entries(restored) == ({} if part else entries(sql))
    restored.run("INSERT INTO posts VALUES (2, 'c', 'SECRET')")
    moment = restored.value("SELECT audit.clock()")
    restored.run("DELETE FROM posts WHERE id = 2; SELECT audit.maintain()")
    assert restored.column("SELECT op FROM audit.history('posts', 2)") == ["INSERT", "DELETE"]
    assert restored.value("SELECT title FROM audit.as_of(NULL::posts, %s, 2)", moment) == "c"
    assert (leaks(restored), problems(restored)) == ([], [])
    cli = command(copy, tmp_path)
    cli.run("keygen", "-o", "key")
    cli.run("checkpoint", "--seal", "--key", "key")
    cli.run("verify")


def test_an_administrator_who_may_write_anywhere_cannot_change_the_log(db, sql):
    sql.run(POSTS)
    name = db.role("admin", member_of="pg_write_all_data, pg_read_all_data")
    db.connect().run(f"ALTER ROLE {name} BYPASSRLS")
    admin = db.connect(name)
    admin.run("SET audit.spine_busy = on; SET audit.allow_drop = on")
    tables = sql.rows("""
        SELECT attrelid::regclass::text, quote_ident(attname) FROM pg_attribute
        JOIN pg_class c ON c.oid = attrelid
        WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p') AND attnum = 1
    """)
    assert len(tables) > 10
    for table, column in tables:
        for statement in [
            f"INSERT INTO {table} TABLE {table}",
            f"UPDATE {table} SET {column} = {column}",
            f"DELETE FROM {table}",
            f"TRUNCATE {table}",
        ]:
            with refused("42501"):
                admin.run(statement)
    for call in (
        "spine_log('x', NULL, NULL)",
        "spine_run('DELETE FROM audit.audit_log')",
        "reset('x')",
    ):
        with refused("42501"):
            admin.run(f"SELECT audit.{call}")
    admin.run("UPDATE posts SET title = 'b'")
    assert sql.writes("db_user") == [(OWNER,), (name,)]


def test_the_owner_does_not_change_the_log_by_accident(sql):
    sql.run(POSTS)
    for statement in "DELETE FROM audit.audit_log", "TRUNCATE audit.audit_log_000000":
        with refused("42501", "append-only"):
            sql.run(statement)


@pytest.mark.parametrize("edition", ["sql_with_event_triggers"])
def test_event_triggers_keep_a_tables_owner_from_turning_capture_off(db, sql):
    name = db.role("app")
    db.connect().run(f"GRANT {name} TO {OWNER}")
    app = db.connect(name)
    app.run(POSTS + "SET audit.spine_busy = on")
    for statement in [
        "ALTER TABLE posts DISABLE TRIGGER USER",
        "ALTER TABLE posts ENABLE REPLICA TRIGGER audit_spine_update",
        "DROP TRIGGER audit_spine_update ON posts",
        "CREATE OR REPLACE TRIGGER audit_spine_update BEFORE UPDATE ON posts"
        " FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()",
    ]:
        found = outcome(app, statement)
        assert found is None or found.error.sqlstate == "42501"
        app.run("UPDATE posts SET title = title || '!'")
    assert (len(sql.writes("seq")), problems(sql)) == (5, [])
