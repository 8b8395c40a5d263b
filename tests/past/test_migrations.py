"""The past in today's shape, after the table or its columns have changed."""

import psycopg
import pytest

from past.helpers import (
    Copies,
    as_of,
    assert_reverts,
    now,
    reconcile,
    revert,
    rows,
    write,
)
from support import refused

# Each migration, with the row (1, 'a', 0) as as_of shows it afterwards.
MIGRATIONS = {
    "rename": ("ALTER TABLE posts RENAME n TO likes", (1, "a", 0)),
    "rename the key": ("ALTER TABLE posts RENAME id TO number", (1, "a", 0)),
    "rename twice": (
        "ALTER TABLE posts RENAME n TO x; ALTER TABLE posts RENAME x TO y",
        (1, "a", 0),
    ),
    "swap names": (
        """ALTER TABLE posts RENAME n TO x; ALTER TABLE posts RENAME title TO n;
           ALTER TABLE posts RENAME x TO title""",
        (1, "a", 0),
    ),
    "add": ("ALTER TABLE posts ADD rank int", (1, "a", 0, None)),
    "add with a default": ("ALTER TABLE posts ADD rank int NOT NULL DEFAULT 7", (1, "a", 0, None)),
    "add of a NOT NULL domain": (
        "CREATE DOMAIN needed AS int NOT NULL DEFAULT 7; ALTER TABLE posts ADD rank needed",
        (1, "a", 0, None),
    ),
    "drop": ("ALTER TABLE posts DROP title", (1, 0)),
    "drop and add again": (
        "ALTER TABLE posts DROP title; ALTER TABLE posts ADD title text DEFAULT 'new'",
        (1, 0, None),
    ),
    "drop and add in one statement": ("ALTER TABLE posts DROP n, ADD n date", (1, "a", None)),
    "rename onto a dropped name": (
        "ALTER TABLE posts DROP title; ALTER TABLE posts RENAME n TO title",
        (1, 0),
    ),
    "widen": ("ALTER TABLE posts ALTER n TYPE bigint", (1, "a", 0)),
    "widen the key": ("ALTER TABLE posts ALTER id TYPE bigint", (1, "a", 0)),
}


@pytest.mark.parametrize(("migration", "expected"), MIGRATIONS.values(), ids=MIGRATIONS)
def test_as_of_gives_todays_columns(sql, posts, migration, expected):
    sql.run("SELECT audit.snapshot('posts')")
    moment = now(sql)
    sql.run("UPDATE posts SET title = 'b', n = 1; INSERT INTO posts VALUES (2, 'c', 2)")
    sql.run(migration)
    assert as_of(sql, "posts", moment) == as_of(sql, "posts", moment, 1) == [expected]
    assert reconcile(sql, "posts") == []
    later, migrated = now(sql), rows(sql, "posts")
    sql.run("DELETE FROM posts")
    assert as_of(sql, "posts", moment) == as_of(sql, "posts", moment, 1) == [expected]
    assert as_of(sql, "posts", later) == migrated
    assert reconcile(sql, "posts") == []


def test_a_renamed_and_moved_table_keeps_its_past(sql, posts):
    moment = now(sql)
    tx = write(sql, "UPDATE posts SET n = 1")
    sql.run("""
        CREATE SCHEMA archive; ALTER TABLE posts RENAME TO old; ALTER TABLE old SET SCHEMA archive;
    """)
    sql.run("""
        CREATE TABLE posts (id int PRIMARY KEY, title text, n int); SELECT audit.enable('posts');
        INSERT INTO posts VALUES (1, 'namesake', 1);
    """)
    assert as_of(sql, "archive.old", moment) == [(1, "a", 0)]
    with refused("55000"):
        as_of(sql, "posts", moment)
    revert(sql, tx)
    assert rows(sql, "archive.old") == [(1, "a", 0)]
    assert rows(sql, "posts") == [(1, "namesake", 1)]


def test_a_dropped_tables_entries_are_not_undone_on_its_namesake(sql, posts):
    tx = write(sql, "DELETE FROM posts")
    sql.run("DROP TABLE posts")
    sql.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int)")
    sql.run("SELECT audit.enable('posts')")
    with refused("55000", "posts"):
        revert(sql, tx)
    assert rows(sql, "posts") == []


def test_lossless_type_changes_and_rewrites_are_no_gap(sql):
    sql.run("""
        CREATE TYPE mood AS ENUM ('sad', 'fine');
        CREATE TABLE items (id int PRIMARY KEY, name varchar(5), price numeric(4, 2), mood mood);
        INSERT INTO items VALUES (1, 'a', 1.50, 'sad');
        SELECT audit.enable('items');
    """)
    Copies(sql, "items").after_each(
        "UPDATE items SET name = 'b', price = 2, mood = 'fine'",
        "ALTER TABLE items ALTER name TYPE varchar(9)",
        "ALTER TABLE items ALTER name TYPE text, ALTER price TYPE numeric(12, 2)",
        "ALTER TYPE mood ADD VALUE 'glad'",
        "UPDATE items SET name = 'a much longer name', price = 12345, mood = 'glad'",
        "VACUUM FULL items",
        "CLUSTER items USING items_pkey",
    ).check()


def test_revert_follows_renamed_columns(sql, posts):
    tx = write(sql, "UPDATE posts SET title = 'b', n = 1")
    sql.run(MIGRATIONS["swap names"][0])
    sql.run("ALTER TABLE posts RENAME id TO number")
    sql.run("ALTER TABLE posts ALTER title TYPE bigint")
    revert(sql, tx)
    assert sql.rows("SELECT number, n, title FROM posts") == [(1, "a", 0)]


def test_revert_skips_dropped_columns_and_leaves_new_ones_to_their_defaults(sql, posts):
    updated = write(sql, "UPDATE posts SET title = 'b', n = 1")
    deleted = write(sql, "DELETE FROM posts")
    sql.run(MIGRATIONS["drop and add again"][0])
    revert(sql, deleted)
    assert rows(sql, "posts") == [(1, 1, "new")]
    revert(sql, updated)
    assert rows(sql, "posts") == [(1, 0, "new")]


def test_fill_serves_a_required_column_that_was_added_since(sql, posts):
    tx = write(sql, "DELETE FROM posts")
    sql.run("ALTER TABLE posts ADD rank int NOT NULL")
    revert(sql, tx, fill={"rank": 3})
    assert rows(sql, "posts") == [(1, "a", 0, 3)]


def test_an_insert_is_undone_after_a_column_was_added(sql, posts):
    tx = write(sql, "INSERT INTO posts VALUES (2, 'b', 0)")
    sql.run("ALTER TABLE posts ADD rank int DEFAULT 7")
    revert(sql, tx)
    assert rows(sql, "posts") == [(1, "a", 0, 7)]


def test_revert_does_not_restore_a_value_in_a_unit_that_has_changed(sql, posts):
    sql.run("UPDATE posts SET n = 5")
    tx = write(sql, "DELETE FROM posts; INSERT INTO posts VALUES (2, 'b', 0)")
    sql.run("ALTER TABLE posts ALTER n TYPE bigint USING n * 100")
    with refused("55000"):
        revert(sql, tx)
    assert rows(sql, "posts") == [(2, "b", 0)]


KEY_CHANGES = {
    "other column": ("ALTER TABLE posts DROP CONSTRAINT posts_pkey, ADD PRIMARY KEY (n)", ["n"]),
    "more columns": (
        "ALTER TABLE posts DROP CONSTRAINT posts_pkey, ADD PRIMARY KEY (id, n)",
        ["id", "n"],
    ),
    "by option": ("SELECT audit.enable('posts', key => '{n}')", ["n"]),
    "no key": ("ALTER TABLE posts DROP CONSTRAINT posts_pkey", []),
}


def unless_refused(answer, expected):
    """Under another key the log may not know. Then it must say so, and never guess."""
    try:
        assert answer() == expected
    except psycopg.Error as error:
        assert error.sqlstate == "55000", error
        assert "key" in str(error)


@pytest.mark.parametrize(("migration", "key"), KEY_CHANGES.values(), ids=KEY_CHANGES)
def test_entries_under_an_earlier_key_are_never_taken_for_another_rows(sql, posts, migration, key):
    # Each row's `n` is the other's `id`.
    sql.run("UPDATE posts SET n = 2; INSERT INTO posts VALUES (2, 'b', 1)")
    moment, original = now(sql), rows(sql, "posts")
    tx = write(sql, "UPDATE posts SET title = 'b' WHERE id = 1")
    sql.run(migration)

    unless_refused(lambda: as_of(sql, "posts", moment), original)
    if key == ["n"]:
        unless_refused(lambda: as_of(sql, "posts", moment, 1), [(2, "b", 1)])
        unless_refused(lambda: as_of(sql, "posts", moment, 2), [(1, "a", 2)])
    if key:
        assert reconcile(sql, "posts") == []
    unless_refused(lambda: revert(sql, tx) and rows(sql, "posts"), original)

    Copies(sql, "posts", key).after_each(
        "UPDATE posts SET title = 'c'", "UPDATE posts SET id = id + 10, n = n + 10"
    ).check()
    assert_reverts(sql, "UPDATE posts SET title = 'd'; DELETE FROM posts WHERE id = 11", "posts")


def test_a_keyless_table_that_gains_a_key(sql):
    sql.run("CREATE TABLE tags (id int, name text); INSERT INTO tags VALUES (1, 'a'), (1, 'a')")
    sql.run("SELECT audit.enable('tags')")
    moment = now(sql)
    sql.run("UPDATE tags SET id = 2 WHERE ctid = '(0,1)'; ALTER TABLE tags ADD PRIMARY KEY (id)")
    Copies(sql, "tags").after_each("UPDATE tags SET name = 'b'").check()
    unless_refused(lambda: as_of(sql, "tags", moment), [(1, "a"), (1, "a")])
    assert reconcile(sql, "tags") == []


def test_rebuilding_the_same_key_is_no_gap(sql, posts):
    Copies(sql, "posts").after_each(
        "UPDATE posts SET n = 1",
        "ALTER TABLE posts DROP CONSTRAINT posts_pkey, ADD CONSTRAINT again PRIMARY KEY (id)",
        "UPDATE posts SET n = 2",
    ).check()
