"""Logical replication of audited tables, with audit_spine on both sides."""

import subprocess

import pytest

from support import Database, Server
from support.edition import IS_SQL
from support.server import SUPERUSER
from support.waiting import wait_until

from .checks import REDACTED, SECRET, history, leaks

CHANGE = "op, table_name, record_id, old_record_id, old_values, new_values"
POSTS = "CREATE TABLE posts (id int PRIMARY KEY, pin text, n int);"
SALES = """
    CREATE TABLE sales (id int PRIMARY KEY, n int) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF sales FOR VALUES FROM (0) TO (10);
    CREATE TABLE high (n int, id int NOT NULL);
    ALTER TABLE sales ATTACH PARTITION high DEFAULT;
    SELECT audit.enable('sales');
"""


@pytest.fixture(scope="module")
def servers():
    eager = {"wal_retrieve_retry_interval": "20ms", "wal_writer_delay": "10ms"}
    pair = [Server(eager | {"wal_level": "logical"}), Server(eager)]
    try:
        yield [server.start() for server in pair]
        assert [server.crashes() for server in pair] == [[], []]
    finally:
        for server in pair:
            server.destroy()


class Link:
    """A publishing and a subscribing database."""

    def __init__(self, servers):
        self.databases = [Database(server) for server in servers]
        self.publisher, self.subscriber = (database.connect() for database in self.databases)
        self.provider = self.databases[1].connect(SUPERUSER)
        self.both("CREATE TABLE beats (n int PRIMARY KEY)")

    def both(self, script):
        self.publisher.run(script)
        self.subscriber.run(script)

    def start(self, tables, options=""):
        source = self.databases[0]
        address = f"host={source.server.folder} port={source.server.port} dbname={source.name}"
        address += f" user={SUPERUSER}"
        self.publisher.run(f"CREATE PUBLICATION feed FOR TABLE beats, {tables} {options}")
        self.provider.run(
            f"CREATE SUBSCRIPTION {source.name} CONNECTION '{address}' PUBLICATION feed"
        )
        self._wait("SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel")
        self.catch_up()

    def catch_up(self):
        beat = self.publisher.value("INSERT INTO beats SELECT count(*) FROM beats RETURNING n")
        self._wait(f"SELECT EXISTS (SELECT FROM beats WHERE n = {beat})")

    def close(self):
        self.provider.run(f"DROP SUBSCRIPTION IF EXISTS {self.databases[0].name}")
        for database in self.databases:
            database.close()

    def _wait(self, condition):
        """Gives up at a worker's first error."""
        log = self.databases[1].server.log
        start = log.stat().st_size

        def holds():
            if self.subscriber.value(condition):
                return True
            news = log.read_bytes()[start:].decode(errors="replace")
            assert "ERROR:" not in news, news
            return False

        wait_until(holds)


@pytest.fixture
def link(servers):
    link = Link(servers)
    yield link
    link.close()


def test_each_side_logs_the_same_changes_under_its_own_context(link):
    link.both(f"{POSTS} SELECT audit.enable('posts', redact => '{{pin}}', require_actor => true)")
    link.subscriber.run("SELECT audit.configure('node', 'copy')")
    if not IS_SQL:
        link.subscriber.run("SELECT audit.configure('strict_context', 'on')")
    link.publisher.run(f"SET audit.actor = 'ann'; INSERT INTO posts VALUES (1, '{SECRET}', 0)")
    link.start("posts")
    link.publisher.run(f"""
        INSERT INTO posts VALUES (2, NULL, 0), (3, NULL, 0);
        UPDATE posts SET pin = '{SECRET}2' WHERE id = 1;
        UPDATE posts SET n = n;
        UPDATE posts SET id = 4 WHERE id = 2;
        DELETE FROM posts WHERE id < 4;
    """)
    link.publisher.run("TRUNCATE posts")
    link.catch_up()

    assert [op for (op,) in link.subscriber.writes("op")] == (
        ["INSERT"] * 3 + ["UPDATE"] * 2 + ["DELETE"] * 2 + ["TRUNCATE"]
    )
    assert link.subscriber.writes(CHANGE) == link.publisher.writes(CHANGE)
    assert set(link.publisher.writes("actor, node")) == {("ann", None)}
    assert set(link.subscriber.writes("actor, node, db_user")) == {(None, "copy", SUPERUSER)}
    assert len(set(link.subscriber.writes("tx"))) == 3
    assert history(link.subscriber, "posts", 4) == [("INSERT",), ("UPDATE",), ("TRUNCATE",)]
    assert leaks(link.subscriber) == []


@pytest.mark.parametrize("via_root", [False, True])
def test_partitions_are_logged_under_their_root(link, via_root):
    link.both(SALES)
    link.start("sales", f"WITH (publish_via_partition_root = {via_root})")
    link.publisher.run("""
        INSERT INTO sales VALUES (1, 0);
        UPDATE sales SET n = 1;
        UPDATE sales SET id = 11;
        TRUNCATE sales;
    """)
    link.catch_up()
    assert link.subscriber.writes("op, table_name, record_id") == [
        ("INSERT", "public.sales", "1"),
        ("UPDATE", "public.sales", "1"),
        ("DELETE", "public.sales", "1"),
        ("INSERT", "public.sales", "11"),
        ("TRUNCATE", "public.sales", "11"),
    ]
    assert link.subscriber.writes(CHANGE) == link.publisher.writes(CHANGE)


def test_a_running_worker_follows_new_options_and_migrations(link):
    link.both(f"{POSTS} SELECT audit.enable('posts')")
    link.start("posts")
    link.publisher.run("INSERT INTO posts VALUES (1, NULL, 0)")
    link.catch_up()
    link.subscriber.run("SELECT audit.enable('posts', redact => '{pin}')")
    link.both("ALTER TABLE posts RENAME pin TO code; ALTER TABLE posts ADD lang text")
    link.publisher.run(f"UPDATE posts SET code = '{SECRET}', lang = 'de'")
    link.catch_up()
    assert link.subscriber.writes("new_values", "op = 'UPDATE'") == [
        ({"code": REDACTED, "lang": "de"},)
    ]


def test_a_large_value_that_did_not_change_is_not_logged(link):
    link.both(f"{POSTS} ALTER TABLE posts ALTER pin SET STORAGE EXTERNAL")
    link.both("SELECT audit.enable('posts', reveal => '{pin}')")
    link.start("posts")
    link.publisher.run("INSERT INTO posts VALUES (1, repeat('x', 100000), 0)")
    link.publisher.run("UPDATE posts SET n = 1")
    link.catch_up()
    assert link.subscriber.writes("length(new_values ->> 'pin'), new_values -> 'n'") == [
        (100000, 0),
        (None, 1),
    ]


def test_a_worker_can_write_a_schema_only_copys_first_entry(program, link):
    source, copy = link.databases
    link.subscriber.run("DROP TABLE beats")
    if IS_SQL:
        env = copy.environment() | {"PGUSER": SUPERUSER}  # It has the event triggers.
        subprocess.run([program, "uninstall", "--yes"], env=env, check=True)
    else:
        link.subscriber.run("DROP SCHEMA audit CASCADE")
    link.publisher.run(f"{POSTS} SELECT audit.enable('posts'); INSERT INTO posts VALUES (1)")
    schema = source.server.run("pg_dump", "--schema-only", "-d", source.name).stdout
    copy.server.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-d", copy.name, stdin=schema)
    link.start("posts")
    link.publisher.run("DELETE FROM posts")
    link.catch_up()
    assert history(link.subscriber, "posts", 1) == [("INSERT",), ("DELETE",)]
