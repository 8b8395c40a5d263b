"""A database whose log is filled by real audited writes, for the parts that need a large one."""

import argparse
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NamedTuple, Protocol

from support import Connection, Database, Server
from support.waiting import wait_until

from .measure import add_sizes, entries, scratch_server, script
from .report import Report, progress

UPDATES = 4
ENTRIES_PER_ACCOUNT = 1 + UPDATES
# With each account, a 12-column order is inserted and deleted: two entries that hold all of it.
ORDER_ENTRIES = 2
BALANCE_MIDWAY = 2
BATCH_ROWS = 100_000
ACCOUNTS_PER_LOGIN = 100
# Bulk statements take turns among these. The two numbers share no factor, so every pair occurs.
JOBS, TENANTS = 5, 8
# Events: many, at the log's start alone; many, all through it; one for each batch.
OLD_ACTION, COMMON_ACTION, RARE_ACTION = "legacy.imported", "login", "report.{}"


class Batch(NamedTuple):
    ids: range
    midway: datetime  # When each of these accounts had BALANCE_MIDWAY.


def insert(table: str, ids: range) -> str:
    return f"""
        INSERT INTO {table} SELECT g, 'owner ' || g, 0, now()
        FROM generate_series({ids[0]}, {ids[-1]}) g
    """


def now(sql: Connection) -> datetime:
    moment: datetime = sql.value("SELECT clock_timestamp()")
    return moment


class FilledLog:
    """`accounts` grows with the log, so that each record's history stays the same length.

    `products` has the same columns and keeps its size. `orders` puts wide rows in the mix.
    Actors, tenants, request ids and actions each have common values and rare ones.
    """

    def __init__(self, server: Server, products: int) -> None:
        self.database = Database(server)
        self.sql = self._connect()
        self.full = False  # Whether it has reached its last size.
        self.products = products
        self.accounts = 0
        self.batches: list[Batch] = []
        self._requests = 0
        self.sql.run(script("orders").format(rows=BATCH_ROWS, documents=0))
        self.sql.run("""
            CREATE TABLE accounts (
              id bigint PRIMARY KEY, owner text, balance int, created_at timestamptz);
            CREATE TABLE products (LIKE accounts INCLUDING ALL);
            SELECT audit.enable('accounts'), audit.enable('products'), audit.enable('orders');
        """)
        with self.sql.transaction():
            self.sql.run("SELECT audit.set_context('system:migration', 'former', 'migration')")
            self.sql.run(insert("products", range(products)))
            self.sql.run(f"""
                SELECT count(audit.record_event('{OLD_ACTION}', 'legacy', g::text))
                FROM generate_series(0, {products // 2}) g
            """)

    def _connect(self) -> Connection:
        sql = self.database.connect()
        sql.run("SET audit.actor = 'user-1'")
        return sql

    def grow_to(self, size: int) -> None:
        self.add(size - entries(self.sql))
        self.settle()

    def add(self, count: int) -> None:
        """Adds accounts, at least one, until the log has `count` more entries."""
        each = ENTRIES_PER_ACCOUNT + ORDER_ENTRIES
        wanted = self.accounts + max(-(-count // each), 1)
        for first in range(self.accounts, wanted, BATCH_ROWS):
            self._add(range(first, min(first + BATCH_ROWS, wanted)))
        self.accounts = wanted

    def lasting_copy(self) -> Database:
        """For the caller to drop. Making it closes every connection to the log."""
        self.database.close()
        try:
            return Database(self.database.server, f"TEMPLATE {self.database.name}", extension=False)
        finally:
            self.sql = self._connect()

    @contextmanager
    def copy(self) -> Iterator[Database]:
        """A copy to spoil."""
        copy = self.lasting_copy()
        try:
            yield copy
        finally:
            copy.drop()

    def settle(self) -> None:
        """Does what autovacuum and the checkpointer would have done by the time anyone reads."""
        working = "SELECT 1 FROM pg_stat_activity WHERE backend_type = 'audit_spine rotation'"
        wait_until(lambda: not self.sql.rows(working))
        self.sql.run("VACUUM ANALYZE")
        self.sql.run("CHECKPOINT")

    def _request(self, statement: str) -> None:
        number = self._requests = self._requests + 1
        context = f"'system:job-{number % JOBS}', 'tenant-{number % TENANTS}', 'bulk-{number}'"
        self.sql.run(f"SELECT audit.set_context({context}); {statement}")

    def _events(self, ids: range) -> None:
        """Each in a transaction of its own."""
        first = ids[0]
        self.sql.run(f"""
            DO $$ BEGIN FOR n IN {first}..{ids[-1]} BY {ACCOUNTS_PER_LOGIN} LOOP
              PERFORM audit.set_context('user-' || n, 'tenant-' || n % 997, md5(n::text));
              PERFORM audit.record_event('{COMMON_ACTION}', 'user', n::text);
              COMMIT;
            END LOOP; END $$
        """)
        self.sql.run(f"""
            SELECT audit.set_context('auditor-{first}', 'trial-{first}', 'report-{first}');
            SELECT audit.record_event('{RARE_ACTION.format(first)}', 'report_{first}', '1');
        """)

    def _add(self, ids: range) -> None:
        self._events(ids)
        self._request(insert("accounts", ids))
        for balance in range(1, UPDATES + 1):
            self._request(f"UPDATE accounts SET balance = {balance} WHERE id >= {ids[0]}")
            if balance == BALANCE_MIDWAY:
                self.batches.append(Batch(ids, now(self.sql)))
        self._request(f"""
            INSERT INTO orders
            SELECT id + {ids[0]}, customer_id, status, total, quantity, paid, email, address, note,
                   attrs, created_at, updated_at
            FROM source WHERE id <= {len(ids)}
        """)
        self._request("DELETE FROM orders")
        self.sql.run("VACUUM accounts, orders")


class LogPart(Protocol):
    """A part of the benchmark that compares a small log with a large one."""

    def add_options(self, parser: argparse.ArgumentParser) -> None: ...

    def measure(self, log: FilledLog, options: argparse.Namespace) -> Any: ...

    def conclude(
        self, log: FilledLog, small: Any, large: Any, options: argparse.Namespace, report: Report
    ) -> None: ...


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reads, proof, viewer, large-log, privacy, recovery, stream and keeping"
    )
    add_sizes(group, "--log-entries", [1_000_000, 10_000_000], "sizes of the log")


def run(parts: Mapping[str, LogPart], options: argparse.Namespace, report: Report) -> None:
    """Fills one log for all of these parts, since that takes longer than they do."""
    # as_of runs in one process, so the scan that it is compared with does too.
    with scratch_server(max_parallel_workers_per_gather="0") as server:
        log = FilledLog(server, options.revert_rows)
        small, large = sorted(options.log_entries)
        progress(f"filling the log to {small:,} entries")
        log.grow_to(small)
        figures = {}
        for name, part in parts.items():
            with report.attempt(name):
                figures[name] = part.measure(log, options)
        if not figures:
            return

        progress(f"filling the log to {large:,} entries")
        log.grow_to(large)
        log.full = True
        for name, on_small in figures.items():
            with report.section(name):
                part = parts[name]
                part.conclude(log, on_small, part.measure(log, options), options, report)
