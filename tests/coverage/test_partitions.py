"""Partitions are logged under the table that was enabled."""

import pytest

from support import refused

from .checks import (
    REDACTED,
    SECRET,
    as_of,
    assert_gap_since,
    leaks,
    log_no_rows_for_ddl,
    logged,
    now,
    problems,
    status,
)

ALTERED = [("DDL", "ALTER TABLE", "public.sales")]
WHERE = "op, table_name, record_id"
# Another column order than the parent's, and a dropped column.
LOOSE = """CREATE TABLE loose (junk int, card text, n int, zone int NOT NULL, id int NOT NULL);
           ALTER TABLE loose DROP junk;"""


@pytest.fixture
def owner(db):
    """The connection of the tables' owner, who is neither superuser nor administrator."""
    return db.connect(db.role("owner"))


@pytest.fixture(autouse=True)
def sales(sql, owner):
    owner.run("""
        CREATE TABLE sales (id int, zone int, n int, card text, PRIMARY KEY (id, zone))
            PARTITION BY LIST (zone);
        CREATE TABLE zone1 PARTITION OF sales FOR VALUES IN (1);
        CREATE TABLE zone2 PARTITION OF sales FOR VALUES IN (2) PARTITION BY RANGE (id);
        CREATE TABLE zone2_low PARTITION OF zone2 FOR VALUES FROM (0) TO (100);
    """)
    sql.run("SELECT audit.enable('sales', redact => '{card}')")


def assert_captured(sql, table, zone, id_=50):
    write = f"INSERT INTO {table} (id, zone, n, card) VALUES ({id_}, {zone}, 7, '{SECRET}')"
    assert logged(sql, write, f"{WHERE}, new_values") == [
        (
            "INSERT",
            "public.sales",
            f"[{id_}, {zone}]",
            {"id": id_, "zone": zone, "n": 7, "card": REDACTED},
        )
    ]
    assert problems(sql) == []


def test_a_row_that_moves_is_a_delete_and_an_insert(sql, owner):
    owner.run(f"{LOOSE} ALTER TABLE sales ATTACH PARTITION loose FOR VALUES IN (3)")
    sql.run(f"INSERT INTO sales VALUES (1, 1, 0, '{SECRET}')")
    gone, come = logged(sql, "UPDATE sales SET zone = 3", "tx, op, old_values, new_values")
    row = {"id": 1, "n": 0, "card": REDACTED}
    assert gone[1:] == ("DELETE", row | {"zone": 1}, None)
    assert come[1:] == ("INSERT", None, row | {"zone": 3})
    assert gone[0] == come[0]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
@pytest.mark.parametrize(
    "add",
    [
        "CREATE TABLE loose PARTITION OF sales FOR VALUES IN (3)",
        "CREATE UNLOGGED TABLE loose PARTITION OF sales DEFAULT",
        f"{LOOSE} ALTER TABLE sales ATTACH PARTITION loose FOR VALUES IN (3)",
        """CREATE TABLE zone3 PARTITION OF sales FOR VALUES IN (3) PARTITION BY HASH (id);
           CREATE TABLE loose PARTITION OF zone3 FOR VALUES WITH (MODULUS 1, REMAINDER 0)""",
        f"""{LOOSE} CREATE TABLE zone3 (LIKE sales) PARTITION BY RANGE (id);
            ALTER TABLE zone3 ATTACH PARTITION loose DEFAULT;
            ALTER TABLE sales ATTACH PARTITION zone3 FOR VALUES IN (3)""",
    ],
    ids=["created", "default", "attached", "nested", "attached tree"],
)
def test_partitions_that_the_owner_adds_later(db, sql, owner, add):
    sql.run("INSERT INTO sales VALUES (1, 1, 0)")
    before = now(sql)
    owner.run(add)
    assert_captured(sql, "sales", 3)
    sql.run("SET session_replication_role = replica")
    assert_captured(sql, "loose", 3, 51)
    assert sorted(logged(sql, "TRUNCATE loose", "record_id")) == [("[50, 3]",), ("[51, 3]",)]
    assert leaks(sql) == []
    if "UNLOGGED" not in add:
        assert as_of(sql, "sales", before) == [(1, 1, 0, None)]


@pytest.mark.parametrize("rows", [0, 1], ids=["empty", "with rows"])
@pytest.mark.parametrize(
    ("change", "tag"),
    [
        ("ALTER TABLE sales ATTACH PARTITION loose FOR VALUES IN (3)", "ALTER TABLE"),
        ("ALTER TABLE sales DETACH PARTITION zone2", "ALTER TABLE"),
        ("ALTER TABLE zone2 DETACH PARTITION zone2_low CONCURRENTLY", "ALTER TABLE"),
        ("DROP TABLE zone2", "DROP TABLE"),
    ],
    ids=["attach", "detach", "detach concurrently", "drop"],
)
def test_partitions_coming_and_going_are_gaps_if_unlogged_rows_do(sql, owner, change, tag, rows):
    log_no_rows_for_ddl(sql)
    owner.run(LOOSE)
    sql.run("INSERT INTO sales VALUES (1, 1, 0)")
    if rows:
        sql.run("INSERT INTO sales VALUES (1, 2); INSERT INTO loose (id, zone) VALUES (1, 3)")
    before = now(sql)
    assert logged(sql, change, by=owner) == [("DDL", tag, "public.sales")]
    if rows:
        assert_gap_since(sql, "sales", before)
    else:
        assert as_of(sql, "sales", before) == [(1, 1, 0, None)]
    assert_captured(sql, "sales", 1)


@pytest.mark.extension_only("it expects the rows of a detached partition to be logged")
@pytest.mark.parametrize("how", ["", "CONCURRENTLY"])
def test_a_detached_partition_is_no_longer_audited(db, sql, owner, how):
    writer = db.connect()
    assert_captured(writer, "zone2_low", 2)
    owner.run(f"ALTER TABLE sales DETACH PARTITION zone2 {how}")
    assert logged(sql, "UPDATE zone2 SET n = 1; TRUNCATE zone2_low", by=writer) == []
    assert status(sql, "zone2") == status(sql, "zone2_low") == (False, None)
    assert (
        logged(sql, "ALTER TABLE sales ATTACH PARTITION zone2 FOR VALUES IN (2)", by=owner)
        == ALTERED
    )
    assert_captured(writer, "zone2_low", 2)


@pytest.mark.extension_only("it expects the rows of a detached partition to be logged")
def test_an_interrupted_concurrent_detach(db, sql, owner):
    sql.run("INSERT INTO sales VALUES (1, 1)")
    before = now(sql)
    reader = db.connect()
    reader.run("BEGIN; SELECT FROM sales")
    owner.run("SET lock_timeout = '20ms'")
    with refused("55P03"):
        owner.run("ALTER TABLE sales DETACH PARTITION zone1 CONCURRENTLY")
    reader.run("COMMIT")
    owner.run("RESET lock_timeout")
    assert logged(sql, "ALTER TABLE sales DETACH PARTITION zone1 FINALIZE", by=owner) == [
        ("TRUNCATE", "ALTER TABLE", "public.sales"),
        *ALTERED,
    ]
    assert logged(sql, "DELETE FROM zone1") == []
    assert as_of(sql, "sales", before) == [(1, 1, None, None)]
    assert problems(sql) == []


def test_a_rolled_back_detach_changes_nothing(sql):
    with sql.transaction(force_rollback=True):
        sql.run("ALTER TABLE sales DETACH PARTITION zone1; INSERT INTO zone1 VALUES (1, 1)")
    assert_captured(sql, "zone1", 1)


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_under_a_schema_rule_create_then_attach_is_logged_once(sql, owner):
    sql.run("SELECT audit.enable_schema('public')")
    owner.run("""
        CREATE TABLE zone3 (LIKE sales INCLUDING ALL);
        ALTER TABLE sales ATTACH PARTITION zone3 FOR VALUES IN (3);
    """)
    assert_captured(sql, "zone3", 3)


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_options_and_renames_reach_every_partition(db, sql, owner):
    writer = db.connect()
    assert_captured(writer, "zone2_low", 2)
    sql.run("SELECT audit.enable('sales', tenant_column => 'n')")
    assert logged(sql, "ALTER TABLE sales RENAME card TO pan", by=owner) == ALTERED
    owner.run("ALTER TABLE sales RENAME TO orders; ALTER TABLE zone2_low RENAME TO low")
    write = f"UPDATE low SET pan = '{SECRET}2'"
    assert logged(sql, write, "table_name, tenant, new_values", by=writer) == [
        ("public.orders", "7", {"pan": REDACTED})
    ]


def test_a_partitions_own_key_does_not_count(sql):
    sql.run("""
        CREATE TABLE loose_keys (id int, n int) PARTITION BY LIST (n);
        CREATE TABLE keyed PARTITION OF loose_keys (PRIMARY KEY (id)) DEFAULT;
        SELECT audit.enable('loose_keys');
    """)
    assert logged(sql, "INSERT INTO keyed VALUES (1, 1)", "record_id") == [(None,)]


@pytest.mark.extension_only("only a superuser may make a foreign-data wrapper")
def test_a_foreign_partition_is_harmless_and_shown_as_a_problem(sql):
    sql.run("""
        CREATE FOREIGN DATA WRAPPER nothing;
        CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
        CREATE TABLE mixed (id int) PARTITION BY LIST (id);
        CREATE TABLE near PARTITION OF mixed FOR VALUES IN (1);
        SELECT audit.enable('mixed');
        CREATE FOREIGN TABLE far PARTITION OF mixed FOR VALUES IN (2) SERVER nowhere;
    """)
    assert logged(sql, "INSERT INTO near VALUES (1)") == [("INSERT", None, "public.mixed")]
    assert {table for table, _ in problems(sql)} & {"public.mixed", "public.far"}


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_the_owner_can_drop_the_whole_table(sql, owner):
    assert logged(sql, "DROP TABLE sales", "op, action, table_name, new_values", by=owner) == [
        ("DDL", "DROP TABLE", "public.sales", None)
    ]


@pytest.mark.needs_event_triggers("it expects DDL to be logged at once")
def test_attaching_does_not_wait_for_writers_of_other_partitions(db, sql, owner):
    owner.run(f"{LOOSE} SET lock_timeout = '5s'")
    writer = db.connect()
    writer.run("BEGIN; INSERT INTO sales VALUES (1, 1)")
    owner.run("ALTER TABLE sales ATTACH PARTITION loose FOR VALUES IN (3)")
    writer.run("COMMIT")
    assert_captured(writer, "sales", 3)
