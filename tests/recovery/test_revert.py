"""`audit.revert`: what it chooses, what it lists, and when it refuses."""

import pytest

from growth.helpers import close_segment, prune
from importing.helpers import bring
from past.helpers import log_size, now, rows
from recovery.helpers import ITEMS, by, call, last, revert, skipped
from support import refused

pytestmark = [pytest.mark.extension_only("reverting"), pytest.mark.usefixtures("items")]


def prices(app):
    return app.column("SELECT price FROM items ORDER BY id")


def test_it_undoes_all_that_matches_newest_first_in_one_transaction(app):
    by(app, "bad", "UPDATE items SET price = 0 WHERE id = 1")
    by(app, "good", "UPDATE items SET name = 'kept' WHERE id = 1")
    by(app, "bad", "DELETE FROM items WHERE id = 2; INSERT INTO items VALUES (4, 'd', 40)")
    first, second, third = (seq for (seq,) in app.writes("seq", "actor = 'bad'"))
    app.run("SET audit.actor = 'ann'")
    listed = revert(app, actor="bad")
    assert [(row.seq, row.table_name, row.record_id, row.conflict) for row in listed] == [
        (third, "public.items", "4", None),
        (second, "public.items", "2", None),
        (first, "public.items", "1", None),
    ]
    assert rows(app, "items") == [(1, "kept", 10), *ITEMS[1:]]
    assert app.writes("tx, (extra ->> 'reverts')::bigint", "actor = 'ann'") == [
        (last(app, "tx"), seq) for seq in (third, second, first)
    ]


def test_the_listed_statements_do_the_same(app):
    by(app, "bad", "UPDATE items SET name = 'x', id = id + 10 WHERE id < 3; TRUNCATE items")
    by(app, "bad", "INSERT INTO items VALUES (1, 'it''s', NULL)")
    for row in revert(app, actor="bad", dry_run=True):
        app.run(row.undo)
    assert rows(app, "items") == ITEMS


@pytest.mark.parametrize(
    "arguments", [{}, {"dry_run": True}, {"max_rows": 5, "skip_conflicts": True}, {"actor": None}]
)
def test_it_needs_a_filter(app, arguments):
    with refused("22023", "filter"):
        revert(app, **arguments)


@pytest.mark.parametrize("arguments", [{"actor": "nobody"}, {"actor": ""}, {"txs": []}])
def test_a_filter_that_matches_nothing_does_nothing(app, arguments):
    app.run("UPDATE items SET price = 0")
    assert revert(app, **arguments) == []
    assert prices(app) == [0, 0, 0]


@pytest.mark.parametrize("name", ["actor", "tenant", "request_id"])
def test_it_chooses_by_context(app, name):
    for id, value in [(1, "x"), (2, "X"), (3, "")]:
        app.run(f"SET LOCAL audit.{name} = '{value}'; UPDATE items SET price = 0 WHERE id = {id}")
    revert(app, **{name: "x"})
    assert prices(app) == [10, 0, 0]


def test_it_chooses_by_role(db, app):
    job = db.role("job")
    app.run(f"GRANT ALL ON items TO {job}; UPDATE items SET price = 0 WHERE id = 1")
    db.connect(job).run("UPDATE items SET price = 0 WHERE id = 2")
    revert(app, db_role=job)
    assert prices(app) == [0, 20, 30]


def test_since_takes_in_an_entrys_own_time_and_until_leaves_it_out(app):
    for id in (1, 2, 3):
        app.run("UPDATE items SET price = 0 WHERE id = %s", id)
    _, (second,), (third,) = app.writes("at")
    assert revert(app, since=second, until=second) == []
    with refused("22023"):
        revert(app, since=third, until=second)
    revert(app, since=second, until=third)
    assert prices(app) == [0, 20, 0]


def test_filters_narrow_one_another(app):
    app.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    txs = [
        by(
            app,
            actor,
            f"UPDATE items SET price = 0 WHERE id = {id}; INSERT INTO tags VALUES ({id})",
        )
        for id, actor in [(1, "bad"), (2, "good"), (3, "bad")]
    ]
    revert(app, actor="bad", txs=txs[:2], target="items")
    assert prices(app) == [10, 0, 0]
    assert rows(app, "tags") == [(1,), (2,), (3,)]


def test_a_target_brings_its_entries_from_under_a_former_name(app):
    app.run("UPDATE items SET price = 0")
    app.run("ALTER TABLE items RENAME TO goods")
    app.run("CREATE TABLE items (id int PRIMARY KEY); SELECT audit.enable('items')")
    app.run("INSERT INTO items VALUES (1)")
    revert(app, target="goods", matching='$.op == "UPDATE"')
    assert (rows(app, "goods"), rows(app, "items")) == (ITEMS, [(1,)])


def test_an_unknown_target_or_transaction_is_an_error(app):
    app.run("CREATE TABLE plain (id int)")
    tx = by(app, "bad", "UPDATE items SET price = 0")
    with refused("55000", "never been audited"):
        revert(app, target="plain")
    with refused("P0002"):
        revert(app, txs=[tx, tx + 1000])
    assert prices(app) == [0, 0, 0]


@pytest.mark.parametrize(
    "path",
    [
        "$.new_values.price == 0",
        "$.new_values ? (@.price == 0)",
        "strict $.new_values.price == 0",
        '$.old_values.price > 10 && $.record_id == "2"',
        "exists($.new_values.price ? (@ < 1))",
        "!($.new_values.price > 0)",
    ],
)
def test_matching_is_a_test_or_a_path_that_finds_something(app, path):
    app.run("UPDATE items SET price = abs(id - 2)")
    revert(app, matching=path)
    assert prices(app) == [1, 20, 1]


def test_max_rows_fails_before_anything_is_changed(app):
    by(app, "bad", "UPDATE items SET price = 0")
    for dry_run in (True, False):
        with refused("54000", "max_rows"):
            revert(app, actor="bad", max_rows=2, dry_run=dry_run)
    assert prices(app) == [0, 0, 0]
    assert len(revert(app, actor="bad", max_rows=3)) == 3


def test_only_captured_row_changes_are_chosen(app):
    bring(app, {"table_name": "items", "record_id": 3, "actor": "bad", "new_values": {"id": 3}})
    by(app, "bad", "SELECT audit.record_event('login'), audit.snapshot('items'), audit.mark('m')")
    assert revert(app, actor="bad") == []
    assert rows(app, "items") == ITEMS


def test_a_filter_that_could_reach_pruned_entries_is_refused(app):
    close_segment(app, "SET LOCAL audit.actor = 'bad'; UPDATE items SET price = 0 WHERE id = 1")
    assert prune(app) > 0
    since = now(app)
    by(app, "bad", "UPDATE items SET price = 0 WHERE id = 2")
    with refused("55000", "pruned"):
        revert(app, actor="bad")
    revert(app, actor="bad", since=since)
    assert prices(app) == [0, 20, 30]


@pytest.fixture
def conflict(app):
    by(app, "bad", "UPDATE items SET name = 'x' WHERE id < 3")
    by(app, "bad", "UPDATE items SET price = 0 WHERE id < 3")
    by(app, "good", "UPDATE items SET price = 21 WHERE id = 2")


def test_a_conflict_fails_the_whole_revert(app, conflict):
    with refused("55000", 'record 2 of public.items: column "price"'):
        revert(app, actor="bad")
    assert prices(app) == [0, 21, 30]


def test_skip_conflicts_leaves_the_whole_record_alone(app, conflict):
    listed = revert(app, actor="bad", skip_conflicts=True)
    assert sorted((row.record_id, bool(row.undo), bool(row.conflict)) for row in listed) == (
        [("1", True, False)] * 2 + [("2", False, True)] * 2
    )
    assert rows(app, "items") == [(1, "a", 10), (2, "x", 21), (3, "c", 30)]


@pytest.mark.parametrize("mode", ["READ WRITE", "READ ONLY"])
def test_a_dry_run_lists_conflicts_and_changes_nothing(app, conflict, mode):
    before = log_size(app), rows(app, "items")
    app.run(f"BEGIN {mode}")
    planned = revert(app, actor="bad", dry_run=True)
    app.run("COMMIT")
    assert (log_size(app), rows(app, "items")) == before
    assert skipped(planned) == {("items", "2")}
    assert revert(app, actor="bad", skip_conflicts=True) == planned


def test_a_record_whose_key_changed_is_left_alone_under_all_its_keys(app):
    by(app, "bad", "UPDATE items SET price = 0 WHERE id = 1")
    by(app, "good", "UPDATE items SET price = 11 WHERE id = 1")
    by(app, "bad", "UPDATE items SET id = 9 WHERE id = 1")
    listed = revert(app, actor="bad", skip_conflicts=True)
    assert [row.undo for row in listed] == [None, None]
    assert rows(app, "items") == [*ITEMS[1:], (9, "a", 11)]


@pytest.mark.parametrize(
    ("constraint", "sqlstate"),
    [
        ("UNIQUE (price)", "23505"),
        ("UNIQUE (price) DEFERRABLE INITIALLY DEFERRED", "23505"),
        ("CHECK (id > 1 OR price <> 10)", "23514"),
    ],
)
def test_a_constraint_is_a_conflict_but_for_the_older_functions(app, constraint, sqlstate):
    tx = by(app, "bad", "UPDATE items SET price = -id WHERE id < 3")
    by(app, "good", "UPDATE items SET price = 10 WHERE id = 3")
    app.run(f"ALTER TABLE items ADD CONSTRAINT rule {constraint}")
    with refused(sqlstate):
        call(app, "revert_transaction", tx=tx)
    with refused(sqlstate):
        call(app, "revert_entry", seq=app.writes("seq", "record_id = '1'")[0][0])
    assert skipped(revert(app, actor="bad", dry_run=True)) == {("items", "1")}
    with refused("55000", "rule"):
        revert(app, actor="bad")
    revert(app, actor="bad", skip_conflicts=True)
    assert prices(app) == [-1, 20, 10]


def test_the_older_functions_keep_their_four_columns(app):
    tx = by(app, "bad", "UPDATE items SET price = 0 WHERE id = 1")
    listed = [(last(app), "public.items", "1", "UPDATE public.items SET price = 10 WHERE id = 1;")]
    assert call(app, "revert_transaction", tx=tx, dry_run=True) == listed
    assert call(app, "revert_entry", seq=last(app)) == listed


def test_a_revert_goes_with_the_callers_transaction(app):
    app.run("BEGIN; SET LOCAL audit.actor = 'bad'; UPDATE items SET price = 0; SAVEPOINT s")
    revert(app, actor="bad")
    assert rows(app, "items") == ITEMS
    app.run("ROLLBACK TO s; COMMIT")
    assert prices(app) == [0, 0, 0]
    assert app.writes("extra") == [(None,)] * 3


def test_a_revert_that_brought_back_a_key_and_a_family_is_reverted(app):
    app.run("""
        CREATE TABLE parts (id int PRIMARY KEY, item int REFERENCES items ON DELETE CASCADE, n int);
        INSERT INTO parts VALUES (1, 1, 0);
        SELECT audit.enable('parts');
    """)
    by(app, "bad", "DELETE FROM items WHERE id = 2; INSERT INTO items VALUES (2, 'x', 0)")
    by(app, "bad", "UPDATE parts SET n = 1; DELETE FROM items WHERE id = 1")
    revert(app, actor="bad")
    assert (rows(app, "items"), rows(app, "parts")) == (ITEMS, [(1, 1, 0)])
    revert(app, txs=[last(app, "tx")])
    assert (rows(app, "items"), rows(app, "parts")) == ([(2, "x", 0), ITEMS[2]], [])
