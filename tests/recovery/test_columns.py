"""Columns that a revert treats in a way of their own: `leave`, `relative`, `fill` and stamps."""

from decimal import Decimal

import pytest

from past.helpers import rows
from recovery.helpers import ITEMS, by, call, last, restore, revert, skipped
from support import refused

pytestmark = [pytest.mark.extension_only("reverting"), pytest.mark.usefixtures("items")]


@pytest.fixture(params=["revert", "revert_transaction", "revert_entry"])
def undo(app, request):
    """Undoes the one entry of the actor `bad`."""

    def run(**options):
        ((seq,),) = app.writes("seq", "actor = 'bad'")
        name = {"revert": "txs", "revert_transaction": "tx", "revert_entry": "seq"}[request.param]
        return call(app, request.param, **{name: [seq] if name == "txs" else seq}, **options)

    return run


@pytest.mark.parametrize("name", ["price", "items.price", "public.items.price"])
def test_a_left_column_is_neither_checked_nor_written(app, undo, name):
    by(app, "bad", "UPDATE items SET name = 'x', price = 0 WHERE id = 1")
    by(app, "good", "UPDATE items SET price = 5 WHERE id = 1")
    undo(leave=[name])
    assert rows(app, "items")[0] == (1, "a", 5)


def test_a_left_column_comes_back_with_its_row(app):
    by(app, "bad", "DELETE FROM items")
    revert(app, actor="bad", leave=["price"])
    assert rows(app, "items") == ITEMS


def test_a_name_with_its_table_means_that_table_only(app):
    app.run("CREATE TABLE offers (LIKE items INCLUDING ALL); INSERT INTO offers TABLE items")
    app.run("SELECT audit.enable('offers')")
    by(app, "bad", "UPDATE items SET price = 0; UPDATE offers SET price = 0")
    revert(app, actor="bad", leave=["offers.price"])
    assert rows(app, "items") == ITEMS
    assert app.column("SELECT DISTINCT price FROM offers") == [0]


@pytest.mark.parametrize(("leave", "price"), [(None, 0), ([], 10)])
def test_ignored_columns_are_left_by_default(app, leave, price):
    app.run("SELECT audit.enable('items', ignore => '{price}')")
    by(app, "bad", "UPDATE items SET name = 'x', price = 0 WHERE id = 1")
    revert(app, actor="bad", leave=leave)
    assert rows(app, "items")[0] == (1, "a", price)


@pytest.mark.parametrize(
    "arguments",
    [
        {"leave": ["prize"]},
        {"leave": ["goods.price"]},
        {"relative": ["prize"]},
        {"fill": {"prize": 1}},
        {"fill": {"1": {"prize": 1}}},
        {"fill": {"items": {"1": {"prize": 1}}}},
    ],
)
def test_an_unknown_name_is_an_error(app, arguments):
    by(app, "bad", "UPDATE items SET price = 0")
    with refused("42703"):
        revert(app, actor="bad", **arguments)


@pytest.mark.parametrize("action", ["CASCADE", "SET NULL"])
def test_a_delete_that_may_have_reached_an_unaudited_table_needs_leave(app, undo, action):
    app.run(f"CREATE TABLE likes (item int REFERENCES items ON DELETE {action})")
    by(app, "bad", "DELETE FROM items WHERE id = 1")
    with refused("55000", "public.likes"):
        undo()
    undo(leave=["likes"])
    assert rows(app, "items") == ITEMS


def test_so_does_one_whose_cascade_reached_a_table_that_was_audited_only_later(app):
    app.run("CREATE TABLE likes (id int PRIMARY KEY, item int REFERENCES items ON DELETE CASCADE)")
    app.run("INSERT INTO likes VALUES (1, 1)")
    by(app, "bad", "DELETE FROM items WHERE id = 1")
    app.run("SELECT audit.enable('likes')")
    with refused("55000", "public.likes"):
        revert(app, actor="bad")


def test_so_does_one_whose_cascade_reached_a_table_that_logs_no_deletes(app):
    app.run("CREATE TABLE likes (id int PRIMARY KEY, item int REFERENCES items ON DELETE CASCADE)")
    app.run("SELECT audit.enable('likes', ops => '{INSERT,UPDATE}')")
    app.run("INSERT INTO likes VALUES (1, 1)")
    by(app, "bad", "DELETE FROM items WHERE id = 1")
    with refused("55000", "public.likes"):
        revert(app, actor="bad")


def test_a_foreign_key_without_an_action_needs_no_leave(app):
    app.run("CREATE TABLE likes (item int REFERENCES items)")
    by(app, "bad", "DELETE FROM items")
    revert(app, actor="bad")
    assert rows(app, "items") == ITEMS


def test_a_relative_number_is_undone_by_its_difference(app, undo):
    by(app, "bad", "UPDATE items SET price = price - 7 WHERE id = 1")
    by(app, "good", "UPDATE items SET price = price + 100 WHERE id = 1")
    undo(relative=["price"])
    assert rows(app, "items")[0] == (1, "a", 110)


@pytest.mark.parametrize(
    ("kind", "start", "step", "end"),
    [
        ("numeric(30, 2)", "12345678901234567890.01", "0.10", Decimal("12345678901234567890.21")),
        ("bigint", 2**62 + 1, 1, 2**62 + 3),
        ("float8", 1.5, 0.25, 2.0),
    ],
)
def test_differences_are_exact(app, kind, start, step, end):
    app.run(f"ALTER TABLE items ADD balance {kind} DEFAULT {start}")
    for actor in ("bad", "good", "bad", "good"):
        by(app, actor, f"UPDATE items SET balance = balance + {step}")
    revert(app, actor="bad", relative=["items.balance"])
    assert app.column("SELECT DISTINCT balance FROM items") == [end]


@pytest.mark.parametrize("later", ["NULL", "2147483647"])
def test_a_difference_that_cannot_be_taken_is_a_conflict(app, later):
    by(app, "bad", "UPDATE items SET price = 0 WHERE id < 3")
    by(app, "good", f"UPDATE items SET price = {later} WHERE id = 1")
    listed = revert(app, actor="bad", relative=["price"], skip_conflicts=True)
    assert skipped(listed) == {("items", "1")}
    assert rows(app, "items")[1:] == ITEMS[1:]


def test_a_row_whose_relative_number_was_added_to_is_not_deleted(app):
    by(app, "bad", "INSERT INTO items VALUES (4, 'd', 0)")
    by(app, "good", "UPDATE items SET price = 5 WHERE id = 4")
    with refused("55000", '"price"'):
        revert(app, actor="bad", relative=["price"])


def test_only_a_number_can_be_relative(app):
    by(app, "bad", "UPDATE items SET name = 'x'")
    with refused("22023", "no number"):
        revert(app, actor="bad", relative=["name"])


@pytest.mark.parametrize(
    ("fill", "passwords"),
    [
        ({"password": "all"}, ["all", "all"]),
        ({"7": {"password": "own"}, "password": "all"}, ["own", "all"]),
        ({"users": {"7": {"password": "x"}, "8": {"password": "y"}}}, ["x", "y"]),
        ({"public.users": {"8": {"password": None}}, "7": {"password": "x"}}, ["x", None]),
    ],
)
def test_fill_gives_values_for_all_records_or_for_each(app, users, fill, passwords):
    revert(app, actor="bad", fill=fill)
    assert app.column("SELECT password FROM users ORDER BY id") == passwords


def test_a_record_that_fill_leaves_out_is_a_conflict(app, users):
    listed = revert(app, actor="bad", fill={"7": {"password": "x"}}, skip_conflicts=True)
    assert skipped(listed) == {("users", "8")}
    assert rows(app, "users") == [(7, "x")]


@pytest.fixture
def users(app):
    app.run("CREATE TABLE users (id int PRIMARY KEY, password text); SELECT audit.enable('users')")
    app.run("INSERT INTO users VALUES (7, 'seven'), (8, 'eight')")
    by(app, "bad", "DELETE FROM users")


@pytest.mark.parametrize("name", ["updated_at", '"updatedAt"', "modified_on", "last_modified"])
@pytest.mark.parametrize("kind", ["timestamptz", "timestamp"])
def test_a_stamp_is_no_conflict_and_moves_to_the_present(app, name, kind):
    app.run(f"ALTER TABLE items ADD {name} {kind} DEFAULT '2020-01-01'")
    by(app, "bad", f"UPDATE items SET price = 0, {name} = '2021-01-01' WHERE id = 1")
    by(app, "good", f"UPDATE items SET name = 'kept', {name} = '2022-01-01' WHERE id = 1")
    by(app, "bad", "UPDATE items SET price = 0 WHERE id = 2; DELETE FROM items WHERE id = 3")
    began = app.value("SELECT now()")
    app.run("SET timezone = 'Asia/Tokyo'")
    revert(app, actor="bad")
    app.run("SET timezone = 'UTC'")
    stamps = f"SELECT price, {name} BETWEEN %s AND now(), {name} = '2020-01-01' FROM items"
    # A row that comes back keeps its own.
    assert app.rows(f"{stamps} ORDER BY id", began) == [
        (10, True, False),
        (20, True, False),
        (30, False, True),
    ]


def test_a_stamp_in_leave_stays(app):
    app.run("ALTER TABLE items ADD updated_at timestamptz DEFAULT '2020-01-01'")
    by(app, "bad", "UPDATE items SET price = 0")
    revert(app, actor="bad", leave=["updated_at"])
    assert app.column("SELECT DISTINCT updated_at = '2020-01-01' FROM items") == [True]


def test_lock_version_goes_up_with_each_update(app):
    app.run("ALTER TABLE items ADD lock_version int NOT NULL DEFAULT 0")
    by(app, "bad", "UPDATE items SET price = 0, lock_version = 1 WHERE id < 3")
    by(app, "good", "UPDATE items SET name = 'kept', lock_version = 2 WHERE id = 1")
    good = last(app)
    by(app, "bad", "DELETE FROM items WHERE id = 3")
    revert(app, actor="bad")
    assert rows(app, "items") == [(1, "kept", 10, 3), (2, "b", 20, 2), (3, "c", 30, 0)]
    restore(app, good)
    assert rows(app, "items")[0] == (1, "kept", 0, 4)


def test_a_table_without_a_key_gets_its_rows_back_unstamped(app):
    app.run("""
        CREATE TABLE visits (n int, updated_at date, lock_version int);
        INSERT INTO visits VALUES (1, '2020-01-01', 0), (2, '2020-01-01', 0);
        SELECT audit.enable('visits');
    """)
    before = rows(app, "visits")
    by(app, "bad", "UPDATE visits SET n = 5, lock_version = 1 WHERE n = 1; DELETE FROM visits")
    revert(app, actor="bad", relative=["n"])
    assert rows(app, "visits") == before
