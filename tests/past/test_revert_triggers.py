"""Reverting on tables that have triggers of their own."""

import pytest

from past.helpers import assert_reverts, reconcile, revert, rows, write
from support import refused

pytestmark = pytest.mark.extension_only("reverting")


def add_trigger(sql, name, when, body):
    sql.run(f"""
        CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body}; END $$;
        CREATE TRIGGER {name} {when} FOR EACH ROW EXECUTE FUNCTION {name}();
    """)


@pytest.fixture(params=["{}", "{updated_at}"], ids=["logged", "ignored"])
def touched(sql, posts, request):
    sql.run("ALTER TABLE posts ADD updated_at timestamptz DEFAULT '2020-01-01'")
    sql.run("SELECT audit.enable('posts', ignore => %s)", request.param)
    add_trigger(
        sql, "touch", "BEFORE UPDATE ON posts", "NEW.updated_at = clock_timestamp(); RETURN NEW"
    )


def test_updated_at_moves_on_and_is_no_conflict(sql, touched):
    first = write(sql, "UPDATE posts SET n = 1; UPDATE posts SET n = 2")
    second = write(sql, "UPDATE posts SET n = 3")
    sql.run("UPDATE posts SET title = 'later'")
    stamp = sql.value("SELECT updated_at FROM posts")
    revert(sql, second)
    revert(sql, first)
    assert sql.rows("SELECT title, n, updated_at > %s FROM posts", stamp) == [("later", 0, True)]
    assert reconcile(sql, "posts") == []


def test_one_undone_update_is_one_write(sql, touched):
    sql.run("CREATE TABLE outbox (n int)")
    tx = write(sql, "UPDATE posts SET n = 1")
    announce = "INSERT INTO outbox VALUES (NEW.n); RETURN NULL"
    add_trigger(sql, "announce", "AFTER UPDATE ON posts", announce)
    revert(sql, tx)
    assert rows(sql, "outbox") == [(0,)]
    assert sql.writes("new_values -> 'n'") == [(1,), (0,)]


def test_updated_at_does_not_excuse_a_real_conflict(sql, touched):
    tx = write(sql, "UPDATE posts SET n = 1")
    sql.run("UPDATE posts SET n = 2")
    with refused("55000"):
        revert(sql, tx)
    assert sql.value("SELECT n FROM posts") == 2


def test_a_trigger_that_only_tidies_a_value_does_not_excuse_a_conflict(sql, posts):
    sql.run("UPDATE posts SET title = 'First'")
    add_trigger(sql, "tidy", "BEFORE UPDATE ON posts", "NEW.title = lower(NEW.title); RETURN NEW")
    tx = write(sql, "UPDATE posts SET title = 'second'")
    sql.run("UPDATE posts SET title = 'third'")
    with refused("55000"):
        revert(sql, tx)
    assert rows(sql, "posts") == [(1, "third", 0)]


def test_a_row_inserted_and_touched_in_one_transaction_is_removed(sql, touched):
    tx = write(sql, "INSERT INTO posts VALUES (2, 'b', 0); UPDATE posts SET n = 1 WHERE id = 2")
    revert(sql, tx)
    assert sql.column("SELECT id FROM posts") == [1]


def test_an_undeleted_row_has_its_old_updated_at(sql, touched):
    assert_reverts(sql, "DELETE FROM posts", "posts")


@pytest.fixture(params=["a_count", "z_count"], ids=["ahead of capture", "after capture"])
def counted(sql, posts, request):
    """`posts.n` counts the post's notes."""
    sql.run("""
        CREATE TABLE notes (id int PRIMARY KEY, post int REFERENCES posts ON DELETE CASCADE);
        SELECT audit.enable('notes');
    """)
    count = """
        UPDATE posts SET n = n - 1 WHERE id = OLD.post;
        UPDATE posts SET n = n + 1 WHERE id = NEW.post;
        RETURN NULL"""
    add_trigger(sql, request.param, "AFTER INSERT OR UPDATE OR DELETE ON notes", count)
    sql.run("INSERT INTO posts VALUES (2, 'b', 0); INSERT INTO notes VALUES (10, 1), (11, 1)")


def test_a_counter_cache_ends_at_its_old_value(sql, counted):
    for change in (
        "INSERT INTO notes VALUES (12, 1), (13, 1), (20, 2)",
        "UPDATE notes SET post = 2 WHERE id = 10",
        "DELETE FROM notes WHERE id IN (11, 20)",
        "DELETE FROM posts WHERE id = 1",
        "INSERT INTO posts VALUES (3, 'c', 0); INSERT INTO notes VALUES (30, 3)",
    ):
        assert_reverts(sql, change, "posts", "notes")
    assert reconcile(sql, "posts") == []


def test_a_counter_that_has_moved_on_is_a_conflict(sql, counted):
    tx = write(sql, "INSERT INTO notes VALUES (12, 1)")
    sql.run("INSERT INTO notes VALUES (13, 1)")
    with refused("55000", "posts"):
        revert(sql, tx)
    assert sql.value("SELECT n FROM posts WHERE id = 1") == 4


def test_a_trigger_that_updates_its_own_row(sql, posts):
    fix = "UPDATE posts SET title = 'post ' || id WHERE id = NEW.id; RETURN NULL"
    add_trigger(sql, "a_fix", "AFTER INSERT ON posts", fix)
    assert_reverts(sql, "INSERT INTO posts VALUES (2, NULL, 0)", "posts")
    assert_reverts(sql, "DELETE FROM posts WHERE id = 1", "posts")


def test_triggers_fire_and_a_dry_run_leaves_no_trace_of_them(sql, posts):
    sql.run("CREATE TABLE outbox (n int)")
    tx = write(sql, "UPDATE posts SET n = 1")
    announce = "INSERT INTO outbox VALUES (NEW.n); RETURN NULL"
    add_trigger(sql, "announce", "AFTER UPDATE ON posts", announce)
    revert(sql, tx, dry_run=True)
    assert rows(sql, "outbox") == []
    revert(sql, tx)
    assert rows(sql, "outbox") == [(0,)]


def test_a_triggers_error_comes_through(sql, posts):
    tx = write(sql, "UPDATE posts SET n = 1; INSERT INTO posts VALUES (2, 'b', 0)")
    add_trigger(sql, "veto", "BEFORE UPDATE ON posts", "RAISE 'frozen' USING ERRCODE = 'X0001'")
    with refused("X0001", "frozen"):
        revert(sql, tx)
    assert rows(sql, "posts") == [(1, "a", 1), (2, "b", 0)]


@pytest.mark.parametrize(
    "change", ["UPDATE posts SET n = 1", "DELETE FROM posts", "INSERT INTO posts VALUES (2)"]
)
def test_a_trigger_that_skips_the_write_is_no_success(sql, posts, change):
    tx = write(sql, change)
    add_trigger(sql, "skip", "BEFORE INSERT OR UPDATE OR DELETE ON posts", "RETURN NULL")
    with refused("55000"):
        revert(sql, tx)
