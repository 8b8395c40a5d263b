"""Some acts show to an older snapshot although their entries do not. No answer may mix the two."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg.errors import SerializationFailure

from past.helpers import as_of, now, revert, rows, write
from support import refused
from support.edition import IS_SQL
from support.waiting import wait_until

BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1"
MIGRATIONS = ["RENAME title TO headline", "ALTER n TYPE int USING n * 100"]


def after_waiting_for(sql, migration, ask):
    """Commits the migration while `ask` waits for its lock."""
    sql.run(f"BEGIN; ALTER TABLE posts {migration}")
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(ask)
        wait_until(lambda: sql.value("SELECT count(*) FROM pg_locks WHERE NOT granted"))
        sql.run("COMMIT")
        return answer.result()


@pytest.mark.parametrize(
    "acts",
    [
        ["SELECT 1 / audit.prune(now())"],
        ["SET audit.allow_drop = on", "SELECT audit.reset('a test')"],
    ],
)
def test_as_of_after_entries_were_removed(db, sql, posts, acts):
    moment, reader = now(sql), db.connect()
    for statement in ["UPDATE posts SET n = 1", "SELECT audit.rotate()", "SELECT audit.seal()"]:
        sql.run(statement)
    reader.run(BEGIN)
    for act in acts:
        sql.run(act)
    with refused("40001", "has changed since" if IS_SQL else "pruned or reset"):
        as_of(reader, "posts", moment)


def test_a_new_segment_is_no_conflict(db, sql, posts):
    moment, reader = now(sql), db.connect()
    sql.run("UPDATE posts SET n = 1")
    reader.run(BEGIN)
    sql.run("SELECT audit.rotate()")
    assert as_of(reader, "posts", moment) == [(1, "a", 0)]


@pytest.mark.extension_only("the SQL edition goes by the snapshot's catalog")
def test_as_of_a_table_that_was_enabled_since(db, sql, posts):
    sql.run("CREATE TABLE tags (id int PRIMARY KEY)")
    moment, reader = now(sql), db.connect()
    sql.run("INSERT INTO tags VALUES (1)")
    reader.run(BEGIN)
    sql.run("SELECT audit.enable('tags')")
    with refused("40001"):
        as_of(reader, "tags", moment)


@pytest.mark.parametrize("migration", MIGRATIONS)
def test_reverting_after_a_migration(db, sql, posts, migration):
    tx, reverter = write(sql, "UPDATE posts SET title = 'b', n = 1"), db.connect()
    reverter.run(BEGIN)
    sql.run(f"ALTER TABLE posts {migration}")
    with refused("40001"):
        revert(reverter, tx)


@pytest.mark.extension_only("reverting")
def test_a_revert_that_waited_for_a_migration(db, sql, posts):
    tx = write(sql, "UPDATE posts SET title = 'b'")
    after_waiting_for(sql, MIGRATIONS[0], lambda: revert(db.connect(), tx))
    assert rows(sql, "posts") == [(1, "a", 0)]


@pytest.mark.extension_only("as_of across a change of columns")
@pytest.mark.parametrize("migration", ["DROP title", "ADD extra int", "ALTER title TYPE varchar"])
def test_an_as_of_that_waited_for_a_migration(db, sql, posts, migration):
    moment, reader = now(sql), db.connect()
    as_of(reader, "posts", moment)
    with refused("40001", "while this query waited"):
        after_waiting_for(sql, migration, lambda: as_of(reader, "posts", moment))
    assert as_of(reader, "posts", moment) == rows(sql, "posts")


@pytest.mark.extension_only("as_of across a change of columns")
def test_an_as_of_that_waited_for_a_rewrite(db, sql, posts):
    moment, reader = now(sql), db.connect()
    as_of(reader, "posts", moment)
    migration = "ALTER n TYPE bigint"
    # Some minor versions make the reader wait before it plans, and then it has no conflict.
    try:
        answer = after_waiting_for(sql, migration, lambda: as_of(reader, "posts", moment))
    except SerializationFailure:
        answer = as_of(reader, "posts", moment)
    assert answer == [(1, "a", 0)]


@pytest.mark.extension_only("the SQL edition goes by the snapshot's catalog")
def test_blame_after_a_name_passed_to_another_column(db, sql, posts):
    sql.run("UPDATE posts SET title = 'b'")
    reader = db.connect()
    reader.run(BEGIN)
    sql.run("ALTER TABLE posts RENAME title TO headline; ALTER TABLE posts ADD title text")
    assert reader.rows("SELECT field, value FROM audit.blame('posts', 1)") == [("headline", "b")]


def test_a_revert_sees_a_foreign_key_that_is_newer_than_its_snapshot(db, sql, posts):
    tx = write(sql, "INSERT INTO posts VALUES (2, 'b')")
    sql.run("CREATE TABLE notes (post int); INSERT INTO notes VALUES (2)")
    reverter = db.connect()
    reverter.run(BEGIN)
    sql.run("ALTER TABLE notes ADD FOREIGN KEY (post) REFERENCES posts ON DELETE CASCADE")
    with refused("55000", "notes"):
        revert(reverter, tx)
