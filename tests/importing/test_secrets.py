"""A hidden column is hidden wherever an imported entry holds it."""

import json

import pytest

from cli.helpers import parse
from importing.helpers import ROW, bring, imported, jsonl, secrets

USER = ROW | {"op": "update", "table_name": "users", "record_id": 1}
COPY = {"id": 1, "name": "ann", "dx": "SECRET", "note": "SECRET", "prefs": {"bank": "SECRET"}}
SHOWN = {"id": 1, "name": "ann", "dx": "[redacted]", "prefs": {"bank": "[redacted]"}}
PLACES = {
    "in an object": {"user": COPY},
    "in arrays": {"rows": [[COPY]]},
    "in another spelling": {"user": {"DX": "SECRET", "Note": ["SECRET"]}},
    "in JSON text": {"user": json.dumps(COPY)},
    "in JSON text twice": {"user": json.dumps({"row": json.dumps(COPY)})},
    "in indented JSON text": {"user": f"\n  {json.dumps(COPY)}"},
    "in YAML text": {"user": "---\ndx: SECRET\n"},
    "in Python's text": {"user": repr(COPY)},
    "in text under a name with a space": {"user": json.dumps({"Home Address": "SECRET"})},
    "as a pair": {"changes": {"dx": ["SECRET 1", "SECRET 2"]}},
    "as a named change": {"changes": [{"field": "dx", "before": "SECRET", "after": "SECRET"}]},
    "as a named change in capitals": {"changes": [{"FieldName": "dx", "Old": "SECRET"}]},
    "as a named change of an excluded column": {"changes": [{"column": "note", "to": "SECRET"}]},
    "as what looks like a secret": {"params": {"password": "SECRET"}},
}
# In YAML 1.1 these end a line, so `dx` is no part of the name.
BREAKS = {"NEL": "\x85", "LS": "\u2028", "PS": "\u2029"}


@pytest.fixture(scope="module", autouse=True)
def users(module_log):
    module_log.sql.run("""
        CREATE TABLE users (id int PRIMARY KEY, name text, dx text, note text, prefs jsonb,
          home_address text);
        SELECT audit.enable('users', redact => '{dx,prefs.bank,home_address}', exclude => '{note}')
    """)


def stored(log):
    ((text,),) = log.entries("audit_log::text")
    return text


@pytest.mark.parametrize("place", PLACES)
def test_in_metadata_events_and_members_that_are_no_columns(shared, place):
    holder = PLACES[place]
    rows = [
        USER | {"metadata": holder},
        USER | {"old_values": holder, "new_values": holder},
        USER | {"op": "event", "action": "viewed", "new_values": holder, "metadata": holder},
    ]
    assert bring(shared.sql, *rows, source=shared.source) == len(rows)
    assert "SECRET" not in repr(shared.entries("audit_log::text"))


def test_the_rest_of_a_copy_stays(shared):
    metadata = {"user": COPY, "other": '{"name": "ann"}', "words": "dx is a column"}
    bring(shared.sql, USER | {"metadata": metadata}, source=shared.source)
    assert shared.entries("metadata") == [(metadata | {"user": SHOWN},)]


def test_a_path_inside_a_document_that_is_text(shared):
    values = {"prefs": json.dumps(COPY["prefs"])}
    bring(shared.sql, USER | {"new_values": values}, source=shared.source)
    assert "SECRET" not in stored(shared)


@pytest.mark.parametrize("name", BREAKS)
def test_after_a_line_break_of_yaml_1_1(shared, name):
    yaml = f"---\nid: 1\nname: |\n  ann{BREAKS[name]}dx: SECRET\n"
    shared.load(jsonl(USER | {"old_values": yaml}))
    assert shared.entries("old_values -> 'dx'") == [("[redacted]",)]
    assert "SECRET" not in stored(shared)


def test_in_a_ruby_object_that_holds_its_model(shared):
    yaml = "---\nname: !ruby/object:Uploader\n  model:\n    raw:\n    - SECRET\n"
    shared.load(jsonl(USER | {"old_values": yaml}))
    assert shared.entries("old_values") == [({},)]


def test_columns_that_include_leaves_out(owner):
    owner.sql.run("SELECT audit.enable('posts', include => '{id,n}')")
    row = {"id": 1, "title": "SECRET", "n": 1}
    change = {"new_values": row | {"gone": "SECRET"}, "metadata": {"post": row}}
    event = {"op": "event", "action": "viewed", "new_values": row}
    assert "posts.title" in owner.load(jsonl(ROW | change, ROW | event)).out.splitlines()[-1]
    assert secrets(owner.sql) == []


def test_a_hidden_column_that_was_dropped(owner):
    owner.sql.run("SELECT audit.enable('posts', redact => '{title}'); ALTER TABLE posts DROP title")
    bring(owner.sql, {"new_values": {"id": 1, "title": "SECRET"}})
    assert (len(imported(owner.sql, "seq")), secrets(owner.sql)) == (1, [])


def test_a_change_of_a_redacted_value_still_shows(shared):
    rows = [USER | {"old_values": {"dx": "a"}, "new_values": {"dx": new}} for new in "ab"]
    bring(shared.sql, *rows, source=shared.source)
    assert shared.entries("ARRAY(SELECT field FROM audit.changes(audit_log))") == [([],), (["dx"],)]


def test_a_dry_run_shows_none(shared):
    rows = [
        USER | {"new_values": COPY, "metadata": {"user": COPY, "name": COPY}},
        USER | {"op": "event", "action": "listed", "new_values": [COPY]},
        ROW | {"metadata": {"password": "SECRET"}},
    ]
    assert "SECRET" not in repr(shared.load(jsonl(*rows), "--dry-run"))


def test_it_ends_by_naming_the_hidden_columns_that_the_old_log_holds(shared):
    contents = jsonl(USER | {"new_values": COPY | {"home_address": None}})
    held = [f"public.users.{name}" for name in ["dx", "note", "prefs"]]
    for options in [["--dry-run"], [], []]:
        last = shared.load(contents, *options).out.splitlines()[-1]
        assert last == f"{shared.source} still holds values of hidden columns: {', '.join(held)}."
    assert parse(shared.load(contents, "--json").out.splitlines()[-1])["hidden_columns"] == held


def test_the_function_names_them_too_also_for_entries_that_it_leaves_out(shared):
    row = USER | {"new_values": {"dx": "SECRET"}}
    assert bring(shared.sql, row, source=shared.source, until="2000-01-01") == 0
    assert shared.sql.notices[-1].endswith("hidden columns: public.users.dx")


def test_none_is_named_if_it_holds_none(shared):
    values = {"name": "ann", "dx": None, "prefs": {"theme": "dark"}}
    assert "hidden" not in shared.load(jsonl(USER | {"new_values": values})).out
