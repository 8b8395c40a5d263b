"""audit.reconcile: the traces of writes that capture did not see."""

from past.helpers import PARTITIONED, reconcile, write_unseen
from support import refused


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


def test_each_field_that_differs(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0)")
    write_unseen(sql, "posts", "UPDATE posts SET n = 99, title = NULL WHERE id = 2")
    assert reconcile(sql, "posts") == [("2", "n", 0, 99), ("2", "title", "b", None)]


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


def test_a_trace_after_a_key_change(sql, posts):
    sql.run("UPDATE posts SET n = 1; UPDATE posts SET id = 9")
    write_unseen(sql, "posts", "UPDATE posts SET n = 99")
    assert reconcile(sql, "posts") == [("9", "n", 1, 99)]


def test_a_trace_under_a_renamed_column(sql, posts):
    sql.run("UPDATE posts SET n = 1; ALTER TABLE posts RENAME n TO likes")
    write_unseen(sql, "posts", "UPDATE posts SET likes = 99")
    assert reconcile(sql, "posts") == [("1", "likes", 1, 99)]


def test_rows_that_went_or_came_back(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', 0); DELETE FROM posts WHERE id = 1")
    write_unseen(sql, "posts", "DELETE FROM posts; INSERT INTO posts VALUES (1, 'back', 0)")
    assert records_and_fields(sql, "posts") == [("1", None), ("2", None)]


def test_a_row_that_went_unseen_and_was_inserted_again(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    write_unseen(sql, "posts", "DELETE FROM posts WHERE id = 2")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    assert records_and_fields(sql, "posts") == [("2", None)]


def test_a_row_with_no_entries_counts_once_the_log_knows_every_row(sql, posts):
    write_unseen(sql, "posts", "UPDATE posts SET n = 5; INSERT INTO posts VALUES (2, 'b', 0)")
    assert reconcile(sql, "posts") == []
    sql.run("SELECT audit.snapshot('posts')")
    write_unseen(sql, "posts", "INSERT INTO posts VALUES (3, 'c', 0)")
    assert records_and_fields(sql, "posts") == [("3", None)]


def test_the_log_knows_every_row_of_a_table_that_began_empty(sql):
    sql.run("CREATE TABLE tags (a text, b int, PRIMARY KEY (a, b)); SELECT audit.enable('tags')")
    write_unseen(sql, "tags", "INSERT INTO tags VALUES ('z', 7)")
    assert records_and_fields(sql, "tags") == [('["z", 7]', None)]


def test_writes_while_auditing_was_off(sql, posts):
    sql.run("UPDATE posts SET n = 1; SELECT audit.disable('posts')")
    sql.run("UPDATE posts SET n = 99; SELECT audit.enable('posts')")
    assert reconcile(sql, "posts") == [("1", "n", 1, 99)]


def test_differences_that_json_equality_misses(sql):
    sql.run("""
        CREATE TABLE items (id int PRIMARY KEY, doc jsonb, price numeric, weight float8);
        SELECT audit.enable('items');
        INSERT INTO items VALUES (1, NULL, 1.0, 0);
    """)
    write_unseen(sql, "items", "UPDATE items SET doc = 'null', price = 1.00, weight = '-0'")
    assert records_and_fields(sql, "items") == [("1", "doc"), ("1", "price"), ("1", "weight")]


def test_hidden_and_ignored_columns_are_skipped(sql):
    sql.run("""
        CREATE TABLE users (id int PRIMARY KEY, a text, b text, c text, d text);
        SELECT audit.enable('users', exclude => '{a}', redact => '{b}', ignore => '{c}');
        INSERT INTO users VALUES (1, 'old', 'old', 'old', 'old'), (2, 'old', 'old', 'old', 'old');
    """)
    change = "UPDATE users SET (a, b, c, d) = ('secret', 'secret', 'new', 'new') WHERE id = 1"
    write_unseen(sql, "users", f"{change}; DELETE FROM users WHERE id = 2")
    assert records_and_fields(sql, "users") == [("1", "d"), ("2", None)]
    write_unseen(sql, "users", "INSERT INTO users VALUES (3, 'secret', 'secret', 'new', 'new')")
    assert "secret" not in str(reconcile(sql, "users"))


def test_one_partition(sql):
    sql.run(PARTITIONED)
    sql.run("SELECT audit.snapshot('parts'); UPDATE parts SET id = 12 WHERE id = 1")
    assert reconcile(sql, "parts") == []
    write_unseen(sql, "high", "UPDATE high SET n = 99 WHERE id = 12")
    assert reconcile(sql, "parts") == [("12", "n", 0, 99)]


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


def test_a_table_that_was_never_audited_is_refused(sql):
    sql.run("CREATE TABLE plain (id int PRIMARY KEY)")
    with refused("55000", "plain"):
        reconcile(sql, "plain")
