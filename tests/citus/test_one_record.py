"""What works for one record of a distributed table, and holds."""

from support import refused

PAST = "SELECT id, total FROM audit.as_of(NULL::orders, %s, %s::int)"


def revert_last(sql, id):
    entry = sql.rows("SELECT seq, node FROM audit.history('orders', %s::int)", id)[-1]
    sql.run("SELECT audit.revert_entry(%s, node => %s)", *entry)


def test_as_of(sql, orders):
    before = sql.value("SELECT audit.clock()")
    sql.run("UPDATE orders SET total = 0")
    sql.run("DELETE FROM orders WHERE id <= 3")
    sql.run("INSERT INTO orders VALUES (21, 1)")
    assert [sql.rows(PAST, before, id) for id in range(1, 7)] == [
        [(id, 10 * id)] for id in range(1, 7)
    ]
    assert sql.rows(PAST, before, 21) == []


def test_revert_entry(sql, orders):
    sql.run("UPDATE orders SET total = 0 WHERE id <= 4")
    sql.run("INSERT INTO orders VALUES (21, 1)")
    for id in (1, 2, 3, 21):
        revert_last(sql, id)
    changed = "SELECT id, total FROM orders WHERE total <> 10 * id OR id > 20"
    assert sql.rows(changed) == [(4, 0)]


def test_a_later_change_is_a_conflict(sql, orders):
    sql.run("UPDATE orders SET total = 0 WHERE id = 1")
    entry = sql.rows("SELECT seq, node FROM audit.history('orders', 1)")[-1]
    sql.run("UPDATE orders SET total = 7 WHERE id = 1")
    with refused("55000"):
        sql.run("SELECT audit.revert_entry(%s, node => %s)", *entry)
    assert sql.value("SELECT total FROM orders WHERE id = 1") == 7


def test_a_hold_reaches_every_node(sql, orders):
    holds = (
        "SELECT DISTINCT result FROM run_command_on_all_nodes('SELECT count(*) FROM audit.holds')"
    )
    sql.run("SELECT audit.hold('case', 'litigation')")
    assert sql.column(holds) == ["1"]
    sql.run("SELECT audit.release_hold('case', 'settled')")
    assert sql.column(holds) == ["0"]
