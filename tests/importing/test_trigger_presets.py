"""supa_audit and audit-trigger, read in place while they are still installed in schema `audit`."""

import pytest

from capture.helpers import needs_extension
from importing.helpers import Importer, history, imported
from importing.old_tools import AUDIT_TRIGGER, SUPA_AUDIT, watch

TOOLS = {"supa-audit": SUPA_AUDIT, "audit-trigger": AUDIT_TRIGGER}
TABLE = '"Shop"."Order Items"'
TRICKY = 'a "b"=>c, \\ NULL\né'
ROW = {"id": 1, "name": TRICKY, "code": "7", "price": 1.5, "sold": False, "extra": {"a": [1]}}
ROW |= {"note": None, "pin": "[redacted]"}


@pytest.fixture
def beside(program, new_database, tmp_path):
    """The old tool logs a row's life, and then this one is installed."""

    def install(preset):
        database = new_database(extension=False)
        sql = database.connect(application_name="shop")
        if preset == "audit-trigger":
            needs_extension(sql, "hstore")
        sql.run(f"""
            {TOOLS[preset]}
            CREATE SCHEMA "Shop";
            CREATE TABLE {TABLE} (id int PRIMARY KEY, name text, code text, price numeric,
              sold boolean, extra jsonb, note text, pin text);
        """)
        watch(sql, TABLE)
        values = """1, %s, '7', 1.5, false, '{"a": [1]}', NULL, 'SECRET'"""
        sql.run(f"INSERT INTO {TABLE} VALUES ({values})", TRICKY)
        sql.run(f"UPDATE {TABLE} SET price = NULL, note = 'SECRET' IS NULL")
        sql.run(f"UPDATE {TABLE} SET id = 2; DELETE FROM {TABLE}; TRUNCATE {TABLE}")
        sql.run(
            f"CREATE EXTENSION audit_spine; SELECT audit.enable('{TABLE}', redact => '{{pin}}')"
        )
        return Importer(program, database, tmp_path)

    return install


@pytest.mark.parametrize("preset", TOOLS)
def test_a_rows_life(beside, preset):
    log = beside(preset)
    assert log.json("import", "--preset", preset)[-1]["added"] == 5
    assert imported(log.sql, "source_id, op, table_name, record_id, old_record_id") == [
        ("1", "INSERT", TABLE, "1", None),
        ("2", "UPDATE", TABLE, "1", None),
        ("3", "UPDATE", TABLE, "2", "1"),
        ("4", "DELETE", TABLE, "2", None),
        ("5", "TRUNCATE", TABLE, None, None),
    ]
    created, _, _, deleted = history(log.sql, "old_values, new_values", f"'{TABLE}', 2")
    assert created == (None, ROW)
    assert deleted == (ROW | {"id": 2, "price": None, "note": "false"}, None)
    changes = (
        "SELECT c.* FROM audit.audit_log e, audit.changes(e) c WHERE source_id = %s ORDER BY 1"
    )
    assert log.sql.rows(changes, "2") == [("note", None, "false"), ("price", 1.5, None)]
    assert log.sql.rows(changes, "3") == [("id", 1, 2)]
    assert "SECRET" not in repr(imported(log.sql, "audit_log::text"))

    # Both tools log this one.
    switched = log.sql.value("SELECT clock_timestamp()").isoformat()
    log.sql.run(f"INSERT INTO {TABLE} VALUES (3)")
    assert log.json("import", "--preset", preset, "--until", switched)[-1]["added"] == 0
    assert log.json("import", "--preset", preset, "--dry-run")[-1]["added"] == 1
    assert log.sql.rows("SELECT * FROM audit.reconcile(%s)", TABLE) == []


def test_supa_audits_time_and_user(beside):
    log, user = beside("supa-audit"), "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
    # It has these two columns on Supabase only.
    log.sql.run(f"""
        ALTER TABLE audit.record_version ADD auth_uid uuid DEFAULT '{user}',
          ADD auth_role text DEFAULT 'authenticated'
    """)
    log.run("import", "--preset=supa-audit")
    assert imported(log.sql, "at") == log.sql.rows(
        "SELECT ts FROM audit.record_version ORDER BY id"
    )
    assert set(imported(log.sql, "source, actor")) == {("audit.record_version", user)}


def test_audit_triggers_context_and_a_column_of_ones_own(beside):
    log = beside("audit-trigger")
    log.sql.run("""
        ALTER TABLE audit.logged_actions ADD app_user text DEFAULT 'ann';
        ALTER TABLE audit.logged_actions RENAME TO kept
    """)
    adjusted = ["--table=audit.kept", "--map=actor=app_user", "--set=node=old-1"]
    log.run("import", "--preset=audit-trigger", *adjusted)
    assert imported(log.sql, "at, xid::text::bigint") == log.sql.rows(
        "SELECT action_tstamp_clk, transaction_id FROM audit.kept ORDER BY event_id"
    )
    assert set(
        imported(log.sql, "source, db_user, application, host(ip), actor, node, action")
    ) == {("audit.kept", "postgres", "shop", "192.0.2.1", "ann", "old-1", None)}


@pytest.mark.parametrize("preset", TOOLS)
def test_a_table_that_was_dropped(beside, preset):
    log = beside(preset)
    log.sql.run(f"DROP TABLE {TABLE}")
    log.run("import", "--preset", preset)
    assert imported(log.sql, "table_name, new_values ->> 'name'")[0] == (TABLE, TRICKY)
