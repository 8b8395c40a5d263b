"""Other ways of writing to a cluster, Citus's own conversions, and the documented limits."""

from contextlib import suppress

import psycopg
import pytest

from support import refused

ITEMS = "CREATE TABLE items (id int PRIMARY KEY, n int)"
FILL = "INSERT INTO items SELECT generate_series(1, 20)"
ENABLE, DISABLE = "SELECT audit.enable('items')", "SELECT audit.disable('items')"
DISTRIBUTE = "SELECT create_distributed_table('items', 'id')"
CONVERSIONS = [
    DISTRIBUTE,
    "SELECT create_distributed_table_concurrently('items', 'id')",
    "SELECT create_reference_table('items')",
    "ALTER TABLE items ADD FOREIGN KEY (n) REFERENCES numbers",
]


def run(session, *statements):
    """One by one, since Citus sends a SET LOCAL's whole query string to the workers."""
    for statement in statements:
        session.run(statement)


def ops(sql, table):
    return sql.column("SELECT op FROM audit.history(%s::regclass, 1)", table)


@pytest.fixture
def owner(cluster):
    return cluster.databases[0].connect(cluster.databases[0].role("owner"))


@pytest.fixture
def items(sql, orders):
    """An audited local table with rows, beside a reference table."""
    run(sql, "CREATE TABLE numbers (n int PRIMARY KEY)", "SELECT create_reference_table('numbers')")
    run(sql, "INSERT INTO numbers VALUES (1)", ITEMS, ENABLE, FILL)


def test_copy_and_writes_from_a_worker_carry_any_actor(cluster, sql, orders):
    actor = "Zoë 山田 \\"
    with sql.transaction():
        sql.run("SELECT audit.set_context(%s)", actor)
        with sql.cursor().copy("COPY orders (id, secret) FROM STDIN") as copy:
            copy.write("".join(f"{id}\thush\n" for id in range(21, 41)))
    worker = cluster.workers[0]
    run(worker, "BEGIN", "SET LOCAL audit.actor = 'ann'", "DELETE FROM orders", "COMMIT")
    logged = "op, coalesce(actor, ''), coalesce(new_values, old_values) ->> 'secret'"
    named = [row for row in cluster.writes(logged) if row[1]]
    assert named == [("DELETE", "ann", "[redacted]")] * 40 + [("INSERT", actor, "[redacted]")] * 20


def test_an_actor_that_stays_on_the_coordinator_is_caught_by_require_actor(sql, orders):
    sql.run("SELECT audit.enable('orders', require_actor => true)")
    for naming in ["SELECT set_config('audit.actor', 'ann', true)", "SET audit.actor = 'ann'"]:
        with refused("23502"), sql.transaction():
            run(sql, naming, "UPDATE orders SET total = 0")


def test_splitting_and_resharding_log_no_copies(cluster, sql, orders):
    split = "SELECT isolate_tenant_to_new_shard('orders', 1, shard_transfer_mode => 'block_writes')"
    for change in [split, "SELECT alter_distributed_table('orders', shard_count => 8)"]:
        run(sql, change, "UPDATE orders SET total = total + 1")
    assert cluster.writes("op") == [("INSERT",)] * 20 + [("UPDATE",)] * 40
    assert ops(sql, "orders") == ["INSERT", "UPDATE", "UPDATE"]
    assert cluster.problems() == []


def test_an_index_can_be_built_concurrently(sql, items):
    for table in ["items", "orders"]:
        sql.run(f"CREATE INDEX CONCURRENTLY ON {table} (id)")
        sql.run(f"DELETE FROM {table}")
        assert ops(sql, table) == ["INSERT", "DELETE"]


@pytest.mark.parametrize("conversion", CONVERSIONS)
def test_a_disabled_table_keeps_its_history_through_a_conversion(cluster, sql, items, conversion):
    run(sql, DISABLE, conversion, ENABLE, "UPDATE items SET n = 1")
    assert ops(sql, "items") == ["INSERT", "UPDATE"]
    assert cluster.problems() == []


def test_citus_cannot_turn_an_audited_table_into_a_shard(sql, items):
    with refused("0A000", "audit.disable()"):
        sql.run(CONVERSIONS[3])
    sql.run("UPDATE items SET n = 1")
    assert ops(sql, "items") == ["INSERT", "UPDATE"]


@pytest.mark.parametrize("conversion", CONVERSIONS[:3])
def test_rows_that_citus_copies_are_snapshots(cluster, sql, items, conversion):
    run(sql, conversion, "UPDATE items SET n = 1")
    assert [op for op in ops(sql, "items") if op != "SNAPSHOT"] == ["INSERT", "UPDATE"]
    assert set(cluster.writes("table_name")) == {("public.items",), ("public.orders",)}


def test_a_migration_that_also_adds_rows(cluster, sql):
    run(sql, "BEGIN", ITEMS, DISTRIBUTE, ENABLE, FILL, "COMMIT")
    logged = "SELECT table_name, op FROM audit.cluster_log('record_id IS NOT NULL')"
    assert sql.rows(logged) == [("public.items", "SNAPSHOT")] * 20


def test_a_new_owner_does_not_keep_shards_from_moving(cluster, sql, orders, owner):
    sql.run(f"ALTER TABLE orders OWNER TO {owner.info.user}")
    sql.run("SELECT citus_drain_node(%s, 5432, 'block_writes')", cluster.hosts[1])
    owner.run("DELETE FROM orders")
    assert ops(sql, "orders") == ["INSERT", "DELETE"]


def test_a_name_does_not_make_a_shard(cluster, sql, orders, owner):
    name = sql.value("SELECT 'orders_' || min(shardid) FROM pg_dist_shard")
    run(owner, ITEMS, ENABLE, f"ALTER TABLE items RENAME TO {name}")
    run(owner, "SET citus.enable_manual_changes_to_shards = on", f"INSERT INTO {name} VALUES (1)")
    assert sql.writes("table_name") == [(f"public.{name}",)]
    with refused("42501", "capture triggers"):
        owner.run(f"DROP TRIGGER audit_spine_row ON {name}")


def test_a_server_that_knows_no_nodes_is_no_worker(lone):
    lone.sql.run("SELECT citus_remove_node(%s, 5432)", lone.hosts[0])
    lone.sql.run("CREATE EXTENSION audit_spine")
    owner = lone.databases[0].connect(lone.databases[0].role("owner"), application_name="citus_x")
    run(owner, ITEMS, ENABLE)
    with refused("42501", "capture triggers"):
        owner.run("DROP TRIGGER audit_spine_row ON items")
    assert lone.sql.column("SELECT action FROM audit.cluster_log()") == ["enable"]


def test_a_truncate_that_citus_ignores_is_not_logged(cluster, sql, orders):
    run(sql, "SET session_replication_role = replica", "TRUNCATE orders")
    assert sql.value("SELECT count(*) FROM orders") == 20
    assert sql.writes("op") == []


def test_row_security_hides_no_truncated_row(sql, owner):
    run(owner, ITEMS, DISTRIBUTE, ENABLE, FILL, "CREATE POLICY few ON items USING (id < 3)")
    run(owner, *(f"ALTER TABLE items {mode} ROW LEVEL SECURITY" for mode in ["ENABLE", "FORCE"]))
    with suppress(psycopg.errors.FeatureNotSupported):
        owner.run("TRUNCATE items")
    lost = 20 - sql.value("SELECT count(*) FROM items")
    gaps = sql.writes("structure -> 'gap' IS NOT NULL")
    assert gaps in ([(False,)] * lost, [(True,)])


def test_entries_on_workers_outlive_the_distribution(sql, orders):
    sql.run("SELECT undistribute_table('orders')")
    assert ops(sql, "orders") == ["INSERT"]
    sql.run("DROP TABLE orders")
    logged = sql.column("SELECT op FROM audit.history_for('public.orders', '1')")
    assert logged == ["INSERT", "TRUNCATE"]


def test_history_under_any_date_style(sql):
    sql.run("CREATE TABLE pages (site int, n int, PRIMARY KEY (site, n))")
    run(sql, "SELECT create_distributed_table('pages', 'site')", "SELECT audit.enable('pages')")
    run(sql, "INSERT INTO pages VALUES (1, 1)", *["UPDATE pages SET n = n + 1"] * 2)
    sql.run("SET datestyle = 'SQL, DMY'")
    assert sql.value("SELECT count(*) FROM audit.history('pages', 1, 3)") == 3


def test_a_dump_has_only_its_own_nodes_entries(cluster, orders):
    for node, database in zip(cluster.nodes, cluster.databases, strict=True):
        dump = database.server.run("pg_dump", "-d", database.name, "-n", "audit").stdout
        assert dump.count("[redacted]") == len(node.writes("seq"))
