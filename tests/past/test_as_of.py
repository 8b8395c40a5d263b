"""audit.as_of across every kind of write."""

import pytest

from past.helpers import PARTITIONED, Copies, as_of, as_of_call, log_size, now, printed


def test_inserts_updates_and_deletes(sql, posts):
    Copies(sql, "posts").after_each(
        "INSERT INTO posts VALUES (2, 'b', 0), (3, NULL, NULL)",
        "UPDATE posts SET n = 1",
        "UPDATE posts SET title = NULL WHERE id = 1; UPDATE posts SET title = 'c' WHERE id = 3",
        "INSERT INTO posts VALUES (2, 'x', 0), (4, 'd', 0) ON CONFLICT (id) DO UPDATE SET n = 9",
        "INSERT INTO posts VALUES (5, 'brief', 0); DELETE FROM posts WHERE id IN (1, 5)",
        "DELETE FROM posts",
    ).check()


def test_needs_no_snapshot_and_writes_nothing(sql, posts):
    moment, size = now(sql), log_size(sql)
    sql.run("BEGIN READ ONLY")
    assert as_of(sql, "posts", moment) == as_of(sql, "posts", moment, 1) == [(1, "a", 0)]
    sql.run("COMMIT")
    assert log_size(sql) == size


def test_snapshots_events_and_other_tables_change_nothing(sql, posts):
    Copies(sql, "posts").after_each(
        "SELECT audit.snapshot('posts')",
        "UPDATE posts SET n = 1",
        """SELECT audit.record_event('edit', 'public.posts', '1', '{"n": 7}', '{"n": 8}')""",
        "CREATE TABLE other (LIKE posts INCLUDING ALL); SELECT audit.enable('other')",
        "INSERT INTO other VALUES (1, 'other', 5)",
        "SELECT audit.snapshot('posts')",
    ).check()


def test_reused_keys(sql, posts):
    Copies(sql, "posts").after_each(
        "DELETE FROM posts",
        "INSERT INTO posts VALUES (1, 'second', 2)",
        "DELETE FROM posts; INSERT INTO posts VALUES (1, 'third', 3)",
        "UPDATE posts SET id = 2; INSERT INTO posts VALUES (1, 'fourth', 4)",
        "DELETE FROM posts WHERE id = 1; UPDATE posts SET id = 1, n = 5",
    ).check()


def test_truncate(sql, posts):
    Copies(sql, "posts").after_each(
        "INSERT INTO posts VALUES (2, 'b', 0)",
        "TRUNCATE posts",
        "TRUNCATE posts",
        "INSERT INTO posts VALUES (2, 'reused', 7)",
        "UPDATE posts SET n = 8; TRUNCATE posts; INSERT INTO posts VALUES (2, 'again', 9)",
    ).check()


@pytest.mark.needs_event_triggers("it expects a new partition to get all its triggers at once")
def test_partitions(sql):
    sql.run(PARTITIONED)
    Copies(sql, "parts").after_each(
        "UPDATE parts SET id = 12, n = 1 WHERE id = 1",
        "UPDATE high SET title = 'direct'",
        "UPDATE parts SET id = 1 WHERE id = 11",
        "CREATE TABLE later PARTITION OF parts DEFAULT; UPDATE parts SET id = 30 WHERE id = 2",
        "TRUNCATE high",
        "TRUNCATE parts",
    ).check()


def test_a_row_that_moves_between_partitions_and_keeps_its_key(sql):
    sql.run("""
        CREATE TABLE jobs (id int NOT NULL, state text, n int) PARTITION BY LIST (state);
        CREATE TABLE waiting PARTITION OF jobs FOR VALUES IN ('waiting');
        CREATE TABLE done PARTITION OF jobs FOR VALUES IN ('done');
        INSERT INTO jobs VALUES (1, 'waiting', 0), (2, 'done', 0);
        SELECT audit.enable('jobs', key => '{id}');
    """)
    Copies(sql, "jobs").after_each(
        "UPDATE jobs SET state = 'done', n = n + 1",
        "UPDATE jobs SET state = 'waiting'; UPDATE jobs SET n = 5 WHERE id = 1",
    ).check()


def test_a_trigger_that_writes_ahead_of_capture(sql, posts):
    sql.run("""
        CREATE FUNCTION fix() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN UPDATE posts SET n = n + 100 WHERE id = NEW.id; RETURN NULL; END $$;
        CREATE TRIGGER a_fix AFTER INSERT OR UPDATE OF id, title ON posts
            FOR EACH ROW EXECUTE FUNCTION fix();
    """)
    Copies(sql, "posts").after_each(
        "INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0)",
        "UPDATE posts SET title = 'd', n = 1",
        "UPDATE posts SET id = id + 10, n = 2",
    ).check()


def test_one_statement_that_frees_a_key_and_takes_it(sql, posts):
    Copies(sql, "posts").after_each(
        """WITH gone AS (DELETE FROM posts RETURNING *)
           INSERT INTO posts SELECT id, 'new', n + 1 FROM gone""",
        """WITH moved AS (UPDATE posts SET id = 2 RETURNING *)
           INSERT INTO posts SELECT 1, 'newer', n + 1 FROM moved""",
    ).check()


def test_full_rows(sql, posts):
    Copies(sql, "posts").after_each(
        "UPDATE posts SET n = 1",
        "SELECT audit.enable('posts', full_rows => true)",
        "UPDATE posts SET title = 'b'",
        "UPDATE posts SET id = 2",
    ).check()


def test_entries_in_a_thousand(sql, posts):
    start = now(sql)
    sql.run("INSERT INTO posts SELECT i, 'row ' || i, i FROM generate_series(2, 1000) i")
    moment, copy = now(sql), printed(sql, "posts")
    sql.run("UPDATE posts SET n = -n WHERE id % 2 = 0; DELETE FROM posts WHERE id % 3 = 0")
    assert printed(sql, as_of_call("posts", moment)) == copy
    assert as_of(sql, "posts", start) == [(1, "a", 0)]


def test_can_be_joined_and_called_for_each_row(sql, posts):
    for n in (1, 2):
        sql.run("UPDATE posts SET n = %s", n)
    assert sql.rows("""
        SELECT was.n, today.n
        FROM audit.history('posts', 1) h, audit.as_of(NULL::posts, h.at, 1) was
        JOIN posts today USING (id) ORDER BY h.seq
    """) == [(1, 2), (2, 2)]


def test_names_that_need_quotes(sql):
    table = '"Odd ""S"""."it\'s.a table"'
    sql.run(f"""
        CREATE SCHEMA "Odd ""S\""";
        CREATE TABLE {table} ("the key" int PRIMARY KEY, "select" text, seq int, "a'b" int);
        INSERT INTO {table} VALUES (1, 'a', 2, 3);
        SELECT audit.enable($${table}$$);
        SET search_path = '';
    """)
    Copies(sql, table, key=['"the key"']).after_each(
        f"""UPDATE {table} SET "select" = 'b', seq = 4, "a'b" = 5""",
        f'UPDATE {table} SET "the key" = 2',
    ).check()
