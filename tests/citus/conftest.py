"""A coordinator and two workers. `make test-citus` runs these tests, and `make test` does not."""

import os
import subprocess
from pathlib import Path

import pytest

from support import Database, Server

SETTINGS = {
    "shared_preload_libraries": "citus",
    "citus.enable_unsafe_triggers": "on",
    "citus.propagate_set_commands": "local",
    "citus.shard_count": "4",
    "citus.node_conninfo": "sslmode=disable",
    "max_prepared_transactions": "50",
    "wal_level": "logical",
    "statement_timeout": "60s",
}


class Cluster:
    def __init__(self, servers):
        first = Database(servers[0], extension=False)
        self.databases = [first]
        for server in servers[1:]:
            with Database(server, name="postgres").connect() as connection:
                connection.run(f"CREATE DATABASE {first.name}")
            self.databases.append(Database(server, name=first.name))
        self.nodes = [database.connect() for database in self.databases]
        for node in self.nodes:
            node.run("CREATE EXTENSION citus")
        self.sql, *self.workers = self.nodes
        self.hosts = [str(server.folder) for server in servers]
        self.sql.run("SELECT citus_set_coordinator_host(%s, 5432)", self.hosts[0])

    def add(self, *numbers):
        for number in numbers:
            self.sql.run("SELECT citus_add_node(%s, 5432)", self.hosts[number])

    def writes(self, columns):
        """From every node's own log."""
        return sorted(row for node in self.nodes for row in node.writes(columns))

    def problems(self):
        return self.sql.rows("SELECT table_name, problem FROM audit.status WHERE problem <> ''")


@pytest.fixture(scope="session")
def citus_servers():
    pg_config = os.environ.get("PG_CONFIG", "pg_config")
    shared = Path(subprocess.check_output([pg_config, "--sharedir"], text=True).strip())
    if not (shared / "extension/citus.control").exists():
        pytest.fail(f"the server of {pg_config} has no Citus", pytrace=False)
    servers = [Server(SETTINGS) for _ in range(3)]
    try:
        for server in servers:
            server.settings["citus.local_hostname"] = str(server.folder)
            server.start()
        yield servers
        assert not [line for server in servers for line in server.crashes()]
    finally:
        for server in servers:
            server.destroy()


@pytest.fixture
def lone(citus_servers):
    """The coordinator, before any worker has joined it."""
    cluster = Cluster(citus_servers)
    yield cluster
    for database in cluster.databases:
        database.drop()


@pytest.fixture
def cluster(lone):
    lone.add(1, 2)
    lone.sql.run("CREATE EXTENSION audit_spine")
    return lone


@pytest.fixture
def sql(cluster):
    return cluster.sql


@pytest.fixture
def orders(sql):
    sql.run("CREATE TABLE orders (id int PRIMARY KEY, gone int, total int, secret text)")
    sql.run("ALTER TABLE orders DROP gone")
    sql.run("SELECT create_distributed_table('orders', 'id')")
    sql.run("SELECT audit.enable('orders', redact => '{secret}')")
    sql.run("INSERT INTO orders SELECT g, 10 * g, 'hush' FROM generate_series(1, 20) g")
