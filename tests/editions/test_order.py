"""Writes whose entries the SQL edition cannot put in order."""

import psycopg
import pytest


@pytest.mark.parametrize(
    "question",
    [
        "as_of(NULL::posts, '{moment}')",
        "as_of(NULL::posts, '{moment}', 1)",
        "diff('posts', '{moment}')",
        "versions(NULL::posts, 1)",
    ],
)
def test_a_row_that_a_trigger_changed_behind_its_statement_is_not_guessed_at(sql, question):
    sql.run("""
        CREATE TABLE posts (id int PRIMARY KEY, n int);
        INSERT INTO posts VALUES (1, 0), (2, 0);
        SELECT audit.enable('posts');
        CREATE FUNCTION look_back() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN UPDATE posts SET n = n + 10 WHERE id = 1; RETURN NEW; END';
        CREATE TRIGGER look_back BEFORE UPDATE ON posts FOR EACH ROW WHEN (NEW.id = 2)
          EXECUTE FUNCTION look_back();
    """)
    moment = sql.value("SELECT clock_timestamp()::text")
    sql.run("UPDATE posts SET n = n + 1")
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="follow one another"):
        sql.run(f"SELECT * FROM audit.{question.format(moment=moment)}")


@pytest.mark.parametrize("later", [[], [7]], ids=["last", "followed by another"])
@pytest.mark.parametrize("is_nested", [True, False])
def test_a_write_that_is_taken_back_leaves_no_value_in_between(sql, is_nested, later):
    sql.run("""
        CREATE TABLE posts (id int PRIMARY KEY, n int);
        INSERT INTO posts VALUES (1, 0);
        SELECT audit.enable('posts');
        CREATE FUNCTION take_back() RETURNS int
          LANGUAGE sql AS 'UPDATE posts SET n = 0 RETURNING n';
    """)
    moment = sql.value("SELECT clock_timestamp()::text")
    sql.run(f"UPDATE posts SET n = 5 {'RETURNING' if is_nested else '; SELECT'} take_back()")
    for n in later:
        sql.run("UPDATE posts SET n = %s", n)
    for key in "", ", 1":
        assert sql.rows(f"SELECT * FROM audit.as_of(NULL::posts, '{moment}'{key})") == [(1, 0)]
    assert sql.rows("SELECT old_values, new_values FROM audit.diff('posts', %s)", moment) == [
        ({"n": 0}, {"n": n}) for n in later
    ]
    versions = "SELECT (version).n FROM audit.versions(NULL::posts, 1)"
    if is_nested:
        with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match="follow one another"):
            sql.run(versions)
    else:
        assert sql.column(versions) == [5, 0, *later]


def test_a_migration_is_in_order_among_its_transactions_writes(sql):
    sql.run("CREATE TABLE posts (id int PRIMARY KEY, a int); SELECT audit.enable('posts')")
    sql.run("""
        INSERT INTO posts VALUES (1, 0);
        ALTER TABLE posts RENAME a TO b;
        INSERT INTO posts VALUES (2, 0);
    """)
    ops = "SELECT op FROM audit.audit_log WHERE op <> 'ADMIN' ORDER BY step, seq"
    assert sql.column(ops) == ["INSERT", "DDL", "INSERT"]
