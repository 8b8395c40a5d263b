"""What the options of audit.enable do to entries."""

from support import refused


def test_ignored_column_is_logged_only_beside_another_change(sql, posts):
    sql.run("SELECT audit.enable('posts', ignore => '{n}')")
    sql.run("UPDATE posts SET n = 1")
    sql.run("UPDATE posts SET n = 2, title = 'b'")
    sql.run("SELECT audit.enable('posts', reveal => '{n}')")
    sql.run("UPDATE posts SET n = 3")
    assert sql.writes("old_values, new_values") == [
        ({"title": "a", "n": 1}, {"title": "b", "n": 2}),
        ({"n": 2}, {"n": 3}),
    ]


def test_full_rows(sql, posts):
    sql.run("SELECT audit.enable('posts', full_rows => true)")
    sql.run("UPDATE posts SET n = 1; UPDATE posts SET n = 1")
    sql.run("SELECT audit.enable('posts', full_rows => false)")
    sql.run("UPDATE posts SET n = 2")
    assert sql.writes("old_values, new_values") == [
        ({"id": 1, "title": "a", "n": 0}, {"id": 1, "title": "a", "n": 1}),
        ({"n": 1}, {"n": 2}),
    ]


def test_require_actor(sql, posts):
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    for statement in [
        "INSERT INTO posts VALUES (2)",
        "UPDATE posts SET n = 1",
        "DELETE FROM posts",
        "TRUNCATE posts",
        "SET LOCAL audit.actor = ''; UPDATE posts SET n = 1",
        "SET LOCAL session_replication_role = replica; UPDATE posts SET n = 1",
    ]:
        with refused("23502", "audit.actor"):
            sql.run(statement)
    sql.run("SET LOCAL audit.actor = 'alice'; UPDATE posts SET n = 2")
    sql.run("SELECT audit.enable('posts', require_actor => false)")
    sql.run("UPDATE posts SET n = 3")
    assert sql.writes("actor, old_values") == [("alice", {"n": 0}), (None, {"n": 2})]


def test_context_columns_are_merged_over_the_setting(sql, posts):
    sql.run("SELECT audit.enable('posts', context_columns => '{title}')")
    sql.run("UPDATE posts SET n = 1")
    sql.run("""SET audit.metadata = '{"title": "claimed", "ticket": 7}'""")
    sql.run("UPDATE posts SET title = 'b'; DELETE FROM posts")
    sql.run("SELECT audit.enable('posts', context_columns => '{}'); INSERT INTO posts VALUES (2)")
    assert sql.writes("metadata") == [
        ({"title": "a"},),
        ({"title": "b", "ticket": 7},),
        ({"title": "b", "ticket": 7},),
        ({"title": "claimed", "ticket": 7},),
    ]


def test_soft_delete(sql):
    sql.run("""
        CREATE TABLE dated (id int PRIMARY KEY, gone date);
        CREATE TABLE flagged (id int PRIMARY KEY, gone boolean);
        INSERT INTO dated VALUES (1);
        INSERT INTO flagged VALUES (1);
        SELECT audit.enable('dated', soft_delete => 'gone');
        SELECT audit.enable('flagged', soft_delete => 'gone');
    """)
    for value in "'2026-01-01'", "'2026-01-02'", "NULL":
        sql.run(f"UPDATE dated SET gone = {value}")
    for value in "false", "true", "false":
        sql.run(f"UPDATE flagged SET gone = {value}")
    sql.run("SELECT audit.enable('flagged', soft_delete => ''); UPDATE flagged SET gone = true")
    actions = ["soft_delete", None, "restore", None, "soft_delete", "restore", None]
    assert sql.writes("op, action") == [("UPDATE", action) for action in actions]


def test_ops(sql, posts):
    every_op = """
        INSERT INTO posts VALUES (2);
        UPDATE posts SET n = 1 WHERE id = 2;
        DELETE FROM posts;
        TRUNCATE posts;
    """
    sql.run("DELETE FROM posts")
    for ops in "{Update,DELETE}", "{truncate}", "{}":
        sql.run(f"SELECT audit.enable('posts', ops => '{ops}')")
        sql.run(every_op)
    expected = ["UPDATE", "DELETE", "TRUNCATE", "INSERT", "UPDATE", "DELETE", "TRUNCATE"]
    assert sql.writes("op")[1:] == [(op,) for op in expected]
    with refused("22023", "select"):
        sql.run("SELECT audit.enable('posts', ops => '{select}')")
