"""What an import takes from the table that an entry is about: name, key, secrets and tenant."""

import pytest

from importing.helpers import bring, history, imported

UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"


def test_names_of_existing_tables_are_qualified(sql, posts):
    sql.run("""
        CREATE SCHEMA "Shop"; CREATE TABLE "Shop"."Order Items" (id int PRIMARY KEY);
        CREATE TABLE "Shop".plain (id int); SET search_path = public, "Shop";
        CREATE TABLE parts (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE part PARTITION OF parts DEFAULT; SELECT audit.enable('parts');
    """)
    names = {
        "posts": "public.posts",
        "POSTS": "public.posts",
        '"public"."posts"': "public.posts",
        '"Order Items"': '"Shop"."Order Items"',
        "plain": '"Shop".plain',
        "part": "public.parts",
    }
    unknown = ["gone", "no.such", "a.b.c", "a.b.c.d", "Blog::Post", 'odd " name', "12345", "-"]
    bring(sql, *({"table_name": name} for name in [*names, *unknown]))
    assert imported(sql, "table_name") == [(name,) for name in [*names.values(), *unknown]]


def test_a_missing_key_comes_from_the_values(sql, posts):
    bring(
        sql,
        {"op": "insert", "new_values": {"id": 1}},
        {"op": "update", "old_values": {"id": 1, "n": 0}, "new_values": {"n": 1}},
        {"op": "update", "old_values": {"id": 1}, "new_values": {"id": "1"}},
        {"op": "update", "old_values": {"id": 1}, "new_values": {"id": 2}},
        {"op": "delete", "old_values": {"id": 2}},
        {"op": "update", "new_values": {"n": 1}},
        {"op": "truncate"},
    )
    keys = [("1", None)] * 3 + [("2", "1"), ("2", None)] + [(None, None)] * 2
    assert imported(sql, "record_id, old_record_id") == keys


@pytest.mark.parametrize(
    ("columns", "key", "given", "values"),
    [
        ("a uuid", f"'{UUID}'", UUID.upper(), {"a": UUID.upper()}),
        ("a int", "42", "042", {"a": "42"}),
        ("a numeric", "1.5", "1.50", '{"a": 1.500}'),
        ("a text", "'007'", "007", {"a": "007"}),
        ("a date", "'2020-05-06'", "2020-05-06", {"a": "2020-05-06"}),
        ("a timestamptz", "'2020-05-06 07:00Z'", "2020-05-06 09:00+02", {"a": "2020-05-06 07:00Z"}),
        ("a int, b text", "1, '7'", "[1, 7]", {"A": 1, "B": 7}),
        (
            "a int, b timestamp",
            "1, '2020-05-06 07:00'",
            '[1, "2020-05-06 07:00:00"]',
            {"a": 1, "b": "2020-05-06 07:00:00"},
        ),
        ("a text, b int", "'z', 7", '["z",7]', {"b": "7", "a": "z"}),
    ],
)
def test_keys_are_spelled_as_capture_spells_them(sql, columns, key, given, values):
    names = ", ".join(column.split()[0] for column in columns.split(", "))
    sql.run(f"CREATE TABLE t ({columns}, PRIMARY KEY ({names})); SELECT audit.enable('t')")
    sql.run(f"INSERT INTO t VALUES ({key})")
    bring(sql, {"table_name": "t", "record_id": given}, {"table_name": "t", "new_values": values})
    assert len(set(sql.writes("record_id"))) == 1
    assert history(sql, "source_id", f"'t', {key}") == [("1",), ("2",), (None,)]


def test_a_key_of_another_type_than_todays_is_kept(sql, posts):
    bring(sql, {"record_id": "legacy-1"}, {"new_values": {"id": "legacy-2"}})
    assert imported(sql, "record_id") == [("legacy-1",), ("legacy-2",)]


def test_a_key_that_todays_domain_refuses_is_kept(sql):
    sql.run("""
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE TABLE t (a positive, b int, PRIMARY KEY (a, b)); SELECT audit.enable('t');
    """)
    bring(sql, {"table_name": "t", "new_values": {"a": 0, "b": 1}})
    assert imported(sql, "record_id") == [("[0, 1]",)]


def test_a_long_key_is_found(sql):
    key = "".join(f"{number:x}" for number in range(1200))
    sql.run("CREATE TABLE t (a text); SELECT audit.enable('t', key => '{a}')")
    bring(sql, *({"table_name": name, "record_id": key} for name in ["t", "gone"]))
    assert history(sql, "source_id", f"'t', '{key}'") == [("1",)]
    assert sql.column("SELECT source_id FROM audit.history_for('gone', %s)", key) == ["2"]


@pytest.mark.parametrize("then", ["", "SELECT audit.disable('users')"])
def test_hidden_columns_stay_hidden(sql, then):
    sql.run(f"""
        CREATE TABLE users (id int PRIMARY KEY, name text, pin text, token text);
        SELECT audit.enable('users', exclude => '{{token}}', redact => '{{pin}}'); {then}
    """)
    row = {"id": 1, "name": "ann", "pin": "SECRET", "token": "SECRET"}
    update = {"old_values": row | {"pin": None}, "new_values": row, "metadata": row}
    bring(sql, {"op": "update", "table_name": "users"} | update)
    shown = {"id": 1, "name": "ann", "pin": "[redacted]"}
    assert imported(sql, "old_values, new_values, metadata") == [
        (shown | {"pin": None}, shown, shown)
    ]
    assert "SECRET" not in repr(imported(sql, "audit_log::text"))


def test_a_partitions_entries_hide_what_its_table_hides(sql):
    sql.run("""
        CREATE TABLE parts (id int PRIMARY KEY, pin text) PARTITION BY RANGE (id);
        CREATE TABLE part PARTITION OF parts DEFAULT;
        SELECT audit.enable('parts', redact => '{pin}');
    """)
    bring(sql, {"table_name": "part", "new_values": {"id": 1, "pin": "1234"}})
    assert history(sql, "new_values", "'parts', 1") == [({"id": 1, "pin": "[redacted]"},)]


@pytest.mark.parametrize("name", ["public.posts", "articles"])
def test_a_former_name_reveals_nothing(sql, posts, name):
    sql.run("""
        SELECT audit.enable('posts', redact => '{title}');
        ALTER TABLE posts RENAME TO articles; ALTER TABLE articles RENAME title TO headline;
    """)
    bring(sql, {"table_name": name, "new_values": {"id": 1, "title": "SECRET"}})
    assert history(sql, "new_values", "'articles', 1") == [({"id": 1, "headline": "[redacted]"},)]


def test_other_values_are_stored_as_given(sql, posts):
    old, new = {"id": 1, "n": 0, "dropped": [1]}, {"id": 1, "n": "many", "dropped": [1]}
    bring(sql, {"op": "update", "old_values": old, "new_values": new})
    assert imported(sql, "old_values, new_values") == [(old, new)]


def test_the_tenant_column_fills_a_missing_tenant(db, sql, posts):
    sql.run("SELECT audit.enable('posts', tenant_column => 'title')")
    old, new = {"id": 1, "title": "acme"}, {"id": 1, "title": "zeta"}
    bring(
        sql,
        {"new_values": old},
        {"op": "update", "old_values": old, "new_values": new},
        {"op": "delete", "old_values": new},
        {"new_values": old, "tenant": "given"},
        {"op": "update", "record_id": 1, "new_values": {"n": 1}},
    )
    assert imported(sql, "tenant") == [("acme",), ("zeta",), ("zeta",), ("given",), (None,)]
    reader = db.connect(db.role("reader", "audit_tenant_reader"), options="-c audit.tenant=zeta")
    assert history(reader, "source_id") == [("2",), ("3",)]


def test_policies_for_writers_do_not_refuse_old_entries(sql, posts):
    sql.run("SELECT audit.enable('posts', require_actor => true, ops => '{delete}')")
    assert bring(sql, {"record_id": 1}) == 1


@pytest.mark.parametrize(
    "later",
    [
        ["CREATE VIEW posts AS TABLE articles"],
        ["SELECT audit.rotate()", "SELECT audit.seal()", "SELECT 1 / audit.prune(now())"],
    ],
)
def test_a_former_name_is_known_behind_a_view_and_after_pruning(sql, posts, later):
    sql.run("SELECT audit.enable('posts', redact => '{title}')")
    for statement in ["ALTER TABLE posts RENAME TO articles", *later]:
        sql.run(statement)
    bring(sql, {"table_name": "posts", "new_values": {"id": 1, "title": "SECRET"}})
    assert imported(sql, "table_name, new_values ->> 'title'") == [
        ("public.articles", "[redacted]")
    ]


def test_a_former_name_on_the_search_path_and_after_a_reset(sql):
    sql.run("""
        CREATE SCHEMA app; SET search_path = app; CREATE TABLE users (id int PRIMARY KEY, pin text);
        SELECT audit.enable('users', redact => '{pin}');
        SET audit.allow_drop = on; SELECT audit.reset('a test');
        ALTER TABLE users RENAME TO accounts;
    """)
    bring(sql, {"table_name": "users", "new_values": {"id": 1, "pin": "SECRET"}})
    assert imported(sql, "table_name, new_values ->> 'pin'") == [("app.accounts", "[redacted]")]


def test_secrets_in_another_tools_spelling(sql):
    sql.run("CREATE TABLE users (id int PRIMARY KEY, password_hash text, api_key text)")
    sql.run("SELECT audit.enable('users', redact => '{password_hash}', exclude => '{api_key}')")
    values = {"id": 1, "passwordHash": "SECRET", "API key": "SECRET"}
    bring(sql, {"table_name": "users", "new_values": values})
    assert imported(sql, "new_values") == [({"id": 1, "password_hash": "[redacted]"},)]
