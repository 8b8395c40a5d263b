"""Reading the past, and going back, where its beginning has been pruned."""

import pytest

from growth.helpers import ROTATE, WRITE, close_segment, prune
from past.helpers import (
    Copies,
    as_of,
    assert_reverts,
    earliest_moment,
    now,
    reconcile,
    revert,
    revert_entry,
    rows,
    write,
    write_unseen,
)
from proof.helpers import add, seal
from support import refused

pytestmark = pytest.mark.usefixtures("posts")


def read(sql, query):
    """The answer, and whether a notice said that entries may have been pruned."""
    sql.notices.clear()
    return sql.column(query), any("may have been pruned" in notice for notice in sql.notices)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT new_values -> 'n' FROM audit.history('posts', 1)",
        "SELECT new_values -> 'n' FROM audit.history_for('public.posts', '1')",
    ],
    ids=["history", "history_for"],
)
def test_history_gives_a_notice(sql, query):
    close_segment(sql, WRITE)
    assert read(sql, query) == ([1], False)
    prune(sql)
    assert read(sql, query) == ([], True)
    sql.run(WRITE)
    assert read(sql, query) == ([2], True)


def test_blame_knows_only_what_remains(sql):
    close_segment(sql, "UPDATE posts SET title = 'b'")
    sql.run(WRITE)
    prune(sql)
    assert read(sql, "SELECT field FROM audit.blame('posts', 1)") == (["n"], True)


def test_a_table_enabled_since_has_lost_nothing(sql):
    close_segment(sql, WRITE)
    sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    copies = Copies(sql, "tags").after_each("INSERT INTO tags VALUES (1)")
    prune(sql)
    assert read(sql, "SELECT op FROM audit.history('tags', 1)") == (["INSERT"], False)
    copies.check()


def test_renames_are_followed_on_both_sides_of_the_cut(sql):
    close_segment(sql, WRITE, "ALTER TABLE posts RENAME TO notes")
    copies = Copies(sql, "notes").after_each(
        "UPDATE notes SET n = 2", "ALTER TABLE notes RENAME n TO likes"
    )
    sql.run("ALTER TABLE notes RENAME TO articles; UPDATE articles SET likes = 3")
    sql.run("CREATE TABLE notes (id int PRIMARY KEY); SELECT audit.enable('notes')")
    prune(sql)
    assert sql.rows("SELECT table_name, new_values FROM audit.history('articles', 1)") == [
        ("public.notes", {"n": 2}),
        ("public.articles", {"likes": 3}),
    ]
    assert sql.rows("SELECT audit.history('notes', 1)") == []
    copies.table = "articles"
    copies.check()


def test_a_disabled_table_is_still_known(sql):
    close_segment(sql, WRITE, "SELECT audit.disable('posts')")
    prune(sql)
    assert read(sql, "SELECT op FROM audit.history('posts', 1)") == ([], True)
    moment = now(sql)
    sql.run(WRITE)
    sql.run("SELECT audit.enable('posts')")
    with refused("55000"):
        as_of(sql, "posts", moment)


def test_as_of_answers_from_the_last_pruned_entry_on(sql):
    moment = now(sql)
    close_segment(sql, WRITE)
    copies = Copies(sql, "posts").after_each(WRITE, "UPDATE posts SET id = 2", "DELETE FROM posts")
    prune(sql)
    copies.check()
    for key in [(), (1,)]:
        with refused("55000", "pruned"):
            as_of(sql, "posts", moment, *key)
    assert as_of(sql, "posts", earliest_moment(sql, "posts", moment)) == [(1, "a", 1)]


def test_half_a_transaction_is_neither_shown_nor_reverted(db, sql):
    writer = db.connect()
    writer.run(f"BEGIN; {WRITE}")
    sql.run(ROTATE)
    moment = now(sql)
    add(writer, 2)
    writer.run("COMMIT")
    seal(sql)
    assert prune(sql) == 2
    with refused("55000", "pruned"):
        as_of(sql, "posts", moment)
    assert as_of(sql, "posts", earliest_moment(sql, "posts", moment)) == rows(sql, "posts")
    ((tx, seq),) = sql.writes("tx, seq")
    with refused("55000", "pruned"):
        revert(sql, tx)
    revert_entry(sql, seq)
    assert rows(sql, "posts") == [(1, "a", 1)]


def test_only_what_remains_can_be_reverted(sql):
    tx = write(sql, WRITE)
    close_segment(sql)
    prune(sql)
    for undo in (revert, revert_entry):
        with refused("55000", "pruned"):
            undo(sql, tx)
    assert_reverts(sql, f"{WRITE}; INSERT INTO posts VALUES (2, 'b', 0)", "posts")


def test_reconcile_takes_no_pruning_for_a_bypass(sql):
    sql.run("SELECT audit.snapshot('posts')")
    add(sql, 2, 4)
    close_segment(sql, WRITE)
    sql.run("UPDATE posts SET n = 2 WHERE id = 2; DELETE FROM posts WHERE id = 3")
    prune(sql)
    sql.notices.clear()
    assert reconcile(sql, "posts") == []
    assert any("pruned" in notice for notice in sql.notices)
    write_unseen(sql, "posts", "UPDATE posts SET n = 9 WHERE id = 2")
    assert reconcile(sql, "posts") == [("2", "n", 2, 9)]
