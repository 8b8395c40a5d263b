"""An update logs the columns whose stored values changed, and nothing else."""

import pytest

from support.skipping import needs_version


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


@pytest.mark.extension_only("SQL has to read a value to compare it")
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
