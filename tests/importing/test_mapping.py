"""Home-made logs: in one table or many, with pairs of values, changes, or only the record."""

import pytest

from importing.helpers import LONG_AGO, history, imported, jsonl, utc

ROW = {"at": LONG_AGO, "op": "update", "table_name": "posts", "record_id": 1}
VALUES = "old_values, new_values"


def mapped(**fields):
    return [f"--map={field}={column}" for field, column in fields.items()]


def test_one_table_with_pairs_of_values(log):
    log.sql.run(f"""
        CREATE TABLE "Audit Trail" (no serial, stamp timestamptz, kind text, model text, "User" int,
          before text, after json, ip inet, browser text);
        INSERT INTO "Audit Trail" VALUES
          (1, '{LONG_AGO}', 'created', 'Post', 7, NULL, '{{"id": 1, "n": 1.10}}', '::1', 'lynx'),
          (2, '{LONG_AGO}', 'U', 'Tag', NULL, '{{"n": 1}}', '{{"n": 2}}', NULL, NULL);
    """)
    fields = mapped(source_id="no", at="stamp", op="kind", table_name="model", actor="User")
    fields += mapped(old_values="before", new_values="after")
    fields += ["--rename-table=Post=posts", "--rename-table=Tag=Tag"]
    result = log.run("import", "--table", '"Audit Trail"', *fields)
    assert imported(log.sql, "source_id, op, table_name, record_id, actor, host(ip)") == [
        ("1", "INSERT", "public.posts", "1", "7", "::1"),
        ("2", "UPDATE", "Tag", None, None, None),
    ]
    assert imported(log.sql, "old_values::text, new_values::text") == [
        (None, '{"n": 1.10, "id": 1}'),
        ('{"n": 1}', '{"n": 2}'),
    ]
    assert set(imported(log.sql, "source, at")) == {('public."Audit Trail"', utc(LONG_AGO[:-3]))}
    assert "browser" in result.err


def test_a_history_table_for_each_table(log):
    log.sql.run(f"""
        CREATE TABLE tags (id int PRIMARY KEY, actor text, tenant text);
        SELECT audit.enable('tags');
        CREATE TABLE posts_history (rev int, changed timestamp, revtype int, LIKE posts);
        CREATE TABLE tags_history (rev int, changed timestamp, revtype int, LIKE tags);
        INSERT INTO posts_history VALUES (1, '{LONG_AGO}', 0, 1, ' NULL', NULL),
          (2, '{LONG_AGO}', 1, 1, '', 5), (3, '{LONG_AGO}', 2, 1, '12', 5);
        INSERT INTO tags_history VALUES (1, '{LONG_AGO}', 0, 1, 'Garbo', 'flat 2');
    """)
    args = ["import", "--table", "posts_history=posts", "--table", "tags_history=tags"]
    args += mapped(source_id="rev", at="changed", op="revtype", values="*")
    args += ["--op=0=insert", "--op=1=update", "--op=2=delete"]
    assert "posts_history, row 1: " in log.failure(*args)
    assert "--source" in log.failure(*args, "--timezone=UTC", "--source=both")
    log.run(*args, "--timezone=Asia/Tokyo")
    assert history(log.sql, f"op, {VALUES}") == [
        ("INSERT", None, {"id": 1, "title": " NULL", "n": None}),
        ("UPDATE", None, {"id": 1, "title": "", "n": 5}),
        ("DELETE", {"id": 1, "title": "12", "n": 5}, None),
    ]
    tag = {"id": 1, "actor": "Garbo", "tenant": "flat 2"}
    assert history(log.sql, "source, at, actor, tenant, new_values", "'tags', 1") == [
        ("public.tags_history", utc("2020-05-05 22:08:09"), None, None, tag)
    ]


def test_cells_take_the_types_of_the_tables_columns(shared):
    shared.sql.run("""
        CREATE TABLE items (id int PRIMARY KEY, code text, price numeric, sold bool, extra jsonb);
        SELECT audit.enable('items')
    """)
    contents = f"""at,op,id,code,price,sold,extra,gone
        {LONG_AGO},I,1,007,1.50,t,"{{""a"": [1]}}",5
        {LONG_AGO},U,1,true,n/a,0,,
    """
    shared.load(contents, "--set=table_name=items", "--map=values=*")
    first = {"id": 1, "code": "007", "price": 1.5, "sold": True, "extra": {"a": [1]}, "gone": "5"}
    second = {"id": 1, "code": "true", "price": "n/a", "sold": False, "extra": None, "gone": None}
    assert shared.entries("record_id, new_values") == [("1", first), ("1", second)]


def test_shapes_of_changes(shared):
    shapes = [
        [
            {"field": "title", "before": "a", "after": "b"},
            {"field": "n", "before": None, "after": 1},
        ],
        [{"name": "title", "old": "a", "new": "b"}, {"name": "n", "old": None, "new": 1}],
        [{"column": "title", "from": "a", "to": "b"}, {"column": "n", "from": None, "to": 1}],
        {"title": ["a", "b"], "n": [None, 1]},
        {"title": {"old": "a", "new": "b"}, "n": {"old": None, "new": 1}},
        '{"title": ["a", "b"], "n": [null, 1]}',
    ]
    shared.load(jsonl(*(ROW | {"changes": shape} for shape in shapes)))
    expected = ({"title": "a", "n": None}, {"title": "b", "n": 1})
    assert shared.entries(VALUES) == [expected] * len(shapes)


def test_changes_of_an_insert_and_a_delete_have_one_side(shared):
    created, deleted = {"title": [None, "a"]}, {"title": ["a", None]}
    shared.load(jsonl(ROW | {"op": "c", "changes": created}, ROW | {"op": "d", "changes": deleted}))
    assert shared.entries(VALUES) == [(None, {"title": "a"}), ({"title": "a"}, None)]


@pytest.mark.parametrize(
    "changes",
    [
        5,
        [{"before": 1, "after": 2}],
        [{"field": "n", "was": 1, "is": 2}],
        [{"field": "n", "old": 1, "value": 2}],
        {"n": [1, 2, 3]},
    ],
    ids=str,
)
def test_changes_of_no_known_shape(shared, changes):
    assert "line 1: " in shared.refusal(jsonl(ROW | {"changes": changes}))


def test_only_the_record(shared):
    record = {"id": 3, "title": "a"}
    rows = [ROW | {"op": op, "record_id": None, "doc": record} for op in "cud"]
    shared.load(jsonl(*rows), "--map=values=doc")
    assert shared.entries(f"record_id, {VALUES}") == [
        ("3", None, record),
        ("3", None, record),
        ("3", record, None),
    ]


def test_paths_constants_events_and_the_rest_as_metadata(shared):
    line = {
        "time": LONG_AGO,
        "type": "Login",
        "user": {"name": "ann", "plan": "gold"},
        "a.b": "r-1",
        "tries": 2,
    }
    fields = mapped(at="time", op="type", actor="user.name", request_id="a.b", metadata="*")
    shared.load(jsonl(line), *fields, "--op=login=event", "--set=tenant=acme")
    ((op, action, *context, metadata),) = shared.entries(
        "op, action, actor, request_id, tenant, metadata"
    )
    assert (op, action.lower(), *context) == ("EVENT", "login", "ann", "r-1", "acme")
    assert (metadata["tries"], metadata["user"]["plan"], "time" in metadata) == (2, "gold", False)


def test_a_column_named_action_that_holds_the_op(shared):
    shared.load(f"at,action,table_name\n{LONG_AGO},update,posts\n", "--map=op=action")
    assert shared.entries("op, action") == [("UPDATE", None)]


@pytest.mark.parametrize("contents", [jsonl(ROW), f"at,op,table_name\n{LONG_AGO},i,posts\n"])
def test_a_mistyped_column_is_refused(shared, contents):
    assert "autor" in shared.refusal(contents, "--map=actor=autor")


def test_a_query(shared):
    query = f"SELECT g AS id, '{LONG_AGO}' AS at, 'i' AS op FROM generate_series(1, 3) g;"
    shared.run("import", "--query", query, "--source", shared.source, "--set=table_name=posts")
    assert shared.entries("source_id") == [("1",), ("2",), ("3",)]


def test_a_query_with_two_columns_of_one_name(shared):
    query = "SELECT 1 AS id, now() AS at, 'i' AS op, 'posts' AS table_name, 2 AS id"
    assert "two columns" in shared.failure("import", "--query", query, "--source", shared.source)


def test_hidden_columns_are_neither_stored_nor_shown(log):
    log.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    contents = jsonl(ROW | {"changes": {"title": ["SECRET", "SECRET 2"]}})
    assert "SECRET" not in log.load(contents, "--dry-run").out
    log.load(contents)
    assert log.entries(VALUES) == [({"title": "[redacted]"},) * 2]


def test_a_column_that_a_path_reads_is_not_called_unused(log):
    log.write("log.jsonl", jsonl(ROW | {"user": {"name": "ann", "plan": "gold"}, "tries": 2}))
    result = log.run("import", "--source=old", "--map=actor=user.name", "log.jsonl")
    assert "Not imported: tries, the rest of user." in result.err


def test_an_id_that_a_spreadsheet_gave_a_fraction(shared):
    for spelling in ["101", "101.0"]:
        shared.load(f"id,at,op,table_name\n{spelling},{LONG_AGO},update,posts\n")
    assert shared.entries("source_id") == [("101",)]
