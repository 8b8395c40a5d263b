"""An import stops where capture began, since both logs have what came later."""

import pytest

from growth.helpers import close_segment
from importing.helpers import ROW, at, bring, imported, jsonl

NOW = "SELECT clock_timestamp()"


def test_each_table_has_its_own_start(owner):
    sql = owner.sql
    sql.run("CREATE TABLE tags (LIKE posts INCLUDING ALL); CREATE TABLE plain (id int)")
    between = sql.value(NOW)
    sql.run("SELECT audit.enable('tags')")
    rows = [{"table_name": name} for name in ["posts", "tags", "plain"]]
    rows.append({"op": "event", "action": "viewed"})
    assert bring(sql, *(row | {"at": between} for row in rows)) == 3
    assert imported(sql, "source_id") == [("2",), ("3",), ("4",)]
    assert [notice for notice in sql.notices if "1 entries are left out" in notice]


def test_the_start_is_the_first_enable_also_once_it_is_pruned(owner):
    captured = owner.sql.value(NOW)
    owner.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    owner.sql.run("ALTER TABLE posts RENAME TO articles")
    close_segment(owner.sql)
    assert owner.prune() > 0
    assert bring(owner.sql, {"at": captured}, {}) == 1


def test_until_moves_the_end_and_a_later_run_adds_the_rest(owner):
    rows = [at(2020), at(2021), at(1, at=owner.sql.value(NOW))]
    ends = ["2021-01-01 00:00Z", None, "infinity"]
    assert [bring(owner.sql, *rows, until=until) for until in ends] == [1, 1, 1]


@pytest.mark.parametrize(
    ("options", "added", "end"),
    [([], 2, "capture"), (["--until=2021-01-01T00:00Z"], 1, "--until")],
)
def test_the_command_says_how_many_it_left_out(shared, options, added, end):
    contents = jsonl(ROW | at(2020), ROW | at(2021), ROW | at(1, at=str(shared.sql.value(NOW))))
    last = shared.load(contents, *options).out.splitlines()[-1]
    assert f"Added {added} " in last and f" {3 - added} are left out" in last and end in last
    assert f"Added {3 - added} " in shared.load(contents, "--until=infinity").out
