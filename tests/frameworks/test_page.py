"""The view in docs/frameworks.md."""

import re

import pytest

from frameworks.manual import blocks
from support import refused
from support.skipping import needs_version


@pytest.fixture
def app(db, sql, web):
    """The application's connection, with the view and a post's whole life."""
    sql.run(blocks("A view")[0])
    sql.run(f"GRANT SELECT ON activity TO {web}; GRANT UPDATE, DELETE ON posts TO {web}")
    app = db.connect(web)
    for actor, tenant, write in [
        ("alice", "acme", "INSERT INTO posts (title) VALUES ('Vaze')"),
        ("bob", "acme", "UPDATE posts SET title = 'Vase'"),
        ("carol", "other", "DELETE FROM posts"),
    ]:
        with app.transaction():
            app.run("SELECT audit.set_context(%s, %s)", actor, tenant)
            app.run(write)
    return app


def test_the_view_reads_like_the_old_table(app):
    query = """
        SELECT user_name, event, new_values ->> 'title' FROM activity
        WHERE item_type = 'public.posts' AND item_id = '1'
    """
    assert app.rows(f"{query} ORDER BY id") == [
        ("alice", "create", "Vaze"),
        ("bob", "update", "Vase"),
        ("carol", "destroy", None),
    ]
    app.run("SET enable_seqscan = off")
    assert re.search("Index Cond: .*record_id", "\n".join(app.column(f"EXPLAIN {query}")))


def test_the_view_is_no_way_to_write(app, sql, web):
    sql.run(f"GRANT ALL ON activity TO {web}")
    for write in [
        "INSERT INTO activity (id, created_at, user_name) VALUES (0, now(), 'alice')",
        "UPDATE activity SET user_name = 'bob'",
        "DELETE FROM activity",
    ]:
        with refused("42501"):
            app.run(write)


def test_the_view_can_keep_tenants_apart(app, sql, web):
    needs_version(sql, 15, "security_invoker")
    sql.run(blocks("A view")[1])
    with refused("42501"):
        app.run("TABLE activity")
    sql.run(f"GRANT audit_tenant_reader TO {web}")
    app.run("SET audit.tenant = 'acme'")
    assert app.column("SELECT user_name FROM activity ORDER BY id") == ["alice", "bob"]
