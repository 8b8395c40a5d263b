"""TRUNCATE logs exactly the rows that it removes."""

import pytest

from capture.helpers import running
from support.edition import IS_SQL


def lost(sql):
    return sorted(sql.writes("record_id, old_values -> 'n'", "op = 'TRUNCATE'"))


def test_uncommitted_rows_count_and_dead_ones_do_not(sql, posts):
    sql.run("""
        BEGIN;
        INSERT INTO posts VALUES (2, '', 2), (3, '', 3);
        UPDATE posts SET n = 9 WHERE id = 1;
        DELETE FROM posts WHERE id = 3;
        SAVEPOINT s; INSERT INTO posts VALUES (4, '', 4); TRUNCATE posts; ROLLBACK TO s;
        TRUNCATE posts;
        COMMIT;
    """)
    assert lost(sql) == [("1", 9), ("2", 2)]


@pytest.mark.extension_only("above READ COMMITTED, a TRUNCATE is a gap")
@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_rows_newer_than_the_transactions_snapshot(db, sql, posts, level):
    sql.run("INSERT INTO posts VALUES (2, '', 2)")
    late = db.connect()
    late.run(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    sql.run("""
        UPDATE posts SET n = 9 WHERE id = 1;
        DELETE FROM posts WHERE id = 2;
        INSERT INTO posts VALUES (3, '', 3);
    """)
    late.run("TRUNCATE posts; COMMIT")
    assert lost(sql) == [("1", 9), ("3", 3)]


def test_rows_committed_while_it_waited_for_the_table(db, sql, posts):
    other = db.connect()
    other.run("BEGIN; INSERT INTO posts VALUES (2, '', 2)")
    with running(db.connect(), "TRUNCATE posts", observer=sql):
        other.run("COMMIT")
    assert lost(sql) == [("1", 0), ("2", 2)]


@pytest.mark.parametrize("table", ["drafts", "posts", "tags"])
def test_rows_added_by_a_users_truncate_trigger_on_any_table_of_the_statement(sql, posts, table):
    if IS_SQL and table == "tags":
        pytest.skip("the SQL edition has logged the rows before a later table's trigger fires")
    sql.run(f"""
        CREATE TABLE drafts ();
        CREATE TABLE tags ();
        CREATE FUNCTION last_words() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN INSERT INTO posts VALUES (2, '', 2); RETURN NULL; END $$;
        CREATE TRIGGER last_words BEFORE TRUNCATE ON {table} EXECUTE FUNCTION last_words();
    """)
    sql.run("TRUNCATE drafts, posts, tags")
    assert sql.rows("TABLE posts") == []
    assert lost(sql) == [("1", 0), ("2", 2)]


def test_toasted_values_outlive_the_table(sql):
    body = sql.value("SELECT string_agg(md5(n::text), '') FROM generate_series(1, 1000) n")
    sql.run("CREATE TABLE files (id int PRIMARY KEY, body text, doc jsonb)")
    sql.run("INSERT INTO files VALUES (1, %s, to_jsonb(%s::text))", body, body)
    sql.run("SELECT audit.enable('files')")
    sql.run("TRUNCATE files")
    sql.run("DROP TABLE files")
    assert sql.writes("old_values") == [({"id": 1, "body": body, "doc": body},)]
