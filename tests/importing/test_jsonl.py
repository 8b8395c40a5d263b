"""JSON Lines, likewise."""

import json
from codecs import BOM_UTF8, BOM_UTF16_LE

import pytest

from importing.helpers import jsonl, utc

COMMON = {"at": "2020-05-16T07:08:09Z", "table_name": "posts"}
RECORDS = [
    {"id": 1, **COMMON, "op": "create", "actor": "Zoë 𝄞", "new_values": {"id": 1, "Title": " a\n"}},
    {"id": "b", **COMMON, "op": "DELETE", "actor": None, "record_id": 1, "tenant": 7},
]
COLUMNS = "source_id, at, op, record_id, actor, tenant, new_values"
EXPECTED = [
    ("1", utc("2020-05-16 07:08:09"), "INSERT", "1", "Zoë 𝄞", None, {"id": 1, "title": " a\n"}),
    ("b", utc("2020-05-16 07:08:09"), "DELETE", "1", None, "7", None),
]


def with_members(change):
    return jsonl(*(dict(change(*member) for member in each.items()) for each in RECORDS))


CLEAN = jsonl(*RECORDS)
SAVED = {
    "clean": CLEAN,
    "bom": BOM_UTF8 + CLEAN.encode(),
    "utf-16": BOM_UTF16_LE + CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no last line end": CLEAN.rstrip(),
    "blank lines and indents": "\n" + CLEAN.replace("\n", " \n\n \t"),
    "escapes": "".join(f"{json.dumps(record)}\n" for record in RECORDS),
    "names in capitals": with_members(lambda name, value: (name.upper(), value)),
    "JSON in text": with_members(
        lambda name, value: (name, json.dumps(value) if isinstance(value, dict) else value)
    ),
}

FIRST = jsonl(RECORDS[0])
SECOND = RECORDS[1]
BROKEN = {
    "cut short": (CLEAN[:-9], "JSON"),
    "no object": (f"{FIRST}[1]\n", "object"),
    "windows-1252": (FIRST.encode() + '{"actor": "Zoë"}'.encode("cp1252"), "--encoding"),
    "nul": (FIRST + jsonl(SECOND | {"old_values": {"title": "a\0"}}), "NUL"),
    "half a character": (FIRST + json.dumps(SECOND | {"old_values": {"title": "\ud83d"}}), ""),
    "no op": (FIRST + jsonl(SECOND | {"op": None}), "op"),
    "metadata that is no object": (FIRST + jsonl(SECOND | {"metadata": [1]}), "metadata"),
    "a time to come": (FIRST + jsonl(SECOND | {"at": "2999-01-01T00:00Z"}), "at"),
    "too large a number": (FIRST + FIRST.replace('{"id": 1, "T', '{"id": 1e999999, "T'), ""),
    "NaN": (FIRST + jsonl(SECOND | {"old_values": {"n": float("nan")}}), "JSON"),
    "too deep": (FIRST + '{"old_values": ' + "[" * 100_000, ""),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(shared, way):
    shared.load(SAVED[way])
    assert shared.entries(COLUMNS) == EXPECTED


@pytest.mark.parametrize("fault", BROKEN)
def test_refusals(shared, fault):
    contents, cause = BROKEN[fault]
    start, _, rest = shared.refusal(contents).partition("log.txt, line 2: ")
    assert start == "error: "
    assert cause in rest


def test_a_tables_name_in_capitals_or_between_spaces(shared):
    shared.load(jsonl(RECORDS[0] | {"table_name": "POSTS"}, SECOND | {"table_name": " posts "}))
    assert shared.entries("table_name") == [("public.posts",)] * 2


def test_one_array_is_named_as_such(shared):
    assert "array" in shared.refusal(json.dumps(RECORDS, indent=2))


def test_numbers_keep_every_digit(shared):
    big, values = "12345678901234567890123", '{"a": 0.10, "b": 1.2345678901234567890123}'
    start = json.dumps(COMMON | {"op": "i"})[:-1]
    shared.load(f'{start}, "id": {big}, "record_id": {big}, "new_values": {values}}}')
    assert shared.entries("source_id, record_id, new_values::text") == [(big, big, values)]


def test_text_is_neither_trimmed_nor_read_as_null(shared):
    shared.load(jsonl(SECOND | {"actor": "NULL", "reason": " \\N\t"}))
    assert shared.entries("actor, reason") == [("NULL", " \\N\t")]


def test_an_export_can_be_imported(log, shared):
    log.sql.run("SET audit.actor = '=ann'; INSERT INTO posts VALUES (1, 'a', 1.10)")
    shared.load(log.run("export", "--format=jsonl", "--op=insert").out, "--until=infinity")
    columns = "at, xid::text, op, table_name, record_id, new_values::text, actor, db_user"
    assert shared.entries(columns) == log.sql.writes(columns)
