"""An update logs the columns whose stored values changed, and nothing else."""

import pytest

from support.skipping import needs_version

AS_TEXT = "old_values::text, new_values::text"


def test_update_that_changes_nothing_writes_nothing(sql, posts):
    sql.run("UPDATE posts SET id = 1, title = 'a' || '', n = n + 0")
    sql.run("UPDATE posts SET n = 5 WHERE false; DELETE FROM posts WHERE false")
    assert sql.writes("op") == []


def test_null_on_either_side(sql, posts):
    for value in "NULL", "NULL", "''":
        sql.run(f"UPDATE posts SET title = {value}")
    assert sql.writes("old_values, new_values") == [
        ({"title": "a"}, {"title": None}),
        ({"title": None}, {"title": ""}),
    ]


def test_values_that_compare_equal_or_print_alike_are_changes(sql):
    cases = [
        ("numeric", "1.0", "1.00", "1.0", "1.00"),
        ("jsonb", None, "null", "null", "null"),
        ("jsonb", "null", None, "null", "null"),
        ("jsonb", "[1.0]", "[1.00]", "[1.0]", "[1.00]"),
        ("json", '{"a":1}', '{"a": 1}', '{"a": 1}', '{"a": 1}'),
        ("float8", "0", "-0", "0", "0"),
        ("interval", "1 day", "24 hours", '"1 day"', '"24:00:00"'),
        ("int[]", "{1,2}", "[0:1]={1,2}", "[1, 2]", "[1, 2]"),
        ("bpchar", "a", "a ", '"a"', '"a "'),
        ("point", "(1,2)", "(1,2.0000001)", '"(1,2)"', '"(1,2.0000001)"'),
        ("box", "(1,1),(0,0)", "(2,2),(1,1)", '"(1,1),(0,0)"', '"(2,2),(1,1)"'),
    ]
    for n, (kind, old, new, old_json, new_json) in enumerate(cases):
        sql.run(f"CREATE TABLE t{n} (id int PRIMARY KEY, v {kind})")
        sql.run(f"INSERT INTO t{n} VALUES (1, %s)", old)
        sql.run(f"SELECT audit.enable('t{n}')")
        sql.run(f"UPDATE t{n} SET v = %s", new)
        sql.run(f"UPDATE t{n} SET v = %s", new)
        assert sql.writes(AS_TEXT, f"table_name = 'public.t{n}'") == [
            (f'{{"v": {old_json}}}', f'{{"v": {new_json}}}')
        ], (kind, old, new)


def test_same_value_written_afresh_is_no_change(sql):
    row = "(1, 'NaN', 'NaN', '{a,NULL}', '(1,x)', '<a/>', '[1,3)', 'abc', '10:00+02', '::1')"
    sql.run(f"""
        CREATE TYPE pair AS (n int, s text);
        CREATE TABLE t (id int PRIMARY KEY, f float8, d numeric, a text[], p pair, x xml,
                        r int4range, m name, z timetz, i inet);
        INSERT INTO t VALUES {row};
        SELECT audit.enable('t');
    """)
    sql.run(f"UPDATE t SET (id, f, d, a, p, x, r, m, z, i) = {row}")
    sql.run("UPDATE t SET a[1] = 'a', p.n = 1")
    assert sql.writes("new_values") == []


@pytest.mark.parametrize("storage", ["SET STORAGE external", "SET COMPRESSION lz4"])
def test_same_text_stored_another_way_is_no_change(sql, storage):
    methods = "SELECT enumvals FROM pg_settings WHERE name = 'default_toast_compression'"
    if "lz4" in storage and "lz4" not in sql.value(methods):
        pytest.skip("this server was built without lz4")
    sql.run(f"""
        CREATE TABLE files (id int PRIMARY KEY, body text COMPRESSION pglz);
        INSERT INTO files VALUES (1, repeat('abc', 2000)), (2, repeat('abc', 200000));
        ALTER TABLE files ALTER body {storage};
        SELECT audit.enable('files');
    """)
    stored = "SELECT pg_column_compression(body) FROM files"
    assert sql.column(stored) == ["pglz", "pglz"]
    sql.run("UPDATE files SET body = body || ''")
    assert "pglz" not in sql.column(stored)
    assert sql.writes("op") == []


def test_toasted_value_is_logged_only_when_it_changes(sql):
    body = sql.value("SELECT string_agg(md5(n::text), '') FROM generate_series(1, 1000) n")
    sql.run("CREATE TABLE files (id int PRIMARY KEY, body text, n int)")
    sql.run("INSERT INTO files VALUES (1, %s, 0)", body)
    sql.run("SELECT audit.enable('files')")
    sql.run("UPDATE files SET n = 1")
    sql.run("UPDATE files SET body = left(body, -1) || '!'")
    assert sql.writes("old_values, new_values") == [
        ({"n": 0}, {"n": 1}),
        ({"body": body}, {"body": body[:-1] + "!"}),
    ]


def test_unchanged_toasted_value_is_not_fetched(db, sql):
    sql.run("""
        CREATE TABLE files (id int PRIMARY KEY, body text, n int);
        ALTER TABLE files ALTER body SET STORAGE external;
        INSERT INTO files VALUES (1, repeat('x', 100000), 0);
        SELECT audit.enable('files');
    """)
    app = db.connect()
    app.run("BEGIN; UPDATE files SET n = 1")
    fetched = "SELECT pg_stat_get_xact_blocks_fetched(reltoastrelid) FROM pg_class"
    assert app.value(f"{fetched} WHERE oid = 'files'::regclass") == 0
    assert app.writes("new_values") == [({"n": 1},)]


def test_dropped_columns_and_defaults_that_old_rows_do_not_store(sql):
    sql.run("""
        CREATE TABLE t (gone text, id int PRIMARY KEY, n int);
        INSERT INTO t VALUES ('x', 1, 0), ('y', 2, 0), ('z', 3, 0);
        ALTER TABLE t DROP gone, ADD state text DEFAULT 'new';
        SELECT audit.enable('t');
    """)
    sql.run("UPDATE t SET n = 1 WHERE id = 1; DELETE FROM t WHERE id < 3; TRUNCATE t")
    entries = sql.writes("record_id, op, old_values")
    assert sorted(entries, key=lambda entry: entry[:2]) == [
        ("1", "DELETE", {"id": 1, "n": 1, "state": "new"}),
        ("1", "UPDATE", {"n": 0}),
        ("2", "DELETE", {"id": 2, "n": 0, "state": "new"}),
        ("3", "TRUNCATE", {"id": 3, "n": 0, "state": "new"}),
    ]


def test_stored_generated_columns(sql):
    sql.run("""
        CREATE TABLE t (id int PRIMARY KEY, n int, twice int GENERATED ALWAYS AS (n * 2) STORED);
        SELECT audit.enable('t');
    """)
    sql.run("INSERT INTO t VALUES (1, 2); UPDATE t SET n = 3")
    assert sql.writes("new_values") == [({"id": 1, "n": 2, "twice": 4},), ({"n": 3, "twice": 6},)]


def test_virtual_generated_column_is_never_logged_with_a_wrong_value(sql):
    needs_version(sql, 18, "a virtual generated column")
    sql.run("""
        CREATE TABLE t (id int PRIMARY KEY, n int, twice int GENERATED ALWAYS AS (n * 2) VIRTUAL);
        SELECT audit.enable('t');
    """)
    sql.run("INSERT INTO t VALUES (1, 2)")
    assert sql.writes("new_values") in (
        [({"id": 1, "n": 2},)],
        [({"id": 1, "n": 2, "twice": 4},)],
    )


def test_key_change_keeps_the_rest_of_the_row_aside(sql, posts):
    sql.run("UPDATE posts SET id = 2, n = 1")
    assert sql.writes("old_values, new_values, unchanged") == [
        ({"id": 1, "n": 0}, {"id": 2, "n": 1}, {"title": "a"})
    ]
