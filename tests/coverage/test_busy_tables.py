"""Turning auditing on and off while the application keeps writing."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
from psycopg.errors import LockNotAvailable

from capture.helpers import running
from support import Database, refused
from support.edition import IS_SQL
from support.server import SUPERUSER
from support.waiting import wait_until

TABLES = ["a", "m", "z"]
AUDITED = "SELECT table_name FROM audit.status WHERE audited"
DEADLOCKS = "SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()"


@pytest.fixture(autouse=True)
def tables(sql):
    for table in TABLES:
        sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, n int)")
        sql.run(f"INSERT INTO {table} SELECT generate_series(0, 9), 0")


@pytest.fixture
def admin(db):
    return db.connect(db.role("admin", "audit_admin"), options="-c statement_timeout=100s")


@contextmanager
def traffic(db, orders, longest_rest=0):
    """A client for each order of tables. One that is cancelled, or waits long, fails the test."""
    is_over, commits = threading.Event(), [0] * len(orders)

    def write(client, order):
        session = db.connect(options="-c lock_timeout=3s")
        steps = [f"UPDATE {table} SET n = n + 1 WHERE id = {client}" for table in order]
        while not is_over.is_set():
            session.run("; SELECT pg_sleep(0.02); ".join(steps) + "; SELECT pg_sleep(0.01)")
            commits[client] += 1
            is_over.wait(random.uniform(0, longest_rest))

    with ThreadPoolExecutor(len(orders)) as pool:
        clients = [pool.submit(write, client, order) for client, order in enumerate(orders)]
        try:
            wait_until(lambda: all(commits))
            yield
        finally:
            is_over.set()
        for client in clients:
            client.result()


@pytest.mark.parametrize(
    ("orders", "longest_rest"),
    [(["zma"] * 4, 0), (["a", "a", "m", "m", "z", "z"], 0), (["az", "za", "ma", "zm"], 0.05)],
    ids=["backwards", "apart", "crossing"],
)
def test_a_schema_is_enabled_and_disabled_under_traffic(db, sql, admin, orders, longest_rest):
    with traffic(db, orders, longest_rest):
        admin.run("SELECT audit.enable_schema('public')")
        assert admin.column(AUDITED) == [f"public.{table}" for table in TABLES]
        wait_until(lambda: len(set(sql.writes("table_name"))) == 3)
        assert IS_SQL or sql.rows("SELECT * FROM audit.reconcile('a')") == []
        admin.run("SELECT audit.disable_schema('public')")
    assert (admin.column(AUDITED), sql.value(DEADLOCKS)) == ([], 0)


def test_tables_that_are_never_all_free_are_enabled_one_by_one(db, sql, admin):
    with traffic(db, ["az", "za"] * 4):
        admin.run("SET lock_timeout = '1s'")
        with suppress(LockNotAvailable):
            admin.run("SELECT audit.enable_schema('public')")
        admin.run("RESET lock_timeout")
        admin.run("SELECT audit.enable('z')")
        admin.run("SELECT audit.enable_schema('public')")
    assert (len(admin.column(AUDITED)), sql.value(DEADLOCKS)) == (3, 0)


def test_partitions_are_enabled_under_traffic(db, sql, admin):
    sql.run("""
        CREATE TABLE whole (LIKE a) PARTITION BY RANGE (id);
        UPDATE z SET id = id + 10;
        ALTER TABLE whole ATTACH PARTITION a FOR VALUES FROM (0) TO (10);
        ALTER TABLE whole ATTACH PARTITION z DEFAULT;
    """)
    with traffic(db, ["za"] * 3):
        admin.run("SELECT audit.enable('whole')")
        admin.run("SELECT audit.snapshot('whole')")
        admin.run("SELECT audit.disable('whole')")
    assert sql.value(DEADLOCKS) == 0


def test_writers_get_through_while_a_long_transaction_is_in_the_way(db, sql, admin):
    sql.run("BEGIN; UPDATE a SET n = 1 WHERE id = 9")
    with running(admin, "SELECT audit.enable('a')", observer=db.connect()):
        with traffic(db, ["a"]):
            wait_until(lambda: sql.value("SELECT n FROM a WHERE id = 0") > 50)
        sql.run("COMMIT")
    assert admin.column(AUDITED) == ["public.a"]


def test_lock_timeout_limits_all_attempts(sql, admin):
    sql.run("BEGIN; UPDATE m SET n = 1")
    admin.run("SET lock_timeout = '500ms'")
    with refused("55P03", "public.m"):
        admin.run("SELECT audit.enable_schema('public')")
    assert admin.column(AUDITED) == []


def test_it_gives_way_to_a_writer_that_waits_for_its_earlier_lock(db, sql, admin):
    writer = db.connect(SUPERUSER, options="-c deadlock_timeout=60s")
    writer.run("BEGIN; UPDATE z SET n = 1")
    admin.run("BEGIN; SELECT audit.enable('a')")
    with running(writer, "UPDATE a SET n = 1; COMMIT", observer=sql), refused("40P01", "public.z"):
        admin.run("SELECT audit.enable('z')")
    assert sql.value("SELECT sum(n) FROM a") == 10


@pytest.mark.parametrize(
    "call",
    [
        "enable('a')",
        "enable('a', redact => '{n}')",
        "enable_schema('public', except_tables => '{z}')",
    ],
)
def test_a_call_that_changes_nothing_blocks_no_writer(db, sql, admin, call):
    admin.run("SELECT audit.enable_schema('public', except_tables => '{z}', redact => '{n}')")
    write_all = "; ".join(f"UPDATE {table} SET n = n + 1 WHERE id = {{0}}" for table in TABLES)
    sql.run(f"BEGIN; {write_all.format(1)}")
    admin.run(f"SET lock_timeout = '50ms'; BEGIN; SELECT audit.{call}")
    db.connect(options="-c lock_timeout=50ms").run(write_all.format(2))
    admin.run("COMMIT")
    assert len(sql.writes("seq")) == 4


def test_only_the_tables_that_change_are_locked(db, sql, admin):
    admin.run("SELECT audit.enable('a')")
    sql.run("BEGIN; UPDATE a SET n = 1; UPDATE z SET n = 1")
    admin.run("SET lock_timeout = '50ms'")
    admin.run("SELECT audit.enable_schema('public', except_tables => '{z}')")
    assert admin.column(AUDITED) == ["public.a", "public.m"]


def test_an_autovacuum_is_cancelled(new_server):
    db = Database(new_server({"autovacuum_naptime": "1"}).start())
    sql = db.connect()
    sql.run("""
        CREATE TABLE big (n int)
          WITH (autovacuum_vacuum_cost_delay = 100, autovacuum_vacuum_cost_limit = 1);
        INSERT INTO big SELECT generate_series(1, 200000);
    """)
    is_at_work = "SELECT count(*) FROM pg_stat_activity WHERE query ~ '^autovacuum: .* public.big'"
    provider = db.connect(SUPERUSER)
    wait_until(lambda: provider.value(is_at_work))
    sql.run("SET statement_timeout = '30s'; SELECT audit.enable('big')")
    assert "canceling autovacuum task" in db.server.log.read_text()
    db.close()


def test_enabling_again_does_not_deadlock_with_a_reader_who_then_writes(db, sql, admin):
    admin.run("SELECT audit.enable('a'), audit.disable('a')")
    sql.run("BEGIN; SELECT FROM a")
    with running(admin, "SELECT audit.enable('a')", observer=db.connect()):
        db.connect(options="-c lock_timeout=3s").run("UPDATE a SET n = 1 WHERE id = 1")
        sql.run("UPDATE a SET n = 2; COMMIT")
    assert (admin.column(AUDITED), sql.value(DEADLOCKS)) == (["public.a"], 0)


def test_it_does_not_wait_for_a_rotation(sql, admin):
    admin.run("SELECT audit.enable('a')")
    sql.run("BEGIN; SELECT audit.rotate()")
    admin.run("SET lock_timeout = '1s'; SELECT audit.enable('m')")
    assert admin.column(AUDITED) == ["public.a", "public.m"]
