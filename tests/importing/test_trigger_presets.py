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
    log.sql.run(f"INSERT INTO {TABLE} VALUES (3)")
    summary = log.json("import", "--preset", preset)[-1]
    assert (summary["added"], summary["already_imported"], summary["too_late"]) == (0, 5, 1)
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
    assert TABLE in log.failure("import", "--preset", preset)
    log.run("import", "--preset", preset, f"--rename-table={TABLE}={TABLE}")
    assert imported(log.sql, "table_name, new_values ->> 'name'")[0] == (TABLE, TRICKY)


def test_supa_audits_times_are_those_at_which_transactions_began(beside):
    log = beside("supa-audit")
    log.sql.run("CREATE TABLE counters (id int PRIMARY KEY, n int); TRUNCATE audit.record_version")
    watch(log.sql, "counters")
    log.sql.run("INSERT INTO counters VALUES (1, 0)")
    early = log.db.connect()
    early.run("BEGIN; SELECT 1")
    log.sql.run("UPDATE counters SET n = 1")
    early.run("UPDATE counters SET n = 2; COMMIT")
    before_capture = log.sql.value("SELECT clock_timestamp()")
    log.sql.run("SELECT audit.enable('counters')")
    log.run("import", "--preset=supa-audit")
    assert history(log.sql, "new_values -> 'n'", "'counters', 1") == [(0,), (1,), (2,)]
    assert log.sql.column("SELECT (version).n FROM audit.versions(NULL::counters, 1)") == [0, 1, 2]
    assert log.sql.value("SELECT n FROM audit.as_of(NULL::counters, %s, 1)", before_capture) == 2


def test_audit_triggers_rows_for_a_statement_are_events(beside):
    log = beside("audit-trigger")
    log.sql.run("""
        TRUNCATE audit.logged_actions; CREATE TABLE notes (id int PRIMARY KEY);
        CREATE TRIGGER old AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON notes
          EXECUTE FUNCTION audit.old_trigger();
        INSERT INTO notes VALUES (1); UPDATE notes SET id = 2; DELETE FROM notes; TRUNCATE notes
    """)
    log.sql.run("SELECT audit.enable('notes')")
    log.run("import", "--preset=audit-trigger")
    events = [("EVENT", f"statement.{op}") for op in ["insert", "update", "delete"]]
    assert imported(log.sql, "op, action") == [*events, ("TRUNCATE", None)]
    assert set(imported(log.sql, "table_name, record_id, old_values, new_values")) == {
        ("public.notes", None, None, None)
    }
