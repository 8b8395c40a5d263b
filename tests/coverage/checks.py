"""Questions that many of these tests ask of a database."""

import pytest

from support import refused
from support.edition import HAS_EVENT_TRIGGERS, IS_SQL

SECRET = "SEKRET"
REDACTED = "[redacted]"
DROP_ALL = "DROP SCHEMA audit CASCADE" if IS_SQL else "DROP EXTENSION audit_spine CASCADE"
ROW_TRIGGER = "audit_spine_row"
CAPTURE_TRIGGERS = [ROW_TRIGGER, "audit_spine_truncated", "zz_audit_spine_before"]
if IS_SQL:
    CAPTURE_TRIGGERS[1:2] = [f"audit_spine_{op}" for op in ("insert", "update", "delete")]
# For a parameter `is_large`. The SQL edition treats every table as a large one.
SIZES = [
    pytest.param(False, id="small", marks=pytest.mark.extension_only("logging what DDL destroys")),
    pytest.param(True, id="large"),
]
OPTIONS = (
    "exclude, redact, ignore, full_rows, key, require_actor, tenant_column, context_columns,"
    " soft_delete, ops, truncate_rows"
)


def relations(sql, kinds="rpvm"):
    """The tables and views in the extension's schema."""
    return sql.column(
        """SELECT format('audit.%%I', relname) FROM pg_class
           WHERE relnamespace = 'audit'::regnamespace AND strpos(%s, relkind::text) > 0
           ORDER BY 1""",
        kinds,
    )


def segments(sql):
    found = sql.column("""SELECT relid::text FROM pg_partition_tree('audit.audit_log')
                          WHERE isleaf ORDER BY 1""")
    assert found
    return found


def leaks(sql):
    """The extension's tables that hold SECRET, as text or as bytes."""
    search = "SELECT EXISTS (SELECT FROM {} t WHERE t::text ~ %s)"
    pattern = f"{SECRET}|{SECRET.encode().hex()}"
    return [table for table in relations(sql, "rm") if sql.value(search.format(table), pattern)]


def last_seq(sql):
    return sql.value("SELECT coalesce(max(seq), -1) FROM audit.audit_log")


def logged(sql, statement, columns="op, action, table_name", by=None):
    """Runs the statement, on the connection `by` if given, and returns all entries it wrote."""
    before = last_seq(sql)
    (by or sql).run(statement)
    return sql.rows(f"SELECT {columns} FROM audit.audit_log WHERE seq > {before} ORDER BY seq")


def migration(statements):
    """Without event triggers, the manual has each migration end with `maintain`."""
    return statements if HAS_EVENT_TRIGGERS else f"{statements}; SELECT audit.maintain()"


def history(sql, table, key, columns="op"):
    """One record's history; `key` is SQL, such as `1, 'a'`."""
    return sql.rows(f"SELECT {columns} FROM audit.history('{table}', {key})")


def status(sql, table, columns="audited, problem"):
    name = table if "." in table else f"public.{table}"
    (row,) = sql.rows(f"SELECT {columns} FROM audit.status WHERE table_name = %s", name)
    return row


def problems(sql):
    return sql.rows("SELECT table_name, problem FROM audit.status WHERE problem IS NOT NULL")


def audited(sql):
    return sql.column("SELECT table_name FROM audit.status WHERE audited ORDER BY 1")


def setup_of(sql):
    """All that decides what gets logged, in a form that two databases can compare."""
    return {
        "status": sql.rows(f"""SELECT table_name, audited, logged_as, problem, {OPTIONS}
                               FROM audit.status ORDER BY 1"""),
        "config": sql.rows("SELECT name, value FROM audit.config ORDER BY 1"),
        "calls": sorted(sql.column("SELECT audit.config_sql()")),
    }


def whole_log(sql):
    return sql.column("SELECT l::text FROM audit.audit_log l ORDER BY seq")


def shape(table, key, **columns):
    """A table as a DDL entry describes it."""
    return {"table": table, "columns": columns, "key": key}


def log_no_rows_for_ddl(sql):
    """As for a large table: what DDL does to rows is then a gap."""
    sql.run("SELECT audit.configure('ddl_rows', '0')")


def now(sql):
    return sql.value("SELECT clock_timestamp()")


def as_of(sql, table, moment):
    return sql.rows(f"SELECT * FROM audit.as_of(NULL::{table}, %s) t ORDER BY t", moment)


def assert_gap_since(sql, table, moment):
    with refused("55000"):
        as_of(sql, table, moment)
