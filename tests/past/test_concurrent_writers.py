"""Reverting and snapshots lock what they read, so no concurrent write is lost."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from past.helpers import failure, reconcile, revert, rows, write
from support import refused
from support.waiting import wait_until


def behind(holder, waiter, call, ending="COMMIT"):
    """Gives the result of `call`, which must wait until the holder's transaction ends."""
    blocked = f"SELECT pg_backend_pid() = ANY (pg_blocking_pids({waiter.info.backend_pid}))"
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(call)
        try:
            wait_until(lambda: running.done() or holder.value(blocked))
            assert not running.done(), f"did not wait: {running.exception()}"
        finally:
            holder.run(ending)
        return running.result()


@pytest.fixture
def writer(db):
    connection = db.connect()
    connection.run("BEGIN")
    return connection


RACES = {
    "update": ("UPDATE posts SET n = 1", "UPDATE posts SET n = 2", [(1, "a", 2)]),
    "delete": ("UPDATE posts SET n = 1", "DELETE FROM posts", []),
    "edit of a new row": (
        "INSERT INTO posts VALUES (2, 'b', 0)",
        "UPDATE posts SET n = 2 WHERE id = 2",
        [(1, "a", 0), (2, "b", 2)],
    ),
    "insert of the freed key": (
        "DELETE FROM posts",
        "INSERT INTO posts VALUES (1, 'other', 2)",
        [(1, "other", 2)],
    ),
}


@pytest.mark.parametrize(("change", "rival", "expected"), RACES.values(), ids=RACES)
def test_a_concurrent_write_is_a_conflict(sql, posts, writer, change, rival, expected):
    tx = write(sql, change)
    writer.run(rival)
    with failure() as caught:
        behind(writer, sql, lambda: revert(sql, tx))
    # An uncommitted row cannot be locked: the key's own index may be what finds it.
    assert caught[0].sqlstate in (("55000", "23505") if "INSERT" in rival else ("55000",))
    assert rows(sql, "posts") == expected


def test_in_a_table_without_a_key(sql, writer):
    sql.run("CREATE TABLE tags (n int); INSERT INTO tags VALUES (0); SELECT audit.enable('tags')")
    tx = write(sql, "UPDATE tags SET n = 1")
    writer.run("UPDATE tags SET n = 2")
    with refused("55000"):
        behind(writer, sql, lambda: revert(sql, tx))
    assert rows(sql, "tags") == [(2,)]


def test_a_write_that_rolls_back_is_no_conflict(sql, posts, writer):
    tx = write(sql, "UPDATE posts SET n = 1")
    writer.run("UPDATE posts SET n = 2")
    behind(writer, sql, lambda: revert(sql, tx), "ROLLBACK")
    assert rows(sql, "posts") == [(1, "a", 0)]


def test_a_concurrent_write_to_another_field_stays(sql, posts, writer):
    tx = write(sql, "UPDATE posts SET n = 1")
    writer.run("UPDATE posts SET title = 'b'")
    behind(writer, sql, lambda: revert(sql, tx))
    assert rows(sql, "posts") == [(1, "b", 0)]


def test_writers_of_other_rows_are_not_waited_for(sql, posts, writer):
    tx = write(sql, "INSERT INTO posts VALUES (2, 'b', 0); UPDATE posts SET n = 1 WHERE id = 2")
    writer.run("UPDATE posts SET n = 5 WHERE id = 1")
    sql.run("SET lock_timeout = '1ms'")
    revert(sql, tx)
    writer.run("COMMIT")
    assert rows(sql, "posts") == [(1, "a", 5)]


def test_a_concurrent_child_is_not_cascaded_away(sql, posts, writer):
    sql.run("CREATE TABLE notes (id int PRIMARY KEY, post int REFERENCES posts ON DELETE CASCADE)")
    tx = write(sql, "INSERT INTO posts VALUES (2, 'b', 0)")
    writer.run("INSERT INTO notes VALUES (20, 2)")
    with refused("55000"):
        behind(writer, sql, lambda: revert(sql, tx))
    assert rows(sql, "notes") == [(20, 2)]


def test_of_two_reverts_only_one_succeeds(sql, posts, writer):
    tx = write(sql, "UPDATE posts SET n = 1")
    revert(writer, tx)
    with refused("55000"):
        behind(writer, sql, lambda: revert(sql, tx))
    assert sql.writes("new_values") == [({"n": 1},), ({"n": 0},)]


def test_an_old_snapshot_does_not_overwrite_a_newer_write(db, sql, posts):
    tx = write(sql, "UPDATE posts SET n = 1")
    stale = db.connect()
    stale.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("UPDATE posts SET n = 2")
    with refused("40001"):
        revert(stale, tx)
    assert rows(sql, "posts") == [(1, "a", 2)]


def test_a_dry_run_keeps_no_row_locked(sql, posts, writer):
    tx = write(sql, "UPDATE posts SET n = 1")
    revert(writer, tx, dry_run=True)
    assert sql.column("SELECT n FROM posts FOR UPDATE NOWAIT") == [1]


def test_a_snapshot_waits_for_writers_and_sees_what_they_wrote(sql, posts, writer):
    writer.run("UPDATE posts SET n = 1; INSERT INTO posts VALUES (2, 'b', 2)")
    assert behind(writer, sql, lambda: sql.value("SELECT audit.snapshot('posts')")) == 2
    logged = "SELECT new_values -> 'n' FROM audit.audit_log WHERE op = 'SNAPSHOT' ORDER BY 1"
    assert sql.column(logged) == [1, 2]
    assert reconcile(sql, "posts") == []
