"""`audit.diff`, `audit.transactions` and marks."""

import pytest

from growth.helpers import close_segment, prune
from importing.helpers import bring
from past.helpers import now, rows
from recovery.helpers import ITEMS, by, call, last, revert
from support import refused

pytestmark = pytest.mark.usefixtures("items")


def diff(app, since, until=None, table="items"):
    return app.rows("SELECT * FROM audit.diff(%s, %s, %s) ORDER BY 1, 2", table, since, until)


def row(id, name, price):
    return {"id": id, "name": name, "price": price}


def test_diff_gives_each_records_net_change(app):
    since = now(app)
    for statement in (
        "UPDATE items SET price = 11, name = 'x' WHERE id = 1",
        "UPDATE items SET price = 12, name = 'a' WHERE id = 1",
        "UPDATE items SET price = 0 WHERE id IN (2, 3)",
        "DELETE FROM items WHERE id = 2",
        "UPDATE items SET price = 30 WHERE id = 3",
        "INSERT INTO items VALUES (4, 'd', 0), (5, 'e', 0)",
        "UPDATE items SET price = 40 WHERE id = 4",
        "DELETE FROM items WHERE id = 5",
    ):
        app.run(statement)
    assert diff(app, since) == [
        ("1", "UPDATE", {"price": 10}, {"price": 12}),
        ("2", "DELETE", row(2, "b", 20), None),
        ("4", "INSERT", None, row(4, "d", 40)),
    ]


def test_a_table_that_was_loaded_again_differs_only_where_its_rows_do(app):
    since = now(app)
    app.run("TRUNCATE items; INSERT INTO items VALUES (1, 'a', 10), (2, 'b', NULL), (3, 'c', 30)")
    assert diff(app, since) == [("2", "UPDATE", {"price": 20}, {"price": None})]


def test_a_change_of_key_is_one_record_going_and_one_coming(app):
    since = now(app)
    app.run("UPDATE items SET id = 9 WHERE id = 1")
    assert diff(app, since) == [
        ("1", "DELETE", row(1, "a", 10), None),
        ("9", "INSERT", None, row(9, "a", 10)),
    ]


def test_a_transaction_counts_in_diff_from_its_commit(db, app):
    slow, start = db.connect(app.info.user), now(app)
    slow.run("BEGIN; UPDATE items SET price = 11 WHERE id = 1")
    app.run("UPDATE items SET price = 21 WHERE id = 2")
    middle = now(app)
    slow.run("SELECT pg_sleep(0.02); COMMIT")  # Commit times are exact to 10 ms.
    assert [record for record, *_ in diff(app, start, middle)] == ["2"]
    assert [record for record, *_ in diff(app, middle)] == ["1"]
    assert diff(app, middle, middle) == []
    with refused("22023"):
        diff(app, middle, start)


def test_diff_needs_only_the_log_and_keeps_secrets(db, app):
    app.run("SELECT audit.enable('items', redact => '{name}')")
    since = now(app)
    app.run("UPDATE items SET name = 'secret' WHERE id = 1; DELETE FROM items WHERE id = 2")
    assert diff(db.connect(db.role("reader", "audit_reader")), since) == [
        ("1", "UPDATE", {"name": "[redacted]"}, {"name": "[redacted]"}),
        ("2", "DELETE", row(2, "[redacted]", 20), None),
    ]


def test_diff_uses_todays_names(app):
    since = now(app)
    app.run("UPDATE items SET price = 11 WHERE id = 1")
    app.run("ALTER TABLE items RENAME price TO cost; ALTER TABLE items RENAME TO goods")
    app.run("UPDATE goods SET cost = 12 WHERE id = 1")
    assert diff(app, since, table="goods") == [("1", "UPDATE", {"cost": 10}, {"cost": 12})]


def test_diff_counts_rows_without_a_key(app):
    app.run("CREATE TABLE visits (n int); SELECT audit.enable('visits')")
    app.run("INSERT INTO visits VALUES (1), (2)")
    since = now(app)
    app.run("DELETE FROM visits; INSERT INTO visits VALUES (2), (2), (2)")
    assert (
        diff(app, since, table="visits")
        == [(None, "DELETE", {"n": 1}, None)] + [(None, "INSERT", None, {"n": 2})] * 2
    )


def test_diff_refuses_a_range_with_a_gap_but_not_one_beside_it(app):
    start = now(app)
    app.run("UPDATE items SET price = 11 WHERE id = 1")
    before_gap = now(app)
    app.run("SELECT pg_sleep(0.02), audit.disable('items')")
    app.run("SELECT audit.enable('items')")
    after_gap = now(app)
    with refused("55000"):
        diff(app, start)
    with refused("55000"):
        diff(app, "2000-01-01", before_gap)
    assert diff(app, start, before_gap) == [("1", "UPDATE", {"price": 10}, {"price": 11})]
    assert diff(app, after_gap) == []


def test_diff_refuses_a_range_that_was_pruned(app):
    since = now(app)
    close_segment(app, "UPDATE items SET price = 0")
    assert prune(app) > 0
    with refused("55000", "pruned"):
        diff(app, since)


@pytest.fixture
def txs(app):
    app.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    return [
        by(app, "ann", "INSERT INTO tags VALUES (1), (2)"),
        by(
            app,
            "bob",
            """SET LOCAL audit.request_id = 'r-1';
            UPDATE items SET price = 0; DELETE FROM items WHERE id = 1;
            SET LOCAL audit.actor = 'cy'; TRUNCATE tags; SELECT audit.record_event('done')""",
        ),
    ]


def test_transactions_have_their_actors_tables_and_counts(app, txs):
    bring(app, {"table_name": "items"})
    app.run("SELECT audit.mark('m'), audit.snapshot('items')")
    first, second = call(app, "transactions")
    role, times = app.info.user, [at for (at,) in app.writes("at", f"tx = {txs[1]}")]
    assert first[:1] + first[3:] == (txs[0], "ann", role, None, ["public.tags"], 2, 0, 0, 0)
    assert second[:3] == (txs[1], times[0], times[-1])
    assert second[3:] == ("bob", role, "r-1", ["public.items", "public.tags"], 0, 3, 1, 2)


def test_a_chosen_transaction_is_counted_whole(app, txs):
    first, second = call(app, "transactions")
    assert call(app, "transactions", actor="cy") == [second]
    assert call(app, "transactions", target="items") == [second]
    assert call(app, "transactions", since=second[2]) == [second]
    assert call(app, "transactions", until=second[1]) == [first]
    assert call(app, "transactions", actor="ann", target="items") == []
    with refused("22023"):
        call(app, "transactions", since=second[2], until=first[1])


def test_a_mark_is_an_admin_entry(app):
    seq = app.value("SELECT audit.mark('deploy', 'release 7')")
    assert app.rows(
        "SELECT seq, op, reason, at = audit.marked('deploy') FROM audit.audit_log"
        " WHERE action = 'mark'"
    ) == [(seq, "ADMIN", "release 7", True)]


def test_the_last_mark_of_a_name_counts(app):
    for price in (11, 0):
        app.run("SELECT audit.mark('deploy')")
        app.run("UPDATE items SET price = %s WHERE id = 1", price)
    app.run("BEGIN; SELECT audit.mark('deploy'); ROLLBACK")
    app.run("SELECT audit.revert(since => audit.marked('deploy'))")
    assert rows(app, "items") == [(1, "a", 11), *ITEMS[1:]]


def test_a_mark_parts_the_writes_of_its_own_transaction(app):
    app.run("""
        UPDATE items SET price = 11 WHERE id = 1;
        SELECT audit.mark('half');
        UPDATE items SET price = 0 WHERE id = 2;
    """)
    revert(app, since=app.value("SELECT audit.marked('half')"))
    assert rows(app, "items") == [(1, "a", 11), *ITEMS[1:]]


def test_only_a_mark_is_a_mark(app):
    app.run("SELECT audit.mark('deploy')")
    app.run("""SELECT audit.record_event('mark', new_values => '{"name": "x"}')""")
    for name in ("x", "Deploy", None):
        with refused("P0002"):
            app.run("SELECT audit.marked(%s)", name)
    with refused("22023"):
        app.run("SELECT audit.mark('')")


def test_a_reader_finds_marks_but_makes_none(db, app):
    app.run("SELECT audit.mark('deploy')")
    reader = db.connect(db.role("reader", "audit_reader"))
    assert reader.value("SELECT audit.marked('deploy')") == last(app, "at")
    with refused("42501"):
        reader.run("SELECT audit.mark('mine')")
