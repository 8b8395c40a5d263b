"""`state` and `versions` give what `audit.as_of` does, whatever was done to the table."""

import json
import re

import pytest

from api.client import Client
from api.serving import serving
from api.story import TOKENS
from support import Database
from support.edition import IS_SQL

# Each works on a table of its own, `t`, which ends up as `t_new` if that name is used.
MIGRATIONS = {
    "none": "SELECT 1",
    "add": "ALTER TABLE t ADD c int",
    "add_with_default": "ALTER TABLE t ADD c int DEFAULT 5",
    "add_then_change_default": """
        ALTER TABLE t ADD c text NOT NULL DEFAULT 'x'; ALTER TABLE t ALTER c SET DEFAULT 'y'""",
    "add_then_rewrite": """
        ALTER TABLE t ADD c int DEFAULT 5; ALTER TABLE t ALTER id TYPE bigint""",
    "add_with_volatile_default": "ALTER TABLE t ADD c uuid DEFAULT gen_random_uuid()",
    "add_generated": "ALTER TABLE t ADD c int GENERATED ALWAYS AS (id * 2) STORED",
    "add_secret": "ALTER TABLE t ADD password text DEFAULT 'hunter2'",
    "drop": "ALTER TABLE t DROP title",
    "drop_and_add_again": "ALTER TABLE t DROP title; ALTER TABLE t ADD title int DEFAULT 3",
    "rename_column": "ALTER TABLE t RENAME title TO name",
    "rename_key": "ALTER TABLE t RENAME id TO number",
    "exchange_names": """
        ALTER TABLE t RENAME title TO x; ALTER TABLE t RENAME body TO title;
        ALTER TABLE t RENAME x TO body""",
    "rename_table": "ALTER TABLE t RENAME TO t_new",
    "move_table": "ALTER TABLE t RENAME TO t_new; ALTER TABLE t_new SET SCHEMA attic",
    "widen": "ALTER TABLE t ALTER n TYPE bigint",
    "rewrite": "ALTER TABLE t ALTER title TYPE text USING upper(title)",
    "rename_label": "ALTER TYPE t_mood RENAME VALUE 'sad' TO 'blue'",
    "swap_column": """
        ALTER TABLE t ADD title_new text; UPDATE t SET title_new = title;
        ALTER TABLE t DROP title; ALTER TABLE t RENAME title_new TO title""",
    "swap_table": """
        CREATE TABLE t_copy (LIKE t INCLUDING ALL); INSERT INTO t_copy SELECT * FROM t;
        UPDATE t_copy SET body = 'copied'; DROP TABLE t; ALTER TABLE t_copy RENAME TO t""",
    "hide": "SELECT audit.enable('t', redact => '{title}', tenant_column => 'org')",
}
# No entry holds these values, so only the table does.
ONLY_IN_THE_TABLE = dict.fromkeys(
    ["add_with_volatile_default", "add_generated", "add_then_change_default"], "c"
)
READERS = ["with SELECT", "without SELECT", "a tenant"]


def for_table(name, statements):
    return re.sub(r"\bt(?=\b|_new|_copy|_mood)", name, statements)


def migrate(sql, name):
    """Gives the table's names before and after, and a moment after each step."""
    table, moments = f"m_{name}", []
    last = f"{table}_new" if "t_new" in MIGRATIONS[name] else table
    for statements in [
        """CREATE TYPE t_mood AS ENUM ('sad', 'glad');
           CREATE TABLE t (id int PRIMARY KEY, org text, title text, body text, n int, mood t_mood);
           SELECT audit.enable('t', tenant_column => 'org')""",
        "INSERT INTO t VALUES (1, 'acme', 'first', 'text', 0, 'sad')",
        "UPDATE t SET title = 'second', n = 1",
        MIGRATIONS[name],
        f"UPDATE {last} SET n = 2",
        f"UPDATE {last} SET n = 3, mood = 'glad'",
    ]:
        sql.run(for_table(table, statements))
        moments.append(sql.value("SELECT clock_timestamp()"))
    schema = "attic" if "attic" in MIGRATIONS[name] else "public"
    return [f"public.{table}", f"{schema}.{last}"], moments


@pytest.fixture(scope="module")
def migrated(program, server):
    database = Database(server)
    sql = database.connect()
    sql.run("CREATE SCHEMA attic; SET search_path = public, attic")
    stories = {name: migrate(sql, name) for name in MIGRATIONS}
    env = {
        "PGUSER": database.role("reader", "audit_reader, audit_tenant_reader"),
        "AUDIT_SPINE_TENANT_TOKENS": json.dumps(TOKENS),
    }
    with serving(program, database) as owner, serving(program, database, env=env) as bare:
        clients = [Client(owner), Client(bare), Client(bare).using(TOKENS["acme"])]
        yield sql, stories, dict(zip(READERS, clients, strict=True))
    database.drop()


def check(values, fields, expected, may_lack):
    """A field has the value that SQL gives, or says why it has none."""
    if expected is None:
        assert values is None
        return
    assert values.keys() | fields.keys() == expected.keys()
    for field, value in expected.items():
        status = fields.get(field)
        if status in ("hidden", "later"):
            assert value is None, field
        elif status == "unknown":
            assert field == may_lack
        else:
            assert (values[field], status) == (value, None), field


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("name", MIGRATIONS)
def test_the_past_is_that_of_sql(migrated, name, reader):
    if IS_SQL and name in ("rename_label", "swap_table"):
        pytest.skip("the SQL edition does not look past this migration")
    sql, stories, clients = migrated
    (names, moments), api = stories[name], clients[reader]
    may_lack = None if reader == "with SELECT" else ONLY_IN_THE_TABLE.get(name)
    versions = sql.rows(f"SELECT seq, to_jsonb(version) FROM audit.versions(NULL::{names[1]}, 1)")
    history = sql.column(f"SELECT seq FROM audit.history('{names[1]}', 1)")
    as_of = f"SELECT (SELECT to_jsonb(t) FROM audit.as_of(NULL::{names[1]}, %s, 1) t)"
    for table in dict.fromkeys(names):
        record = {"table": table, "record_id": "1"}
        assert api.get("record", **record)["table"] == names[1]
        assert api.seqs("record", **record) == history[::-1]
        for at in moments:
            state = api.get("state", **record, at=at.isoformat())
            check(state["values"], state["fields"], sql.value(as_of, at), may_lack)
        for row, (seq, expected) in zip(api.rows("versions", **record), versions, strict=True):
            state = api.get("state", **record, seq=seq)
            assert row["seq"] == seq
            check(row["version"], row["fields"], expected, may_lack)
            check(state["values"], state["fields"], expected, may_lack)


@pytest.mark.extension_only("the values that a migration gave a new column")
@pytest.mark.parametrize("reader", READERS)
def test_a_column_is_later_until_it_is_added(migrated, reader):
    _, stories, clients = migrated
    (table, _), _ = stories["add_with_default"]
    rows = clients[reader].rows("versions", table=table, record_id=1)
    assert [row["fields"].get("c") or row["version"]["c"] for row in rows] == [
        "later",
        "later",
        5,
        5,
    ]
