import pytest

from api.client import Client
from api.serving import serving
from support import refused


def test_history_joins_the_nodes_that_a_row_has_lived_on(cluster, sql, orders):
    sql.run("SELECT citus_drain_node(%s, 5432, 'block_writes')", cluster.hosts[1])
    sql.run("UPDATE orders SET total = 0")
    sql.run("TRUNCATE orders")
    for id in range(1, 6):
        for call in [f"history('orders', {id})", f"history_for('public.orders', '{id}')"]:
            assert sql.column(f"SELECT op FROM audit.{call}") == ["INSERT", "UPDATE", "TRUNCATE"]


def test_history_follows_a_changed_key(sql):
    sql.run("CREATE TABLE pages (site int, path text, PRIMARY KEY (site, path))")
    sql.run("SELECT create_distributed_table('pages', 'site')")
    sql.run("SELECT audit.enable('pages')")
    sql.run("INSERT INTO pages VALUES (1, 'a''')")
    sql.run("UPDATE pages SET path = 'b'")
    sql.run("UPDATE pages SET path = 'c'")
    sql.run("INSERT INTO pages VALUES (1, 'b')")
    assert sql.column("SELECT record_id FROM audit.history('pages', 1, 'c')") == [
        '[1, "a\'"]',
        '[1, "b"]',
        '[1, "c"]',
    ]


def test_the_coordinator_reads_every_log(cluster, sql, orders):
    everything = "SELECT * FROM audit.audit_log"
    logged = sorted((row for node in cluster.nodes for row in node.rows(everything)), key=repr)
    assert sorted(sql.rows("SELECT * FROM audit.cluster_log()"), key=repr) == logged
    for id in [3, 1, 2]:
        sql.run(f"DELETE FROM orders WHERE id = {id}")
    newest = "SELECT record_id FROM audit.cluster_log($$op = 'DELETE'$$, 2)"
    assert sql.column(newest) == ["1", "2"]


def test_reading_needs_the_whole_log(cluster, orders):
    database = cluster.databases[0]
    reader, tenant = (
        database.connect(database.role("someone", role))
        for role in ["audit_reader", "audit_tenant_reader"]
    )
    assert reader.column("SELECT op FROM audit.history('orders', 1)") == ["INSERT"]
    for call in ["history('orders', 1)", "history_for('public.orders', '1')", "cluster_log()"]:
        with refused("42501"):
            tenant.run(f"SELECT audit.{call}")


def test_a_silent_worker_is_an_error(cluster, sql, orders):
    name = cluster.databases[1].name
    with cluster.databases[1].connect(dbname="postgres") as connection:
        connection.run("SET citus.enable_ddl_propagation = off")
        connection.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    with refused("08000", cluster.hosts[1]):
        sql.run("SELECT audit.history('orders', 1)")
    assert "failed to answer" in cluster.problems()[0][1]


@pytest.mark.parametrize(
    "call",
    [
        "as_of(NULL::orders, now())",
        "blame('orders', 1)",
        "reconcile('orders')",
        "snapshot('orders')",
        "revert_transaction((SELECT max(tx) FROM audit.audit_log))",
    ],
)
def test_what_cannot_work_says_so(sql, orders, call):
    sql.run("TRUNCATE orders")
    with refused("0A000"):
        sql.run(f"SELECT audit.{call}")


def test_an_undistributed_table_does_not_claim_to_know_its_past(sql, orders):
    before = sql.value("SELECT clock_timestamp()")
    sql.run("UPDATE orders SET total = 0")
    sql.run("SELECT undistribute_table('orders')")
    with refused("55000"):
        sql.run("SELECT audit.as_of(NULL::orders, %s)", before)
    sql.run("DELETE FROM orders WHERE id = 1")
    assert sql.writes("op, old_values ->> 'secret'") == [("DELETE", "[redacted]")]


def test_sealing_and_erasing_run_on_every_node(sql, orders):
    def everywhere(query):
        answers = sql.rows("SELECT success, result FROM run_command_on_all_nodes(%s)", query)
        assert all(success for success, _ in answers), answers
        return sum(int(result) for _, result in answers)

    for statement in ["BEGIN", "SET LOCAL audit.actor = 'ann'", "TRUNCATE orders", "COMMIT"]:
        sql.run(statement)
    assert everywhere("SELECT audit.seal()") == sql.value(
        "SELECT count(*) FROM audit.cluster_log()"
    )
    assert everywhere("SELECT audit.erase('orders', '1', 'asked')") == 2
    assert everywhere("SELECT audit.erase_actor('ann', 'asked')") == 20
    assert (
        sql.rows("SELECT old_values, new_values, actor FROM audit.history('orders', 1)")
        == [(None, None, None)] * 2
    )
    assert everywhere("SELECT count(*) FROM audit.verify()") == 0


def test_erasing_follows_a_change_of_key(sql):
    sql.run("CREATE TABLE lines (shop int, id int, note text, PRIMARY KEY (shop, id))")
    sql.run("SELECT create_distributed_table('lines', 'shop')")
    sql.run("SELECT audit.enable('lines')")
    sql.run("INSERT INTO lines VALUES (1, 1, 'private')")
    for _ in range(2):
        sql.run("UPDATE lines SET id = id + 1")
    sql.run("INSERT INTO lines VALUES (1, 1, 'a bystander')")
    erase = "SELECT audit.erase('lines', '[1, 3]', 'asked')"
    assert sql.value("SELECT sum(result::int) FROM run_command_on_all_nodes(%s)", erase) == 3
    notes = "SELECT new_values ->> 'note' FROM audit.cluster_log() WHERE op = 'INSERT'"
    assert sql.column(notes) == [None, "a bystander"]


def test_segments_and_policies_stay_on_their_node(cluster, sql, orders):
    sql.run("SELECT audit.configure('node', 'hub'), audit.rotate()")
    sql.run("SELECT audit.seal()")
    assert sql.value("SELECT audit.prune(now())") > 0
    for worker in cluster.workers:
        assert worker.value("SELECT value FROM audit.config WHERE name = 'node'") != "hub"
        assert worker.value("SELECT count(*) FROM audit.segments") == 1


def test_a_revert_that_could_miss_changes_is_refused(sql, orders):
    sql.run("CREATE TABLE notes (id int PRIMARY KEY)")
    sql.run("SELECT audit.enable('notes')")
    sql.run("INSERT INTO notes VALUES (1)")
    tx = sql.value("SELECT max(tx) FROM audit.audit_log")
    with refused("0A000", "Citus distributes"):
        sql.run("SELECT audit.revert_transaction(%s)", tx)
    assert sql.rows("TABLE notes") == [(1,)]
    sql.run("SELECT audit.revert(txs => ARRAY[%s::bigint], target => 'notes')", tx)
    assert sql.rows("TABLE notes") == []


def test_the_api_shows_no_other_entries_in_a_records_place(program, cluster, orders):
    with serving(program, cluster.databases[0]) as running:
        Client(running).error(501, "record", table="orders", record_id="1")
