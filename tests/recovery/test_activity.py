"""`enable(parent => ...)` and `audit.activity`."""

import pytest

from support import refused


@pytest.fixture(autouse=True)
def notes(app, items):
    app.run("""
        CREATE TABLE notes (
            id int PRIMARY KEY, item int REFERENCES items ON DELETE CASCADE ON UPDATE CASCADE,
            body text);
        SELECT audit.enable('notes', parent => 'item');
    """)


def activity(app, key, table="items"):
    entry = "concat_ws(' ', op, substr(table_name, 8), record_id)"
    return app.column(f"SELECT {entry} FROM audit.activity('{table}', {key})")


def test_a_record_with_its_children_past_and_present(app):
    app.run("INSERT INTO notes VALUES (7, 1, 'x'), (8, 2, 'x'), (9, NULL, 'x')")
    app.run("UPDATE items SET price = 0; UPDATE notes SET body = 'y'")
    app.run("DELETE FROM items WHERE id = 1")
    app.run("TRUNCATE notes")
    changes = ["INSERT notes {1}", "UPDATE items {0}", "UPDATE notes {1}"]
    assert activity(app, 1) == [
        it.format(1, 7) for it in [*changes, "DELETE items 1", "DELETE notes 7"]
    ]
    assert activity(app, 2) == [it.format(2, 8) for it in [*changes, "TRUNCATE notes 8"]]
    assert activity(app, 99) == []


def test_a_child_that_moves_is_in_both_parents_activity_while_it_is_theirs(app):
    app.run("INSERT INTO notes VALUES (7, 1, 'x')")
    for change in ("item = 2", "body = 'y'", "item = NULL", "body = 'z'"):
        app.run(f"UPDATE notes SET {change}")
    assert [extra for (extra,) in app.writes("extra")] == [
        {"parent": "1"},
        {"parent": "2", "former_parent": "1"},
        {"parent": "2"},
        {"former_parent": "2"},
        None,
    ]
    assert activity(app, 1) == ["INSERT notes 7", "UPDATE notes 7"]
    assert activity(app, 2) == ["UPDATE notes 7"] * 3


def test_another_tables_record_with_the_same_key_has_its_own_children(app):
    app.run("""
        CREATE TABLE replies (id int PRIMARY KEY, note int REFERENCES notes);
        SELECT audit.enable('replies', parent => 'note');
        INSERT INTO notes VALUES (1, 1);
        INSERT INTO replies VALUES (5, 1);
    """)
    assert activity(app, 1) == ["INSERT notes 1"]
    assert activity(app, 1, "notes") == ["INSERT notes 1", "INSERT replies 5"]


def test_children_follow_their_parents_change_of_key(app):
    app.run("INSERT INTO notes VALUES (7, 1)")
    app.run("UPDATE items SET id = 9 WHERE id = 1")
    app.run("INSERT INTO items VALUES (1); INSERT INTO notes VALUES (8, 1)")
    assert activity(app, 9) == ["INSERT notes 7", "UPDATE items 9", "UPDATE notes 7"]


def test_a_former_key_brings_no_children_of_an_earlier_holder(app):
    app.run("INSERT INTO notes VALUES (7, 1)")
    app.run("UPDATE items SET id = 8 WHERE id = 1")
    app.run("INSERT INTO items VALUES (1)")
    app.run("UPDATE items SET id = 9 WHERE id = 1")
    assert [entry for entry in activity(app, 9) if "notes" in entry] == []


def test_renaming_the_child_and_its_column_loses_nothing(app):
    app.run("INSERT INTO notes VALUES (7, 1)")
    app.run("ALTER TABLE notes RENAME item TO about; ALTER TABLE notes RENAME TO remarks")
    app.run("SELECT audit.rotate()")
    app.run("UPDATE remarks SET body = 'y'")
    assert activity(app, 1) == ["INSERT notes 7", "UPDATE remarks 7"]
    assert app.rows("SELECT table_name, parent FROM audit.status") == [
        ("public.items", None),
        ("public.remarks", "about"),
    ]


def test_children_are_not_silently_left_out_once_their_foreign_key_is_gone(app):
    app.run("INSERT INTO notes VALUES (7, 1)")
    app.run("ALTER TABLE notes DROP CONSTRAINT notes_item_fkey")
    assert activity(app, 1) == ["INSERT notes 7"] or any("notes" in it for it in app.notices)


def test_a_partitioned_child_whose_column_has_another_type(app):
    app.run("""
        CREATE TABLE bids (id int PRIMARY KEY, item bigint REFERENCES items) PARTITION BY HASH (id);
        CREATE TABLE all_bids PARTITION OF bids FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        SELECT audit.enable('bids', parent => 'item');
        INSERT INTO bids VALUES (5, 1);
    """)
    assert activity(app, 1) == ["INSERT bids 5"]


def test_entries_from_before_the_option_are_left_out_with_a_notice(app):
    app.run("CREATE TABLE bids (id int PRIMARY KEY, item int REFERENCES items)")
    app.run("SELECT audit.enable('bids'); INSERT INTO bids VALUES (5, 1)")
    app.run("SELECT audit.enable('bids', parent => 'item')")
    app.run("INSERT INTO bids VALUES (6, 1)")
    assert activity(app, 1) == ["INSERT bids 6"]
    assert any(notice.startswith("NOTICE") and "public.bids" in notice for notice in app.notices)


@pytest.mark.parametrize(
    ("column", "sqlstate"),
    [("nothing", "42703"), ("plain", "22023"), ("name", "22023"), ("half", "22023")],
)
def test_a_parent_is_a_one_column_foreign_key_to_a_key(app, column, sqlstate):
    app.run("""
        ALTER TABLE items ADD UNIQUE (name), ADD UNIQUE (id, price);
        ALTER TABLE notes ADD plain int, ADD name text REFERENCES items (name), ADD half int,
            ADD FOREIGN KEY (half, plain) REFERENCES items (id, price);
    """)
    with refused(sqlstate, column):
        app.run("SELECT audit.enable('notes', parent => %s)", column)


@pytest.fixture
def mails(app):
    app.run("""
        CREATE TABLE people (email text PRIMARY KEY);
        CREATE TABLE mails (id int PRIMARY KEY, sender text REFERENCES people);
        INSERT INTO people VALUES ('ann@example.com'), ('bob@example.com');
        SELECT audit.enable('people'), audit.enable('mails', parent => 'sender');
    """)


def mentions(app, text):
    return app.value("SELECT count(*) FROM audit.audit_log l WHERE strpos(l::text, %s) > 0", text)


@pytest.mark.parametrize(
    "erasure",
    [
        "erase('public.mails', '5', 'asked')",
        "erase('public.mails', '5', 'asked', '{sender}')",
        "erase_column('mails', 'sender', 'asked')",
        "erase_matching('ann@example', 'asked')",
    ],
)
def test_erasing_a_childs_values_erases_its_parents(app, mails, erasure):
    app.run("INSERT INTO mails VALUES (5, 'ann@example.com')")
    app.run("UPDATE mails SET sender = 'bob@example.com'")
    assert mentions(app, "ann@example") == 2
    app.run(f"SELECT audit.{erasure}")
    assert mentions(app, "ann@example") == 0


@pytest.mark.parametrize("option", ["redact", "exclude"])
def test_a_hidden_parent_column_stays_hidden(app, mails, option):
    app.run(f"SELECT audit.enable('mails', {option} => '{{sender}}')")
    app.run("INSERT INTO mails VALUES (5, 'ann@example.com')")
    assert mentions(app, "ann@example") == 0
    assert activity(app, "'ann@example.com'", "people") == ["INSERT mails 5"]


def test_each_segment_has_two_partial_indexes_for_children(app):
    app.run("INSERT INTO notes VALUES (7, 1); SELECT audit.rotate()")
    counts = app.column("""
        SELECT (SELECT count(*) FROM pg_index
                WHERE indrelid = inhrelid AND pg_get_expr(indpred, indrelid) LIKE '%parent%')
        FROM pg_inherits WHERE inhparent = 'audit.audit_log'::regclass
    """)
    assert len(counts) > 1 and set(counts) == {2}
