"""How a row's key becomes its record_id."""

import json

from capture.helpers import HOSTILE_SETTINGS, apply_settings

IDS = "record_id, old_record_id"


def test_one_column_of_each_common_type(db, sql):
    cases = [
        ("int2", "-7", "-7"),
        ("int8", "9223372036854775807", "9223372036854775807"),
        ("text", 'say "hi" \\ é', 'say "hi" \\ é'),
        ("text", "", ""),
        ("bool", "t", "true"),
        ("uuid", "A0EEBC999C0B4EF8BB6D6BB9BD380A11", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
        ("date", "2026-01-02", "2026-01-02"),
        ("timestamp", "2026-01-02 03:04:05.6", "2026-01-02T03:04:05.6"),
        ("timestamptz", "2026-01-02 12:00+09", "2026-01-02T03:00:00+00:00"),
        ("interval", "1 day 2 hours", "1 day 02:00:00"),
        ("float8", "0.30000000000000004", "0.30000000000000004"),
        ("bytea", "\\x00ff", "\\x00ff"),
        ("inet", "10.0.0.1", "10.0.0.1"),
        ("int[]", "{1,2}", "[1, 2]"),
    ]
    hostile = apply_settings(db.connect(), HOSTILE_SETTINGS[0])
    for n, (kind, value, record_id) in enumerate(cases):
        sql.run(f"CREATE TABLE t{n} (id {kind} PRIMARY KEY); SELECT audit.enable('t{n}')")
        hostile.run(f"INSERT INTO public.t{n} VALUES (%s)", value)
        assert sql.writes("record_id", f"table_name = 'public.t{n}'") == [(record_id,)]
        for reader in sql, hostile:
            for key in f"%s::{kind}", "%s::text":
                history = f"SELECT record_id FROM audit.history('public.t{n}', {key})"
                assert reader.column(history, value) == [record_id], (kind, key)


def test_several_columns_are_a_json_array_in_key_order(sql):
    sql.run("""
        CREATE TABLE lines (n int, note text, code text, day date,
                            PRIMARY KEY (code, n, day) INCLUDE (note));
        SELECT audit.enable('lines');
    """)
    code = 'z", \\ \n\x01é'
    sql.run("INSERT INTO lines VALUES (7, '', 'z', '2026-01-02'), (8, '', %s, '2026-01-02')", code)
    assert sql.writes("record_id") == [
        ('["z", 7, "2026-01-02"]',),
        (json.dumps([code, 8, "2026-01-02"], ensure_ascii=False),),
    ]
    history = "SELECT new_values -> 'n' FROM audit.history('lines', %s::text, 8, '2026-01-02')"
    assert sql.column(history, code) == [8]


def test_equal_numbers_give_equal_text(sql):
    sql.run("""
        CREATE TABLE prices (id numeric PRIMARY KEY);
        CREATE TABLE pairs (a numeric(10, 2), b float8, PRIMARY KEY (a, b));
        SELECT audit.enable('prices'), audit.enable('pairs');
    """)
    sql.run("INSERT INTO prices VALUES (1.0), (100), (0.50), (0.00), (1e20), ('NaN')")
    sql.run("INSERT INTO pairs VALUES (10, '-0')")
    expected = ["1", "100", "0.5", "0", "100000000000000000000", "NaN", "[10, 0]"]
    assert sql.writes("record_id") == [(each,) for each in expected]

    sql.run("UPDATE prices SET id = 1.000 WHERE id = 1")
    assert sql.writes(f"{IDS}, new_values::text", "op = 'UPDATE'") == [("1", None, '{"id": 1.000}')]
    for key in "1", "1.00", "'1.0'":
        assert sql.column(f"SELECT op FROM audit.history('prices', {key})") == ["INSERT", "UPDATE"]
    assert sql.column("SELECT op FROM audit.history('pairs', 10, 0)") == ["INSERT"]


def test_padded_key_is_found_without_its_padding(sql):
    sql.run("CREATE TABLE codes (id char(5) PRIMARY KEY); SELECT audit.enable('codes')")
    sql.run("INSERT INTO codes VALUES ('ab'), ('abcde')")
    assert sql.column("SELECT new_values FROM audit.history('codes', 'ab')") == [{"id": "ab   "}]


def test_old_record_id_is_set_only_when_the_key_changes(sql, posts):
    sql.run("UPDATE posts SET id = 1, n = 1; UPDATE posts SET id = 7; DELETE FROM posts")
    assert sql.writes(IDS) == [("1", None), ("7", "1"), ("7", None)]


def test_change_to_one_part_of_a_key(sql):
    sql.run("""
        CREATE TABLE pairs (a text, b int, PRIMARY KEY (a, b));
        INSERT INTO pairs VALUES ('z', 7);
        SELECT audit.enable('pairs');
    """)
    sql.run("UPDATE pairs SET b = 8")
    assert sql.writes(f"{IDS}, new_values") == [('["z", 8]', '["z", 7]', {"b": 8})]


def test_table_without_a_key_logs_whole_rows(sql):
    sql.run("CREATE TABLE loose (a int UNIQUE, b int); SELECT audit.enable('loose')")
    sql.run("INSERT INTO loose VALUES (1, 1); UPDATE loose SET b = 1; UPDATE loose SET b = 2")
    assert sql.writes(f"{IDS}, old_values, new_values") == [
        (None, None, None, {"a": 1, "b": 1}),
        (None, None, {"a": 1, "b": 1}, {"a": 1, "b": 2}),
    ]


def test_key_is_the_option_else_the_primary_key_else_the_replica_identity(sql):
    for table, constraint in ("chosen", "PRIMARY KEY"), ("keyed", "PRIMARY KEY"), ("other", ""):
        sql.run(f"""
            CREATE TABLE {table} (a int {constraint}, b int NOT NULL, c int);
            CREATE UNIQUE INDEX {table}_b ON {table} (b);
            ALTER TABLE {table} REPLICA IDENTITY USING INDEX {table}_b;
        """)
    sql.run("SELECT audit.enable('chosen', key => '{c,a}')")
    sql.run("SELECT audit.enable('keyed'), audit.enable('other')")
    for table in "chosen", "keyed", "other":
        sql.run(f"INSERT INTO {table} VALUES (1, 2, 3)")
    sql.run("SELECT audit.enable('chosen', key => '{}'); DELETE FROM chosen")
    assert sql.writes("record_id") == [("[3, 1]",), ("1",), ("2",), ("1",)]


def test_chosen_key_may_be_null(sql):
    sql.run("""
        CREATE TABLE one (a int, n int);
        CREATE TABLE two (a int, b int);
        SELECT audit.enable('one', key => '{a}'), audit.enable('two', key => '{a,b}');
    """)
    sql.run("INSERT INTO one VALUES (NULL, 0); INSERT INTO two VALUES (1, NULL)")
    assert sql.writes("record_id, new_values") == [
        (None, {"a": None, "n": 0}),
        ("[1, null]", {"a": 1, "b": None}),
    ]


def test_long_keys_that_fit_the_tables_index_fit_the_logs(sql):
    table = "a_table_whose_name_is_as_long_as_a_name_can_be_in_postgresql_63"
    sql.run(f"CREATE TABLE {table} (id text PRIMARY KEY); SELECT audit.enable('{table}')")
    noise = sql.value("SELECT string_agg(md5(n::text), '') FROM generate_series(1, 90) n")
    keys = [noise[:2400], noise[:2401], noise[:2680] + "a", noise[:2680] + "b"]
    keys += ["x" * 50_000, "é" * 5000, "a" + "é" * 5000]
    for key in keys:
        sql.run(f"INSERT INTO {table} VALUES (%s)", key)

    ids = [record_id for (record_id,) in sql.writes("record_id")]
    assert len(set(ids)) == len(keys)
    assert ids[0] == keys[0]
    for key in keys:
        for source in f"history('{table}', %s::text)", f"history_for('public.{table}', %s)":
            assert sql.column(f"SELECT new_values ->> 'id' FROM audit.{source}", key) == [key]

    sql.run(f"UPDATE {table} SET id = 'short' WHERE id = %s", keys[2])
    assert sql.rows(f"SELECT {IDS} FROM audit.history('{table}', 'short')") == [
        (ids[2], None),
        ("short", ids[2]),
    ]


def test_key_that_grows_when_printed(sql):
    sql.run("CREATE TABLE blobs (a bytea, b numeric, PRIMARY KEY (a, b))")
    sql.run("SELECT audit.enable('blobs')")
    blob = sql.value("SELECT string_agg(sha256(n::text::bytea), '') FROM generate_series(1, 80) n")
    sql.run("INSERT INTO blobs VALUES (%s, 1e9000)", blob)
    assert sql.column("SELECT op FROM audit.history('blobs', %s, 1e9000)", blob) == ["INSERT"]
