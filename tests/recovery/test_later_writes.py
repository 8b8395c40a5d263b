"""Which later writes stand in a revert's way."""

import pytest
from psycopg.types.json import Jsonb

from past.helpers import rows
from recovery.helpers import ITEMS, by, call, last, revert, skipped
from support import refused

pytestmark = [pytest.mark.extension_only("reverting"), pytest.mark.usefixtures("items")]


@pytest.fixture(params=["revert", "revert_transaction", "revert_entry"])
def undo(app, request):
    """Undoes a transaction of one entry, whose `tx` is that entry's `seq`."""

    def run(tx):
        name = {"revert": "txs", "revert_transaction": "tx", "revert_entry": "seq"}[request.param]
        call(app, request.param, **{name: [tx] if name == "txs" else tx})
        return last(app, "tx")

    return run


def set_price(app, price):
    return by(app, "someone", f"UPDATE items SET price = {price} WHERE id = 1")


def test_a_field_that_came_back_to_the_same_value_is_a_conflict(app, undo):
    bad = set_price(app, 0)
    set_price(app, 5)
    set_price(app, 0)
    with refused("55000", '"price"'):
        undo(bad)


def test_a_row_that_was_deleted_and_made_again_is_a_conflict(app, undo):
    bad = set_price(app, 0)
    app.run("DELETE FROM items WHERE id = 1")
    app.run("INSERT INTO items VALUES (1, 'a', 0)")
    with refused("55000"):
        undo(bad)


def test_a_write_that_was_undone_is_no_conflict_until_it_is_redone(app, undo):
    bad = set_price(app, 0)
    redoing = undo(undo(set_price(app, 5)))
    with refused("55000"):
        undo(bad)
    undo(redoing)
    undo(bad)
    assert rows(app, "items") == ITEMS


def test_a_write_that_was_rolled_back_is_no_conflict(app, undo):
    bad = set_price(app, 0)
    app.run("BEGIN; UPDATE items SET price = 5; ROLLBACK")
    undo(bad)
    assert rows(app, "items") == ITEMS


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE items SET price = 0 WHERE id = 1",
        "UPDATE items SET id = 9 WHERE id = 1",
        "INSERT INTO items VALUES (4, 'd', 0)",
        "DELETE FROM items WHERE id = 1",
    ],
)
def test_undoing_twice_is_a_conflict_unless_it_was_redone(app, undo, change):
    bad = by(app, "bad", change)
    undoing = undo(bad)
    with refused("55000", "undone already"):
        undo(bad)
    undo(undoing)
    undo(bad)
    assert rows(app, "items") == ITEMS


def test_undoing_twice_is_a_conflict_without_a_key_too(app, undo):
    app.run("CREATE TABLE visits (page text); SELECT audit.enable('visits')")
    app.run("INSERT INTO visits VALUES ('home')")
    bad = by(app, "bad", "DELETE FROM visits")
    undo(bad)
    with refused("55000", "undone already"):
        undo(bad)
    assert rows(app, "visits") == [("home",)]


def test_undoing_twice_is_a_conflict_for_a_relative_number_too(app):
    set_price(app, 0)
    revert(app, actor="someone", relative=["price"])
    with refused("55000", "undone already"):
        revert(app, actor="someone", relative=["price"])
    assert rows(app, "items") == ITEMS


def test_a_second_revert_skips_what_the_first_has_undone(app):
    by(app, "bad", "UPDATE items SET price = 0 WHERE id < 3")
    good = by(app, "good", "UPDATE items SET price = 5 WHERE id = 2")
    assert skipped(revert(app, actor="bad", skip_conflicts=True)) == {("items", "2")}
    revert(app, txs=[good])
    assert skipped(revert(app, actor="bad", skip_conflicts=True)) == {("items", "1")}
    assert rows(app, "items") == ITEMS


def test_a_good_write_between_two_bad_ones_is_a_conflict(app):
    for actor, price in [("bad", 0), ("good", 5), ("good", 0), ("bad", 1)]:
        by(app, actor, f"UPDATE items SET price = {price} WHERE id = 1")
    with refused("55000", '"price"'):
        revert(app, actor="bad")


def test_a_write_by_a_transaction_that_began_earlier_is_a_conflict(db, app, undo):
    other = db.connect(app.info.user)
    other.run("BEGIN; UPDATE items SET price = 0 WHERE id = 3")
    bad = set_price(app, 0)
    other.run("UPDATE items SET price = 5 WHERE id = 1; UPDATE items SET price = 0; COMMIT")
    with refused("55000", '"price"'):
        undo(bad)


def test_an_inserted_row_that_was_written_since_is_not_deleted(app, undo):
    bad = by(app, "bad", "INSERT INTO items VALUES (4, 'd', 0)")
    app.run("UPDATE items SET name = 'e' WHERE id = 4; UPDATE items SET name = 'd' WHERE id = 4")
    with refused("55000", '"name"'):
        undo(bad)


def write_documents(app, kind, first, bad, *later):
    app.run(f"CREATE TABLE docs (id int PRIMARY KEY, doc {kind}); SELECT audit.enable('docs')")
    app.run("INSERT INTO docs VALUES (1, %s)", Jsonb(first))
    for document in (bad, *later):
        app.run("UPDATE docs SET doc = %s", Jsonb(document))
    return app.writes("tx")[1][0]


@pytest.mark.parametrize("kind", ["jsonb", "json"])
@pytest.mark.parametrize(
    ("first", "bad", "good", "mended"),
    [
        ({"a": 1, "b": 1}, {"a": 0, "b": 1}, {"a": 0, "b": 2}, {"a": 1, "b": 2}),
        ({"a": 1}, {}, {"b": None}, {"a": 1, "b": None}),
        ({"b": 1}, {"a": 0, "b": 1}, {"a": 0}, {}),
        ({"o": {"a": None}}, {"o": {"a": 0}}, {"o": {"a": 0, "b": 2}}, {"o": {"a": None, "b": 2}}),
        ({"a": 1}, {"a": 0}, {"a": 0, "a.b": 2, "": 3}, {"a": 1, "a.b": 2, "": 3}),
    ],
)
def test_a_write_to_another_json_member_stays(app, kind, first, bad, good, mended):
    revert(app, txs=[write_documents(app, kind, first, bad, good)])
    assert app.value("SELECT doc FROM docs") == mended


@pytest.mark.parametrize(
    "documents",
    [
        [{"a": 1}, {"a": 0}, {"a": 2}],
        [{"a": 1}, {"a": 0}, {"a": 2}, {"a": 0}],
        [{"a": 1}, {"a": 0}, {}],
        [{}, {"o": {}}, {"o": {"b": 2}}],
        [{"o": {"a": 1}}, {"o": {"a": 0}}, {"o": 5}],
        [{"list": [1, 1]}, {"list": [0, 1]}, {"list": [0, 2]}],
        [{"a": 1}, {"a": 0}, None],
    ],
)
def test_a_write_to_the_same_json_member_is_a_conflict(app, documents):
    bad = write_documents(app, "jsonb", *documents)
    with refused("55000", '"doc"'):
        revert(app, txs=[bad])


def test_other_members_of_a_partly_hidden_document_are_not_overwritten(app):
    app.run("""
        CREATE TABLE docs (id int PRIMARY KEY, doc jsonb);
        INSERT INTO docs VALUES (1, '{"pin": 1234, "a": 1}');
        SELECT audit.enable('docs', redact => '{doc.pin}');
    """)
    by(app, "bad", """UPDATE docs SET doc = doc || '{"a": 0}'""")
    revert(app, actor="bad", skip_conflicts=True)
    assert app.value("SELECT doc -> 'pin' FROM docs") == 1234
