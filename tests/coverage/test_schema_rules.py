"""`enable_schema` and `disable_schema`."""

import psycopg
import pytest

from support.skipping import needs_version

from .checks import (
    REDACTED,
    SECRET,
    audited,
    history,
    leaks,
    logged,
    problems,
    status,
)


@pytest.fixture
def shop(sql):
    sql.run("""
        CREATE SCHEMA shop;
        CREATE TABLE shop.carts (id int PRIMARY KEY, note text);
        SELECT audit.enable_schema('shop', except_tables => '{%_sessions}',
            exclude => '{%blob}', redact => '{%password%}', ignore => '{updated_at}');
    """)


def snapshots(sql):
    return sql.rows("""SELECT table_name, record_id, new_values FROM audit.audit_log
                       WHERE op = 'SNAPSHOT' ORDER BY seq""")


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_later_table_is_covered_from_its_first_write(db, sql, shop):
    owner = db.role("owner")
    sql.run(f"GRANT ALL ON SCHEMA shop TO {owner}")
    script = f"""
        CREATE TABLE shop.users (id serial PRIMARY KEY, password text, photo_blob text);
        INSERT INTO shop.users VALUES (1, '{SECRET}', '{SECRET}');
        CREATE TABLE shop.web_sessions (id int);
        INSERT INTO shop.web_sessions VALUES (1);
    """
    assert logged(sql, script, by=db.connect(owner)) == [
        ("ADMIN", "enable", "shop.users"),
        ("INSERT", None, "shop.users"),
    ]
    assert sql.writes("record_id, new_values") == [("1", {"id": 1, "password": REDACTED})]
    assert leaks(sql) == []
    assert problems(sql) == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_moved_tree_is_snapshot_whole(sql, shop):
    sql.run("""
        CREATE TABLE sales (id int PRIMARY KEY) PARTITION BY LIST (id);
        CREATE TABLE sales1 PARTITION OF sales FOR VALUES IN (1);
        CREATE TABLE sales2 PARTITION OF sales FOR VALUES IN (2);
        INSERT INTO sales VALUES (1), (2);
        ALTER TABLE sales SET SCHEMA shop;
    """)
    assert sorted(snapshots(sql)) == [
        ("shop.sales", "1", {"id": 1}),
        ("shop.sales", "2", {"id": 2}),
    ]


@pytest.mark.extension_only("the installing role is subject to forced row security")
def test_a_snapshot_holds_rows_that_the_owner_cannot_see(db, sql, shop):
    role = db.role("owner")
    sql.run(f"GRANT ALL ON SCHEMA shop TO {role}")
    db.connect(role).run("""
        CREATE TABLE t (id int PRIMARY KEY);
        INSERT INTO t VALUES (1);
        ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        ALTER TABLE t SET SCHEMA shop;
    """)
    assert snapshots(sql) == [("shop.t", "1", {"id": 1})]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
@pytest.mark.parametrize(
    "change", ["ADD password_hash text", "RENAME note TO password_hash"], ids=["add", "rename"]
)
def test_patterns_apply_to_later_columns(db, sql, shop, change):
    writer = db.connect()
    writer.run("INSERT INTO shop.carts VALUES (1)")
    sql.run(f"ALTER TABLE shop.carts {change}")
    sql.run(f"ALTER TABLE shop.carts ADD a_blob text DEFAULT '{SECRET}', ADD updated_at int")
    assert logged(sql, "UPDATE shop.carts SET a_blob = '', updated_at = 1", by=writer) == []
    write = f"UPDATE shop.carts SET password_hash = '{SECRET}', updated_at = 2"
    assert logged(sql, write, "new_values", by=writer) == [
        ({"password_hash": REDACTED, "updated_at": 2},)
    ]
    assert leaks(sql) == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_pattern_that_hides_the_key_gives_a_hashed_record_id(sql, shop):
    sql.run("CREATE TABLE shop.resets (password_token text PRIMARY KEY, n int)")
    sql.run(f"INSERT INTO shop.resets VALUES ('{SECRET}', 0)")
    assert sql.writes("left(record_id, 5), new_values") == [
        ("hmac:", {"password_token": REDACTED, "n": 0})
    ]
    assert status(sql, "shop.resets") == (True, None)


def test_it_keeps_a_tables_own_options_and_history(sql, posts):
    sql.run(f"""
        SELECT audit.enable('posts', redact => '{{title}}', full_rows => true);
        UPDATE posts SET n = 1;
        SELECT audit.enable_schema('public', exclude => '{{n}}');
        UPDATE posts SET title = '{SECRET}', n = 2;
    """)
    assert history(sql, "posts", 1, "new_values") == [
        ({"id": 1, "title": REDACTED, "n": 1},),
        ({"id": 1, "title": REDACTED},),
    ]


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_table_renamed_out_of_the_exceptions_is_covered(sql, shop):
    sql.run("CREATE TABLE shop.new_sessions (id int PRIMARY KEY)")
    sql.run("ALTER TABLE shop.new_sessions RENAME TO visits")
    assert logged(sql, "INSERT INTO shop.visits VALUES (1)") == [("INSERT", None, "shop.visits")]


def test_moving_or_renaming_a_table_does_not_end_capture(sql, shop):
    sql.run("""
        INSERT INTO shop.carts VALUES (1);
        ALTER TABLE shop.carts RENAME TO cart_sessions;
        UPDATE shop.cart_sessions SET note = 'a';
        ALTER TABLE shop.cart_sessions SET SCHEMA public;
        DELETE FROM cart_sessions;
    """)
    assert history(sql, "cart_sessions", 1) == [("INSERT",), ("UPDATE",), ("DELETE",)]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_a_dropped_schemas_tables_are_logged_as_dropped(sql, shop):
    entries = logged(sql, "DROP SCHEMA shop CASCADE", "op, action, table_name, new_values")
    assert [entry for entry in entries if entry[0] == "DDL"] == [
        ("DDL", "DROP SCHEMA", "shop.carts", None)
    ]
    for call in sql.column("SELECT audit.config_sql()"):
        sql.run(call)


def test_a_rolled_back_rule_covers_nothing(sql):
    with sql.transaction(force_rollback=True):
        sql.run("SELECT audit.enable_schema('public'); CREATE TABLE undone (id int)")
    sql.run("CREATE TABLE t (id int)")
    assert audited(sql) == []


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
def test_a_session_that_was_already_open_obeys_a_new_rule(db, sql, posts):
    migrator = db.connect()
    migrator.run("CREATE SCHEMA shop CREATE TABLE early (id int)")
    migrator.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("SELECT audit.enable_schema('shop')")
    migrator.run("CREATE TABLE shop.late (id int); COMMIT")
    assert audited(sql) == ["public.posts", "shop.early", "shop.late"]


def test_a_schema_can_be_enabled_again(sql, shop):
    sql.run(f"""
        CREATE TABLE shop.skipped (id int);
        SELECT audit.disable('shop.skipped');
        SELECT audit.enable('shop.carts', redact => '{{note}}');
        SELECT audit.disable_schema('shop');
        SELECT audit.enable_schema('shop');
        INSERT INTO shop.carts VALUES (1, '{SECRET}');
    """)
    assert audited(sql) == ["shop.carts"]
    assert sql.writes("new_values") == [({"id": 1, "note": REDACTED},)]


def test_system_schemas_and_the_log_are_never_covered(sql, posts):
    for schema in ("pg_catalog", "audit"):
        with sql.transaction(force_rollback=True), pytest.raises(psycopg.Error) as error:
            sql.run("SELECT audit.enable_schema(%s::regnamespace)", schema)
        assert error.value.sqlstate in ("42809", "22023")


def test_a_table_that_slipped_past_the_rule_is_a_problem(sql, shop):
    """PostgreSQL fires no event trigger for a statement under EXPLAIN."""
    sql.run("EXPLAIN ANALYZE CREATE TABLE shop.t AS SELECT 1 AS id")
    is_audited, problem = status(sql, "shop.t")
    assert not is_audited
    assert problem
    sql.run("SELECT audit.enable_schema('shop')")
    assert status(sql, "shop.t") == (True, None)


def test_a_table_made_with_event_triggers_off_is_a_problem(sql, shop):
    needs_version(sql, 17, "the event_triggers setting")
    sql.run("SET event_triggers = off; CREATE TABLE shop.t (id int); RESET event_triggers")
    assert [table for table, _ in problems(sql)] == ["shop.t"]
