"""revert_transaction and revert_entry: results, conflicts, dry runs and the SQL they return."""

import pytest

from past.helpers import (
    PARTITIONED,
    assert_reverts,
    log_size,
    printed,
    revert,
    rows,
    write,
)
from support import refused
from support.skipping import needs_version

pytestmark = pytest.mark.extension_only("reverting")

CHANGES = {
    "insert": "INSERT INTO posts VALUES (2, 'b', NULL)",
    "update": r"UPDATE posts SET title = E'it''s \\ $$ %s', n = NULL",
    "delete": "DELETE FROM posts",
    "truncate": "TRUNCATE posts",
    "one row many times": """
        UPDATE posts SET title = E'it''s \\\\ $$', n = 1; UPDATE posts SET n = 2, id = 5;
        DELETE FROM posts; INSERT INTO posts VALUES (1, 'b', 3); UPDATE posts SET n = 4""",
    "truncate and refill": """
        UPDATE posts SET n = 1; TRUNCATE posts;
        INSERT INTO posts VALUES (1, 'b', 2), (2, 'c', 3)""",
    "savepoint": """
        BEGIN; UPDATE posts SET n = 1; SAVEPOINT s; DELETE FROM posts; ROLLBACK TO s;
        UPDATE posts SET title = 'b'; COMMIT""",
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_undoes_and_returns_sql_that_undoes_too(sql, posts, change):
    assert_reverts(sql, change, "posts")
    first = sql.writes("tx")[0][0]
    statements = [undo for *_, undo in revert(sql, first, dry_run=True)]
    sql.run("SET search_path = ''")
    for statement in statements:
        sql.run(statement)
    assert rows(sql, "public.posts") == [(1, "a", 0)]


def test_returns_a_row_for_each_entry_newest_first(sql, posts):
    sql.run("CREATE TABLE tags (name text); SELECT audit.enable('tags')")
    tx = write(
        sql,
        """UPDATE posts SET n = 1; INSERT INTO tags VALUES ('x');
           SELECT audit.record_event('import.done'); INSERT INTO posts VALUES (2, 'b', 0);
           SELECT audit.configure('node', 'east')""",
    )
    entries = sql.writes("seq, table_name, record_id")
    assert [row[:3] for row in revert(sql, tx)] == entries[::-1]
    assert (rows(sql, "posts"), rows(sql, "tags")) == ([(1, "a", 0)], [])


def test_is_audited_like_any_write_and_rolls_back_with_the_caller(sql, posts):
    tx = write(sql, "DELETE FROM posts")
    sql.run("BEGIN")
    revert(sql, tx)
    sql.run("ROLLBACK")
    assert rows(sql, "posts") == []
    sql.run("BEGIN; SELECT audit.set_context(actor => 'carol', reason => 'deleted by mistake')")
    revert(sql, tx)
    sql.run("COMMIT")
    assert sql.rows("SELECT op, actor, reason, new_values FROM audit.history('posts', 1)") == [
        ("DELETE", None, None, None),
        ("INSERT", "carol", "deleted by mistake", {"id": 1, "title": "a", "n": 0}),
    ]


def test_obeys_require_actor(sql, posts):
    tx = write(sql, "DELETE FROM posts")
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    with refused("23502"):
        revert(sql, tx)


@pytest.mark.parametrize("full_rows", [False, True], ids=["diffs", "full_rows"])
def test_later_changes_to_other_fields_stay(sql, posts, full_rows):
    sql.run("SELECT audit.enable('posts', full_rows => %s)", full_rows)
    tx = write(sql, "UPDATE posts SET n = 1")
    sql.run("UPDATE posts SET title = 'later'")
    revert(sql, tx)
    assert rows(sql, "posts") == [(1, "later", 0)]


CONFLICTS = {
    "field changed": ("UPDATE posts SET n = 1", "UPDATE posts SET n = 2 WHERE id = 4711"),
    "field nulled": ("UPDATE posts SET n = 1", "UPDATE posts SET n = NULL WHERE id = 4711"),
    "row deleted": ("UPDATE posts SET n = 1", "DELETE FROM posts WHERE id = 4711"),
    "key reused": ("DELETE FROM posts", "INSERT INTO posts VALUES (4711, 'other', 0)"),
    "key reused after truncate": ("TRUNCATE posts", "INSERT INTO posts VALUES (4711, 'other', 0)"),
    "new row edited": (
        "DELETE FROM posts; INSERT INTO posts VALUES (4711, 'new', 0)",
        "UPDATE posts SET n = 1",
    ),
    "changed unseen": (
        "UPDATE posts SET n = 1",
        """ALTER TABLE posts DISABLE TRIGGER ALL; UPDATE posts SET n = 2 WHERE id = 4711;
           ALTER TABLE posts ENABLE TRIGGER ALL""",
    ),
}


@pytest.mark.parametrize(("change", "later"), CONFLICTS.values(), ids=CONFLICTS)
def test_a_conflict_names_the_record_and_undoes_nothing(sql, posts, change, later):
    sql.run("INSERT INTO posts VALUES (4711, 'b', 0), (9000, 'c', 0)")
    tx = write(sql, change)
    sql.run(later)
    before, size = rows(sql, "posts"), log_size(sql)
    with refused("55000", "4711"):
        revert(sql, tx, dry_run=True)
    with refused("55000", "4711"):
        revert(sql, tx)
    assert (rows(sql, "posts"), log_size(sql)) == (before, size)


def test_a_change_that_equality_misses_is_a_conflict(sql):
    sql.run("CREATE TABLE prices (id int PRIMARY KEY, price numeric)")
    sql.run("INSERT INTO prices VALUES (1, 5); SELECT audit.enable('prices')")
    tx = write(sql, "UPDATE prices SET price = 1.0")
    sql.run("UPDATE prices SET price = 1.00")
    with refused("55000"):
        revert(sql, tx)


def test_reverting_twice_is_a_conflict(sql, posts):
    for change in (CHANGES["insert"], CHANGES["update"], CHANGES["delete"]):
        tx = write(sql, change)
        revert(sql, tx)
        with refused("55000"):
            revert(sql, tx)
    assert rows(sql, "posts") == [(1, "a", 0)]


def test_obeys_constraints_all_or_nothing(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', -1), (3, 'c', 0)")
    tx = write(sql, "UPDATE posts SET n = 5")
    sql.run("ALTER TABLE posts ADD CHECK (n >= 0)")
    for dry_run in (True, False):
        with refused("23514"):
            revert(sql, tx, dry_run=dry_run)
    assert sql.column("SELECT n FROM posts") == [5, 5, 5]


def test_a_dry_run_changes_nothing_and_lists_what_the_real_one_does(sql, posts):
    tx = write(sql, CHANGES["one row many times"])
    before, size = rows(sql, "posts"), log_size(sql)
    planned = revert(sql, tx, dry_run=True)
    assert (rows(sql, "posts"), log_size(sql)) == (before, size)
    sql.run("BEGIN READ ONLY")
    assert revert(sql, tx, dry_run=True) == planned
    with refused("25006"):
        revert(sql, tx)
    sql.run("ROLLBACK")
    assert revert(sql, tx, dry_run=False) == planned


def test_a_write_after_a_dry_run_is_logged_under_one_transaction(sql, posts):
    tx = write(sql, "UPDATE posts SET n = 1")
    write(
        sql,
        f"""SELECT audit.revert_transaction({tx}, dry_run => true);
            UPDATE posts SET title = 'b'; SELECT audit.revert_transaction({tx})""",
    )
    assert rows(sql, "posts") == [(1, "b", 0)]


def test_a_truncate_without_its_rows_cannot_be_reverted(sql, posts):
    sql.run("SELECT audit.enable('posts', truncate_rows => false)")
    tx = write(sql, "TRUNCATE posts; INSERT INTO posts VALUES (2, 'b', 0)")
    with refused("55000"):
        revert(sql, tx)
    assert rows(sql, "posts") == [(2, "b", 0)]


def test_a_truncate_of_an_empty_table_needs_no_undoing(sql, posts):
    sql.run("DELETE FROM posts")
    assert_reverts(sql, "TRUNCATE posts; INSERT INTO posts VALUES (2, 'b', 0)", "posts")


def test_partitions(sql):
    sql.run(PARTITIONED)
    for change in (
        "UPDATE parts SET id = 12, n = 1 WHERE id = 1",
        "UPDATE high SET title = 'direct'; UPDATE parts SET id = 1 WHERE id = 11",
        "TRUNCATE high",
    ):
        assert_reverts(sql, change, "low", "high")


def test_a_childs_row_is_never_restored_into_its_parent(sql, posts):
    sql.run("CREATE TABLE drafts (note text) INHERITS (posts)")
    sql.run("INSERT INTO drafts VALUES (2, 'b', 0, 'note')")
    tx = write(sql, "DELETE FROM drafts")
    with refused("55000", "inherit"):
        revert(sql, tx)
    assert rows(sql, "posts") == [(1, "a", 0)]


def test_identity_and_generated_columns(sql):
    sql.run("""
        CREATE TABLE notes (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int,
            twice int GENERATED ALWAYS AS (n * 2) STORED, ticket serial);
        INSERT INTO notes (n) VALUES (1), (2);
        SELECT audit.enable('notes');
    """)
    for change in (
        "UPDATE notes SET n = n + 10",
        "DELETE FROM notes WHERE id = 1",
        "INSERT INTO notes (n) VALUES (3)",
        "TRUNCATE notes",
    ):
        assert_reverts(sql, change, "notes")
    assert sql.rows("INSERT INTO notes (n) VALUES (4) RETURNING id, ticket") == [(4, 4)]


def test_an_identity_column_that_was_drawn_again(sql):
    sql.run("""
        CREATE TABLE notes (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int);
        INSERT INTO notes (n) VALUES (1);
        SELECT audit.enable('notes');
    """)
    tx = write(sql, "UPDATE notes SET id = DEFAULT")
    # PostgreSQL has no UPDATE that sets such a column to a given value.
    with refused("55000", "GENERATED ALWAYS"):
        revert(sql, tx)
    sql.run("ALTER TABLE notes ALTER id SET GENERATED BY DEFAULT")
    revert(sql, tx)
    assert rows(sql, "notes") == [(1, 1)]


def test_a_virtual_column(sql):
    needs_version(sql, 18, "a virtual generated column")
    sql.run("""
        CREATE TABLE notes (id int PRIMARY KEY, n int, twice int GENERATED ALWAYS AS (n * 2));
        INSERT INTO notes VALUES (1, 1), (2, 2);
        SELECT audit.enable('notes');
    """)
    assert_reverts(sql, "UPDATE notes SET n = 5; DELETE FROM notes WHERE id = 1", "notes")


@pytest.mark.parametrize(
    ("constraint", "change"),
    [
        ("", "UPDATE users SET rank = rank - 1"),
        ("", "UPDATE users SET rank = -rank; UPDATE users SET rank = 4 + rank"),
        ("", "DELETE FROM users WHERE id = 1; INSERT INTO users VALUES (4, 1)"),
        ("", "DELETE FROM users WHERE id = 1; UPDATE users SET rank = 1 WHERE id = 2"),
        ("DEFERRABLE", "UPDATE users SET rank = 4 - rank"),
    ],
    ids=["shift", "swap", "value reused", "value taken over", "deferrable swap"],
)
def test_unique_columns(sql, constraint, change):
    sql.run(f"""
        CREATE TABLE users (id int PRIMARY KEY, rank int NOT NULL UNIQUE {constraint});
        INSERT INTO users VALUES (1, 1), (2, 2), (3, 3);
        SELECT audit.enable('users');
    """)
    assert_reverts(sql, change, "users")


def test_a_unique_value_that_was_taken_since(sql, posts):
    sql.run("ALTER TABLE posts ADD UNIQUE (title)")
    tx = write(sql, "DELETE FROM posts")
    sql.run("INSERT INTO posts VALUES (2, 'a', 0)")
    with refused("23505"):
        revert(sql, tx)


def test_a_bulk_change(sql, posts):
    sql.run("INSERT INTO posts SELECT i, 'row ' || i, i FROM generate_series(2, 1500) i")
    before = printed(sql, "posts")
    tx = write(sql, "UPDATE posts SET n = -1; DELETE FROM posts WHERE id > 1000")
    assert len(revert(sql, tx)) == 2000
    assert printed(sql, "posts") == before


def test_names_that_need_quotes(sql):
    table = '"it\'s ""a"" %I"'
    sql.run(f"""
        CREATE TABLE {table} ("the key" text PRIMARY KEY, "select" text, seq int, "%s" int);
        INSERT INTO {table} VALUES ('o''clock', 'a', 2, 3), ('\\', 'b', 4, 5);
        SELECT audit.enable($${table}$$);
    """)
    change = f"""UPDATE {table} SET "select" = 'c', "%s" = 0; DELETE FROM {table} WHERE seq = 2"""
    assert_reverts(sql, change, table)
