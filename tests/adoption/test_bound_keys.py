"""Keys as drivers send them: parameters without a type."""

import pytest

from support import refused
from support.edition import IS_SQL

CALLS = {
    "history": "SELECT seq FROM audit.history('t', {})",
    "activity": "SELECT seq FROM audit.activity('t', {})",
    "blame": "SELECT field, seq FROM audit.blame('t', {})",
    "as_of": "SELECT n FROM audit.as_of(NULL::t, now(), {})",
    "versions": "SELECT seq FROM audit.versions(NULL::t, {})",
}
UUID = "0190a1b2-0000-7000-8000-00000000000a"


def table(sql, types, key):
    columns = ", ".join(f"k{n} {type_}" for n, type_ in enumerate(types))
    names = ", ".join(f"k{n}" for n in range(len(types)))
    sql.run(f"CREATE TABLE t ({columns}, n int, PRIMARY KEY ({names})); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES ({'%s, ' * len(key)} 0)", *key)
    sql.run("UPDATE t SET n = 1")


@pytest.mark.parametrize(
    ("types", "key"),
    [
        (["bigint"], ["42"]),
        (["uuid"], [UUID.upper()]),
        (["text"], ["{a,b}"]),
        (["int[]"], ["{1,2}"]),
        (["char(4)"], ["a"]),
        (["text", "int"], ["007", "7"]),
        (["varchar", "name"], ["a", "b"]),
        (["int", "varchar", "int"], ["1", "a", "2"]),
        (["date", "numeric", "uuid"], ["2026-01-02", "1.50", UUID]),
    ],
)
def test_untyped_parts_find_what_typed_ones_do(sql, types, key):
    if IS_SQL and len(set(types[1:])) > 1:
        pytest.skip("in the SQL edition, a key's columns after the first take one type")
    table(sql, types, key)
    typed = [f"%s::{type_}" for type_ in types]
    mixes = [["%s"] * len(key), ["%s", *typed[1:]], [typed[0], *["%s"] * (len(key) - 1)]]
    for call in CALLS.values():
        expected = sql.rows(call.format(", ".join(typed)), *key)
        assert expected
        for mix in mixes:
            # psycopg sends a str without a type.
            assert sql.rows(call.format(", ".join(mix)), *key) == expected, (call, mix)
        if not IS_SQL:  # It has a function for each form of key, and none for an array.
            assert sql.rows(call.format("VARIADIC %s::text[]"), key) == expected


def test_the_table_and_the_moment_can_be_parameters_too(sql):
    table(sql, ["int"], ["1"])
    ops = sql.column("SELECT op FROM audit.history(%s, %s)", "t", "1")
    assert ops == ["INSERT", "UPDATE"]
    assert sql.column("SELECT n FROM audit.as_of(NULL::t, %s, %s)", "infinity", "1") == [1]


def test_a_wrong_key_is_refused(sql):
    table(sql, ["int", "int"], ["1", "2"])
    for call in CALLS.values():
        with refused("22023"):
            sql.run(call.format("%s"), "1")
        with refused("22P02"):
            sql.run(call.format("%s, %s"), "1", "two")


def test_whole_entries_can_be_fetched_as_text_and_binary(sql):
    table(sql, ["int"], ["1"])
    for binary in [False, True]:
        assert len(sql.execute("TABLE audit.audit_log", binary=binary).fetchall()) == 3
