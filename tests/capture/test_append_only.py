"""Nobody changes or removes an entry."""

import pytest

from capture.helpers import segment
from support import refused
from support.skipping import needs_version

PARTS = ["audit.audit_log", segment(0), segment(1)]
EDITS = {
    "UPDATE": "UPDATE {} SET actor = 'x'",
    "DELETE": "DELETE FROM {}",
    "TRUNCATE": "TRUNCATE {}",
}


@pytest.fixture(autouse=True)
def log_stays_the_same(sql, posts):
    sql.run("UPDATE posts SET n = 1")
    entries = "SELECT l::text FROM audit.audit_log l ORDER BY seq"
    before = sql.column(entries)
    yield
    assert sql.column(entries) == before


@pytest.mark.parametrize("mode", ["origin", "replica"])
def test_superuser_is_refused(sql, mode):
    sql.run(f"SET session_replication_role = {mode}; SET audit.allow_drop = on")
    for part in PARTS:
        for verb, statement in EDITS.items():
            with refused("42501", f"audit_log is append-only; {verb} is not permitted"):
                sql.run(statement.format(part))


def test_merge_is_refused(sql):
    needs_version(sql, 15, "MERGE")
    for mode in "origin", "replica":
        sql.run(f"SET session_replication_role = {mode}")
        for part in PARTS[:2]:
            for action in "DELETE", "UPDATE SET actor = 'x'":
                with refused("42501", "audit_log is append-only"):
                    sql.run(f"MERGE INTO {part} USING posts ON true WHEN MATCHED THEN {action}")


def test_indirect_edits_are_refused(sql):
    sql.run("CREATE VIEW everything AS TABLE audit.audit_log")
    for statement in [
        "DELETE FROM everything",
        "UPDATE everything SET erased = true, new_values = NULL",
        "WITH gone AS (DELETE FROM audit.audit_log RETURNING 1) SELECT 1",
        "UPDATE audit.audit_log SET seq = seq + 10000000000",
        "TRUNCATE posts, audit.audit_log",
        f"INSERT INTO {segment(0)} TABLE {segment(0)} ON CONFLICT (seq) DO UPDATE SET actor = 'x'",
    ]:
        with refused("42501", "audit_log is append-only"):
            sql.run(statement)


def test_other_roles_can_neither_edit_nor_insert(db):
    for group in None, "audit_admin", "audit_reader", "audit_tenant_reader":
        user = db.connect(db.role("user", member_of=group))
        for part in PARTS:
            for statement in [*EDITS.values(), "INSERT INTO {} (seq) VALUES (99)"]:
                with refused("42501"):
                    user.run(statement.format(part))
        with refused("42501"):
            user.run("SELECT setval('audit.audit_log_seq', 1)")


def test_grants_do_not_open_the_log(db, sql):
    role = db.role("granted")
    sql.run(f"GRANT ALL ON ALL TABLES IN SCHEMA audit TO {role}; GRANT audit_reader TO {role}")
    user = db.connect(role)
    for part in PARTS[:2]:
        for statement in EDITS.values():
            with refused("42501", "audit_log is append-only"):
                user.run(statement.format(part))
        with refused("42501"):
            user.run(f"""
                INSERT INTO {part}
                SELECT (jsonb_populate_record(l, '{{"seq": 99}}')).* FROM audit.audit_log l LIMIT 1
            """)
