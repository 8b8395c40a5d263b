"""The SQL edition has the extension's names, and says where to turn for what it lacks."""

import pytest

from support import Database, refused
from support.edition import HAS_EVENT_TRIGGERS
from support.server import SUPERUSER

pytestmark = pytest.mark.sql_edition_only

EXTENSION = "audit-spine install --extension"
REFUSALS = {
    "seal()": "audit-spine checkpoint --seal",
    "checkpoint()": "audit-spine checkpoint",
    "verify()": "audit-spine verify",
    "erase('posts', '1', 'asked')": "audit-spine erase",
    "erase_actor('ann', 'asked')": "audit-spine erase",
    "erase_column('posts', 'title', 'asked')": "audit-spine erase",
    "erase_entries('{1}', 'asked')": "audit-spine erase",
    "erase_matching('ann', 'asked')": "audit-spine erase",
    "erase_tenant('acme', 'asked')": "audit-spine erase",
    "revert(actor => 'ann')": EXTENSION,
    "revert_entry(1)": EXTENSION,
    "revert_transaction(1)": EXTENSION,
    "restore(1)": EXTENSION,
    "reconcile('posts')": EXTENSION,
    "import('old', 'SELECT 1')": EXTENSION,
    "cluster_log()": EXTENSION,
    "enable('posts', patch => '{title}')": EXTENSION,
    "configure('ddl_rows', '10')": EXTENSION,
    "configure('statements', 'all')": EXTENSION,
    "configure('strict_context', 'on')": EXTENSION,
}
NAMES = {
    "columns": """
        SELECT relkind, relname, attnum, attname, format_type(atttypid, atttypmod), attnotnull
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
        WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p', 'v')
          AND NOT relispartition""",
    "functions": """
        SELECT proname FROM pg_proc
        WHERE pronamespace = 'audit'::regnamespace AND NOT starts_with(proname, 'spine_')""",
}


@pytest.fixture(scope="module")
def extension(server):
    database = Database(server, extension=False)
    sql = database.connect(SUPERUSER)
    sql.run("CREATE EXTENSION audit_spine")
    yield sql
    database.drop()


def test_the_tests_run_as_a_role_that_only_owns_its_database(sql):
    assert sql.rows("""
        SELECT rolsuper OR rolcreaterole OR rolcreatedb OR rolbypassrls,
          oid = (SELECT relowner FROM pg_class WHERE relname = 'audit_log'),
          EXISTS (SELECT FROM pg_extension WHERE extname = 'audit_spine'),
          EXISTS (SELECT FROM pg_event_trigger)
        FROM pg_roles WHERE rolname = current_user
    """) == [(False, True, False, HAS_EVENT_TRIGGERS)]


@pytest.mark.parametrize("call", REFUSALS)
def test_a_refusal_says_what_to_do(shared_log, call):
    for mention in ["needs the extension audit_spine", REFUSALS[call]]:
        with refused("0A000", mention):
            shared_log.sql.execute(f"SELECT * FROM audit.{call}")


@pytest.mark.parametrize("command", ["revert --actor ann", "restore 1"])
def test_a_command_that_needs_the_extension_says_so(shared_log, command):
    assert EXTENSION in shared_log.error(*command.split(), "--yes")


@pytest.mark.parametrize("kind", NAMES)
def test_both_editions_have_the_same(sql, extension, kind):
    assert set(sql.rows(NAMES[kind])) == set(extension.rows(NAMES[kind])) != set()
