"""A user's code can run in the middle of DDL and TRUNCATE. Nothing that it does there is lost."""

import pytest

from support import refused
from support.edition import HAS_EVENT_TRIGGERS, IS_SQL

from .checks import SIZES, log_no_rows_for_ddl, logged

GAP = "op, structure -> 'gap' ->> 'kind'"


@pytest.mark.parametrize(
    "change",
    [
        "ALTER n TYPE int USING length(set_config('search_path', 'pg_catalog', true))",
        'ALTER "posts.n" TYPE int USING posts.n',
    ],
)
@pytest.mark.parametrize("is_large", SIZES)
@pytest.mark.needs_event_triggers("it expects the entry at once")
def test_a_rewrite_in_disguise_is_logged_or_a_gap(sql, posts, change, is_large):
    sql.run('ALTER TABLE posts ADD "posts.n" int')
    if is_large and not IS_SQL:
        log_no_rows_for_ddl(sql)
    expected = [("DDL", "values")] if is_large else [("UPDATE", None), ("DDL", None)]
    assert logged(sql, f"ALTER TABLE posts {change}", GAP) == expected


def test_renaming_a_column_inside_another_command(sql, posts):
    sql.run("""
        SELECT audit.enable('posts', exclude => '{title}');
        CREATE FUNCTION swap() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
          ALTER TABLE posts RENAME title TO x; ALTER TABLE posts RENAME n TO title;
          ALTER TABLE posts RENAME x TO n; RETURN true;
        END $$
    """)
    inside = "ALTER TABLE posts ADD CONSTRAINT swaps CHECK (swap())"
    if IS_SQL:  # It follows the swap instead of refusing it.
        sql.run(f"{inside}; ALTER TABLE posts DROP CONSTRAINT swaps")
    else:
        with refused("0A000", "statement of its own"):
            sql.run(inside)
        sql.run("SELECT swap()")
    sql.run("INSERT INTO posts VALUES (2, 'secret', 5)")
    # After a swap that no event trigger saw, both names are hidden.
    shown = {"id": 2, "title": 5} if HAS_EVENT_TRIGGERS else {"id": 2}
    assert sql.writes("new_values") == [(shown,)]


def test_a_write_after_a_failed_truncate_inside_another(sql):
    sql.run("""
        CREATE TABLE parts (id int PRIMARY KEY, n int) PARTITION BY LIST (id);
        CREATE TABLE a PARTITION OF parts FOR VALUES IN (1);
        CREATE TABLE b PARTITION OF parts FOR VALUES IN (2);
        INSERT INTO parts VALUES (1, 0), (2, 0); SELECT audit.enable('parts');
        CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF tg_table_name = 'b' THEN RAISE 'no'; END IF;
          BEGIN TRUNCATE b; EXCEPTION WHEN raise_exception THEN END;
          UPDATE b SET n = 9; RETURN NULL;
        END $$;
        CREATE TRIGGER zzz BEFORE TRUNCATE ON a EXECUTE FUNCTION meddle();
        CREATE TRIGGER zzz BEFORE TRUNCATE ON b EXECUTE FUNCTION meddle();
    """)
    assert logged(sql, "TRUNCATE a", "op, record_id") == [("TRUNCATE", "1"), ("UPDATE", "2")]


def test_a_truncate_that_is_undone_inside_another(sql):
    sql.run("""
        CREATE TABLE parts (id int PRIMARY KEY) PARTITION BY LIST (id);
        CREATE TABLE a PARTITION OF parts FOR VALUES IN (1);
        CREATE TABLE b PARTITION OF parts FOR VALUES IN (2);
        INSERT INTO parts VALUES (1), (2); SELECT audit.enable('parts', truncate_rows => false);
        CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          BEGIN TRUNCATE b; RAISE 'no'; EXCEPTION WHEN raise_exception THEN END;
          RETURN NULL;
        END $$;
        CREATE TRIGGER zzz BEFORE TRUNCATE ON a EXECUTE FUNCTION meddle();
    """)
    assert logged(sql, "TRUNCATE a", GAP) == [("TRUNCATE", "rows")]
