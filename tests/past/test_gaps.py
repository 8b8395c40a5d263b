"""Where the log cannot know, as_of says why, and from when on it can."""

from datetime import timedelta

import pytest

from past.helpers import PARTITIONED, Copies, as_of, earliest_moment, now, rows
from support import refused

TICK = timedelta(microseconds=1)
POSTS = """
    CREATE TYPE mood AS ENUM ('sad', 'fine');
    CREATE TYPE pair AS (a int, b int);
    CREATE TABLE posts (id int PRIMARY KEY, n int, price numeric, mood mood, pair pair);
    INSERT INTO posts VALUES (1, 0, 1.25, 'sad', '(1,2)');
    SELECT audit.enable('posts');
"""
UNSEEN = "UPDATE posts SET n = 8"
ENABLE = "SELECT audit.enable('posts')"
ALL_OPS = "SELECT audit.enable('posts', ops => '{insert,update,delete,truncate}')"

# The transactions that make each gap; the last one closes it.
TABLE_GAPS = {
    "disable": ["SELECT audit.disable('posts')", UNSEEN, ENABLE],
    "disabled triggers": [
        "ALTER TABLE posts DISABLE TRIGGER ALL",
        UNSEEN,
        "ALTER TABLE posts ENABLE TRIGGER ALL",
    ],
    "replica-only trigger": [
        "ALTER TABLE posts ENABLE REPLICA TRIGGER audit_spine_row",
        UNSEEN,
        ENABLE,
    ],
    "dropped trigger": ["DROP TRIGGER audit_spine_row ON posts", UNSEEN, ENABLE],
    "narrowed ops": ["SELECT audit.enable('posts', ops => '{insert,delete}')", UNSEEN, ALL_OPS],
    "truncate without its rows": [
        "SELECT audit.enable('posts', truncate_rows => false); TRUNCATE posts"
    ],
    "unlogged for a while": ["ALTER TABLE posts SET UNLOGGED", "ALTER TABLE posts SET LOGGED"],
    "rewrite with USING": ["ALTER TABLE posts ALTER n TYPE int USING n + 1"],
    "lossy type change": ["ALTER TABLE posts ALTER price TYPE numeric(5, 1)"],
    "changed composite type": ["ALTER TYPE pair DROP ATTRIBUTE b"],
    "a child came and went": [
        """CREATE TABLE child (LIKE posts); INSERT INTO child VALUES (2);
           ALTER TABLE child INHERIT posts""",
        "ALTER TABLE child NO INHERIT posts",
    ],
}
PARTITION_GAPS = {
    "attach": [
        """CREATE TABLE more (LIKE parts); INSERT INTO more VALUES (25, 'x', 0);
           ALTER TABLE parts ATTACH PARTITION more FOR VALUES FROM (20) TO (30)"""
    ],
    "detach": ["ALTER TABLE parts DETACH PARTITION high"],
    "detach concurrently": ["ALTER TABLE parts DETACH PARTITION high CONCURRENTLY"],
    "drop a partition": ["DROP TABLE high"],
    "one partition's triggers": [
        "ALTER TABLE high DISABLE TRIGGER ALL",
        "UPDATE high SET n = 8",
        "ALTER TABLE high ENABLE TRIGGER ALL",
    ],
}
GAPS = [pytest.param(POSTS, "posts", steps, id=name) for name, steps in TABLE_GAPS.items()] + [
    pytest.param(PARTITIONED, "parts", steps, id=name) for name, steps in PARTITION_GAPS.items()
]


@pytest.mark.parametrize(("setup", "table", "steps"), GAPS)
def test_a_gap_is_refused_and_the_earliest_moment_is_answered(sql, setup, table, steps):
    sql.run(setup)
    sql.run("SELECT audit.configure('ddl_rows', '0')")
    unknown = []
    for step in steps:
        unknown.append(now(sql))
        sql.run(step)
    closed, contents = now(sql), rows(sql, table)
    sql.run(f"UPDATE {table} SET n = 100; INSERT INTO {table} (id) VALUES (5)")

    (earliest,) = {earliest_moment(sql, table, moment) for moment in unknown}
    assert unknown[-1] < earliest < closed
    assert as_of(sql, table, earliest) == contents
    with refused("55000", table):
        as_of(sql, table, earliest - TICK)
    with refused("55000", "earliest moment"):
        as_of(sql, table, unknown[0], 25 if "more" in steps[0] else 11)


def test_before_enable(sql):
    sql.run("CREATE TABLE posts (id int PRIMARY KEY); INSERT INTO posts VALUES (1)")
    before = now(sql)
    sql.run(ENABLE)
    sql.run("DELETE FROM posts")
    earliest = earliest_moment(sql, "posts", before)
    assert as_of(sql, "posts", earliest) == [(1,)]
    with refused("55000"):
        as_of(sql, "posts", earliest - TICK, 1)
    with refused("55000", "earliest moment"):
        sql.run("SELECT * FROM audit.as_of(NULL::posts, '-infinity')")


def test_the_earliest_moment_is_after_the_last_of_several_gaps(sql, posts):
    first = now(sql)
    for n in (1, 2):
        sql.run("SELECT audit.disable('posts')")
        sql.run("UPDATE posts SET n = %s", n)
        sql.run(ENABLE)
    sql.run("UPDATE posts SET n = 3")
    for moment in (first, first - timedelta(days=1)):
        assert as_of(sql, "posts", earliest_moment(sql, "posts", moment)) == [(1, "a", 2)]


def test_a_gap_lasts_until_the_last_entry_of_the_transaction_that_closes_it(sql, posts):
    sql.run(f"BEGIN; SELECT audit.disable('posts'); {UNSEEN}; {ENABLE}")
    midway = now(sql)
    sql.run("UPDATE posts SET title = 'b'; COMMIT")
    assert as_of(sql, "posts", earliest_moment(sql, "posts", midway)) == [(1, "b", 8)]


def test_one_partition_does_not_close_anothers_gap(sql):
    sql.run(PARTITIONED)
    sql.run("ALTER TABLE low DISABLE TRIGGER ALL; ALTER TABLE high DISABLE TRIGGER ALL")
    sql.run("ALTER TABLE low ENABLE TRIGGER ALL")
    moment = now(sql)
    sql.run("UPDATE high SET n = 8")
    sql.run("ALTER TABLE high ENABLE TRIGGER ALL")
    with refused("55000"):
        as_of(sql, "parts", moment)


@pytest.mark.parametrize(
    ("opening", "cause"),
    [
        ("SELECT audit.disable('posts')", "disabled"),
        ("ALTER TABLE posts DISABLE TRIGGER ALL", "trigger"),
        ("SELECT audit.enable('posts', ops => '{insert}')", "ops"),
        ("ALTER TABLE posts SET UNLOGGED", "unlogged"),
        ("CREATE TABLE child () INHERITS (posts)", "inherit"),
    ],
)
def test_a_gap_that_is_still_open_is_named(sql, posts, opening, cause):
    before = now(sql)
    sql.run(opening)
    inside = now(sql)
    sql.run(UNSEEN)
    for arguments in ([before], [inside], [inside, 1]):
        with refused("55000", cause):
            as_of(sql, "posts", *arguments)


def test_a_table_that_was_never_audited(sql):
    sql.run("CREATE TABLE plain (id int PRIMARY KEY)")
    with refused("55000", "plain"):
        as_of(sql, "plain", now(sql))


@pytest.mark.extension_only("the SQL edition cannot tell that a partition which left was empty")
def test_what_loses_nothing_is_no_gap(sql):
    sql.run(PARTITIONED)
    Copies(sql, "parts").after_each(
        "UPDATE parts SET n = 1",
        "BEGIN; SELECT audit.disable('parts'); UPDATE parts SET n = 8; ROLLBACK",
        "CREATE TABLE other (id int); SELECT audit.enable('other'); SELECT audit.disable('other')",
        "SELECT audit.enable('parts', require_actor => false, context_columns => '{n}')",
        "CREATE INDEX ON parts (n); COMMENT ON TABLE parts IS 'x'",
        "CREATE TABLE more (LIKE parts)",
        "ALTER TABLE parts ATTACH PARTITION more FOR VALUES FROM (20) TO (30)",
        "ALTER TABLE parts DETACH PARTITION more",
        "DELETE FROM high; DROP TABLE high",
        "SELECT audit.enable('parts', truncate_rows => false)",
        "DELETE FROM parts; TRUNCATE parts",
    ).check()
