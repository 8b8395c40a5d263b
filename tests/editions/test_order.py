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
