"""CSV files as people save them give the clean file's entries, or name the line and the cause."""

import csv
import gzip
import io
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE

import pytest

from importing.helpers import utc

HEADER = ["id", "at", "op", "table_name", "record_id", "actor", "reason", "new_values"]
ROWS = [
    [
        "1",
        "2020-05-16 07:08:09Z",
        "create",
        "posts",
        "1",
        "Zoë",
        'a, "b"; c|d',
        '{"id": 1, "n": 2}',
    ],
    ["2", "2020-05-17 17:08:09Z", "update", "posts", "1", "", "two\nlines", '{"n": 3}'],
    ["3", "2020-05-18 00:00:00Z", "delete", "posts", "1", "007", "", ""],
]
COLUMNS = "source_id, at, op, table_name, record_id, actor, reason, new_values"
EXPECTED = [
    (
        "1",
        utc("2020-05-16 07:08:09"),
        "INSERT",
        "public.posts",
        "1",
        "Zoë",
        'a, "b"; c|d',
        {"id": 1, "n": 2},
    ),
    ("2", utc("2020-05-17 17:08:09"), "UPDATE", "public.posts", "1", None, "two\nlines", {"n": 3}),
    ("3", utc("2020-05-18 00:00:00"), "DELETE", "public.posts", "1", "007", None, None),
]


def saved(rows=(HEADER, *ROWS), **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def with_cells(change):
    return saved([HEADER, *([change(cell) for cell in row] for row in ROWS)])


CLEAN = saved()
SAVED = {
    "clean": CLEAN,
    "bom": BOM_UTF8 + CLEAN.encode(),
    "bom and quotes": BOM_UTF8 + saved(quoting=csv.QUOTE_ALL).encode(),
    "utf-16 with tabs": BOM_UTF16_LE + saved(delimiter="\t").encode("utf-16-le"),
    "utf-16 big-endian": BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "crlf": saved(lineterminator="\r\n"),
    "cr": saved(lineterminator="\r", quoting=csv.QUOTE_ALL),
    "no last line end": CLEAN.rstrip(),
    "semicolons": saved(delimiter=";"),
    "bars": saved(delimiter="|"),
    "sep line": "sep=;\r\n" + saved(delimiter=";"),
    "title": f"Audit log, May 2020\nExported by the shop\n\n{CLEAN}",
    "padded title": saved([["Audit log"] + [""] * 7, [""] * 8, HEADER, *ROWS], delimiter=";"),
    "blank rows": saved([[], HEADER, ROWS[0], [], [""] * 8, *ROWS[1:], [" "], []]),
    "repeated header": saved([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "header in capitals": saved([[name.upper() for name in HEADER], *ROWS]),
    "header in words": saved([[f" {name.replace('_', ' ').title()} " for name in HEADER], *ROWS]),
    "header with hyphens": saved([[name.replace("_", "-") for name in HEADER], *ROWS]),
    "other order": saved(row[::-1] for row in [HEADER, *ROWS]),
    "empty columns": saved(["", *row, "", ""] for row in [HEADER, *ROWS]),
    "padded cells": with_cells(lambda cell: f" {cell} "),
    "NULL": with_cells(lambda cell: cell or "NULL"),
    "MySQL's NULL": with_cells(lambda cell: cell or r"\N"),
}

HISTORY = "At;Op;ID;Title;N\n2020-05-16 07:08Z;I;"
HISTORY_OPTIONS = ("--set=table_name=posts", "--map=values=*")

START = "id,at,op,table_name,actor\n1,2020-05-16 07:08Z,i,posts,ann\n"
LINE = "2,2020-05-16 07:08Z,i,posts"
BROKEN = {
    "short row": (f"{START}{LINE}\n", 3, "cells"),
    "long row": (f"{START}{LINE},Smith, Ann\n", 3, "cells"),
    "unclosed quote": (f'{START}{LINE},"ann\n{LINE},bob\n', 3, "quote"),
    "windows-1252": (f"{START}{LINE},Zoë\n".encode("cp1252"), 3, "--encoding"),
    "nul": (f"{START}{LINE},a\0b\n", 3, "NUL"),
    "column twice": (START.replace("actor", "op"), 1, "op"),
    "no time": (f"{START}2,,i,posts,ann\n", 3, "at"),
    "no id": (f"{START}{LINE[1:]},ann\n", 3, "source_id"),
    "no table": (f"{START}{LINE.removesuffix('posts')},ann\n", 3, "table_name"),
    "unknown op": (f"{START}{LINE.replace(',i,', ',upsert,')},ann\n", 3, "upsert"),
    "id that a spreadsheet rounded": (f"{START}1.23457E+1{LINE},ann\n", 3, "1.23457E+12"),
    "id that R rounded": (f"{START}1.23457e+1{LINE},ann\n", 3, "1.23457e+12"),
    "space before a quote": (f'{START}{LINE}, "bob"\n', 3, "quote"),
    "long actor": (f"{START}{LINE},{'x' * 1025}\n", 3, "actor"),
    "total": (f"{START}Total,1,,,\n", 3, ""),
    "id used twice": (f"{START}1,2021-01-01 00:00Z,d,posts,ann\n", 3, "source_id"),
    "after a title and a long cell": (f'Log\n\n{START}{LINE},"a\nb"\n\n{LINE}\n', 8, "cells"),
    "crlf": (f"{START}\n{LINE}\n".replace("\n", "\r\n"), 4, "cells"),
    "cr": (f"{START}\n{LINE}\n".replace("\n", "\r"), 4, "cells"),
    "bad address": (START.replace("actor", "ip"), 2, "ann"),
    "bad JSON": (START.replace("actor", "new_values"), 2, "JSON"),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(shared, way):
    shared.load(SAVED[way])
    assert shared.entries(COLUMNS) == EXPECTED


@pytest.mark.parametrize("fault", BROKEN)
def test_refusals(shared, fault):
    contents, line, cause = BROKEN[fault]
    start, _, rest = shared.refusal(contents).partition(f"log.txt, line {line}: ")
    assert start == "error: "
    assert cause in rest


def test_an_encoding_and_a_delimiter_that_are_given(shared):
    shared.load(saved(delimiter="~").encode("cp1252"), "--encoding=windows-1252", "--delimiter=~")
    assert shared.entries(COLUMNS) == EXPECTED


def test_whole_numbers_with_a_point_are_the_same_record(shared):
    shared.load(f"{HISTORY}1001.0;a;2.5e1\n", *HISTORY_OPTIONS)
    assert shared.entries("record_id, new_values -> 'n'") == [("1001", 25)]


@pytest.mark.parametrize("key", ["1.23457E+12", "1.001", "1,001"])
def test_a_key_that_a_spreadsheet_spoiled(shared, key):
    message = shared.refusal(f"{HISTORY}{key};a;0\n", *HISTORY_OPTIONS)
    assert "line 2: " in message and key in message


@pytest.mark.parametrize("cell", ["1234,5", "(12)"])
def test_text_in_a_column_of_numbers_is_pointed_out(shared, cell):
    assert "posts.n" in shared.load(f"{HISTORY}1;a;{cell}\n", *HISTORY_OPTIONS).err
    assert shared.entries("new_values -> 'n'") == [(cell,)]


def test_standard_input(shared):
    shared.pipe(SAVED["utf-16 with tabs"])
    assert shared.entries(COLUMNS) == EXPECTED


def test_characters_and_quotes_across_buffers(shared):
    reasons = [f'{"é" * (number % 7)}"€\n𝄞' * 40 for number in range(400)]
    rows = [[number, *ROWS[0][1:6], reason, ""] for number, reason in enumerate(reasons)]
    shared.load(saved([HEADER, *rows], lineterminator="\r\n"))
    assert shared.entries("reason") == [(reason,) for reason in reasons]


def test_a_header_alone_adds_nothing(shared):
    assert "Added 0 entries" in shared.load(saved([HEADER])).out


def test_a_file_without_a_header(shared):
    assert "header" in shared.refusal(saved(ROWS))


@pytest.mark.parametrize(
    ("contents", "kind"),
    [
        (gzip.compress(CLEAN.encode()), "compressed"),
        (b"PK\x03\x04\x14\x00\x06\x00", "spreadsheet"),
        (b"PAR1\x15\x04\x15\x00", "Parquet"),
        (b"", "empty"),
    ],
    ids=["gzip", "xlsx", "parquet", "empty"],
)
def test_other_kinds_of_file_are_named(shared, contents, kind):
    assert kind in shared.refusal(contents)
