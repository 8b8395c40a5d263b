"""audit.reconcile: the traces of writes that capture did not see."""

import pytest

from past.helpers import reconcile, write_unseen

pytestmark = pytest.mark.extension_only("reconciling")


def records_and_fields(sql, table):
    return [row[:2] for row in reconcile(sql, table)]


def test_ordinary_writes_leave_no_trace(sql, posts):
    for statements in (
        "INSERT INTO posts VALUES (2, 'b', 0), (3, NULL, NULL)",
        "UPDATE posts SET n = 1",
        "SELECT audit.snapshot('posts')",
        "UPDATE posts SET id = 9, title = 'moved' WHERE id = 1",
        "DELETE FROM posts WHERE id = 2; INSERT INTO posts VALUES (2, 'again', 5)",
        """SELECT audit.record_event('edit', 'public.posts', '2', '{"n": 7}', '{"n": 8}')""",
        "TRUNCATE posts; INSERT INTO posts VALUES (3, 'c', 0)",
        "SELECT audit.enable('posts', truncate_rows => false); TRUNCATE posts",
        "INSERT INTO posts VALUES (3, 'd', 1)",
    ):
        sql.run(statements)
        assert reconcile(sql, "posts") == [], statements


def test_a_later_write_does_not_cover_the_trace(sql, posts):
    sql.run("UPDATE posts SET n = 1")
    write_unseen(sql, "posts", "UPDATE posts SET n = 99")
    sql.run("UPDATE posts SET n = 2")
    assert reconcile(sql, "posts") == [("1", "n", 1, 99)]


def test_a_later_delete_does_not_cover_the_trace(sql, posts):
    sql.run("UPDATE posts SET n = 1")
    write_unseen(sql, "posts", "UPDATE posts SET n = 99")
    sql.run("DELETE FROM posts")
    assert reconcile(sql, "posts") == [("1", "n", 1, 99)]


def test_a_row_that_went_unseen_and_was_inserted_again(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    write_unseen(sql, "posts", "DELETE FROM posts WHERE id = 2")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    assert records_and_fields(sql, "posts") == [("2", None)]


def test_the_log_knows_every_row_of_a_table_that_began_empty(sql):
    sql.run("CREATE TABLE tags (a text, b int, PRIMARY KEY (a, b)); SELECT audit.enable('tags')")
    write_unseen(sql, "tags", "INSERT INTO tags VALUES ('z', 7)")
    assert records_and_fields(sql, "tags") == [('["z", 7]', None)]


def test_writes_while_auditing_was_off(sql, posts):
    sql.run("UPDATE posts SET n = 1; SELECT audit.disable('posts')")
    sql.run("UPDATE posts SET n = 99; SELECT audit.enable('posts')")
    assert reconcile(sql, "posts") == [("1", "n", 1, 99)]


def test_a_trigger_that_writes_ahead_of_capture_leaves_no_trace(sql, posts):
    sql.run("""
        CREATE FUNCTION fix() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN UPDATE posts SET n = n + 100 WHERE id = NEW.id; RETURN NULL; END $$;
        CREATE TRIGGER a_fix AFTER INSERT OR UPDATE OF title ON posts
            FOR EACH ROW EXECUTE FUNCTION fix();
        INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0);
        UPDATE posts SET title = 'd', n = 1;
    """)
    assert reconcile(sql, "posts") == []
