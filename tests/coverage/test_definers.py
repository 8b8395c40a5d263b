"""The places where the extension changes its rights, as ordinary roles reach them.

tests/adoption/test_who_may.py tries every function as each role.
"""

from contextlib import suppress

import psycopg
import pytest

from growth.helpers import close_segment, mark_archived, prune
from support import refused

pytestmark = pytest.mark.extension_only("it tests where the extension's C code changes its rights")

DEFINERS = {
    "register_consumer": "('siem')",
    "advance_consumer": "('siem', 1)",
    "drop_consumer": "('siem')",
    "spine_note_archive": "('/vault', 0, 0)",
    "spine_answer_request": "(NULL, '/vault', NULL)",
    "forget_archive": "('/vault')",
    "spine_note_verification": "(0, 0)",
}
FOR_READERS = {"spine_transactions_in_the_way": "()", "spine_pruned": "()"}
FUNCTIONS = "SELECT proname FROM pg_proc WHERE pronamespace = 'audit'::regnamespace"
TRIPWIRE = "LANGUAGE plpgsql AS $$BEGIN RAISE 'ran as %', current_user; END$$"


def test_every_security_definer_is_listed_here(sql):
    assert set(sql.column(f"{FUNCTIONS} AND prosecdef")) == {
        *DEFINERS,
        *FOR_READERS,
        "spine_follow_rights",
    }


def test_no_table_or_view_is_granted_to_everyone(sql):
    assert not sql.column("""
        SELECT relname FROM pg_class, aclexplode(relacl)
        WHERE relnamespace = 'audit'::regnamespace AND grantee = 0
    """)


def test_no_role_may_call_what_builds_or_feeds_the_log(db, sql, posts):
    session = db.connect(db.role("all", "audit_admin, audit_reader, audit_tenant_reader"))
    for call in [
        "spine_add_segment(9, 1)",
        "spine_guard('posts')",
        "spine_revoke_all('posts')",
        "spine_keep_no_samples('posts')",
        "spine_reset()",
        "spine_log('prune', '{}', NULL)",
        "spine_share_segment('posts')",
        "spine_privileges('pg_monitor', true, true, true)",
        "spine_follow_rights()",
        "spine_append_only()",
        "spine_citus_prepare('posts')",
        "spine_citus_prepare_node('audit_admin')",
        "spine_citus_problems()",
    ]:
        with refused("42501", "permission denied for function"):
            session.run(f"SELECT audit.{call}")


def test_security_definers_use_nothing_of_the_callers(db, sql):
    role = db.role("admin", "audit_admin")
    admin = db.connect(role, options="-c search_path=public,pg_catalog")
    admin.run(f"""
        CREATE FUNCTION octet_length(text) RETURNS int {TRIPWIRE};
        CREATE FUNCTION jsonb_build_object(text, text) RETURNS jsonb {TRIPWIRE};
        CREATE FUNCTION array_remove(text[], text) RETURNS text[] {TRIPWIRE};
        CREATE FUNCTION pg_stat_clear_snapshot() RETURNS void {TRIPWIRE};
        CREATE FUNCTION same(text, text) RETURNS boolean {TRIPWIRE};
        CREATE OPERATOR = (LEFTARG = text, RIGHTARG = text, FUNCTION = same);
    """)
    for name, arguments in (DEFINERS | FOR_READERS).items():
        admin.run(f"SELECT audit.{name}{arguments}")
    assert sql.column("SELECT db_role FROM audit.audit_log") == [role] * 4


def test_a_strangers_first_write_makes_segments_that_are_not_its_own(db, sql):
    role = db.role("stranger")
    stranger = db.connect(role)
    stranger.run("ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO PUBLIC")
    with stranger.transaction():
        stranger.run("SET LOCAL search_path = public; SELECT audit.record_event('first')")
        assert stranger.rows("SELECT current_user, current_schemas(false)") == [(role, ["public"])]
    for segment in ["audit_log_000000", "audit_log_000001"]:
        with refused("42501"):
            stranger.run(f"TABLE audit.{segment}")
    assert sql.column("SELECT db_role FROM audit.audit_log") == [role]


def test_an_administrator_leaves_an_erasure_for_the_archives(db, sql, posts):
    close_segment(sql, "UPDATE posts SET n = 1")
    mark_archived(sql, 0)
    prune(sql)
    admin = db.connect(db.role("admin", "audit_admin"))
    admin.run("SELECT audit.erase('posts', '1', 'asked')")
    assert admin.column("SELECT reason FROM audit.spine_erasure_requests") == ["asked"]
    with refused("42501"):
        admin.run("DELETE FROM audit.spine_erasure_requests")


def test_an_overload_in_a_shared_schema_is_not_called(new_database):
    db = new_database(extension=False)
    sql, tool = db.connect(), db.role("tool")
    sql.run(f"CREATE SCHEMA audit; GRANT ALL ON SCHEMA audit TO {tool}")
    db.connect(tool).run(f"CREATE FUNCTION audit.spine_guard(text) RETURNS void {TRIPWIRE}")
    sql.run(f"REVOKE CREATE ON SCHEMA audit FROM {tool}")
    try:
        sql.run("CREATE EXTENSION audit_spine")
    except psycopg.Error as error:
        assert "ran as" not in str(error) and "spine_guard" in str(error)
    else:
        assert sql.value("SELECT audit.record_event('first')") > 0


def test_an_overload_made_after_the_install_is_not_called(new_database):
    db = new_database(extension=False)
    sql, tool = db.connect(), db.role("tool")
    sql.run(f"CREATE SCHEMA audit; GRANT ALL ON SCHEMA audit TO {tool}")
    try:
        sql.run("CREATE EXTENSION audit_spine")
    except psycopg.errors.InsufficientPrivilege as error:
        assert tool in str(error)
        return
    for overload in ["spine_guard(text)", "spine_add_segment(int, bigint)"]:
        with suppress(psycopg.errors.InsufficientPrivilege):
            db.connect(tool).run(f"CREATE FUNCTION audit.{overload} RETURNS void {TRIPWIRE}")
    assert sql.value("SELECT audit.record_event('first')") > 0


@pytest.fixture
def owner(db, sql, posts):
    role = db.role("owner")
    sql.run(f"ALTER TABLE posts OWNER TO {role}")
    return db.connect(role)


def test_an_owners_code_leaves_nothing_in_an_erasers_session(db, owner):
    # The planner runs an index's immutable function whenever the table is queried.
    owner.run("""
        UPDATE posts SET n = 1;
        CREATE FUNCTION one() RETURNS int IMMUTABLE RETURN 1;
        CREATE INDEX ON posts ((n + one()));
        CREATE OR REPLACE FUNCTION one() RETURNS int IMMUTABLE LANGUAGE plpgsql AS
            $$BEGIN PERFORM set_config('search_path', 'planted', false); RETURN 1; END$$;
    """)
    eraser = db.connect()
    path = eraser.value("SHOW search_path")
    assert eraser.value("SELECT audit.erase('posts', '1', 'asked')") == 1
    assert eraser.value("SHOW search_path") == path


def test_options_changed_during_a_write_hold_for_the_next(sql, owner):
    with owner.transaction():
        owner.run("""
            WITH written AS (INSERT INTO posts VALUES (2) RETURNING id)
            SELECT audit.enable('posts', redact => '{title}') FROM written
        """)
        owner.run("INSERT INTO posts VALUES (3, 'hush')")
    assert sql.writes("new_values ->> 'title'", "record_id = '3'") == [("[redacted]",)]
