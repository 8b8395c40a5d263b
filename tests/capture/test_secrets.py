"""Hidden columns stay out of every part of the log."""

import pytest


@pytest.fixture
def logins(sql):
    sql.run("""
        CREATE TABLE logins (id int PRIMARY KEY, pin text, seen text, n int);
        SELECT audit.enable('logins', redact => '{pin}', exclude => '{seen}');
    """)


def test_other_connections_hide_a_column_at_once(db, sql, posts):
    app = db.connect()
    app.run("UPDATE posts SET title = 'b'")
    app.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    app.run("UPDATE posts SET title = 'HUSH'; COMMIT")
    assert sql.writes("new_values") == [({"title": "b"},), ({"title": "[redacted]"},)]


def test_reveal_that_is_rolled_back_uncovers_nothing(sql, logins):
    sql.run("""
        BEGIN;
        SAVEPOINT s;
        SELECT audit.enable('logins', reveal => '{pin}');
        INSERT INTO logins VALUES (1, 'HUSH');
        ROLLBACK TO s;
        INSERT INTO logins VALUES (2, 'HUSH');
        COMMIT;
    """)
    assert sql.writes("new_values") == [({"id": 2, "pin": "[redacted]", "n": None},)]


def test_notice_names_columns_that_look_like_secrets(sql):
    sql.run("CREATE TABLE users (id int, nickname text, password_hash text, api_token text)")
    sql.run("SELECT audit.enable('users', redact => '{api_token}')")
    (notice,) = sql.notices
    assert notice.startswith("NOTICE")
    assert "password_hash" in notice
    assert "api_token" not in notice
    assert "nickname" not in notice

    sql.notices.clear()
    sql.run("SELECT audit.enable('users', exclude => '{password_hash}')")
    assert sql.notices == []
