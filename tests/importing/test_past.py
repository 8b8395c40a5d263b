"""`history` shows imported entries, and they count for nothing where there are captured ones."""

import pytest

from growth.helpers import close_segment, prune
from importing.helpers import at, bring, history, imported
from support import refused

pytestmark = pytest.mark.usefixtures("posts")

NOW = "SELECT clock_timestamp()"


def lies(sql):
    """Entries of this very moment that contradict the table."""
    rows = [
        {"op": "update", "old_values": {"id": 1, "n": 70}, "new_values": {"id": 1, "n": 71}},
        {"op": "update", "old_values": {"id": 5}, "new_values": {"id": 1}},
        {"op": "snapshot", "new_values": {"id": 1, "title": "lie", "n": 72}},
        {"op": "insert", "new_values": {"id": 8, "title": "lie", "n": 0}},
        {"op": "delete", "old_values": {"id": 9, "title": "lie", "n": 0}},
        {"op": "delete", "old_values": {"id": 1, "title": "lie", "n": 0}},
        {"op": "truncate"},
    ]
    rows = [row | {"at": sql.value(NOW), "actor": "liar"} for row in rows]
    assert bring(sql, *rows, until="infinity") == len(rows)


def test_history_is_in_order_of_time(sql):
    sql.run("UPDATE posts SET n = 1")
    between = sql.value(NOW)
    sql.run("UPDATE posts SET n = 2")
    bring(
        sql, at(2022), at(2020), at("between", at=between), at(2021, record_id=2), until="infinity"
    )
    bring(sql, at("last", at=sql.value(NOW)), at(2019), source="other", until="infinity")
    expected = ["2019", "2020", "2022", "1", "between", "2", "last"]
    label = "SELECT coalesce(source_id, new_values ->> 'n')"
    assert sql.column(f"{label} FROM audit.history('posts', 1)") == expected
    assert sql.column(f"{label} FROM audit.history_for('public.posts', '1')") == expected


def test_entries_of_one_moment_keep_the_order_of_the_query(sql):
    bring(sql, *({"source_id": id, "record_id": 1} for id in "cab"))
    assert history(sql, "source_id") == [("c",), ("a",), ("b",)]


def test_numbers_decide_over_times_that_are_a_little_off(sql):
    times = {10: "07:01", 9: "07:02", 11: "07:00"}
    bring(sql, *(at(id, at=f"2020-05-06 {time}Z") for id, time in times.items()))
    assert history(sql, "source_id") == [("9",), ("10",), ("11",)]


def test_numbers_that_go_against_the_times_by_years_are_no_order(sql):
    bring(sql, at(2022, source_id=1), at(2020, source_id=2), at(2021, source_id=3))
    assert history(sql, "source_id") == [("2",), ("3",), ("1",)]


def test_history_follows_keys_through_both_kinds_of_entry(sql):
    sql.run("UPDATE posts SET id = 2")
    bring(
        sql,
        at(2022),
        at(2021, old_record_id=7),
        at(2020, op="insert", record_id=7),
        at(2023, op="insert", record_id=7),
    )
    assert history(sql, "source_id", "'posts', 2") == [("2020",), ("2021",), ("2022",), (None,)]


def test_history_leaves_out_imported_events(sql):
    bring(sql, at(2020, op="event", action="viewed", table_name="public.posts"), at(2021))
    assert history(sql, "source_id") == [("2021",)]
    assert len(sql.rows("SELECT * FROM audit.history_for('public.posts', '1')")) == 2


def test_history_follows_a_renamed_table(sql):
    bring(sql, at(2020))
    # In the same transaction, the new table would take over the history.
    sql.run("ALTER TABLE posts RENAME TO articles")
    sql.run("CREATE TABLE posts (id int PRIMARY KEY); SELECT audit.enable('posts')")
    bring(sql, at(2021, table_name="articles"))
    assert history(sql, "source_id", "'articles', 1") == [("2020",), ("2021",)]
    assert history(sql, "source_id") == []


def test_a_table_that_is_enabled_after_the_import(sql):
    sql.run("CREATE TABLE later (id int PRIMARY KEY, n int)")
    bring(sql, {"table_name": "later", "new_values": {"id": 1, "n": 0}})
    sql.run("SELECT audit.enable('later'); INSERT INTO later VALUES (1, 5)")
    assert history(sql, "source", "'later', 1") == [("old",), (None,)]
    sql.run("ALTER TABLE later RENAME TO renamed; DELETE FROM renamed")
    assert history(sql, "source", "'renamed', 1") == [("old",), (None,), (None,)]
    assert sql.rows("SELECT * FROM audit.reconcile('renamed')") == []
    assert sql.value("SELECT audit.erase('renamed', '1', 'asked')") == 3


def test_changes_lists_only_what_differs_between_whole_rows(sql):
    bring(sql, at(2020, old_values={"id": 1, "n": 0}, new_values={"id": 1, "n": 1}))
    changes = "SELECT c.* FROM audit.history('posts', 1) h, audit.changes(h) c"
    assert sql.rows(changes) == [("n", 0, 1)]


def test_as_of_ignores_them_once_capture_has_begun(sql):
    moments = [sql.value(NOW)]
    sql.run("UPDATE posts SET n = 1")
    moments.append(sql.value(NOW))
    lies(sql)
    moments.append(sql.value(NOW))
    for key in ["", ", 1"]:
        query = f"SELECT * FROM audit.as_of(NULL::posts, %s{key})"
        assert [sql.rows(query, at) for at in moments] == [[(1, "a", n)] for n in (0, 1, 1)]
    assert sql.rows("SELECT * FROM audit.as_of(NULL::posts, %s, 9)", moments[0]) == []


def test_an_old_entry_does_not_backdate_its_transaction(sql):
    before = sql.value(NOW)
    sql.run("BEGIN; UPDATE posts SET n = 1")
    bring(sql, at(2020), at(2021, at=sql.value("SELECT now() + '20 hours'")), until="infinity")
    sql.run("COMMIT")
    query = "SELECT n FROM audit.as_of(NULL::posts, %s)"
    assert [sql.value(query, moment) for moment in (before, sql.value(NOW))] == [0, 1]


def test_pruning_old_entries_does_not_let_as_of_guess(sql):
    before = sql.value(NOW)
    sql.run("UPDATE posts SET n = 1")
    bring(sql, at(2020), at(2021, at=sql.value("SELECT now() + '20 hours'")), until="infinity")
    close_segment(sql)
    prune(sql)
    query = "SELECT n FROM audit.as_of(NULL::posts, %s)"
    with refused("55000"):
        sql.run(query, before)
    assert sql.value(query, sql.value(NOW)) == 1


def test_blame_and_reconcile_ignore_them(sql):
    sql.run("SELECT audit.snapshot('posts'); SET LOCAL audit.actor = 'ann'; UPDATE posts SET n = 1")
    blame = sql.rows("SELECT * FROM audit.blame('posts', 1)")
    lies(sql)
    assert sql.rows("SELECT * FROM audit.blame('posts', 1)") == blame
    sql.run("UPDATE posts SET n = 2")
    assert sql.rows("SELECT * FROM audit.reconcile('posts')") == []


def test_an_imported_entry_cannot_be_reverted(sql):
    bring(sql, at(2020, op="insert", new_values={"id": 1, "title": "a", "n": 0}))
    ((seq, tx),) = imported(sql, "seq, tx")
    with refused("55000", "import"):
        sql.run("SELECT * FROM audit.revert_entry(%s)", seq)
    assert sql.rows("SELECT * FROM audit.revert_transaction(%s)", tx) == []
    assert sql.rows("TABLE posts") == [(1, "a", 0)]


def test_reverting_a_transaction_undoes_only_its_own_writes(sql):
    sql.run("BEGIN; UPDATE posts SET n = 1")
    lies(sql)
    sql.run("COMMIT")
    ((seq, tx),) = sql.writes("seq, tx", "source IS NULL")
    assert sql.column("SELECT seq FROM audit.revert_transaction(%s)", tx) == [seq]
    assert sql.rows("TABLE posts") == [(1, "a", 0)]
