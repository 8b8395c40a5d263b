"""Turning auditing on and off, and who may."""

from capture.helpers import running
from support import refused


def acts(sql):
    return sql.column("SELECT action FROM audit.audit_log WHERE op = 'ADMIN' ORDER BY seq")


def test_no_column_is_added(sql, posts):
    columns = "SELECT attname FROM pg_attribute WHERE attrelid = 'posts'::regclass AND attnum > 0"
    assert sql.column(f"{columns} ORDER BY attnum") == ["id", "title", "n"]


def test_both_roll_back(sql, posts):
    sql.run("CREATE TABLE t (id int)")
    sql.run("""
        BEGIN;
        SELECT audit.enable('t'), audit.disable('posts');
        INSERT INTO t VALUES (1);
        UPDATE posts SET n = 1;
        ROLLBACK;
    """)
    sql.run("INSERT INTO t VALUES (2); UPDATE posts SET n = 2")
    assert sql.writes("new_values") == [({"n": 2},)]
    assert acts(sql) == ["enable"]


def test_open_connections_and_their_prepared_statements_follow(db, sql):
    sql.run("CREATE TABLE t (id int PRIMARY KEY)")
    app = db.connect()
    app.run("SET plan_cache_mode = force_generic_plan; PREPARE add AS INSERT INTO t VALUES ($1)")
    app.run("EXECUTE add(1)")
    sql.run("SELECT audit.enable('t')")
    app.run("EXECUTE add(2)")
    sql.run("SELECT audit.disable('t')")
    app.run("EXECUTE add(3)")
    assert sql.writes("record_id") == [("2",)]


def test_overlapping_calls_lose_no_option(db, sql):
    sql.run("CREATE TABLE t (id int PRIMARY KEY, a int, b int)")
    first = db.connect()
    first.run("BEGIN; SELECT audit.enable('t', redact => '{a}')")
    with running(db.connect(), "SELECT audit.enable('t', redact => '{b}')", observer=sql):
        first.run("COMMIT")
    sql.run("INSERT INTO t VALUES (1, 2, 3)")
    assert sql.writes("new_values") == [({"id": 1, "a": "[redacted]", "b": "[redacted]"},)]
    assert sql.value("SELECT count(DISTINCT table_id) FROM audit.audit_log") == 1


def test_first_two_tables_may_be_enabled_at_once(db, sql):
    sql.run("CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (id int PRIMARY KEY)")
    first = db.connect()
    first.run("BEGIN; SELECT audit.enable('a')")
    with running(db.connect(), "SELECT audit.enable('b')", observer=sql):
        first.run("COMMIT")
    sql.run("INSERT INTO a VALUES (1); INSERT INTO b VALUES (2)")
    assert sql.writes("table_name, record_id") == [("public.a", "1"), ("public.b", "2")]


def test_unlogged_and_columnless_tables(sql):
    sql.run("""
        CREATE UNLOGGED TABLE cache (id int PRIMARY KEY);
        CREATE TABLE nothing ();
        SELECT audit.enable('cache'), audit.enable('nothing');
    """)
    sql.run("INSERT INTO cache VALUES (1); INSERT INTO nothing DEFAULT VALUES")
    assert sql.writes("new_values") == [({"id": 1},), ({},)]


def test_owner_may_enable_and_then_only_add_to_redact(db, sql):
    owner = db.connect(db.role("owner"))
    owner.run("CREATE TABLE t (id int PRIMARY KEY, a int, b int, c int)")
    owner.run("SELECT audit.enable('t', exclude => '{a}')")
    owner.run("SELECT audit.enable('t', redact => '{b}')")
    owner.run("SELECT audit.enable('t', exclude => '{a}', redact => '{b}')")
    for option in [
        "exclude => '{c}'",
        "ignore => '{c}'",
        "reveal => '{b}'",
        "key => '{c}'",
        "ops => '{insert}'",
        "truncate_rows => false",
    ]:
        with refused("42501"):
            owner.run(f"SELECT audit.enable('t', {option})")
    with refused("42501"):
        owner.run("SELECT audit.disable('t')")
    owner.run("INSERT INTO t VALUES (1, 2, 3, 4)")
    assert sql.writes("new_values") == [({"id": 1, "b": "[redacted]", "c": 4},)]
    assert sql.column("SELECT DISTINCT db_role FROM audit.audit_log") == [owner.info.user]
