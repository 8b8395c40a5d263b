import pytest

from support import refused

IDS = range(1, 21)


def test_each_worker_logs_its_own_rows_under_the_tables_name(cluster, orders):
    assert cluster.writes("record_id::int, table_name, new_values") == [
        (id, "public.orders", {"id": id, "total": 10 * id, "secret": "[redacted]"}) for id in IDS
    ]
    assert cluster.sql.writes("seq") == []
    for worker, host in zip(cluster.workers, cluster.hosts[1:], strict=True):
        assert set(worker.writes("node")) == {(f"{host}:5432",)}
    assert cluster.problems() == []


@pytest.mark.parametrize(
    "naming", ["SET LOCAL audit.actor = 'o''hara'", "SELECT audit.set_context('o''hara')"]
)
@pytest.mark.parametrize("rows", ["id = 1", "true"])
def test_the_actor_reaches_the_workers_and_ends_with_the_transaction(
    cluster, sql, orders, naming, rows
):
    for statement in ["BEGIN", naming, f"UPDATE orders SET total = 0 WHERE {rows}", "COMMIT"]:
        sql.run(statement)
    sql.run(f"DELETE FROM orders WHERE {rows}")
    logged = set(cluster.writes("op, coalesce(actor, '')"))
    assert logged == {("INSERT", ""), ("UPDATE", "o'hara"), ("DELETE", "")}


def test_entries_roll_back_with_the_change(cluster, sql, orders):
    for statement in ["BEGIN", "DELETE FROM orders", "ROLLBACK"]:
        sql.run(statement)
    assert set(cluster.writes("op")) == {("INSERT",)}


@pytest.mark.parametrize(
    "setting", ["citus.propagate_set_commands = 'none'", "citus.enable_unsafe_triggers = off"]
)
def test_settings_that_would_lose_something_are_refused(cluster, sql, orders, setting):
    sql.run("CREATE TABLE items (id int PRIMARY KEY)")
    sql.run("SELECT create_distributed_table('items', 'id')")
    name = setting.split()[0]
    sql.run(f"ALTER DATABASE {cluster.databases[0].name} SET {setting}")
    later = cluster.databases[0].connect()
    with refused("55000", name):
        later.run("SELECT audit.enable('items')")
    assert name in later.value(
        "SELECT problem FROM audit.status WHERE audited IS NOT NULL AND table_name ~ 'orders'"
    )


def test_a_fallback_actor_is_refused(sql, orders):
    sql.run("SELECT audit.configure('actor_fallback', 'app.user')")
    with refused("55000", "actor_fallback"):
        sql.run("SELECT audit.enable('orders')")


@pytest.mark.parametrize("mode", ["block_writes", "force_logical"])
def test_a_moved_shard_logs_no_copies_and_goes_on_capturing(cluster, sql, orders, mode):
    sql.run("SELECT citus_drain_node(%s, 5432, %s)", cluster.hosts[1], mode)
    assert cluster.writes("op") == [("INSERT",)] * 20
    sql.run("UPDATE orders SET total = 0")
    assert len(cluster.workers[1].writes("seq", "op = 'UPDATE'")) == 20
    sql.run("TRUNCATE orders")
    assert cluster.writes("op").count(("TRUNCATE",)) == 20
    assert cluster.problems() == []


def test_truncate_logs_each_row_once(cluster, sql, orders):
    sql.run("TRUNCATE orders")
    assert sorted(sql.writes("record_id::int, old_values")) == [
        (id, {"id": id, "total": 10 * id, "secret": "[redacted]"}) for id in IDS
    ]
    assert len(cluster.writes("op")) == 40


def test_emptying_the_coordinators_old_copy_is_no_truncate(cluster, sql):
    sql.run("CREATE TABLE items AS SELECT 1 AS id")
    sql.run("SELECT create_distributed_table('items', 'id')")
    sql.run("SELECT audit.enable('items')")
    sql.run("SELECT truncate_local_data_after_distributing_table('items')")
    assert cluster.writes("op") == []


def test_an_owners_migration_keeps_secrets_hidden(cluster, sql):
    owner = cluster.databases[0].role("owner")
    app = cluster.databases[0].connect(owner)
    app.run("CREATE TABLE users (id int PRIMARY KEY, secret text)")
    app.run("SELECT create_distributed_table('users', 'id')")
    app.run("SELECT audit.enable('users', redact => '{secret}')")
    for statement in [
        "BEGIN",
        "INSERT INTO users VALUES (1, 'hush'), (2, 'hush'), (3, 'hush')",
        "ALTER TABLE users RENAME secret TO pin",
        "ALTER TABLE users ADD n int",
        "ALTER TABLE users RENAME TO people",
        "COMMIT",
    ]:
        app.run(statement)
    sql.run("SELECT citus_drain_node(%s, 5432, 'block_writes')", cluster.hosts[1])
    app.run("UPDATE people SET pin = 'hush!', n = 1 WHERE id = 1")
    assert sql.rows("SELECT table_name, db_user, new_values FROM audit.history('people', 1)") == [
        ("public.users", owner, {"id": 1, "secret": "[redacted]"}),
        ("public.people", owner, {"n": 1, "pin": "[redacted]"}),
    ]
    assert sql.value("SELECT count(*) FROM audit.cluster_log($$op = 'DDL'$$)") == 3
    with refused("42501", "capture triggers"):
        app.run("DROP TRIGGER audit_spine_row ON people")
    assert cluster.problems() == []


def test_disable_and_enable_reach_the_shards(cluster, sql, orders):
    sql.run("SELECT audit.disable('orders')")
    sql.run("UPDATE orders SET total = 0")
    sql.run("SELECT audit.enable('orders')")
    sql.run("UPDATE orders SET secret = 'new' WHERE id = 1")
    assert sql.column("SELECT new_values FROM audit.cluster_log($$op = 'UPDATE'$$)") == [
        {"secret": "[redacted]"}
    ]


def test_a_shard_without_its_trigger_is_a_problem_that_enable_mends(cluster, sql, orders):
    shard = sql.value("SELECT min(shardid) FROM citus_shards WHERE nodename = %s", cluster.hosts[1])
    cluster.workers[0].run("SET citus.enable_manual_changes_to_shards = on")
    cluster.workers[0].run(f"DROP TRIGGER audit_spine_row_{shard} ON orders_{shard}")
    [(table, problem)] = cluster.problems()
    assert table == "public.orders" and cluster.hosts[1] in problem
    sql.run("SELECT audit.enable('orders')")
    assert cluster.problems() == []


def test_a_reference_table_is_logged_once(cluster, sql):
    sql.run("CREATE TABLE countries (code text PRIMARY KEY)")
    sql.run("SELECT create_reference_table('countries')")
    sql.run("SELECT audit.enable('countries')")
    sql.run("INSERT INTO countries VALUES ('fr')")
    assert cluster.writes("table_name, record_id") == [("public.countries", "fr")]


def test_partitions_are_logged_under_their_table(cluster, sql):
    sql.run("CREATE TABLE hits (site int, n int, PRIMARY KEY (site, n)) PARTITION BY RANGE (n)")
    sql.run("CREATE TABLE early PARTITION OF hits FOR VALUES FROM (0) TO (10)")
    sql.run("SELECT create_distributed_table('hits', 'site')")
    sql.run("SELECT audit.enable('hits')")
    sql.run("CREATE TABLE late PARTITION OF hits FOR VALUES FROM (10) TO (20)")
    sql.run("INSERT INTO hits VALUES (1, 1), (2, 11)")
    sql.run("TRUNCATE hits")
    assert cluster.writes("op, table_name, record_id") == [
        (op, "public.hits", id) for op in ["INSERT", "TRUNCATE"] for id in ["[1, 1]", "[2, 11]"]
    ]
    assert cluster.problems() == []


def test_a_table_of_an_audited_schema_can_be_distributed(cluster, sql, orders):
    sql.run("SELECT audit.enable_schema('public', redact => '{pin}')")
    sql.run("CREATE TABLE cards (id int PRIMARY KEY, pin text)")
    sql.run("SELECT create_distributed_table('cards', 'id')")
    sql.run("INSERT INTO cards VALUES (1, 'hush')")
    assert sql.column("SELECT new_values FROM audit.history('cards', 1)") == [
        {"id": 1, "pin": "[redacted]"}
    ]
    assert cluster.problems() == []


def test_a_cluster_that_grows_from_one_node(lone):
    sql = lone.sql
    sql.run("SELECT citus_set_node_property(%s, 5432, 'shouldhaveshards', true)", lone.hosts[0])
    sql.run("CREATE EXTENSION audit_spine")
    sql.run("CREATE TABLE items (id int PRIMARY KEY, n int)")
    sql.run("SELECT create_distributed_table('items', 'id')")
    sql.run("SELECT audit.enable('items')")
    sql.run("INSERT INTO items SELECT generate_series(1, 20)")
    assert sql.column("SELECT table_name FROM audit.status") == ["public.items"]
    lone.add(1)
    assert "is new" in lone.problems()[0][1]
    sql.run("SELECT audit.enable('items')")
    sql.run("SELECT citus_drain_node(%s, 5432, 'block_writes')", lone.hosts[0])
    sql.run("UPDATE items SET n = 1")
    assert sql.column("SELECT op FROM audit.history('items', 7)") == ["INSERT", "UPDATE"]
    assert lone.problems() == []
