"""A table's id comes from its name, but no two tables share a history."""

import pytest

from adoption.dumps import dump, load
from coverage.checks import history, migration, now, problems
from support import refused

TABLE = "CREATE TABLE posts (id int PRIMARY KEY, title text)"
MIGRATIONS = [
    f"{TABLE}; SELECT audit.enable_schema('public', redact => '{{diagnosis}}')",
    "CREATE TABLE drafts (id int PRIMARY KEY, diagnosis text, password text)",
    "ALTER TABLE drafts RENAME TO notes; CREATE TABLE drafts (id int)",
    "DROP TABLE drafts",
    "CREATE TABLE drafts (id bigint); SELECT audit.disable('drafts')",
    "CREATE TABLE sales (id int) PARTITION BY LIST (id)",
    "CREATE TABLE rest PARTITION OF sales DEFAULT",
    "ALTER TABLE sales DETACH PARTITION rest",
    "CREATE TABLE fresh (LIKE posts INCLUDING ALL)",
    "ALTER TABLE posts RENAME TO stale; ALTER TABLE fresh RENAME TO posts",
    "CREATE SCHEMA shop CREATE TABLE orders (id int); SELECT audit.enable('shop.orders')",
]


def tables_of(db):
    return dump(db, "--schema-only", "--exclude-schema=audit")


def test_the_same_migrations_give_the_same_dump(db, sql, new_database):
    other = new_database()
    idle = other.connect()
    for step in MIGRATIONS:
        idle.run(step)
        sql.run(step)
        sql.run("INSERT INTO posts SELECT count(*) FROM posts")
    assert "spine_capture" in tables_of(db)
    assert tables_of(db) == tables_of(other)


def test_a_name_used_again_gets_another_history(sql):
    sql.run("SELECT audit.enable_schema('public')")
    # More often than there are ids for one name.
    for step in [TABLE, "INSERT INTO posts VALUES (1)", "DROP TABLE posts"] * 18 + [TABLE]:
        sql.run(migration(step))
    assert len(set(sql.writes("table_id", "op = 'INSERT'"))) == 18
    assert history(sql, "posts", 1) == []


def test_also_once_the_first_tables_entries_are_pruned(sql):
    sql.run("SELECT audit.enable_schema('public')")
    sql.run(f"{migration(TABLE)}; INSERT INTO posts VALUES (1)")
    first = sql.writes("table_id")
    for step in [migration("DROP TABLE posts"), "SELECT audit.rotate()", "SELECT audit.seal()"]:
        sql.run(step)
    assert sql.value("SELECT audit.prune('infinity')") > 0
    sql.run(f"{migration(TABLE)}; INSERT INTO posts VALUES (1)")
    assert sql.writes("table_id") != first


def test_also_where_the_first_table_was_loaded_and_has_no_entry(db, sql, new_database):
    sql.run(f"{TABLE}; SELECT audit.enable_schema('public')")
    sql.run(migration("ALTER TABLE posts RENAME TO notes"))
    copy = new_database(extension=False)
    load(copy, dump(db, "--schema-only"))
    sql = copy.connect()
    sql.run(f"{migration(TABLE)}; INSERT INTO posts VALUES (1); INSERT INTO notes VALUES (1)")
    assert (len(set(sql.writes("table_id"))), problems(sql)) == (2, [])


@pytest.mark.parametrize(
    ("fate", "is_continued"),
    [("DROP TABLE posts", True), ("ALTER TABLE posts RENAME TO notes", False)],
)
@pytest.mark.extension_only("in the SQL edition, a dump of a table lacks its capture function")
def test_a_loaded_table_continues_only_a_dropped_namesake_and_after_a_gap(
    db, sql, new_database, fate, is_continued
):
    other = new_database()
    other.connect().run("CREATE TABLE posts (id int, title text); SELECT audit.enable('posts')")
    other.connect().run("ALTER TABLE posts ADD CONSTRAINT own PRIMARY KEY (id)")
    sql.run(f"{TABLE}; SELECT audit.enable('posts'); INSERT INTO posts VALUES (1, 'here')")
    before = now(sql)
    sql.run(fate)
    load(db, dump(other, "--table=posts"))
    assert (bool(history(sql, "posts", 1)), problems(sql)) == (is_continued, [])
    with refused("55000"):
        sql.run("SELECT audit.as_of(NULL::posts, %s)", before)
