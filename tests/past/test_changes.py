"""audit.changes: one entry as a list of fields."""

import pytest


def changes(sql, options=""):
    """The newest entry's fields, with values as JSON text so that `null` is not NULL."""
    return sql.rows(f"""
        SELECT c.field, c.before::text, c.after::text
        FROM audit.audit_log l, audit.changes(l{options}) c
        WHERE l.seq = (SELECT max(seq) FROM audit.audit_log) ORDER BY c.field
    """)


@pytest.fixture
def docs(sql):
    sql.run("""
        CREATE TABLE docs (id int PRIMARY KEY, settings jsonb, price numeric);
        INSERT INTO docs VALUES (1, NULL, 1.0);
        SELECT audit.enable('docs');
    """)


def test_an_update_lists_its_changed_fields(sql, posts):
    sql.run("UPDATE posts SET title = 'b', n = 1")
    assert changes(sql) == [("n", "0", "1"), ("title", '"a"', '"b"')]
    sql.run("UPDATE posts SET id = 2")
    assert changes(sql) == [("id", "1", "2")]


def test_whole_rows_list_every_field(sql, posts):
    sql.run("INSERT INTO posts VALUES (2, 'b', NULL)")
    assert changes(sql) == [("id", None, "2"), ("n", None, "null"), ("title", None, '"b"')]
    sql.run("DELETE FROM posts WHERE id = 2")
    assert changes(sql) == [("id", "2", None), ("n", "null", None), ("title", '"b"', None)]
    sql.run("TRUNCATE posts")
    assert changes(sql) == [("id", "1", None), ("n", "0", None), ("title", '"a"', None)]


@pytest.mark.parametrize(
    "setup",
    ["SELECT audit.enable('posts', full_rows => true)", "ALTER TABLE posts DROP id"],
    ids=["full_rows", "keyless"],
)
def test_unchanged_fields_of_a_whole_row_update_are_left_out(sql, posts, setup):
    sql.run(setup)
    sql.run("UPDATE posts SET n = 1")
    assert changes(sql) == [("n", "0", "1")]


def test_a_redacted_change_shows(sql, posts):
    sql.run("SELECT audit.enable('posts', redact => '{title}'); UPDATE posts SET title = 'b'")
    assert changes(sql) == [("title", '"[redacted]"', '"[redacted]"')]
    assert changes(sql, ", deep => true") == [("title", '"[redacted]"', '"[redacted]"')]


def test_changes_that_jsonb_calls_equal_show(sql, docs):
    sql.run("UPDATE docs SET price = 1.00, settings = 'null'")
    expected = [("price", "1.0", "1.00"), ("settings", "null", "null")]
    assert changes(sql) == expected
    assert changes(sql, ", deep => true") == expected


def test_deep_names_the_path_of_each_change(sql, docs):
    old = '{"tags": [1, 2], "theme": {"gone": 1, "size": 1, "color": "red"}}'
    new = '{"tags": [1, 3], "theme": {"new": null, "size": 1, "color": "blue"}}'
    sql.run("UPDATE docs SET settings = %s", old)
    sql.run("UPDATE docs SET settings = %s, price = 2", new)
    assert changes(sql) == [("price", "1.0", "2"), ("settings", old, new)]
    assert changes(sql, ", deep => true") == [
        ("price", "1.0", "2"),
        ("settings.tags", "[1, 2]", "[1, 3]"),
        ("settings.theme.color", '"red"', '"blue"'),
        ("settings.theme.gone", "1", None),
        ("settings.theme.new", None, "null"),
    ]


def test_deep_stops_where_one_side_is_no_object(sql, docs):
    sql.run("""UPDATE docs SET settings = '{"a": {"b": 1}}'""")
    sql.run("""UPDATE docs SET settings = '{"a": 5}'""")
    assert changes(sql, ", deep => true") == [("settings.a", '{"b": 1}', "5")]


def test_an_event_has_changes_too(sql):
    sql.run("""SELECT audit.record_event('plan.changed', 'account', '7',
        '{"plan": "free", "seats": 1}', '{"plan": "team", "seats": 1}')""")
    assert ("plan", '"free"', '"team"') in changes(sql)
    sql.run("SELECT audit.record_event('login.failed')")
    assert changes(sql) == []


def test_the_rows_of_history_can_be_passed(sql, posts):
    sql.run("UPDATE posts SET n = 1; UPDATE posts SET title = 'b'")
    query = "SELECT c.* FROM audit.history('posts', 1) h, audit.changes(h) c ORDER BY h.seq"
    assert sql.rows(query) == [("n", 0, 1), ("title", "a", "b")]
