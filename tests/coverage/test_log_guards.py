"""The log cannot be dropped or emptied by accident; `reset` empties it on purpose."""

import pytest

from support import refused
from support.edition import HAS_EVENT_TRIGGERS, IS_SQL

from .checks import (
    DROP_ALL,
    REDACTED,
    SECRET,
    as_of,
    assert_gap_since,
    history,
    logged,
    migration,
    now,
    segments,
    setup_of,
    whole_log,
)

RESET = "SELECT audit.reset('staging copy')"
refuses_drops = pytest.mark.needs_event_triggers("only they can refuse a DROP")


@pytest.fixture
def segment(sql, posts):
    """The segment that holds the entries."""
    sql.run("UPDATE posts SET n = 1")
    return sql.value("SELECT DISTINCT tableoid::regclass::text FROM audit.audit_log")


@pytest.mark.parametrize("mode", ["origin", "replica"])
@refuses_drops
def test_no_drop_takes_entries_along(db, sql, segment, mode):
    before = whole_log(sql)
    for drop in [
        DROP_ALL,
        *["DROP EXTENSION IF EXISTS missing, audit_spine CASCADE"] * (not IS_SQL),
        "DROP SCHEMA audit CASCADE",
        "DROP SCHEMA public, audit CASCADE",
        "DROP TABLE audit.audit_log CASCADE",
        f"DROP TABLE {segment}",
        f"DROP TABLE posts, {segment} CASCADE",
        f"SET LOCAL search_path = audit; DROP TABLE {segment.removeprefix('audit.')}",
        f"ALTER TABLE audit.audit_log DETACH PARTITION {segment}",
        # It commits before an event trigger could refuse it.
        *[f"ALTER TABLE audit.audit_log DETACH PARTITION {segment} CONCURRENTLY"] * (not IS_SQL),
        "ALTER TABLE audit.audit_log DROP COLUMN actor CASCADE",
        f"DO $$BEGIN {DROP_ALL}; END$$",
    ]:
        # A session that has not loaded the library yet.
        session = db.connect(options=f"-c session_replication_role={mode}")
        with refused("42501", "audit log" if IS_SQL else "audit.allow_drop"):
            session.run(drop)
        session.close()
    assert whole_log(sql) == before


@pytest.mark.parametrize(
    "script",
    [
        "CREATE SCHEMA attic; ALTER TABLE {segment} SET SCHEMA attic; DROP SCHEMA attic CASCADE",
        "ALTER TABLE {segment} OWNER TO {role}; DROP OWNED BY {role} CASCADE",
        "ALTER TABLE {segment} RENAME TO junk; DROP TABLE audit.junk",
        "ALTER SCHEMA audit RENAME TO junk; DROP SCHEMA junk CASCADE",
    ],
    ids=["moved", "given away", "renamed", "schema renamed"],
)
@refuses_drops
def test_indirect_drops_are_refused_too(db, sql, segment, script):
    # The SQL edition's event trigger fails on the renaming itself, which has hidden its functions.
    with refused("3F000" if IS_SQL and "SCHEMA audit RENAME" in script else "42501"):
        sql.run(script.format(segment=segment, role=db.role("keeper")))


@refuses_drops
def test_entries_that_the_dropper_cannot_see_count(db, sql):
    dropper = db.connect()
    dropper.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("SELECT audit.record_event('first')")
    with refused("42501"):
        dropper.run(DROP_ALL)


@pytest.mark.extension_only("the SQL edition is removed by audit-spine uninstall")
def test_an_empty_log_can_be_dropped(sql):
    left = "SELECT to_regclass('audit.audit_log'), to_regclass('audit.audit_log_000000')"
    sql.run("DROP EXTENSION audit_spine")
    assert sql.rows(left) == [(None, None)]
    sql.run("CREATE EXTENSION audit_spine")
    sql.run("DROP SCHEMA audit CASCADE")
    assert sql.rows("SELECT 1 FROM pg_extension WHERE extname = 'audit_spine'") == []


@pytest.mark.parametrize("drop", ["EXTENSION audit_spine", "SCHEMA audit"])
@pytest.mark.extension_only("the SQL edition is removed by audit-spine uninstall")
def test_allow_drop_removes_everything_and_leaves_tables_working(db, sql, segment, drop):
    writer = db.connect()
    writer.run("""
        SELECT audit.enable_schema('public'), audit.configure('node', 'old');
        UPDATE posts SET n = 2;
    """)
    sql.run(f"SET audit.allow_drop = on; DROP {drop} CASCADE")
    writer.run("UPDATE posts SET n = 3; ALTER TABLE posts ADD x int; CREATE TABLE later (id int)")
    assert sql.column("SELECT tgname FROM pg_trigger") == []
    assert sql.column("SELECT evtname FROM pg_event_trigger") == []

    sql.run("CREATE EXTENSION audit_spine")
    assert setup_of(sql)["calls"] == []
    sql.run("SELECT audit.enable('posts')")
    writer.run("UPDATE posts SET n = 4")
    assert sql.writes("new_values, node") == [({"n": 4}, None)]


def test_only_a_superuser_can_allow_drops(db, sql, segment):
    role = db.role("admin", "audit_admin")
    admin = db.connect(role)
    admin.run("SELECT count(*) FROM audit.history('posts', 1); SELECT audit.record_event('load')")
    if not IS_SQL:
        with refused("42501"):
            admin.run("SET audit.allow_drop = on")

    # Until the library is loaded, PostgreSQL lets anyone set the name.
    early = db.connect(role)
    early.run("SET audit.allow_drop = on")
    for session in (early, db.connect(role, options="-c audit.allow_drop=on")):
        with refused("42501"):
            session.run(RESET)
    assert sql.writes("op") == [("UPDATE",)]


@pytest.mark.parametrize("mode", ["origin", "replica"])
def test_every_segment_is_append_only(sql, segment, mode):
    sql.run(f"SET session_replication_role = {mode}")
    for table in ["audit.audit_log", *segments(sql)]:
        for verb, statement in [
            ("UPDATE", f"UPDATE {table} SET actor = 'x'"),
            ("DELETE", f"DELETE FROM {table}"),
            ("TRUNCATE", f"TRUNCATE {table}"),
        ]:
            words = f"audit_log is append-only; {verb} is not permitted"
            with refused("42501", f"is append-only: {verb} is refused" if IS_SQL else words):
                sql.run(statement)


def test_allow_drop_does_not_allow_edits(sql, segment):
    sql.run("SET audit.allow_drop = on")
    for statement in ["DELETE FROM audit.audit_log", f"UPDATE {segment} SET actor = 'x'"]:
        with refused("42501"):
            sql.run(statement)


@pytest.mark.extension_only("in the SQL edition, only the installing role may reset")
def test_reset_needs_the_setting_and_an_administrator(db, sql, segment):
    with refused("42501", "audit.allow_drop"):
        sql.run(RESET)
    reader = db.role("reader", "audit_reader")
    sql.run(f"SET audit.allow_drop = on; SET ROLE {reader}")
    with refused("42501"):
        sql.run(RESET)
    sql.run(f"RESET ROLE; GRANT audit_admin TO {reader}; SET ROLE {reader}")
    sql.run(RESET)
    assert sql.rows("SELECT action, db_role FROM audit.audit_log") == [("reset", reader)]


def test_reset_leaves_one_entry_and_the_setup(db, sql, segment):
    reader = db.role("reader", "audit_tenant_reader")
    sql.run(f"""
        SELECT audit.enable('posts', redact => '{{title}}'), audit.configure('node', 'stage');
        SELECT audit.enable_schema('public'), audit.bind_tenant('{reader}', 'acme');
    """)
    writer = db.connect()
    writer.run("UPDATE posts SET n = 2")
    setup, before = setup_of(sql), now(sql)
    sql.run(f"SET audit.allow_drop = on; {RESET}; RESET audit.allow_drop")
    assert sql.rows("SELECT op, action, reason FROM audit.audit_log") == [
        ("ADMIN", "reset", "staging copy")
    ]
    assert setup_of(sql) == setup

    after = now(sql)
    writer.run(f"UPDATE posts SET title = '{SECRET}', n = 3")
    assert history(sql, "posts", 1, "new_values, node") == [({"title": REDACTED, "n": 3}, "stage")]
    assert as_of(sql, "posts", after) == [(1, None, 2)]
    assert_gap_since(sql, "posts", before)
    assert logged(sql, migration("ALTER TABLE posts ADD x int"), "op") == [("DDL",)]
    for statement in ["TRUNCATE audit.audit_log", *[DROP_ALL] * HAS_EVENT_TRIGGERS]:
        with refused("42501"):
            sql.run(statement)


def test_reset_rolls_back(sql, segment):
    before = whole_log(sql)
    with sql.transaction(force_rollback=True):
        sql.run(f"SET LOCAL audit.allow_drop = on; {RESET}")
    assert whole_log(sql) == before
    sql.run("UPDATE posts SET n = 2")
    assert sql.writes("new_values") == [({"n": 1},), ({"n": 2},)]


def test_reset_inside_a_transaction_that_writes(sql, segment):
    sql.run(f"""
        SET LOCAL audit.allow_drop = on;
        UPDATE posts SET n = 2; {RESET}; UPDATE posts SET n = 3;
    """)
    assert sql.column("SELECT op FROM audit.audit_log ORDER BY seq") == ["ADMIN", "UPDATE"]


def test_a_role_that_may_write_anywhere_cannot_change_the_logs_tables(db, sql):
    admin = db.connect(db.role("admin", member_of="pg_write_all_data, pg_read_all_data"))
    tables = sql.column("""
        SELECT oid::regclass::text FROM pg_class
        WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p')
    """)
    assert "audit.spine_archives" in tables
    for table in tables:
        for statement in [f"INSERT INTO {table} TABLE {table}", f"DELETE FROM {table}"]:
            with refused("42501"):
                admin.run(statement)
