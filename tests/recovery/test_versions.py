"""`audit.versions` and `audit.restore`: one record's whole rows, and going back to one."""

import pytest

from importing.helpers import bring
from past.helpers import log_size, rows
from recovery.helpers import ITEMS, by, last, restore, revert, skipped
from support import refused

pytestmark = pytest.mark.usefixtures("items")


def versions(app, key="1", table="items"):
    return app.rows(f"SELECT op, version::text FROM audit.versions(NULL::{table}, {key})")


def change(app, assignments):
    app.run(f"UPDATE items SET {assignments} WHERE id = 1")
    return last(app)


def test_a_row_that_is_older_than_the_log_has_whole_versions(app):
    by(app, "ann", "UPDATE items SET price = 11 WHERE id = 1")
    by(app, "bob", "UPDATE items SET name = 'x' WHERE id = 1; DELETE FROM items WHERE id = 1")
    by(app, "ann", "INSERT INTO items VALUES (1, 'again', NULL)")
    assert versions(app) == [
        ("UPDATE", "(1,a,11)"),
        ("UPDATE", "(1,x,11)"),
        ("DELETE", None),
        ("INSERT", "(1,again,)"),
    ]
    assert app.rows("SELECT seq, at, actor FROM audit.versions(NULL::items, 1)") == app.writes(
        "seq, at, actor"
    )
    assert versions(app, 2) == versions(app, 99) == []


def test_versions_follow_a_change_of_key(app):
    change(app, "price = 11")
    change(app, "id = 9")
    app.run("UPDATE items SET name = 'x' WHERE id = 9")
    assert [row for _, row in versions(app, 9)] == ["(1,a,11)", "(9,a,11)", "(9,x,11)"]


def test_versions_have_todays_columns(app):
    change(app, "price = 11")
    app.run("ALTER TABLE items RENAME price TO cost; ALTER TABLE items ADD note text")
    change(app, "note = 'new', cost = 12")
    assert [row for _, row in versions(app)] == ["(1,a,11,)", "(1,a,12,new)"]


def test_versions_of_a_record_with_two_key_columns_in_a_partition(app):
    app.run("""
        CREATE TABLE stock (shop text, item int, n int, PRIMARY KEY (shop, item))
            PARTITION BY LIST (shop);
        CREATE TABLE rest PARTITION OF stock DEFAULT;
        SELECT audit.enable('stock');
        INSERT INTO stock VALUES ('north', 1, 5), ('south', 1, 6);
        UPDATE stock SET n = 0;
        TRUNCATE stock;
    """)
    assert versions(app, "'north', 1", "stock") == [
        ("INSERT", "(north,1,5)"),
        ("UPDATE", "(north,1,0)"),
        ("TRUNCATE", None),
    ]
    restore(app, app.writes("seq")[1][0])
    assert rows(app, "stock") == [("south", 1, 6)]


def test_hidden_values_are_null_in_versions(app):
    app.run("SELECT audit.enable('items', redact => '{name}')")
    change(app, "price = 11")
    change(app, "name = 'secret'")
    assert [row for _, row in versions(app)] == ["(1,,11)"] * 2
    assert any("name" in notice for notice in app.notices)


def test_imported_entries_are_left_out_with_a_notice(app):
    bring(app, {"table_name": "items", "record_id": 1, "new_values": {"id": 1, "price": 1}})
    imported = app.value("SELECT seq FROM audit.audit_log WHERE source = 'old' AND op = 'INSERT'")
    change(app, "price = 11")
    assert versions(app) == [("UPDATE", "(1,a,11)")]
    assert any(notice.startswith("NOTICE") and "imported" in notice for notice in app.notices)
    with refused("55000", "imported"):
        restore(app, imported)


def test_nothing_is_guessed_across_a_gap(app):
    early = change(app, "price = 11")
    app.run("SELECT audit.disable('items')")
    change(app, "name = 'unseen'")
    app.run("SELECT audit.enable('items')")
    late = change(app, "price = 12")
    change(app, "price = 13")
    with refused("55000"):
        versions(app)
    with refused("55000"):
        restore(app, early)
    restore(app, late)
    assert rows(app, "items")[0] == (1, "unseen", 12)


def test_restore_goes_to_each_version_in_any_order(app):
    seqs = [change(app, it) for it in ("price = 11", "name = 'x'", "name = NULL, price = 12")]
    kept = dict(zip(seqs, [(1, "a", 11), (1, "x", 11), (1, None, 12)], strict=True))
    for seq in (seqs[0], seqs[2], seqs[1], seqs[0]):
        restore(app, seq)
        assert rows(app, "items") == [kept[seq], *ITEMS[1:]]


@pytest.mark.parametrize("removal", ["DELETE FROM items", "TRUNCATE items"])
def test_restore_brings_a_row_back_as_it_was_then_or_last(app, removal):
    first = change(app, "price = 11")
    change(app, "name = 'x'")
    app.run(removal)
    removed = app.writes("seq", "record_id = '1'")[-1][0]
    restore(app, first)
    assert rows(app, "items") == [(1, "a", 11)]
    restore(app, removed)
    assert rows(app, "items") == [(1, "x", 11)]


def test_restore_takes_a_snapshot_entry(app):
    app.run("SELECT audit.snapshot('items')")
    seq = app.value("SELECT seq FROM audit.history('items', 1)")
    change(app, "price = 0")
    restore(app, seq)
    assert rows(app, "items") == ITEMS


def test_restore_takes_a_row_back_to_its_former_key(app):
    seq = change(app, "price = 11")
    change(app, "id = 9, price = 0")
    restore(app, seq)
    assert rows(app, "items") == [(1, "a", 11), *ITEMS[1:]]


def test_restore_does_not_overwrite_another_row_that_took_the_former_key(app):
    seq = change(app, "price = 11")
    change(app, "id = 9")
    app.run("INSERT INTO items VALUES (1, 'other', 0)")
    with refused("55000"):
        restore(app, seq)


def test_a_dry_run_and_a_restore_to_the_present_write_nothing(app):
    first, second = change(app, "price = 11"), change(app, "price = 12")
    size = log_size(app)
    planned = restore(app, first, dry_run=True)
    restore(app, second)
    assert log_size(app) == size
    undo = "UPDATE public.items SET price = 11 WHERE id = 1;"
    assert restore(app, first) == planned == [(first, "public.items", "1", undo, None)]


def test_a_restore_is_an_ordinary_write(app):
    first, bad = change(app, "price = 11"), change(app, "price = 0")
    restore(app, first)
    assert last(app, "extra") is None
    with refused("55000", '"price"'):
        revert(app, txs=[bad])


def test_hidden_and_left_columns_keep_their_present_values(app):
    app.run("ALTER TABLE items ADD password text")
    seq = change(app, "password = 'old'")
    change(app, "password = 'new', name = 'x', price = 0")
    restore(app, seq, leave=["price"])
    assert rows(app, "items")[0] == (1, "a", 0, "new")


def test_a_deleted_rows_hidden_column_needs_fill(app):
    app.run("ALTER TABLE items ADD password text DEFAULT 'old'")
    app.run("DELETE FROM items WHERE id = 1")
    seq = last(app)
    with refused("55000", "password"):
        restore(app, seq)
    assert skipped(restore(app, seq, dry_run=True)) == {("items", "1")}
    restore(app, seq, fill={"password": "reset"})
    assert rows(app, "items")[0] == (1, "a", 10, "reset")


def test_a_constraint_is_a_conflict(app):
    seq = change(app, "price = 11")
    change(app, "price = 12")
    app.run("UPDATE items SET price = 11 WHERE id = 2")
    app.run("ALTER TABLE items ADD UNIQUE (price)")
    assert skipped(restore(app, seq, dry_run=True)) == {("items", "1")}
    with refused("55000", "items_price_key"):
        restore(app, seq)


def test_a_deleted_row_that_may_have_had_unaudited_children_needs_leave(app):
    app.run("CREATE TABLE likes (item int REFERENCES items ON DELETE CASCADE)")
    app.run("DELETE FROM items WHERE id = 1")
    with refused("55000", "public.likes"):
        restore(app, last(app))
    restore(app, last(app), leave=["likes"])
    assert rows(app, "items") == ITEMS


def test_restore_needs_an_entry_of_a_record(app):
    with refused("P0002"):
        restore(app, 10**9)
    with refused("55000", "not a change to a row"):
        restore(app, app.value("SELECT audit.mark('m')"))
    app.run("CREATE TABLE visits (n int); SELECT audit.enable('visits')")
    app.run("INSERT INTO visits VALUES (1)")
    with refused("55000", "no key"):
        restore(app, last(app))
