"""Odd names, and names that shadow the extension's."""

from psycopg.sql import Identifier


def quoted(*parts):
    return Identifier(*parts).as_string()


def test_table_name_is_quoted_as_format_does(db, sql):
    names = [
        ("public", "order"),
        ("public", "LineItem"),
        ("public", "a.b"),
        ("public", "1st"),
        ("Shop.EU", 'say "hi"'),
        ("Shop.EU", "it's \\ $$ ; --"),
        ("user", "größe 🙂"),
    ]
    sql.run('CREATE SCHEMA "Shop.EU"; CREATE SCHEMA "user"')
    app = db.connect(options="-c quote_all_identifiers=on")
    for schema, table in names:
        name = quoted(schema, table)
        app.run(f"CREATE TABLE {name} (id int PRIMARY KEY)")
        app.run("SELECT audit.enable(%s::regclass)", name)
        app.run(f"INSERT INTO {name} VALUES (1)")
        expected = sql.value("SELECT format('%%I.%%I', %s::text, %s::text)", schema, table)
        history = "SELECT table_name FROM audit.history(%s::regclass, 1)"
        assert app.column(history, name) == [expected]
        entries = "SELECT op FROM audit.audit_log WHERE table_name = %s ORDER BY seq"
        assert sql.column(entries, expected) == ["ADMIN", "INSERT"]


def test_odd_column_names_as_json_keys_and_in_options(sql):
    key, redacted, excluded = 'Item "No"', "it's \\ {a,b} %s", "NULL"
    plain = ["b", "aa", "B", "é", "z" * 63, "new\nline", "seq", " "]
    columns = ", ".join(
        f"{quoted(name)} int DEFAULT 1" for name in [key, redacted, excluded, *plain]
    )
    sql.run(f"CREATE TABLE odd ({columns})")
    sql.run(
        "SELECT audit.enable('odd', key => %s, redact => %s, exclude => %s)",
        *([name] for name in (key, redacted, excluded)),
    )
    sql.run("INSERT INTO odd DEFAULT VALUES")
    expected = dict.fromkeys([key, *plain], 1) | {redacted: "[redacted]"}
    assert sql.writes("record_id, new_values") == [("1", expected)]
    # Finding a key is a binary search, which only works if the keys are stored in jsonb's order.
    for name, value in expected.items():
        assert sql.value("SELECT new_values -> %s FROM audit.history('odd', 1)", name) == value
    assert sql.writes("new_values = new_values::text::jsonb") == [(True,)]


def test_same_name_in_two_schemas(sql, posts):
    sql.run("""
        CREATE SCHEMA other;
        CREATE TABLE other.posts (id int PRIMARY KEY);
        SELECT audit.enable('other.posts');
    """)
    sql.run("INSERT INTO other.posts VALUES (1); DELETE FROM posts")
    assert sql.rows("SELECT table_name, op FROM audit.history('other.posts', 1)") == [
        ("other.posts", "INSERT")
    ]
    assert sql.column("SELECT op FROM audit.history('posts', 1)") == ["DELETE"]


def test_search_path_and_temporary_tables_do_not_divert_entries(db, sql):
    app = db.connect()
    app.run("""
        CREATE TABLE tags (id int PRIMARY KEY);
        CREATE TEMP TABLE audit_log (LIKE audit.audit_log);
        CREATE TEMP TABLE audit_log_000000 (LIKE audit.audit_log);
        CREATE TEMP TABLE pg_class (n int);
        CREATE TEMP TABLE pg_trigger (n int);
        CREATE TEMP TABLE pg_attribute (n int);
        CREATE TEMP SEQUENCE audit_log_seq;
        SET search_path = '';
    """)
    app.run("SELECT audit.enable('public.tags'); INSERT INTO public.tags VALUES (1)")
    assert app.column("SELECT op FROM audit.history('public.tags', 1)") == ["INSERT"]
    assert app.column("SELECT op FROM audit.history_for('public.tags', '1')") == ["INSERT"]
    app.run("SELECT audit.disable('public.tags')")
    assert app.rows("TABLE pg_temp.audit_log UNION ALL TABLE pg_temp.audit_log_000000") == []
    assert sql.writes("new_values") == [({"id": 1},)]
