"""A table that takes an audited table's name, as that one gives it up, continues it."""

import pytest

from coverage.checks import REDACTED, SECRET, history, leaks, logged, problems, status
from migrations import checks
from migrations.checks import ALTER, TOASTED, assert_sound, entries, limit_rows, warnings
from past.helpers import Copies, as_of, now, revert, rows, write
from support import refused

owner, items = checks.owner, checks.items

COPY = "CREATE TABLE shadow (LIKE items INCLUDING ALL); INSERT INTO shadow TABLE items"
DRIFT = """
    UPDATE shadow SET n = 11 WHERE id = 1; DELETE FROM shadow WHERE id = 2;
    INSERT INTO shadow VALUES (4, 'd', 40)
"""
AWAY, ARRIVE = "ALTER TABLE items RENAME TO retired", "ALTER TABLE shadow RENAME TO items"
SWAP = f"{AWAY}; {ARRIVE}"
SWAPS = {
    "rename": SWAP,
    "drop": f"DROP TABLE items; {ARRIVE}",
    "rename and drop": f"{SWAP}; DROP TABLE retired",
    "rename, drop, rename": f"{AWAY}; DROP TABLE retired; {ARRIVE}",
    "exchange": f"{SWAP}; ALTER TABLE retired RENAME TO shadow",
    "schemas": """
        CREATE SCHEMA attic; CREATE SCHEMA stage; ALTER TABLE shadow SET SCHEMA stage;
        ALTER TABLE stage.shadow RENAME TO items;
        ALTER TABLE items SET SCHEMA attic; ALTER TABLE stage.items SET SCHEMA public
    """,
}
each_swap = pytest.mark.parametrize("swap", SWAPS.values(), ids=SWAPS)
both_ways = pytest.mark.parametrize("swap", [SWAP, SWAPS["drop"]], ids=["rename", "drop"])


def id_of(owner, table):
    """The `table_id` that a write to the table gets."""
    ((table_id,),) = entries(owner, f"INSERT INTO {table} (id) VALUES (99)", "table_id")
    owner.run(f"DELETE FROM {table} WHERE id = 99")
    return table_id


@each_swap
def test_the_id_options_and_history_continue(sql, owner, items, swap):
    sql.run("SELECT audit.enable('items', context_columns => '{n}', soft_delete => 'title')")
    table_id, copies = id_of(owner, "items"), Copies(owner, "items")
    tx = write(owner, "SET LOCAL audit.actor = 'ann'; UPDATE items SET n = 5 WHERE id = 1")
    copies.after_each(COPY, swap, "UPDATE items SET title = 'z'").check()

    assert id_of(owner, "items") == table_id
    assert status(sql, "items", "context_columns, soft_delete") == (["n"], "title")
    assert history(owner, "items", 1, "new_values")[0] == ({"n": 5},)
    assert owner.value("SELECT actor FROM audit.blame('items', 1) WHERE field = 'n'") == "ann"
    revert(owner, tx)
    assert rows(owner, "items")[0] == (1, "z", 10)
    assert problems(sql) == []
    assert_sound(sql, "items")


def test_rows_that_differ_are_logged(sql, owner, items):
    sql.run("SELECT audit.enable('items', require_actor => true)")
    owner.run(f"{COPY}; {DRIFT}")
    assert entries(owner, SWAP, "op, action, table_name, old_values, new_values") == [
        ("UPDATE", ALTER, "public.items", {"n": 10}, {"n": 11}),
        ("DELETE", ALTER, "public.items", {"id": 2, "title": "b", "n": 20}, None),
        ("INSERT", ALTER, "public.items", None, {"id": 4, "title": "d", "n": 40}),
    ]


@both_ways
@pytest.mark.parametrize(
    "setup",
    [
        "SELECT audit.snapshot('items')",
        "ALTER TABLE items DROP CONSTRAINT items_pkey; INSERT INTO items TABLE items",
        f"UPDATE items SET title = {TOASTED} || id",
        "SELECT audit.enable_schema('public')",
    ],
    ids=["snapshot", "no key", "toasted", "schema rule"],
)
def test_the_past_is_kept_though_rows_differ(sql, owner, items, swap, setup):
    sql.run(setup)
    has_key = "pkey" not in setup
    Copies(owner, "items", ["id"] if has_key else ()).after_each(
        f"{COPY}; {DRIFT}",
        f"UPDATE items SET n = 7 WHERE id = 3; {swap}; UPDATE items SET n = n + 1",
        "DROP TABLE IF EXISTS retired",
    ).check()
    assert_sound(sql, *["items"] * has_key)


@pytest.mark.parametrize("away", [AWAY, "DROP TABLE items"])
def test_a_table_that_is_created_under_the_name(sql, owner, items, away):
    owner.run(COPY)
    Copies(owner, "items").after_each(
        f"""{away}; CREATE TABLE items (id int PRIMARY KEY, title text, n int);
            INSERT INTO items SELECT * FROM shadow WHERE id < 3""",
        "UPDATE items SET n = 1",
    ).check()
    assert_sound(sql, "items")


@both_ways
def test_the_new_table_has_another_shape(sql, owner, items, swap):
    moment = now(owner)
    owner.run("""
        UPDATE items SET n = n + 1;
        CREATE TABLE shadow (rank int DEFAULT 7, n bigint, id bigint PRIMARY KEY)
            PARTITION BY HASH (id);
        CREATE TABLE only_part PARTITION OF shadow FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        INSERT INTO shadow (id, n) SELECT id, n FROM items;
    """)
    owner.run(swap)
    owner.run("DELETE FROM items WHERE id = 1")
    assert as_of(owner, "items", moment) == [(None, 0, 3), (None, 10, 1), (None, 20, 2)]
    assert as_of(owner, "items", moment, 1) == [(None, 10, 1)]
    assert_sound(sql, "items")


def test_the_table_that_gave_up_the_name_is_audited_under_a_new_id(sql, owner, items):
    table_id = id_of(owner, "items")
    owner.run(f"{COPY}; {SWAP}")
    assert id_of(owner, "retired") not in (table_id, None)
    Copies(owner, "retired").after_each("UPDATE retired SET n = 8").check()
    assert history(owner, "items", 1) == []
    assert_sound(sql, "items", "retired")


def test_a_swap_is_swapped_back(sql, owner, items):
    Copies(owner, "items").after_each(
        f"{COPY}; {DRIFT}",
        SWAP,
        "UPDATE items SET title = 'z'",
        "ALTER TABLE items RENAME TO shadow; ALTER TABLE retired RENAME TO items",
        "UPDATE items SET n = 1",
    ).check()
    assert_sound(sql, "items", "shadow")


@pytest.mark.parametrize("away", [AWAY, "DROP TABLE items"])
def test_a_later_transaction_takes_over_nothing(sql, owner, items, away):
    for statements in (COPY, away, ARRIVE):
        owner.run(statements)
    assert status(sql, "items", "audited") == (False,)


@both_ways
def test_a_swap_that_is_rolled_back_to_a_savepoint(sql, owner, items, swap):
    owner.run(f"{COPY}; {DRIFT}")
    copies = Copies(owner, "items")
    assert logged(owner, f"BEGIN; SAVEPOINT s; {swap}; ROLLBACK TO s; COMMIT") == []
    assert status(sql, "shadow", "audited") == (False,)
    copies.after_each(
        "UPDATE items SET n = 1",
        f"BEGIN; {AWAY}; SAVEPOINT s; {ARRIVE}; ROLLBACK TO s; {ARRIVE}; COMMIT",
    ).check()
    assert_sound(sql, "items")


@both_ways
def test_past_the_limit_there_is_a_gap_but_history_continues(sql, owner, items, swap):
    limit_rows(sql, 2)
    owner.run(f"UPDATE items SET n = 5; {COPY}; {DRIFT}")
    moment = now(owner)
    assert warnings(owner, swap)
    with refused("55000", "earliest moment"):
        as_of(owner, "items", moment)
    Copies(owner, "items").after_each("UPDATE items SET n = 6").check()
    assert history(owner, "items", 1, "new_values") == [({"n": 5},), ({"n": 6},)]
    assert_sound(sql, "items")


@pytest.mark.parametrize("when", ["before", "during", "after"])
def test_replaying_the_old_tables_triggers_is_harmless(sql, owner, items, when):
    definitions = "SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = 'items'::regclass"
    replay = "; ".join(owner.column(definitions))
    owner.run(COPY)
    transactions = {
        "before": [replay, SWAP],
        "during": [f"{SWAP}; {replay}"],
        "after": [SWAP, replay],
    }
    Copies(owner, "items").after_each(*transactions[when]).check()
    assert entries(owner, "UPDATE items SET n = 1 WHERE id = 1", "op") == [("UPDATE",)]
    assert problems(sql) == []


@both_ways
@pytest.mark.parametrize(
    "hidden",
    [
        "redact => '{title}'",
        "exclude => '{title}'",
        "include => '{n}'",
        "redact => '{title}', key => '{title}'",
    ],
)
def test_secrets_stay_hidden(sql, owner, items, swap, hidden):
    sql.run(f"SELECT audit.enable('items', {hidden})")
    owner.run(f"UPDATE items SET title = '{SECRET}' || id")
    owner.run("CREATE TABLE shadow (id int PRIMARY KEY, title text, n int)")
    owner.run("INSERT INTO shadow SELECT id + 1, title || 'x', n FROM items")
    assert entries(owner, swap)
    owner.run("DELETE FROM items; DROP TABLE IF EXISTS retired")
    assert leaks(sql) == []


@both_ways
def test_a_secret_under_another_name_stays_hidden(sql, owner, items, swap):
    owner.run(f"""
        SELECT audit.enable('items', redact => '{{title}}'); UPDATE items SET title = '{SECRET}';
        CREATE TABLE shadow (id int PRIMARY KEY, heading text, n int);
        INSERT INTO shadow SELECT id + 1, title, n FROM items;
    """)
    owner.run(swap)
    deleted = entries(owner, "DELETE FROM items WHERE id = 2", "old_values")
    assert deleted == [({"id": 2, "heading": REDACTED, "n": 10},)]
    assert leaks(sql) == []


@both_ways
@pytest.mark.parametrize("table", ["projects", "tasks"])
def test_each_entry_has_its_rows_tenant(sql, owner, swap, table):
    checks.make_tenants(sql, owner)
    owner.run(COPY.replace("items", table))
    if table == "tasks":
        owner.run("ALTER TABLE shadow ADD FOREIGN KEY (project) REFERENCES projects")
    owner.run("UPDATE shadow SET title = 'z'")
    swap = swap.replace("DROP TABLE items", "DROP TABLE items CASCADE").replace("items", table)
    for statements in (swap, f"DELETE FROM tasks; DELETE FROM {table}"):
        found = entries(owner, statements, "table_name, left(record_id, 1), tenant")
        assert {row[1:] for row in found if row[0] == f"public.{table}"} == {("1", "1"), ("2", "2")}


@each_swap
@pytest.mark.parametrize("rule", [False, True], ids=["enabled", "schema rule"])
def test_erasure_reaches_the_table_that_was_swapped_out(sql, owner, items, swap, rule):
    if rule:
        sql.run("SELECT audit.enable_schema('public')")
    owner.run(f"UPDATE items SET title = '{SECRET}' WHERE id = 1; {COPY}; {DRIFT}")
    owner.run(swap)
    owner.run("DROP TABLE IF EXISTS retired, shadow, attic.items; DELETE FROM items WHERE id = 1")
    assert_sound(sql)
    sql.run("SELECT audit.erase('items', '1', 'asked')")
    assert leaks(sql) == []
    assert_sound(sql)
