"""Imported values are spelled as capture spells them."""

import csv
import io

import pytest

from importing.helpers import LONG_AGO, ROW, bring, jsonl

UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
# A type, a value as SQL reads it, and other tools' spellings of that.
TYPES = [
    ("int", "42", ["42", "042", 42.0]),
    ("bigint", "9007199254740993", ["9007199254740993"]),
    ("numeric", "1.50", ["1.50"]),
    ("numeric(8, 2)", "5", [5, "5.0", "0.5e1"]),
    ("numeric", "NaN", ["nan"]),
    ("float8", "1e-7", ["1e-07", 1e-7]),
    ("float8", "-Infinity", ["-inf"]),
    ("real", "0.1", [0.10000000149011612]),
    ("money", "12.5", [12.5]),
    ("boolean", "true", ["t", "True", "1", 1]),
    ("text", "7", [7]),
    ("char(4)", "ab", ["ab"]),
    ("uuid", UUID, [UUID.upper(), UUID.replace("-", "")]),
    ("date", "2020-05-06", ["May 6, 2020", "20200506"]),
    ("timestamp", "2020-05-06 07:08:09.5", ["2020-05-06T07:08:09.500", "2020-05-06 07:08:09.5Z"]),
    ("timestamptz", "2020-05-06 07:08Z", ["2020-05-06T09:08:00+02:00", "2020-05-06 07:08 UTC"]),
    ("timestamptz", "infinity", ["Infinity"]),
    ("time", "07:08", ["07:08:00.000", "7:08 AM"]),
    ("interval", "1 day 02:00", ["P1DT2H"]),
    ("bytea", r"\x00ff", [r"\x00FF", r"\000\377"]),
    ("inet", "192.0.2.1", ["192.0.2.1/32"]),
    ("macaddr", "08:00:2b:01:02:03", ["08-00-2B-01-02-03"]),
    ("int4range", "[1,6)", ["[1,5]"]),
    ("point", "(1,2)", ["(1.0, 2.0)"]),
    ("jsonb", '{"a": [1.10]}', []),
    ("json", '{"a": 1}', [{"a": 1}]),
    ("int[]", "{1,NULL}", [["1", None]]),
    ("int[]", "[0:1]={1,2}", []),
    ("text[]", '{{"a,b",""},{NULL,"NULL"}}', [[["a,b", ""], [None, "NULL"]]]),
    ("timestamptz[]", '{"2020-05-06 07:08Z"}', [["2020-05-06T09:08:00+02:00"]]),
    ("mood", "glad", []),
    ("price", "5", [5]),
    ("pair", "(1,t)", [{"n": "1", "flag": "t"}]),
]


@pytest.fixture(scope="module", autouse=True)
def types(module_log):
    module_log.sql.run("""
        CREATE TYPE mood AS ENUM ('glad'); CREATE TYPE pair AS (n int, flag boolean);
        CREATE DOMAIN price AS numeric(8, 2) CHECK (VALUE > 0);
        CREATE TABLE odd (id int PRIMARY KEY, day date, due timestamp, seen timestamptz,
          cost price, mood mood, n int);
        SELECT audit.enable('odd')
    """)


def odd(**values):
    return ROW | {"table_name": "odd", "new_values": values}


@pytest.mark.parametrize("number", range(len(TYPES)), ids=[each[0] for each in TYPES])
def test_as_capture(shared, number):
    (kind, literal, others), table, sql = TYPES[number], f"t{number}", shared.sql
    sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, v {kind}); SELECT audit.enable('{table}')")
    sql.run(f"INSERT INTO {table} VALUES (1, %s)", literal)
    spellings = others if kind.startswith("json") else [literal, *others]
    rows = [{"table_name": table, "new_values": {"id": 1, "v": each}} for each in spellings]
    if rows:
        bring(sql, *rows, source=shared.source)
    cells = io.StringIO()
    csv.writer(cells).writerows([["at", "op", "id", "v"], [LONG_AGO, "i", 1, literal]])
    shared.load(cells.getvalue(), f"--set=table_name={table}", "--map=values=*")
    for query in [
        f"SELECT new_values::text FROM audit.history('{table}', 1)",
        f"SELECT version::text FROM audit.versions(NULL::{table}, 1)",
    ]:
        *old, captured = sql.column(query)
        assert old == [captured] * (len(rows) + 1)


@pytest.mark.parametrize(
    "values",
    [
        {"day": "0000-00-00", "cost": "1,50", "mood": "sad", "n": "closed"},
        {"n": 1.5, "day": [1]},
        {"day": "today", "due": "now", "seen": "yesterday"},
    ],
    ids=["refused", "of another kind", "relative to now"],
)
def test_what_is_no_value_of_the_type_stays_as_it_was_given(shared, values):
    bring(shared.sql, odd(**values), source=shared.source)
    assert shared.entries("new_values") == [(values,)]
    assert [name for name in values if f"odd.{name}" not in shared.sql.notices[-1]] == []


def test_an_offset_is_not_dropped(shared):
    shared.load(jsonl(odd(due="2020-05-06T09:08:00+02:00")), "--timezone=UTC")
    assert shared.entries("new_values ->> 'due'") == [("2020-05-06T07:08:00",)]


def test_a_time_in_utc_does_not_move_to_the_servers_zone(shared):
    arguments = shared.file_arguments(jsonl(odd(due="2020-05-06T07:08:00.000Z")), "a")
    shared.run(*arguments, env={"PGTZ": "Asia/Tokyo"})
    assert shared.entries("new_values ->> 'due'") == [("2020-05-06T07:08:00",)]


def test_a_date_with_a_year_of_two_digits_is_not_read_year_first(shared):
    assert "odd.day" in shared.load(jsonl(odd(day="01/02/20"))).err
    assert shared.entries("new_values") == [({"day": "01/02/20"},)]


def test_values_follow_timezone_and_date_order(shared):
    contents = jsonl(odd(day="01/02/2020", seen="2020-05-06 09:08"))
    shared.load(contents, "--timezone=Europe/Paris", "--date-order=dmy")
    expected = {"day": "2020-02-01", "seen": "2020-05-06T07:08:00+00:00"}
    assert shared.entries("new_values") == [(expected,)]


def test_an_offset_as_timezone(shared):
    shared.load(jsonl(odd(seen="2020-05-06 09:08")), "--timezone=+02:00")
    assert shared.entries("new_values ->> 'seen'") == [("2020-05-06T07:08:00+00:00",)]


@pytest.mark.parametrize(
    ("values", "option"),
    [({"day": "01/02/2020"}, "--date-order"), ({"seen": "2020-05-06 09:08"}, "--timezone")],
)
def test_without_them_nothing_is_guessed_in_silence(shared, values, option):
    assert (
        option in shared.run(*shared.file_arguments(jsonl(odd(**values)), "a"), status=(0, 2)).err
    )
