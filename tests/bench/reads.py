"""Questions about the past, on a log and on one many times its size; then undoing bulk writes."""

import argparse
import random
from collections import defaultdict
from itertools import chain, product
from statistics import median
from typing import NamedTuple

from support import Connection, Database

from .filled_log import BALANCE_MIDWAY, ENTRIES_PER_ACCOUNT, Batch, FilledLog, insert, now
from .measure import Cost, check, cost, entries, positive, seconds
from .report import Report, progress

LOOK_UPS, PLUS_MILLISECONDS = 3, 1.0
LARGER_LOG_RATIO = 1.5
# Four times the default work_mem: sorts that fit on the small log spill on the large one.
BOUNDED_MEGABYTES = 16.0
REVERT_RATIO = 10.0

LOOK_UP = "primary-key look-up"
ONE_RECORD = {
    LOOK_UP: "SELECT * FROM accounts WHERE id = {id}",
    "history": "SELECT * FROM audit.history('accounts', {id})",
    "blame": "SELECT * FROM audit.blame('accounts', {id})",
    "as_of of one record": "SELECT * FROM audit.as_of(NULL::accounts, '{moment}', {id})",
}
# Uses every column, and sends next to nothing to the client.
DIGEST = "SELECT count(*), sum(id), sum(balance), max(owner), max(created_at) FROM"


class WholeTable(NamedTuple):
    rows: int
    since: int
    scan: float
    nothing_since: float
    as_of: Cost

    @property
    def per_item(self) -> float:
        return self.as_of.seconds / (self.rows + self.since)


class Sample(NamedTuple):
    """A log in which to look up records."""

    database: Database
    batches: list[Batch]


class Figures(NamedTuple):
    entries: int
    sample: Sample
    accounts: WholeTable
    products: WholeTable


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reads")
    group.add_argument("--records", type=positive, default=500, help="records to look up")
    group.add_argument("--revert-rows", type=positive, default=100_000, help="rows to revert")


def look_ups(sql: Connection, batches: list[Batch], records: int) -> dict[str, list[str]]:
    """Statements about records drawn from the whole log. Each has run once, so all are warm."""
    chance = random.Random(0)
    weights = [len(batch.ids) for batch in batches]

    def draw(query: str) -> str:
        (batch,) = chance.choices(batches, weights)
        return query.format(id=chance.choice(batch.ids), moment=batch.midway)

    # whole_table changes only the even accounts.
    known = {"id": 1, "moment": batches[0].midway}
    answers = {name: sql.rows(query.format(**known)) for name, query in ONE_RECORD.items()}
    check("history", len(answers["history"]), ENTRIES_PER_ACCOUNT)
    check("blame", len(answers["blame"]), len(answers[LOOK_UP][0]))
    check("as_of", [row[2] for row in answers["as_of of one record"]], [BALANCE_MIDWAY])

    drawn = {name: [draw(query) for _ in range(records)] for name, query in ONE_RECORD.items()}
    for statement in chain(*drawn.values()):
        sql.run(statement)
    return drawn


def one_record(logs: list[Sample], records: int) -> list[dict[str, float]]:
    """Median milliseconds on each log. They take turns, so the machine's noise hits all alike."""
    connections = [log.database.connect() for log in logs]
    statements = [
        look_ups(sql, log.batches, records) for sql, log in zip(connections, logs, strict=True)
    ]
    times: list[dict[str, list[float]]] = [defaultdict(list) for _ in logs]
    chance = random.Random(0)
    turns = list(product(range(len(logs)), ONE_RECORD))
    for number in range(records):
        # Shuffled, since a process that has just run wakes faster.
        for log, name in chance.sample(turns, len(turns)):
            times[log][name].append(seconds(connections[log], statements[log][name][number]) * 1e3)
    return [{name: median(each[name]) for name in ONE_RECORD} for each in times]


def whole_table(log: FilledLog, table: str, rows: int, rounds: int) -> WholeTable:
    """Changes half of the rows, and asks for the table as it was before and after that."""

    def best(source: str) -> Cost:
        costs = []
        for _ in range(rounds):
            with log.database.connect() as sql:
                costs.append(cost(sql, f"{DIGEST} {source}"))
        return min(costs)

    before, moment = log.sql.rows(f"{DIGEST} {table}"), now(log.sql)
    since = log.sql.execute(f"UPDATE {table} SET balance = balance + 1 WHERE id % 2 = 0").rowcount
    log.settle()
    past = f"audit.as_of(NULL::{table}, '{moment}')"
    present = f"audit.as_of(NULL::{table}, '{now(log.sql)}')"
    check(f"as_of of {table}", log.sql.rows(f"{DIGEST} {past}"), before)
    return WholeTable(rows, since, best(table).seconds, best(present).seconds, best(past))


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    progress("reading it")
    count = entries(log.sql)
    accounts = whole_table(log, "accounts", log.accounts, rounds=1)
    products = whole_table(log, "products", log.products, rounds=3)
    # Look-ups are too short to compare across minutes, so the small log is kept for later.
    sample = Sample(log.database if log.full else log.lasting_copy(), list(log.batches))
    log.settle()
    return Figures(count, sample, accounts, products)


def report_one_record(small: Figures, large: Figures, records: int, report: Report) -> None:
    try:
        on_small, on_large = one_record([small.sample, large.sample], records)
    finally:
        small.sample.database.drop()
    report.table(
        ["median milliseconds, warm", *(f"{log.entries:,} entries" for log in (small, large))],
        ([name, f"{on_small[name]:.3f}", f"{on_large[name]:.3f}"] for name in ONE_RECORD),
    )
    for name in ONE_RECORD:
        if name == LOOK_UP:
            continue
        for log, times in [(small, on_small), (large, on_large)]:
            limit = LOOK_UPS * times[LOOK_UP] + PLUS_MILLISECONDS
            report.target(f"{name} among {log.entries:,}", times[name], limit, "ms")
        ratio = on_large[name] / on_small[name]
        report.target(f"{name} on the larger log", ratio, LARGER_LOG_RATIO, "x")


def report_whole_table(small: Figures, large: Figures, report: Report) -> None:
    lines = []
    for log in (small, large):
        for table in (log.products, log.accounts):
            times = (table.scan, table.nothing_since, table.as_of.seconds)
            lines.append(
                [
                    f"{table.rows:,} rows",
                    f"{log.entries:,}",
                    f"{table.since:,}",
                    *(f"{time * 1e3:,.0f}" for time in times),
                    f"{table.as_of.megabytes:.1f}",
                ]
            )
    header = ["log", "entries since", "scan, ms", "none since, ms", "as_of, ms", "peak, MB"]
    report.table(["as_of of a table", *header], lines)

    # "One scan plus the entries since, in bounded memory", as three things that can be measured.
    ratio = large.products.per_item / small.products.per_item
    report.target("as_of of the same table on the larger log", ratio, LARGER_LOG_RATIO, "x")
    ratio = large.accounts.per_item / small.accounts.per_item
    report.target("as_of of the larger table, per row and entry", ratio, LARGER_LOG_RATIO, "x")
    growth = large.accounts.as_of.megabytes - small.accounts.as_of.megabytes
    report.target("as_of of the larger table, further memory", growth, BOUNDED_MEGABYTES, "MB")


def revert(log: FilledLog, report: Report) -> None:
    progress(f"reverting {log.products:,} rows")
    statements = {
        "UPDATE": "UPDATE products SET balance = balance + 1",
        "DELETE": "DELETE FROM products",
        "INSERT": insert("products", range(log.products, 2 * log.products)),
    }
    sql = log.sql
    before = sql.rows(f"{DIGEST} products")
    times = {}
    for name, statement in statements.items():
        sql.run("VACUUM ANALYZE products")
        original = seconds(sql, statement)
        tx = sql.value("SELECT tx FROM audit.audit_log ORDER BY seq DESC LIMIT 1")
        undo = seconds(sql, f"SELECT count(*) FROM audit.revert_transaction({tx})")
        check(f"reverting {name}", sql.rows(f"{DIGEST} products"), before)
        times[name] = (original, undo)

    report.table(
        [f"{log.products:,} rows", "audited statement, s", "revert, s"],
        ([name, f"{original:.2f}", f"{undo:.2f}"] for name, (original, undo) in times.items()),
    )
    for name, (original, undo) in times.items():
        report.target(f"reverting {name}, over the statement", undo / original, REVERT_RATIO, "x")


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    report_one_record(small, large, options.records, report)
    report_whole_table(small, large, report)
    revert(log, report)
