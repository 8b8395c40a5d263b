"""The widest, deepest and largest rows, through everything that reads them.

tests/capture/test_limits.py has the writing of such rows.
"""

import os

import pytest

from proof.helpers import assert_intact, sealed, verify
from soak.fuzzing import outcome
from support import refused

MEGABYTE = 2**20
JSONB_LIMIT = 2**28 - 1
TOO_LARGE, TOO_DEEP = "54000", "54001"
heavy = pytest.mark.skipif(
    not os.environ.get("HEAVY_TESTS"), reason="takes minutes and gigabytes; set HEAVY_TESTS=1"
)

LAST_UPDATE = "(SELECT max(seq) FROM audit.audit_log WHERE op = 'UPDATE')"
READERS = [
    "SELECT FROM audit.history('t', 1) entry, audit.changes(entry, deep => true)",
    "SELECT FROM audit.blame('t', 1)",
    "SELECT FROM audit.as_of(NULL::t, (SELECT min(at) FROM audit.audit_log WHERE op = 'INSERT'))",
    "SELECT FROM audit.reconcile('t')",
    f"SELECT FROM audit.revert_entry({LAST_UPDATE}, dry_run => true)",
    "SELECT FROM audit.feed()",
    "SELECT audit.snapshot('t')",
]


def outcomes(sql, queries):
    sql.run("BEGIN")
    found = {outcome(sql, query) for query in queries}
    sql.run("COMMIT")
    return found


def assert_provable_and_erasable(sql):
    """No entry that a writer can cause may stop sealing or erasure."""
    kept = sealed(sql)
    assert verify(sql, kept) == []
    assert sql.value("SELECT audit.erase('t', '1', 'asked')") > 0
    assert verify(sql, kept) == []


def repeated(text, length):
    megabytes, rest = divmod(length, MEGABYTE)
    return f"repeat(repeat({text}, {MEGABYTE}), {megabytes}) || repeat({text}, {rest})"


@pytest.fixture
def sql(sql):
    sql.run("""
        SELECT set_config(name, 'lz4', false) FROM pg_settings
        WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)
    """)
    return sql


@pytest.mark.parametrize("key", ["PRIMARY KEY", ""], ids=["keyed", "keyless"])
def test_1600_columns_with_the_longest_names(sql, key):
    names = [f"c{n}".ljust(63, "x") for n in range(1599)]
    sql.run(f"CREATE TABLE t (id int {key}, {', '.join(f'{n} smallint DEFAULT 1' for n in names)})")
    sql.run("SELECT audit.enable('t'); INSERT INTO t (id) VALUES (1)")
    moment, row = sql.value("SELECT now()"), sql.rows("TABLE t")
    sql.run(f"UPDATE t SET {', '.join(f'{name} = 2' for name in names)}")
    sql.run(f"ALTER TABLE t RENAME {names[-1]} TO last")
    assert sql.rows("SELECT * FROM audit.as_of(NULL::t, %s)", moment) == row
    sql.run(f"SELECT audit.revert_entry({LAST_UPDATE}); TRUNCATE t")
    sql.run("SELECT audit.revert_entry(seq) FROM audit.audit_log WHERE op = 'TRUNCATE'")
    assert sql.rows("TABLE t") == row
    if key:
        assert sql.value("SELECT count(*) FROM audit.blame('t', 1)") == 1600
        assert sql.rows("SELECT * FROM audit.reconcile('t')") == []
        assert_provable_and_erasable(sql)


@pytest.mark.parametrize("kind", ["json", "jsonb"])
@pytest.mark.parametrize("shape", [("[", "]"), ('{"a":', "}")], ids=["arrays", "objects"])
def test_json_deeper_than_the_readers_stack(sql, kind, shape):
    def document(leaf):
        return shape[0] * 1000 + str(leaf) + shape[1] * 1000

    sql.run(f"CREATE TABLE t (id int PRIMARY KEY, doc {kind}); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES (1, '{document(1)}')")
    sql.run(f"UPDATE t SET doc = '{document(2)}'")
    sql.run("SELECT audit.record_event('e', 't', '1', doc::jsonb, doc::jsonb) FROM t")
    assert outcomes(sql, READERS) == {"ok"}
    sql.run("SET max_stack_depth = '100kB'")
    assert TOO_DEEP in outcomes(sql, [*READERS, "UPDATE t SET id = 2; UPDATE t SET id = 1"])
    assert_provable_and_erasable(sql)


def test_types_nested_hundreds_deep(sql):
    types = "".join(f"CREATE TYPE n{n + 1} AS (v n{n});" for n in range(300))
    sql.run(f"CREATE TYPE n0 AS (v int); {types}")
    sql.run("CREATE TABLE t (id int PRIMARY KEY, v n300); SELECT audit.enable('t')")
    # Its text form would double its quotes at each level.
    insert = f"INSERT INTO t VALUES (1, {'ROW(' * 301}1{')' * 301})"
    sql.run(insert)
    assert sql.writes("new_values = (SELECT to_jsonb(t) FROM t)") == [(True,)]
    sql.run("SET max_stack_depth = '100kB'")
    assert outcomes(sql, ["DELETE FROM t"]) <= {"ok", TOO_DEEP}
    assert_provable_and_erasable(sql)


def test_triggers_that_recurse_until_the_stack_ends(sql, posts):
    sql.run("""
        CREATE FUNCTION again() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN UPDATE posts SET n = n + 1; RETURN NULL; END';
        CREATE TRIGGER z_again AFTER UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION again();
    """)
    with refused(TOO_DEEP):
        sql.run("UPDATE posts SET n = n + 1")
    sql.run("DELETE FROM posts")
    assert sql.writes("old_values") == [({"id": 1, "title": "a", "n": 0},)]


def test_the_largest_value_and_one_byte_more(sql):
    sql.run("CREATE TABLE t (v text); SELECT audit.enable('t')")
    # A header, two lengths and the column's name.
    largest = JSONB_LIMIT - 13
    with refused(TOO_LARGE, "exclude"):
        sql.run(f"INSERT INTO t VALUES ({repeated('chr(120)', largest + 1)})")
    sql.run(f"INSERT INTO t VALUES ({repeated('chr(120)', largest)})")
    assert sql.writes("octet_length(new_values ->> 'v')") == [(largest,)]


@heavy
@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("bytea", f"convert_to({repeated('chr(120)', 520 * MEGABYTE)}, 'UTF8')"),
        ("text", repeated("chr(120)", 1000 * MEGABYTE)),
        ("json", f"""('"' || {repeated("chr(120)", 260 * MEGABYTE)} || '"')::json"""),
        ("bool[]", "array_fill(true, ARRAY[70000000])"),
        ("xml", f"xmlcomment({repeated('chr(120)', 260 * MEGABYTE)})"),
        ("varbit", f"('x' || {repeated('chr(102)', 270 * MEGABYTE)})::varbit"),
    ],
    ids=["bytea", "text", "json", "array", "xml", "varbit"],
)
def test_far_past_the_limit(sql, kind, value):
    """Some have a text form past the gigabyte that the server can allocate."""
    sql.run(f"CREATE TABLE t (id int PRIMARY KEY, huge {kind}); INSERT INTO t VALUES (1, {value})")
    sql.run("SELECT audit.enable('t')")
    with refused(TOO_LARGE, "huge"):
        sql.run("DELETE FROM t")


@heavy
@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("text", repeated("chr(120)", 255 * MEGABYTE)),
        ("text", repeated("chr(1)", 180 * MEGABYTE)),
        ("numeric[]", "array_fill(1e131071, ARRAY[9000])"),
    ],
    ids=["plain", "escapes", "digits"],
)
def test_near_the_limit(sql, kind, value):
    """The last two fit into jsonb, but print as more than a gigabyte."""
    sql.run(f"CREATE TABLE t (id int PRIMARY KEY, v {kind}); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES (1, {value})")
    assert outcomes(sql, READERS[:4]) <= {"ok", TOO_LARGE}
    kept = sealed(sql)
    assert sql.value("SELECT audit.erase('t', '1', 'asked')") == 1
    assert_intact(sql, kept)
