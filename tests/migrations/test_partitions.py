"""Rows that come and go with a partition are logged. Past the limit, only its range has a gap."""

import pytest

from coverage.checks import SECRET, leaks, logged
from migrations import checks
from migrations.checks import ALTER, DROP, TOASTED, assert_sound, entries, limit_rows, warnings
from past.helpers import PARTITIONED, Copies, as_of, now, revert, rows, write
from support import refused

owner = checks.owner

ATTACH = "ALTER TABLE parts ATTACH PARTITION more FOR VALUES FROM (20) TO (30)"
DETACH = "ALTER TABLE parts DETACH PARTITION low"
NEW_LOW = "CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (10)"
# Each moves two rows: the command, the entries' op and action, and the rows' ids.
MOVES = {
    "attach": (ATTACH, "SNAPSHOT", ALTER, [21, 22]),
    "detach": (DETACH, "TRUNCATE", ALTER, [1, 2]),
    "detach concurrently": (f"{DETACH} CONCURRENTLY", "TRUNCATE", ALTER, [1, 2]),
    "drop": ("DROP TABLE low", "TRUNCATE", DROP, [1, 2]),
}
each_move = pytest.mark.parametrize("move", [move[0] for move in MOVES.values()], ids=MOVES)


@pytest.fixture(autouse=True)
def parts(owner):
    """`low` holds 1 and 2, and `high` 11. `more` holds 21 and 22, and is not attached."""
    owner.run(PARTITIONED)
    owner.run("""
        CREATE TABLE more (title text, gone int, n int, id int NOT NULL);
        ALTER TABLE more DROP gone;
        INSERT INTO more VALUES ('u', 0, 21), ('v', 0, 22);
    """)


@pytest.mark.parametrize(("move", "op", "tag", "ids"), MOVES.values(), ids=MOVES)
def test_the_rows_are_logged_under_the_parents_name(sql, owner, move, op, tag, ids):
    sql.run("SELECT audit.enable('parts', require_actor => true)")
    found = logged(owner, move, "op, action, table_name, record_id")
    assert found[:2] == [(op, tag, "public.parts", str(id)) for id in ids]
    assert found[2][:2] == ("DDL", tag)
    assert_sound(sql, "parts")


@each_move
@pytest.mark.parametrize("title", ["'z'", TOASTED], ids=["short", "toasted"])
def test_the_past_is_kept(sql, owner, move, title):
    sql.run("SELECT audit.snapshot('parts')")
    Copies(owner, "parts").after_each(
        f"UPDATE parts SET title = {title}; UPDATE more SET title = {title}",
        move,
        "UPDATE parts SET n = 1",
        "DELETE FROM parts WHERE id IN (1, 21)",
    ).check()
    assert_sound(sql, "parts")


@each_move
def test_a_table_without_a_key(owner, move):
    owner.run("ALTER TABLE parts DROP CONSTRAINT parts_pkey; INSERT INTO parts TABLE parts")
    owner.run("INSERT INTO more TABLE more")
    Copies(owner, "parts", ()).after_each(move, "UPDATE parts SET n = 1").check()


def test_a_partition_is_changed_while_it_is_away(sql, owner):
    Copies(owner, "parts").after_each(
        DETACH,
        "UPDATE low SET n = 5; DELETE FROM low WHERE id = 2; INSERT INTO low VALUES (3, 'c', 0)",
        "ALTER TABLE parts ATTACH PARTITION low FOR VALUES FROM (0) TO (10)",
        "UPDATE parts SET n = n + 1",
        f"{DETACH}; ALTER TABLE parts ATTACH PARTITION low FOR VALUES FROM (0) TO (5)",
    ).check()
    assert_sound(sql, "parts")


def test_a_partition_with_partitions(sql, owner):
    owner.run("""
        CREATE TABLE tree (LIKE parts) PARTITION BY HASH (id);
        CREATE TABLE even PARTITION OF tree FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE odd PARTITION OF tree FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        INSERT INTO tree SELECT generate_series(20, 29);
    """)
    attach = ATTACH.replace("more", "tree")
    Copies(owner, "parts").after_each(
        attach,
        "ALTER TABLE parts DETACH PARTITION tree",
        attach,
        "DROP TABLE odd",
        "DROP TABLE tree",
    ).check()
    assert_sound(sql, "parts")


def test_a_drop_after_a_rewrite_in_one_transaction(owner):
    found = entries(owner, "ALTER TABLE parts ALTER n TYPE bigint; DROP TABLE low", "record_id")
    assert found == [("1",), ("2",)]


def test_an_audited_table_is_attached(sql, owner):
    owner.run("SELECT audit.enable('more')")
    Copies(owner, "parts").after_each(ATTACH, "UPDATE parts SET n = 1").check()
    assert_sound(sql, "parts")


@pytest.mark.parametrize("move", [ATTACH, DETACH, "DROP TABLE low"])
def test_a_rollback_to_a_savepoint(owner, move):
    copies = Copies(owner, "parts")
    assert logged(owner, f"BEGIN; SAVEPOINT s; {move}; ROLLBACK TO s; COMMIT") == []
    copies.after_each("UPDATE parts SET n = 1").check()


def test_a_dropped_parent_logs_each_row_once_and_gets_them_back(owner):
    before = rows(owner, "parts")
    tx = write(owner, "DROP TABLE parts")
    assert sorted(owner.writes("record_id")) == [("1",), ("11",), ("2",)]
    owner.run(PARTITIONED.replace("INSERT", "-- INSERT"))
    revert(owner, tx)
    assert rows(owner, "parts") == before


@pytest.mark.parametrize("removal", ["DROP TABLE low", f"{DETACH}; ALTER TABLE low RENAME TO away"])
def test_revert_puts_the_rows_into_a_new_partition(sql, owner, removal):
    before = rows(owner, "parts")
    tx = write(owner, removal)
    owner.run(NEW_LOW)
    revert(owner, tx)
    assert rows(owner, "parts") == before
    assert_sound(sql, "parts")


def test_attaching_is_not_reverted(owner):
    revert(owner, write(owner, f"{ATTACH}; DELETE FROM parts WHERE id = 1"))
    assert [id for id, *_ in rows(owner, "parts")] == [1, 2, 11, 21, 22]


@each_move
def test_the_limit_counts_the_one_partition(sql, owner, move):
    limit_rows(sql, 2)
    copies = Copies(owner, "parts")
    assert warnings(owner, move) == []
    copies.check()


@pytest.mark.parametrize(
    "command",
    ["DROP TABLE parts", "ALTER TABLE parts DROP n", "ALTER TABLE parts ALTER n TYPE int USING 1"],
)
@pytest.mark.parametrize(("ddl_rows", "logged_rows"), [(2, 0), (3, 3)])
def test_the_limit_counts_all_partitions_of_the_table(sql, owner, command, ddl_rows, logged_rows):
    limit_rows(sql, ddl_rows)
    assert len(warnings(owner, command)) == (0 if logged_rows else 1)
    assert len(sql.writes("op", "record_id IS NOT NULL")) == logged_rows


@pytest.mark.parametrize(("move", "ids"), [(m[0], m[3]) for m in MOVES.values()], ids=MOVES)
@pytest.mark.parametrize(
    "setting", ["configure('ddl_rows', '1')", "enable('parts', truncate_rows => false)"]
)
def test_a_gap_covers_only_its_partition(sql, owner, move, ids, setting):
    sql.run(f"SELECT audit.{setting}")
    moment = now(owner)
    owner.run("UPDATE parts SET n = 1 WHERE id = 11; INSERT INTO parts VALUES (12, 'l', 0)")
    assert len(warnings(owner, move)) == 1
    for key in ([], ids[:1]):
        with refused("55000", "earliest moment"):
            as_of(owner, "parts", moment, *key)
    assert as_of(owner, "parts", moment, 11) == [(11, "k", 0)]
    assert as_of(owner, "parts", moment, 12) == []
    assert_sound(sql, "parts")


def test_a_gap_stays_when_another_partition_takes_the_range(sql, owner):
    limit_rows(sql, 1)
    moment = now(owner)
    owner.run("DROP TABLE low")
    owner.run("CREATE TABLE rest PARTITION OF parts DEFAULT; INSERT INTO parts VALUES (1, 'z', 9)")
    for id in (1, 2):
        with refused("55000", "earliest moment"):
            as_of(owner, "parts", moment, id)


def test_a_gap_stays_when_its_row_moves_to_another_partition(sql, owner):
    limit_rows(sql, 1)
    moment = now(owner)
    owner.run(ATTACH)
    owner.run("UPDATE parts SET id = 12 WHERE id = 21")
    with refused("55000", "earliest moment"):
        as_of(owner, "parts", moment, 21)


def test_a_drop_past_the_limit_is_not_reverted_in_part(sql, owner):
    limit_rows(sql, 1)
    tx = write(owner, "DELETE FROM parts WHERE id = 11; DROP TABLE low")
    owner.run(NEW_LOW)
    with refused("55000"):
        revert(owner, tx)


@each_move
@pytest.mark.parametrize(
    "hidden",
    ["redact => '{title}'", "exclude => '{title}'", "redact => '{title}', key => '{id, title}'"],
)
def test_secrets_stay_hidden(sql, owner, move, hidden):
    sql.run(f"SELECT audit.enable('parts', {hidden})")
    owner.run(f"UPDATE parts SET title = '{SECRET}'; UPDATE more SET title = '{SECRET}'")
    assert len(entries(owner, move)) == 2
    owner.run("DROP TABLE IF EXISTS low, more")
    assert leaks(sql) == []


@each_move
def test_each_entry_has_its_rows_tenant(sql, owner, move):
    sql.run("SELECT audit.enable('parts', tenant_column => 'n')")
    owner.run("SET audit.tenant = 'wrong'")
    owner.run("UPDATE parts SET n = id; UPDATE more SET n = id")
    assert entries(owner, move, "tenant = record_id") == [(True,)] * 2


@pytest.mark.parametrize(("move", "id"), [(m[0], m[3][0]) for m in MOVES.values()], ids=MOVES)
def test_erasure_reaches_the_entries(sql, owner, move, id):
    for table in ("parts", "more"):
        owner.run(f"UPDATE {table} SET title = '{SECRET}' WHERE id = {id}")
    owner.run(move)
    owner.run("DROP TABLE IF EXISTS low, more")
    assert_sound(sql)
    sql.run("SELECT audit.erase('parts', %s, 'asked')", str(id))
    assert leaks(sql) == []
    assert_sound(sql)
