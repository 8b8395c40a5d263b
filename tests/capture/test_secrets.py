"""Hidden columns stay out of every part of the log."""

import pytest

from support import refused


@pytest.fixture
def logins(sql):
    sql.run("""
        CREATE TABLE logins (id int PRIMARY KEY, pin text, seen text, n int);
        SELECT audit.enable('logins', redact => '{pin}', exclude => '{seen}');
    """)


def leaks(sql):
    return sql.column("SELECT l::text FROM audit.audit_log l WHERE l::text LIKE '%HUSH%'")


def test_redacted_change_shows_and_excluded_change_does_not(sql, logins):
    sql.run("INSERT INTO logins VALUES (1, NULL, 'HUSH', 0)")
    for change in "seen = 'HUSH2'", "pin = 'HUSH3'", "pin = 'HUSH3'", "pin = 'HUSH4'", "pin = NULL":
        sql.run(f"UPDATE logins SET {change}")
    sql.run("UPDATE logins SET seen = 'HUSH5', n = 1")
    assert sql.writes("old_values, new_values") == [
        (None, {"id": 1, "pin": None, "n": 0}),
        ({"pin": None}, {"pin": "[redacted]"}),
        ({"pin": "[redacted]"}, {"pin": "[redacted]"}),
        ({"pin": "[redacted]"}, {"pin": None}),
        ({"n": 0}, {"n": 1}),
    ]
    assert leaks(sql) == []


@pytest.mark.parametrize(("key", "options"), [("id", ""), ("id", ", full_rows => true"), ("", "")])
def test_no_kind_of_entry_leaks(sql, key, options):
    # Arrays with odd bounds would have their exact text kept too.
    sql.run(f"""
        CREATE TABLE vault (id int, pin text[] DEFAULT '[0:0]={{HUSH}}',
                            seen text[] DEFAULT '[0:0]={{HUSH}}', n int);
        SELECT audit.enable('vault', redact => '{{pin}}', exclude => '{{seen}}',
                            key => '{{{key}}}' {options});
    """)
    sql.run("""
        INSERT INTO vault (id) VALUES (1), (2);
        UPDATE vault SET n = 1 WHERE id = 1;
        UPDATE vault SET pin[0] = 'HUSH2', seen[0] = 'HUSH2' WHERE id = 1;
        UPDATE vault SET seen[0] = 'HUSH3';
        UPDATE vault SET id = 3 WHERE id = 1;
        DELETE FROM vault WHERE id = 3;
        TRUNCATE vault;
        SELECT audit.disable('vault');
    """)
    expected = ["INSERT", "INSERT", "UPDATE", "UPDATE", "UPDATE", "DELETE", "TRUNCATE"]
    assert sql.writes("op") == [(op,) for op in expected]
    assert sql.writes("old_values", "op = 'TRUNCATE'") == [
        ({"id": 2, "pin": "[redacted]", "n": None},)
    ]
    assert leaks(sql) == []


def test_only_reveal_uncovers_a_secret(sql, logins):
    for options in [
        "",
        ", redact => '{n}'",
        ", redact => '{}', exclude => '{}', reveal => '{}'",
        ", redact => NULL, exclude => NULL",
        ", ignore => '{pin,seen}'",
        ", full_rows => true",
    ]:
        sql.run(f"SELECT audit.enable('logins' {options})")
    sql.run("SELECT audit.disable('logins')")
    sql.run("SELECT audit.enable('logins')")
    sql.run("INSERT INTO logins VALUES (1, 'HUSH', 'HUSH', 0)")
    sql.run("SELECT audit.enable('logins', reveal => '{seen,n}')")
    sql.run("INSERT INTO logins VALUES (2, 'HUSH', 'today', 0)")
    assert sql.writes("new_values") == [
        ({"id": 1, "pin": "[redacted]", "n": "[redacted]"},),
        ({"id": 2, "pin": "[redacted]", "seen": "today", "n": 0},),
    ]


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


def test_hidden_column_cannot_be_copied_into_the_open(sql, logins):
    for column in "pin", "seen":
        for option in "key => '{%s}'", "tenant_column => '%s'", "context_columns => '{%s}'":
            with refused("22023", column):
                sql.run(f"SELECT audit.enable('logins', {option % column})")


def test_column_that_is_copied_cannot_be_hidden(sql, posts):
    sql.run("SELECT audit.enable('posts', tenant_column => 'title', context_columns => '{n}')")
    for column in "id", "title", "n":
        for option in "redact", "exclude":
            with refused("22023", column):
                sql.run(f"SELECT audit.enable('posts', {option} => '{{{column}}}')")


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
