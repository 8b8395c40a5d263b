"""as_of never shows half a transaction: each counts from its last entry."""

from datetime import timedelta

import pytest

from past.helpers import as_of, now, reconcile

ORIGINAL = [(1, "a", 0), (2, "b", 0)]


@pytest.fixture(autouse=True)
def two_posts(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")


def test_a_transaction_counts_as_a_whole(sql):
    sql.run("BEGIN; UPDATE posts SET n = 5, id = 9 WHERE id = 1")
    midway = now(sql)
    sql.run("DELETE FROM posts WHERE id = 2; COMMIT")
    last = sql.value("SELECT max(at) FROM audit.audit_log")
    for moment in (midway, last - timedelta(microseconds=1)):
        assert as_of(sql, "posts", moment) == ORIGINAL
        assert as_of(sql, "posts", moment, 1) == [(1, "a", 0)]
        assert as_of(sql, "posts", moment, 9) == []
    assert as_of(sql, "posts", now(sql)) == [(9, "a", 5)]
    assert as_of(sql, "posts", now(sql), 9) == [(9, "a", 5)]


def test_the_last_entry_may_be_another_tables(sql):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    sql.run("BEGIN; UPDATE posts SET n = 1")
    midway = now(sql)
    sql.run("INSERT INTO tags VALUES (1); COMMIT")
    assert as_of(sql, "tags", midway) == []
    assert as_of(sql, "posts", midway) == ORIGINAL
    assert as_of(sql, "posts", midway, 1) == [(1, "a", 0)]


def test_a_short_transaction_inside_a_long_one(db, sql):
    slow = db.connect()
    slow.run("BEGIN; UPDATE posts SET n = 1 WHERE id = 1")
    sql.run("UPDATE posts SET n = 2 WHERE id = 2")
    between = now(sql)
    slow.run("UPDATE posts SET n = 3, title = 'slow' WHERE id = 2; COMMIT")
    assert as_of(sql, "posts", between) == [(1, "a", 0), (2, "b", 2)]
    assert as_of(sql, "posts", between, 1) == [(1, "a", 0)]
    assert as_of(sql, "posts", between, 2) == [(2, "b", 2)]


def test_the_transaction_that_began_first_writes_a_row_last(db, sql):
    start, slow = now(sql), db.connect()
    slow.run("BEGIN; UPDATE posts SET n = 1 WHERE id = 1")
    sql.run("UPDATE posts SET n = 2 WHERE id = 2")
    slow.run("UPDATE posts SET n = 3 WHERE id = 2; COMMIT")
    assert as_of(sql, "posts", start) == ORIGINAL
    assert as_of(sql, "posts", start, 2) == [(2, "b", 0)]
    assert reconcile(sql, "posts") == []


def test_what_was_rolled_back_never_shows(sql):
    sql.run("BEGIN; UPDATE posts SET n = 1 WHERE id = 1; SAVEPOINT s; DELETE FROM posts")
    sql.run("UPDATE posts SET n = 2; INSERT INTO posts VALUES (3, 'c', 0); ROLLBACK TO s; COMMIT")
    moment = now(sql)
    sql.run("BEGIN; TRUNCATE posts; ROLLBACK")
    assert as_of(sql, "posts", moment) == [(1, "a", 1), (2, "b", 0)]


@pytest.mark.parametrize("prepared", [False, True], ids=["open", "prepared"])
def test_an_unfinished_writer_neither_shows_nor_blocks(db, sql, prepared):
    start, writer = now(sql), db.connect()
    writer.run("BEGIN; UPDATE posts SET n = 1")
    if prepared:
        writer.run(f"PREPARE TRANSACTION '{db.name}'")
    try:
        assert as_of(sql, "posts", now(sql)) == ORIGINAL
        assert as_of(sql, "posts", now(sql), 1) == [(1, "a", 0)]
        assert reconcile(sql, "posts") == []
    finally:
        writer.run(f"COMMIT PREPARED '{db.name}'" if prepared else "COMMIT")
    assert as_of(sql, "posts", start) == ORIGINAL
    assert as_of(sql, "posts", now(sql)) == [(1, "a", 1), (2, "b", 1)]


def test_the_callers_own_open_transaction(sql):
    start = now(sql)
    sql.run("BEGIN; UPDATE posts SET n = 1; DELETE FROM posts WHERE id = 2")
    assert as_of(sql, "posts", start) == ORIGINAL
    assert as_of(sql, "posts", now(sql)) == [(1, "a", 1)]
    assert reconcile(sql, "posts") == []


def test_a_reader_with_an_old_snapshot(db, sql):
    start, reader = now(sql), db.connect()
    sql.run("UPDATE posts SET n = 1")
    reader.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("UPDATE posts SET title = 'later'; DELETE FROM posts WHERE id = 2")
    assert as_of(reader, "posts", start) == ORIGINAL
    assert as_of(reader, "posts", start, 2) == [(2, "b", 0)]
    assert reconcile(reader, "posts") == []


def test_a_column_added_in_a_transaction_that_does_not_count_yet(sql):
    sql.run("BEGIN; ALTER TABLE posts ADD rank int DEFAULT 7")
    midway = now(sql)
    sql.run("UPDATE posts SET n = 1; COMMIT")
    assert as_of(sql, "posts", midway) == [(1, "a", 0, None), (2, "b", 0, None)]
