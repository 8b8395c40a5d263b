"""`audit.status` tells the truth about every table."""

import pytest

from .checks import CAPTURE_TRIGGERS, OPTIONS, logged, problems, status


def test_every_user_table_has_one_row(sql, posts):
    sql.run("""
        CREATE SCHEMA "My Shop" CREATE TABLE "Carts" (id int);
        CREATE UNLOGGED TABLE fast (id int);
        CREATE TABLE old_posts () INHERITS (posts);
        CREATE TABLE sales (id int) PARTITION BY LIST (id);
        CREATE TABLE sales_rest PARTITION OF sales DEFAULT;
        SELECT audit.enable('sales');
        CREATE TEMP TABLE scratch (id int);
        CREATE VIEW a_view AS SELECT 1;
        CREATE MATERIALIZED VIEW a_summary AS SELECT 1;
    """)
    columns = "table_name, audited, logged_as, problem"
    assert sql.rows(f"SELECT {columns} FROM audit.status ORDER BY 1") == [
        ('"My Shop"."Carts"', False, None, None),
        ("public.fast", False, None, None),
        ("public.old_posts", True, "public.posts", None),
        ("public.posts", True, "public.posts", None),
        ("public.sales", True, "public.sales", None),
        ("public.sales_rest", True, "public.sales", None),
    ]


def test_it_works_before_anything_is_audited(sql):
    sql.run("CREATE TABLE t (id int); SET default_transaction_read_only = on")
    assert status(sql, "t") == (False, None)


def test_it_shows_the_options(sql):
    sql.run("""
        CREATE TABLE t (id int PRIMARY KEY, a text, b text, c text, d text, e text, f boolean);
        SELECT audit.enable('t', exclude => '{a}', redact => '{b}', ignore => '{c}',
            full_rows => true, key => '{e,d}', require_actor => true, tenant_column => 'd',
            context_columns => '{e}', soft_delete => 'f', ops => '{Update}',
            truncate_rows => false);
    """)
    assert status(sql, "t", OPTIONS) == (
        (["a"], ["b"], ["c"], True, ["e", "d"], True, "d", ["e"], "f", ["update"], False)
    )


def test_it_shows_the_defaults_in_effect(sql, posts):
    columns = "key, full_rows, require_actor, tenant_column, soft_delete, truncate_rows"
    assert status(sql, "posts", columns) == (["id"], False, False, None, None, True)
    assert sorted(status(sql, "posts", "ops")[0]) == ["delete", "insert", "truncate", "update"]


@pytest.mark.parametrize("trigger", CAPTURE_TRIGGERS)
def test_each_broken_trigger_is_a_problem_that_enable_repairs(sql, posts, trigger):
    sql.run("SELECT audit.enable('posts', exclude => '{title}')")
    for damage in [
        f"ALTER TABLE posts DISABLE TRIGGER {trigger}",
        f"DROP TRIGGER {trigger} ON posts",
        f"""UPDATE pg_trigger SET tgenabled = 'O'
            WHERE tgrelid = 'posts'::regclass AND tgname = '{trigger}'""",
    ]:
        sql.run(damage)
        assert status(sql, "posts")[1], damage
        assert logged(sql, "SELECT audit.enable('posts')") == [("ADMIN", "enable", "public.posts")]
        assert status(sql, "posts", "audited, problem, exclude") == (True, None, ["title"])


def test_a_broken_partition_is_a_problem(sql):
    sql.run("""
        CREATE TABLE sales (id int) PARTITION BY LIST (id);
        CREATE TABLE sales1 PARTITION OF sales FOR VALUES IN (1);
        CREATE TABLE sales2 PARTITION OF sales FOR VALUES IN (2);
        SELECT audit.enable('sales');
        ALTER TABLE sales2 DISABLE TRIGGER ALL;
    """)
    assert status(sql, "sales2")[1]
    assert status(sql, "sales1") == (True, None)
    sql.run("SELECT audit.enable('sales')")
    assert problems(sql) == []


def test_ddl_that_is_no_longer_followed_is_a_problem(sql, posts):
    sql.run("ALTER EVENT TRIGGER audit_spine_follow DISABLE")
    assert status(sql, "posts")[1]
    sql.run("SELECT audit.enable('posts')")
    assert problems(sql) == []


def test_a_publication_that_would_send_the_log_is_a_problem(sql, posts):
    sql.run("CREATE PUBLICATION listed FOR TABLE posts")
    assert problems(sql) == []
    sql.run("""
        ALTER EVENT TRIGGER audit_spine_guard DISABLE;
        CREATE PUBLICATION everything FOR ALL TABLES;
        ALTER EVENT TRIGGER audit_spine_guard ENABLE ALWAYS;
    """)
    assert "everything" in status(sql, "posts")[1]
