"""A key that is widened by swapping in a copy of its column is still the same key."""

import pytest

from coverage.checks import SECRET, history, leaks, status
from migrations import checks
from migrations.checks import assert_sound, entries, limit_rows
from past.helpers import as_of, now, revert, rows, write
from support import refused

owner, items = checks.owner, checks.items

COPY = "ALTER TABLE items ADD id_new bigint; UPDATE items SET id_new = id"
ARRIVE = "ALTER TABLE items RENAME id_new TO id"
DROP = ["ALTER TABLE items DROP id", ARRIVE, "ALTER TABLE items ADD PRIMARY KEY (id)"]
MOVE_KEY = """
    CREATE UNIQUE INDEX wide ON items (id_new);
    ALTER TABLE items DROP CONSTRAINT items_pkey, ADD PRIMARY KEY USING INDEX wide
"""
RENAME = f"ALTER TABLE items RENAME id TO id_old; {ARRIVE}"
DROP_OLD = "ALTER TABLE items DROP id_old"
# The transactions of each way to do it.
SWAPS = {
    "drop": ["; ".join(DROP)],
    "drop, step by step": DROP,
    "key first": [f"{MOVE_KEY}; ALTER TABLE items DROP id; {ARRIVE}"],
    "key first, drop later": [f"{MOVE_KEY}; {RENAME}", DROP_OLD],
    "names first": [
        f"{RENAME}; ALTER TABLE items DROP CONSTRAINT items_pkey, ADD PRIMARY KEY (id)",
        DROP_OLD,
    ],
}
each_swap = pytest.mark.parametrize("swap", SWAPS.values(), ids=SWAPS)


def widen(owner, swap=SWAPS["drop"], copy=COPY):
    for statements in [copy, *swap]:
        owner.run(statements)


@each_swap
@pytest.mark.parametrize("ddl_rows", [1, 100])
def test_the_past_continues(sql, owner, items, swap, ddl_rows):
    limit_rows(sql, ddl_rows)
    moment = now(owner)
    changed = write(owner, "SET LOCAL audit.actor = 'ann'; UPDATE items SET n = 11 WHERE id = 1")
    deleted = write(owner, "DELETE FROM items WHERE id = 2")
    moved = write(owner, "UPDATE items SET id = 4 WHERE id = 3")
    widen(owner, swap)
    owner.run("UPDATE items SET title = 'z' WHERE id = 1")

    past = [("a", 10, 1), ("b", 20, 2), (None, 0, 3)]
    assert as_of(owner, "items", moment) == past
    assert [as_of(owner, "items", moment, id) for id in (1, 2, 3, 4)] == [*map(list, zip(past)), []]
    assert history(owner, "items", 1, "new_values")[0] == ({"n": 11},)
    assert owner.value("SELECT actor FROM audit.blame('items', 1) WHERE field = 'n'") == "ann"
    assert status(sql, "items", "key, problem") == (["id"], None)
    for tx in (moved, deleted, changed):
        revert(owner, tx)
    assert rows(owner, "items") == [past[1], ("z", 10, 1), past[2]]
    assert_sound(sql, "items")


def test_a_moment_before_the_copy_was_filled(owner, items):
    owner.run("ALTER TABLE items ADD id_new bigint")
    owner.run("UPDATE items SET id_new = id WHERE id = 1")
    moment = now(owner)
    owner.run("DELETE FROM items WHERE id = 2")
    widen(owner, copy="UPDATE items SET id_new = id")
    assert as_of(owner, "items", moment) == [("a", 10, 1), ("b", 20, 2), (None, 0, 3)]


@pytest.mark.parametrize("ddl_rows", [1, 100])
def test_a_column_with_other_values_is_another_key(sql, owner, items, ddl_rows):
    limit_rows(sql, ddl_rows)
    moment = now(owner)
    owner.run("UPDATE items SET n = 11 WHERE id = 1")
    widen(owner, copy=COPY.replace("= id", "= 4 - id"))
    with refused("55000", "key"):
        as_of(owner, "items", moment, 1)
    assert ({"n": 11},) not in history(owner, "items", 1, "new_values")


def test_a_large_table_is_judged_by_a_sample(sql, owner, items):
    limit_rows(sql, 100)
    owner.run("INSERT INTO items SELECT g, 'x', g FROM generate_series(4, 5000) g")
    moment = now(owner)
    owner.run("DELETE FROM items WHERE id = 4000")
    widen(owner)
    assert as_of(owner, "items", moment, 4000) == [("x", 4000, 4000)]


@pytest.mark.parametrize("away", ["DROP TABLE items", "ALTER TABLE items RENAME TO retired"])
def test_the_table_is_swapped_afterwards(sql, owner, items, away):
    moment = now(owner)
    widen(owner)
    owner.run("CREATE TABLE shadow (LIKE items INCLUDING ALL); INSERT INTO shadow TABLE items")
    owner.run(f"{away}; ALTER TABLE shadow RENAME TO items")
    assert as_of(owner, "items", moment) == [("a", 10, 1), ("b", 20, 2), (None, 0, 3)]
    assert_sound(sql, "items")


def test_one_column_of_two(sql, owner, items):
    owner.run("ALTER TABLE items DROP CONSTRAINT items_pkey, ADD PRIMARY KEY (n, id)")
    moment = now(owner)
    owner.run("UPDATE items SET title = 'z'")
    widen(owner, ["; ".join(DROP).replace("KEY (id)", "KEY (n, id)")])
    assert as_of(owner, "items", moment, 10, 1) == [("a", 10, 1)]
    assert_sound(sql, "items")


def test_a_swap_that_is_rolled_back_to_a_savepoint(sql, owner, items):
    moment = now(owner)
    widen(owner, [f"BEGIN; SAVEPOINT s; {'; '.join(DROP)}; ROLLBACK TO s; COMMIT"])
    assert as_of(owner, "items", moment, 1) == [(1, "a", 10, None)]
    widen(owner, copy="UPDATE items SET n = 1")
    assert as_of(owner, "items", moment, 1) == [("a", 10, 1)]


@each_swap
def test_a_hidden_key_stays_hidden_and_is_still_found(sql, owner, swap):
    owner.run(f"""
        CREATE TABLE items (id varchar(9) PRIMARY KEY, n int);
        SELECT audit.enable('items', redact => '{{id}}');
        INSERT INTO items VALUES ('{SECRET}', 1);
    """)
    widen(owner, swap, COPY.replace("bigint", "text"))
    owner.run("UPDATE items SET n = 2")
    found = history(owner, "items", f"'{SECRET}'", "op, new_values -> 'n'")
    assert (found[0], found[-1]) == (("INSERT", 1), ("UPDATE", 2))
    assert leaks(sql) == []


def test_foreign_keys_lead_to_the_tenant_again(sql, owner):
    checks.make_tenants(sql, owner)
    owner.run(COPY.replace("items", "projects"))
    swap = "; ".join(DROP).replace("items", "projects").replace("DROP id", "DROP id CASCADE")
    owner.run(f"{swap}; ALTER TABLE tasks ADD FOREIGN KEY (project) REFERENCES projects")
    assert entries(owner, "UPDATE tasks SET title = 'z'", "tenant") == [("1",), ("2",)]
    assert sql.writes("op", "tenant = 'wrong'") == []


@each_swap
def test_erasure_reaches_entries_from_before_and_after(sql, owner, items, swap):
    sql.run("SELECT audit.enable('items', full_rows => true)")
    owner.run(f"UPDATE items SET title = '{SECRET}' WHERE id = 1")
    widen(owner, swap)
    owner.run("DELETE FROM items WHERE id = 1")
    assert_sound(sql)
    sql.run("SELECT audit.erase('items', '1', 'asked')")
    assert leaks(sql) == []
    assert_sound(sql)
