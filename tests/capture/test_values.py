"""Values whose JSON is surprising, or is not enough to read them back."""

import pytest

from capture.helpers import HOSTILE_SETTINGS, apply_settings


@pytest.fixture
def log(db, sql):
    """Inserts and deletes one value under odd settings. Gives its JSON and its exact text."""
    hostile = apply_settings(db.connect(), HOSTILE_SETTINGS[0])
    tables = []

    def log_value(kind, text):
        table = f"public.t{len(tables)}"
        tables.append(table)
        sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, v {kind})")
        sql.run(f"CREATE TABLE {table}_source (LIKE {table}); SELECT audit.enable('{table}')")
        sql.run(f"INSERT INTO {table}_source VALUES (1, %s)", text)
        hostile.run(f"INSERT INTO {table} TABLE {table}_source; DELETE FROM {table}")
        inserted, deleted = sql.writes(
            "(coalesce(new_values, old_values) -> 'v')::text,"
            "coalesce(new_exact, old_exact) ->> 'v'",
            f"table_name = '{table}'",
        )
        assert inserted == deleted
        return inserted

    return log_value


def test_values_print_as_under_utc_and_default_settings(log):
    for kind, text, expected in [
        ("timestamptz", "2026-01-02 12:04:05+09", '"2026-01-02T03:04:05+00:00"'),
        ("timestamptz", "-infinity", '"-infinity"'),
        ("date", "0044-03-15 BC", '"0044-03-15 BC"'),
        ("daterange", "[2026-01-02,2026-02-01)", '"[2026-01-02,2026-02-01)"'),
        ("tstzrange", "[2026-01-02 09:00+09,)", '"[\\"2026-01-02 00:00:00+00\\",)"'),
        ("interval", "-1 day +2 hours", '"-1 days +02:00:00"'),
        ("float8", "0.30000000000000004", "0.30000000000000004"),
        ("float4", "NaN", '"NaN"'),
        ("point", "(0.30000000000000004,1)", '"(0.30000000000000004,1)"'),
        ("numeric", "12345678901234567890.10", "12345678901234567890.10"),
        ("numeric", "1e400", "1" + "0" * 400),
        ("bigint", "-9223372036854775808", "-9223372036854775808"),
        ("text", "9e9999999", '"9e9999999"'),
        ("text", "null", '"null"'),
        ("bytea", "a", '"\\\\x61"'),
        ("money", "1234.5", '"$1,234.50"'),
        ("regclass", "public.t0", '"t0"'),
    ]:
        assert log(kind, text)[0] == expected, (kind, text)


def test_exact_text_is_kept_where_json_loses_something(log):
    for kind, text, expected in [
        ("jsonb", "null", "null"),
        ("json", "null", "null"),
        ("float8", "-0", "0"),
        ("float4[]", "{1,-0}", "[1, 0]"),
        ("int[]", "[0:1]={1,2}", "[1, 2]"),
        ("jsonb[]", '{"null",NULL}', "[null, null]"),
        ("jsonb[]", "{[1],[2]}", "[[1], [2]]"),
    ]:
        assert log(kind, text) == (expected, text), kind


def test_no_exact_text_where_json_is_enough(log):
    for kind, text in [
        ("jsonb", None),
        ("jsonb", "[null]"),
        ("float8", "-1.5"),
        ("int[]", "{{1,2},{3,NULL}}"),
        ("timestamptz", "2026-01-02"),
    ]:
        assert log(kind, text)[1] is None, (kind, text)


def test_json_that_jsonb_refuses_is_a_string_of_its_text(sql, log):
    for text in ['"\\u0000"', '{"\\u0000": 1}', '"\\ud800"', "1e999999", "[1e-999999]"]:
        as_string = sql.value("SELECT to_jsonb(%s::text)::text", text)
        assert log("json", text) == (as_string, text)


def test_json_that_jsonb_refuses_inside_other_types(sql, log):
    sql.run("CREATE TYPE wrapped AS (j json); CREATE DOMAIN document AS json")
    for kind, text, expected in [
        ("json[]", "{1,1e999999}", '[1, "1e999999"]'),
        ("wrapped", "(1e999999)", '{"j": "1e999999"}'),
        ("document", "1e999999", '"1e999999"'),
    ]:
        assert log(kind, text) == (expected, text)


def test_types_changed_after_the_first_write(db, sql):
    sql.run("""
        CREATE TYPE mood AS ENUM ('calm');
        CREATE TYPE note AS (gone int, m mood);
        CREATE TABLE diary (id int PRIMARY KEY, n note);
        SELECT audit.enable('diary');
    """)
    app = db.connect()
    app.run("INSERT INTO diary VALUES (1, '(1,calm)')")
    sql.run("ALTER TYPE mood RENAME VALUE 'calm' TO 'still'")
    sql.run("ALTER TYPE note DROP ATTRIBUTE gone, ADD ATTRIBUTE added text")
    app.run("INSERT INTO diary VALUES (2, '(still,x)'); DELETE FROM diary WHERE id = 1")
    assert sql.writes("coalesce(new_values, old_values) -> 'n'") == [
        ({"gone": 1, "m": "calm"},),
        ({"m": "still", "added": "x"},),
        ({"m": "still", "added": None},),
    ]
