"""What the old log did not record stays unknown."""

import pytest

from importing.helpers import ROW, jsonl

UPDATE = ROW | {"op": "update", "record_id": 1}
VALUES = "old_values, new_values"
CHANGED = "ARRAY(SELECT field FROM audit.changes(audit_log))"
WHOLE = {"id": 1, "title": "a", "n": 0}


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        ([{"field": "n", "after": 1}], {}, {"n": 1}),
        ([{"field": "n", "before": 1}], {"n": 1}, {}),
        ({"n": {"new": 1}}, {}, {"n": 1}),
    ],
    ids=str,
)
def test_a_missing_side_is_neither_null_nor_a_change(shared, change, old, new):
    shared.load(jsonl(UPDATE | {"changes": change}))
    assert shared.entries(f"{VALUES}, {CHANGED}") == [(old, new, [])]


def test_a_null_side_is_a_change(shared):
    shared.load(jsonl(UPDATE | {"changes": {"n": [None, 1]}}))
    assert shared.entries(CHANGED) == [(["n"],)]


@pytest.mark.parametrize("side", ["old_values", "new_values"])
def test_an_update_with_one_row_changes_nothing_known(shared, side):
    shared.load(jsonl(UPDATE | {side: WHOLE}))
    assert shared.entries(CHANGED) == [([],)]


def test_the_new_side_is_not_filled_in_from_the_old(shared):
    shared.load(jsonl(UPDATE | {"old_values": WHOLE, "changes": {"n": [0, 1]}}))
    assert shared.entries(f"{VALUES}, {CHANGED}") == [(WHOLE, {"n": 1}, ["n"])]


@pytest.mark.parametrize("placeholder", ["__debezium_unavailable_value", "unchanged-toast-datum"])
def test_a_placeholder_is_no_value(shared, placeholder):
    row = {"old_values": WHOLE, "new_values": WHOLE | {"title": placeholder, "n": 1}}
    told = shared.load(jsonl(UPDATE | row, UPDATE | row)).err
    assert shared.entries(f"new_values, {CHANGED}") == [({"id": 1, "n": 1}, ["n"])] * 2
    assert told.count("posts.title") == 1


def test_text_that_only_mentions_a_placeholder_stays(shared):
    values = [{"title": "see unchanged-toast-datum"}, {"title": "[REDACTED]"}]
    shared.load(jsonl(*(UPDATE | {"values": each} for each in values)))
    assert shared.entries("new_values") == [(each,) for each in values]


@pytest.mark.parametrize(
    "change",
    [[{"field": "title", "before": "a"}], "---\ntitle:\n- a\n- !ruby/object:Name\n  first: b\n"],
    ids=["missing side", "ruby object"],
)
def test_a_field_that_changed_to_something_unknown_does_not_stay_as_it_was(owner, change):
    owner.load(jsonl(UPDATE | {"old_values": WHOLE, "changes": change}))
    assert owner.sql.rows("SELECT * FROM audit.versions(NULL::posts, 1)") == []
