"""What an UPDATE logs of a column under `patch`. test_patch_readers.py reads it back."""

import json

import pytest

from past.helpers import Copies, assert_reverts, reconcile, write_unseen
from proof.helpers import PERSONAL, assert_intact, sealed, traces
from support import refused

pytestmark = pytest.mark.extension_only("the option patch")

OLD, NEW = {"same": 1, "n": 1}, {"same": 1, "n": 2}
MARK = {"doc": {"patch": True}}
LONG = "x" * 2000
MEMBERS = "FROM generate_series(1, 2500) g"


@pytest.fixture
def app(db):
    app = db.connect(db.role("app", "audit_admin"))
    app.run("""CREATE TABLE docs (id int PRIMARY KEY, org text, doc jsonb, plain jsonb, raw json);
               SELECT audit.enable('docs', patch => '{doc}')""")
    return app


def change(app, old, new, also=""):
    """The UPDATE entry's two sides of the document, and whether they are marked as a patch."""
    texts = [None if value is None else json.dumps(value) for value in (old, new)]
    app.run("DELETE FROM docs")
    app.run("INSERT INTO docs (id, org, doc) VALUES (1, 'acme', %s)", texts[0])
    app.run(f"UPDATE docs SET doc = %s {also}", texts[1])
    columns = "old_values -> 'doc', new_values -> 'doc', old_exact, new_exact"
    old, new, old_exact, new_exact = app.writes(columns, "op = 'UPDATE'")[-1]
    assert (old_exact == MARK) == (new_exact == MARK)
    return old, new, new_exact == MARK


def test_each_side_has_what_differs(app):
    for old, new, *logged in [
        (OLD, NEW, {"n": 1}, {"n": 2}),
        ({"a": OLD, "b": 1}, {"a": NEW, "b": 1}, {"a": {"n": 1}}, {"a": {"n": 2}}),
        ({"a": 1, "gone": OLD}, {"a": 1, "come": None}, {"gone": OLD}, {"come": None}),
        ({"a": OLD}, {"a": 7}, {"a": OLD}, {"a": 7}),
        ({"a": [1, 2], "b": 1}, {"a": [1, 3], "b": 1}, {"a": [1, 2]}, {"a": [1, 3]}),
        ([LONG, OLD], [LONG, NEW], {"1": {"n": 1}}, {"1": {"n": 2}}),
        ({"a": [LONG]}, {"a": [LONG, 1]}, {"a": [LONG]}, {"a": [LONG, 1]}),
    ]:
        assert change(app, old, new) == (*logged, True)
    assert_intact(app)


def test_values_that_are_logged_whole(app):
    for old, new in [(None, OLD), (OLD, None), (7, OLD), (OLD, "x"), (OLD, [1]), ([1, 2], [1, 3])]:
        assert change(app, old, new) == (old, new, False)


@pytest.mark.parametrize(
    ("setup", "also"),
    [
        ("SELECT audit.enable('docs', patch => '{}')", ""),
        ("SELECT audit.enable('docs', full_rows => true)", ""),
        ("SELECT audit.enable('docs', ops => '{update}')", ""),
        ("SELECT audit.enable('docs', redact => '{id}')", ""),
        ("SELECT audit.enable('docs', ignore => '{doc}')", ", org = 'other'"),
        ("SELECT audit.enable('docs', tenant_column => 'org')", ", org = 'other'"),
        ("ALTER TABLE docs DROP CONSTRAINT docs_pkey", ""),
        ("SELECT", ", id = 2"),
    ],
)
def test_where_a_reader_could_not_rebuild_the_document_it_is_whole(app, setup, also):
    app.run(setup)
    assert change(app, OLD, NEW, also) == (OLD, NEW, False)


def test_other_columns_and_other_entries_are_whole(app):
    app.run("INSERT INTO docs (id, doc, plain) VALUES (1, %s, %s)", *[json.dumps(OLD)] * 2)
    app.run("UPDATE docs SET doc = %s, plain = %s", *[json.dumps(NEW)] * 2)
    app.run("DELETE FROM docs")
    sides = "coalesce(new_values, old_values) -> 'doc', coalesce(new_values, old_values) -> 'plain'"
    assert app.writes(sides) == [(OLD, OLD), ({"n": 2}, NEW), (NEW, NEW)]


@pytest.mark.parametrize("hidden", ["doc", "doc.bank.pin"])
def test_what_is_hidden_stays_hidden(sql, app, hidden):
    app.run("SELECT audit.enable('docs', redact => %s)", [hidden])
    change(app, *[{"bank": {"pin": f"{PERSONAL} {n}"}, "n": n} for n in (1, 2)])
    assert traces(sql) == []


def test_a_patch_can_be_erased(sql, app):
    change(app, {"name": f"{PERSONAL} 1"}, {"name": f"{PERSONAL} 2"})
    kept = sealed(app)
    app.run("SELECT audit.erase('docs', '1', 'asked', '{doc}')")
    assert traces(sql) == []
    assert_intact(app, kept)


def test_only_a_jsonb_column_can_be_named(app):
    for column, sqlstate in [("raw", "22023"), ("org", "22023"), ("nothing", "42703")]:
        with refused(sqlstate, column):
            app.run("SELECT audit.enable('docs', patch => %s)", [column])


def test_the_option_follows_its_column(app, new_database):
    app.run("ALTER TABLE docs RENAME doc TO body; SELECT audit.enable('docs', ignore => '{org}')")
    other = new_database().connect()
    other.run("CREATE TABLE docs (id int PRIMARY KEY, org text, body jsonb)")
    for call in app.column("SELECT audit.config_sql()"):
        other.run(call)
    for sql in (app, other):
        assert sql.value("SELECT patch FROM audit.status") == ["body"]


def test_changes_gives_the_paths_even_without_deep(app):
    change(app, {"a": OLD, "b": 1}, {"a": NEW, "b": 1})
    query = "SELECT c.* FROM audit.audit_log l, audit.changes(l, %s) c WHERE op = 'UPDATE'"
    assert app.rows(query, False) == app.rows(query, True) == [("doc.a.n", 1, 2)]


def test_a_document_deeper_than_a_patch_goes(app):
    app.run("INSERT INTO docs (id, doc) VALUES (1, %s)", '{"b": 1, "a": ' * 40 + "1" + "}" * 40)
    copies = Copies(app, "docs")
    for depth in (40, 33, 32, 31):
        path = ",".join("a" * (depth - 1) + "b")
        assert_reverts(app, f"UPDATE docs SET doc = jsonb_set(doc, '{{{path}}}', '2')", "docs")
        copies.keep()
    copies.check()


def test_reconcile_finds_a_write_that_was_not_seen(sql, app):
    change(app, OLD, NEW)
    write_unseen(sql, "docs", """UPDATE docs SET doc = doc || '{"same": 9}'""")
    assert reconcile(app, "docs") == [("1", "doc", NEW, NEW | {"same": 9})]


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (f"SELECT jsonb_object_agg('key' || g, md5(g::text)) {MEMBERS}", "{key77}"),
        (f"SELECT jsonb_agg(jsonb_build_object('text', md5(g::text))) {MEMBERS}", "{77,text}"),
    ],
    ids=["object", "array"],
)
def test_one_member_of_100_kb_adds_at_most_600_bytes(app, document, path):
    app.run(f"INSERT INTO docs (id, doc) VALUES (1, ({document}))")
    assert app.value("SELECT length(doc::text) FROM docs") > 100_000
    size = "SELECT bytes FROM audit.storage WHERE table_name = 'public.docs'"
    before = app.value(size)
    for n in range(5):
        app.run("UPDATE docs SET doc = jsonb_set(doc, %s, to_jsonb(md5(%s)))", path, str(n))
    assert (app.value(size) - before) / 5 <= 600
