"""Turning auditing on and off, and who may."""

from capture.helpers import running
from support import refused


def acts(sql):
    return sql.column("SELECT action FROM audit.audit_log WHERE op = 'ADMIN' ORDER BY seq")


def test_enable_and_disable_are_entries(sql):
    sql.run("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)")
    sql.run("SET audit.actor = 'root'; SET audit.reason = 'policy'")
    sql.run("SELECT audit.enable('t'); INSERT INTO t VALUES (2)")
    sql.run("SELECT audit.disable('t'); INSERT INTO t VALUES (3); TRUNCATE t")
    sql.run("SELECT audit.enable('t'); INSERT INTO t VALUES (4)")
    assert sql.rows("SELECT op, action, record_id FROM audit.audit_log ORDER BY seq") == [
        ("ADMIN", "enable", None),
        ("INSERT", None, "2"),
        ("ADMIN", "disable", None),
        ("ADMIN", "enable", None),
        ("INSERT", None, "4"),
    ]
    shared = sql.rows("SELECT DISTINCT table_name, actor, reason, table_id FROM audit.audit_log")
    assert [row[:3] for row in shared] == [("public.t", "root", "policy")]


def test_no_column_is_added(sql, posts):
    columns = "SELECT attname FROM pg_attribute WHERE attrelid = 'posts'::regclass AND attnum > 0"
    assert sql.column(f"{columns} ORDER BY attnum") == ["id", "title", "n"]


def test_call_that_changes_nothing_writes_nothing(sql, posts):
    sql.run("SELECT audit.enable('posts', redact => '{title,n}', require_actor => true)")
    for options in [
        "",
        ", redact => '{n,title,n}'",
        ", require_actor => true, truncate_rows => true, full_rows => false",
        ", reveal => '{id}', exclude => '{}'",
        ", NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL",
    ]:
        sql.run(f"SELECT audit.enable('posts' {options})")
        assert acts(sql) == ["enable", "enable"], options
    sql.run("SELECT audit.disable('posts')")
    sql.run("SELECT audit.disable('posts')")
    assert acts(sql) == ["enable", "enable", "disable"]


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


def test_only_users_tables_can_be_enabled(sql, posts):
    sql.run("""
        CREATE VIEW a_view AS SELECT 1;
        CREATE MATERIALIZED VIEW a_copy AS SELECT 1;
        CREATE SEQUENCE a_sequence;
        CREATE TYPE a_type AS (n int);
        CREATE TEMP TABLE a_temp (n int);
        CREATE FOREIGN DATA WRAPPER nowhere;
        CREATE SERVER nowhere FOREIGN DATA WRAPPER nowhere;
        CREATE FOREIGN TABLE a_foreign (n int) SERVER nowhere;
    """)
    own = sql.column("""
        SELECT oid::regclass::text FROM pg_class
        WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p')
    """)
    others = ["a_view", "a_copy", "a_sequence", "a_type", "a_temp", "a_foreign", "posts_pkey"]
    for target in [*others, *own, "pg_class"]:
        with refused("42809", target.removeprefix("audit.")):
            sql.run("SELECT audit.enable(%s::regclass)", target)
    assert acts(sql) == ["enable"]


def test_every_option_refuses_a_column_that_does_not_exist(sql, posts):
    lists = ["exclude", "redact", "ignore", "reveal", "key", "context_columns"]
    for column in "nope", "Title", "ctid":
        options = [f"{name} => '{{{column}}}'" for name in lists]
        options += [f"{name} => '{column}'" for name in ("tenant_column", "soft_delete")]
        for option in options:
            with refused("42703", column):
                sql.run(f"SELECT audit.enable('posts', {option})")
    assert acts(sql) == ["enable"]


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


def test_administrator_need_not_own_the_table_and_others_may_do_nothing(db, sql):
    stranger = db.connect(db.role("stranger", member_of="audit_reader"))
    admin = db.connect(db.role("admin", member_of="audit_admin"))
    sql.run(f"CREATE TABLE t (id int PRIMARY KEY); GRANT ALL ON t TO {stranger.info.user}")
    for function in "enable", "disable":
        with refused("42501"):
            stranger.run(f"SELECT audit.{function}('t')")
        admin.run(f"SELECT audit.{function}('t')")
    assert sql.rows("SELECT action, db_role FROM audit.audit_log ORDER BY seq") == [
        ("enable", admin.info.user),
        ("disable", admin.info.user),
    ]
