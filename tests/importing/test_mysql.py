"""`--format mysql`: tabs between cells, backslash escapes, and no quoting."""

import pytest

from importing.helpers import utc

OPTIONS = ("--format=mysql", "--timezone=UTC")
HEADER = "id\tat\top\ttable_name\treason\n"
START = "1\t2020-05-06 07:08:09\tupdate\tposts\t"
CELLS = {
    r"a\tb\nc": "a\tb\nc",
    r"C:\\new\\\ttab": "C:\\new\\\ttab",
    r"\\N": r"\N",
    '"quoted': '"quoted',
    '"a" b': '"a" b',
    " padded ": " padded ",
    "a\rb\r": "a\rb\r",
    "a, b; c": "a, b; c",
    "NULL": None,
    r"\N": None,
}


@pytest.mark.parametrize("cell", CELLS)
def test_cells(shared, cell):
    shared.load(f"{HEADER}{START}{cell}\n", *OPTIONS)
    assert shared.entries("at, reason") == [(utc("2020-05-06 07:08:09"), CELLS[cell])]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_as_windows_saves_it(shared, encoding):
    shared.load(f"{HEADER}{START}Zoë\n".replace("\n", "\r\n").encode(encoding), *OPTIONS)
    assert shared.entries("reason") == [("Zoë",)]


def test_json_has_its_backslashes_doubled(shared):
    cell = r'{"title": "a\\n\\"b\\" \\\\"}'
    shared.load(f"{HEADER.replace('reason', 'new_values')}{START}{cell}\n", *OPTIONS)
    assert shared.entries("new_values") == [({"title": 'a\n"b" \\'},)]


def test_empty_text_is_not_null(shared):
    contents = "at\top\tid\ttitle\tn\n2020-05-06 07:08:09\ti\t1\t\tNULL\n"
    shared.load(contents, *OPTIONS, "--set=table_name=posts", "--map=values=*")
    assert shared.entries("new_values") == [({"id": 1, "title": "", "n": None},)]


@pytest.mark.parametrize(("cell", "cause"), [(r"a\0b", "NUL"), ("a\tb", "cells")])
def test_refusals(shared, cell, cause):
    message = shared.refusal(f"{HEADER}{START}{cell}\n", *OPTIONS)
    assert "line 2: " in message and cause in message


@pytest.mark.parametrize(
    ("cell", "value"), [("0x00FF", b"\0\xff"), (r"\\x41", rb"\x41")], ids=["as hex", "as it is"]
)
def test_a_blob(owner, cell, value):
    owner.sql.run("ALTER TABLE posts ADD picture bytea")
    contents = f"at\top\tid\tpicture\n2020-05-06 07:08:09\ti\t1\t{cell}\n"
    owner.load(contents, *OPTIONS, "--set=table_name=posts", "--map=values=*")
    assert owner.entries("new_values ->> 'picture'") == [(rf"\x{value.hex()}",)]
