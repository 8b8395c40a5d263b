"""Finding what went wrong in a large log, and undoing a job that ran wrongly."""

import argparse
import random
from functools import partial
from statistics import median
from typing import NamedTuple

from support import Connection, Database, Server

from .filled_log import BALANCE_MIDWAY, ENTRIES_PER_ACCOUNT, FilledLog, insert, now
from .measure import (
    add_sizes,
    check,
    command,
    cost,
    entries,
    positive,
    program_cost,
    seconds,
)
from .reads import DIGEST
from .report import Report, progress
from .scaling import Scaling, Work, partitioned

RECORD_MILLISECONDS, SEARCH_MILLISECONDS = 5.0, 1000.0
REVERT_RATIO, REVERT_MEGABYTES = 3.0, 100.0
ROUNDS, SHORT_ROUNDS = 3, 21
PAYMENT_UPDATES = 3
PARTITION_ROWS = 100

# So few entries match that a search has to read the whole day.
MATCHES = 5
SEARCHES = {"log --field": "--field=refund", "log --contains": "--contains=charged twice"}


class Figures(NamedTuple):
    entries: int
    day: int
    records: dict[str, float]
    searches: dict[str, float]


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("recovery")
    group.add_argument("--log-days", type=positive, default=30, help="a day is the log over this")
    group.add_argument("--restored-records", type=positive, default=200, help="records to restore")
    group.add_argument("--job-transactions", type=positive, default=1_000, help="of a job to undo")
    group.add_argument("--job-rows", type=positive, default=1_000, help="rows in each of those")
    add_sizes(group, "--untouched-partitions", [10, 1_000], "partitions beside a revert")
    add_sizes(group, "--touched-tables", [200, 2_000], "tables in a revert")


def write_day(sql: Connection, payments: int) -> list[str]:
    """Gives each of the first accounts a child, and changes those. Returns that day's filters."""
    sql.run("""
        CREATE TABLE payments (
          id bigint PRIMARY KEY, account_id bigint REFERENCES accounts, status text,
          receipt text, refund text, updated_at timestamptz);
        SELECT audit.enable('payments', parent => 'account_id');
    """)
    sql.run(f"INSERT INTO payments SELECT g, g, 'new' FROM generate_series(0, {payments - 1}) g")
    since = now(sql)
    sql.run(f"UPDATE payments SET refund = 'Charged twice' WHERE id < {MATCHES}")
    for step in range(PAYMENT_UPDATES):
        sql.run(f"""
            UPDATE payments
            SET status = 'step {step}', receipt = md5(id || '.{step}'), updated_at = now()
        """)
    return ["--table=payments", f"--since={since.isoformat()}", f"--until={now(sql).isoformat()}"]


def search(database: Database, filters: list[str], matches: int) -> float:
    """Median milliseconds, from the command's start to its end."""
    times = []
    for _ in range(ROUNDS):
        result, output = program_cost(command(database, "log", "--json", *filters))
        check(filters[-1], len(output.splitlines()), matches)
        times.append(result.seconds * 1e3)
    return median(times)


def one_record(sql: Connection, keys: list[int]) -> dict[str, float]:
    """Median milliseconds. Checking a record's answers warms it."""
    times: dict[str, list[float]] = {"versions": [], "activity": [], "restore": []}
    for key in keys:
        versions = f"SELECT * FROM audit.versions(NULL::accounts, {key})"
        activity = f"SELECT * FROM audit.activity('accounts', {key})"
        seqs = [row[0] for row in sql.rows(versions)]
        check("versions", len(seqs) >= ENTRIES_PER_ACCOUNT, True)
        children = 1 + PAYMENT_UPDATES + (key < MATCHES)
        check("activity", len(sql.rows(activity)), len(seqs) + children)
        restore = f"SELECT * FROM audit.restore({seqs[BALANCE_MIDWAY]})"
        for name, statement in zip(times, (versions, activity, restore), strict=True):
            times[name].append(seconds(sql, statement) * 1e3)
        balance = sql.value(f"SELECT balance FROM accounts WHERE id = {key}")
        check("restore", balance, BALANCE_MIDWAY)
    return {name: median(each) for name, each in times.items()}


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    progress("copying the log, and adding a day of payments")
    with log.copy() as database, database.connect() as sql:
        payments = entries(sql) // options.log_days // PAYMENT_UPDATES
        payments = min(max(payments, 1), log.accounts)
        day, matches = write_day(sql, payments), min(MATCHES, payments)
        sql.run("VACUUM ANALYZE")
        searches = {name: search(database, [*day, by], matches) for name, by in SEARCHES.items()}
        keys = random.Random(0).sample(range(payments), min(options.restored_records, payments))
        records = one_record(sql, keys)
        return Figures(entries(sql), payments * PAYMENT_UPDATES + matches, records, searches)


def report_finding(small: Figures, large: Figures, report: Report) -> None:
    on_small, on_large = (log.records | log.searches for log in (small, large))
    report.table(
        ["median milliseconds", *(f"{log.entries:,} entries" for log in (small, large))],
        ([name, f"{on_small[name]:.2f}", f"{on_large[name]:.2f}"] for name in on_large),
    )
    for name, took in large.records.items():
        report.target(f"{name} among {large.entries:,}", took, RECORD_MILLISECONDS, "ms")
    for name, took in large.searches.items():
        report.target(f"{name} over a day of {large.day:,}", took, SEARCH_MILLISECONDS, "ms")


def revert_job(server: Server, transactions: int, each: int, report: Report) -> None:
    rows = transactions * each
    progress(f"making and reverting {rows:,} row changes of each kind")
    database = Database(server)
    sql = database.connect()
    sql.run("""
        CREATE TABLE accounts (
          id bigint PRIMARY KEY, owner text, balance int, created_at timestamptz)
    """)
    sql.run(f"{insert('accounts', range(rows))}; SELECT audit.enable('accounts')")
    before = sql.rows(f"{DIGEST} accounts")
    firsts = range(0, rows, each)
    batches = [f"WHERE id BETWEEN {first} AND {first + each - 1}" for first in firsts]
    jobs = {
        "UPDATE": [f"UPDATE accounts SET balance = balance + 1 {batch}" for batch in batches],
        "DELETE": [f"DELETE FROM accounts {batch}" for batch in batches],
        "INSERT": [insert("accounts", range(rows + n, rows + n + each)) for n in firsts],
    }
    results = {}
    for name, statements in jobs.items():
        sql.run("VACUUM ANALYZE accounts")
        sql.run(f"SET audit.actor = '{name}'")
        made = sum(map(partial(seconds, sql), statements))
        check(name, entries(sql, f"actor = '{name}'"), rows)
        sql.run("ANALYZE")
        with database.connect() as fresh:
            undone = cost(fresh, f"SELECT count(*) FROM audit.revert(actor => '{name}')")
        check(f"reverting {name}", sql.rows(f"{DIGEST} accounts"), before)
        results[name] = (made, undone)
    database.drop()

    report.table(
        [f"{rows:,} rows in {transactions:,} transactions", "made, s", "revert, s", "peak, MB"],
        (
            [name, f"{made:.2f}", f"{undone.seconds:.2f}", f"{undone.megabytes:.1f}"]
            for name, (made, undone) in results.items()
        ),
    )
    for name, (made, undone) in results.items():
        title = f"reverting a job's {name}s"
        report.target(f"{title}, over making them", undone.seconds / made, REVERT_RATIO, "x")
        report.target(f"{title}, memory", undone.megabytes, REVERT_MEGABYTES, "MB")


def reverting(sql: Connection, change: str, total: str) -> Work:
    """`change` raises the sum that `total` gives from 0, and each round takes that back."""

    def revert() -> float:
        since = now(sql)
        sql.run(change)
        elapsed = seconds(sql, f"SELECT count(*) FROM audit.revert(since => '{since}')")
        check("revert", sql.value(total), 0)
        return elapsed

    return revert


def beside_partitions(sql: Connection, untouched: int) -> Work:
    partitioned(sql, untouched + 1)
    sql.run(f"""
        INSERT INTO events SELECT day, id, 0
        FROM generate_series(0, {untouched}) day, generate_series(1, {PARTITION_ROWS}) id
    """)
    change = "UPDATE events SET amount = 1 WHERE day = 0"
    return reverting(sql, change, "SELECT sum(amount) FROM events_0")


def across_tables(sql: Connection, count: int) -> Work:
    tables = [f"t{number}" for number in range(count)]
    for table in tables:
        sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, amount int)")
        sql.run(f"INSERT INTO {table} VALUES (1, 0)")
    sql.run("SELECT audit.enable_schema('public')")
    change = "; ".join(f"UPDATE {table} SET amount = 1" for table in tables)
    amounts = ", ".join(f"(SELECT amount FROM {table})" for table in tables)
    return reverting(sql, change, f"SELECT sum(n) FROM unnest(ARRAY[{amounts}]) n")


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    report_finding(small, large, report)
    server = log.database.server
    with report.attempt("reverting a job"):
        revert_job(server, options.job_transactions, options.job_rows, report)
    scaling = Scaling(server, report)
    untouched = options.untouched_partitions
    scaling.flat("revert by untouched partitions", beside_partitions, untouched, SHORT_ROUNDS)
    scaling.linear("revert by touched tables", across_tables, options.touched_tables, ROUNDS)
