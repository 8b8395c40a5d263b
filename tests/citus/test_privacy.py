"""Secrets, tenants and erasure across the nodes of a cluster."""

import pytest

from support import refused


def mentions(sql, text):
    return sql.value(
        "SELECT count(*) FROM audit.cluster_log() l WHERE l::text ILIKE %s", f"%{text}%"
    )


def problems(sql):
    query = "SELECT count(*) FROM audit.verify()"
    return sql.column("SELECT result FROM run_command_on_all_nodes(%s)", query)


@pytest.fixture
def people(sql):
    sql.run("CREATE TABLE people (org text, id int, mail text, PRIMARY KEY (org, id))")
    sql.run("SELECT create_distributed_table('people', 'org')")
    sql.run("SELECT audit.enable('people', tenant_column => 'org')")
    sql.run(
        "INSERT INTO people SELECT 'org' || g, 1, 'p' || g || '@x.org' FROM generate_series(1, 8) g"
    )


@pytest.mark.parametrize("drained", [1, 2])
def test_erasing_follows_renamed_columns_and_moved_shards(cluster, sql, people, drained):
    sql.run("UPDATE people SET id = 2")
    sql.run("ALTER TABLE people RENAME mail TO email")
    sql.run("SELECT citus_drain_node(%s, 5432, 'block_writes')", cluster.hosts[drained])
    sql.run("UPDATE people SET id = 3")
    sql.run("DELETE FROM people")
    sql.run("SELECT run_command_on_all_nodes('SELECT audit.seal()')")

    erase = "SELECT audit.erase('people', %s, 'asked', '{email}')"
    assert sql.value(erase, '["org1", 3]') == 4

    assert (mentions(sql, "p1@"), mentions(sql, "p2@")) == (0, 4)
    assert problems(sql) == ["0"] * 3


@pytest.mark.parametrize(
    ("call", "gone", "count"),
    [
        ("erase_matching('P3@X', 'asked')", "p3@", 1),
        ("erase_tenant('org3', 'asked')", "org3", 1),
        ("erase_column('people', 'mail', 'asked')", "@x.org", 8),
    ],
)
def test_one_call_reaches_every_node(sql, people, call, gone, count):
    assert sql.value(f"SELECT audit.{call}") == count
    assert mentions(sql, gone) == 0
    assert problems(sql) == ["0"] * 3


def test_a_dry_run_counts_on_every_node(sql, people):
    assert sql.value("SELECT audit.erase_matching('@x.org', 'asked', dry_run => true)") == 8
    assert mentions(sql, "@x.org") == 8


def test_an_administrator_who_is_no_superuser_can_erase(cluster, sql, people):
    sql.run("CREATE ROLE officer LOGIN IN ROLE audit_admin")
    with cluster.databases[0].connect("officer") as officer:
        assert officer.value("SELECT audit.erase('people', '[\"org3\", 1]', 'asked')") == 1
    assert mentions(sql, "p3@") == 0


def test_what_could_be_incomplete_fails(cluster, sql, people):
    with refused("0A000"):
        cluster.workers[0].run("SELECT audit.erase_matching('@x.org', 'asked')")
    sql.run(
        "CREATE TABLE notes (org text, person int, FOREIGN KEY (org, person) REFERENCES people)"
    )
    sql.run("SELECT create_distributed_table('notes', 'org')")
    with refused("0A000"):
        sql.run("SELECT audit.erase('people', '[\"org3\", 1]', 'asked', children => true)")
    sql.run("UPDATE pg_dist_node SET nodeport = 1 WHERE nodename = %s", cluster.hosts[2])
    with refused("08000"):
        sql.run("SELECT audit.erase_matching('@x.org', 'asked')")


def test_a_hidden_key_has_one_hash_on_all_nodes(sql):
    sql.run("CREATE TABLE logins (token text PRIMARY KEY, n int)")
    sql.run("SELECT create_distributed_table('logins', 'token')")
    sql.run("SELECT audit.enable('logins')")
    sql.run("INSERT INTO logins SELECT 'hush' || g FROM generate_series(1, 8) g")
    for number in range(1, 9):
        assert sql.column(f"SELECT op FROM audit.history('logins', 'hush{number}')") == ["INSERT"]
    assert mentions(sql, "hush") == 0


def test_a_shard_takes_the_tenant_of_its_parent(cluster, sql):
    sql.run("CREATE TABLE orders (id int PRIMARY KEY, org text)")
    sql.run("CREATE TABLE lines (order_id int PRIMARY KEY REFERENCES orders ON DELETE CASCADE)")
    for table, column in [("orders", "id"), ("lines", "order_id")]:
        sql.run("SELECT create_distributed_table(%s, %s)", table, column)
    sql.run("SELECT audit.enable_schema('public', tenant_column => 'org')")
    for statement in ["INSERT INTO orders VALUES (1, 'acme')", "INSERT INTO lines VALUES (1)"]:
        sql.run(statement)
    sql.run("DELETE FROM orders")
    assert cluster.writes("tenant") == [("acme",)] * 4
