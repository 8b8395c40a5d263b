"""Erasing in a small log and a large one, verifying after many erasures, and finding tenants.

Each erasure is made in a sealed copy of the log, so that the other parts see none of them.
The last two measurements have small databases of their own.
"""

import argparse
import random
import threading
from statistics import median
from typing import NamedTuple

from support import Connection, Database, Server

from .filled_log import ENTRIES_PER_ACCOUNT, FilledLog
from .measure import Pass, check, cost, entries, in_turn, positive, seconds, watching
from .report import Report, progress, spread

ERASE_MILLISECONDS = 50.0
SEARCHED_A_SECOND = 500_000
FLAT_MEGABYTES = 2.0
# A writer that the search blocked would wait for seconds. This leaves room for the scheduler.
WRITE_MILLISECONDS = 100.0
VERIFY_RATIO = 2.0
TENANT_MICROSECONDS = 5.0

MATCHES = 10
WRITE_PAUSE_SECONDS = 0.005
VERIFY_ROUNDS = 3
TENANT_ROUNDS = 7
ROWS_PER_PROJECT = 10

# The two tables of tasks differ only in where their entries' tenant comes from.
TENANT_TABLES = """
    CREATE TABLE projects (id int PRIMARY KEY, org_id int);
    INSERT INTO projects SELECT g, g % 100 FROM generate_series(0, {projects}) g;
    CREATE TABLE by_column (
      id int PRIMARY KEY, project_id int REFERENCES projects, org_id int, n int);
    CREATE TABLE by_key (
      id int PRIMARY KEY, project_id int REFERENCES projects, other_id int, n int);
    SELECT audit.enable_schema('public', tenant_column => 'org_id');
"""
# Neighbouring rows have different projects, so that no lookup repeats the one before it.
TENANT_WRITES = {
    "insert": """
        INSERT INTO {table} SELECT g, g % {projects}, g % {projects} % 100, 0
        FROM generate_series(1, {rows}) g
    """,
    "update": "UPDATE {table} SET n = n + 1",
    "delete": "DELETE FROM {table}",
}


class Figures(NamedTuple):
    erasures: list[float]  # Milliseconds, like `writes`.
    search: Pass
    writes: list[float]


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("privacy")
    group.add_argument("--erased-records", type=positive, default=25, help="records to erase")
    group.add_argument("--erased-actors", type=positive, default=1000, help="actors to erase")
    group.add_argument(
        "--actor-entries", type=positive, default=200_000, help="entries in the actors' log"
    )
    group.add_argument("--tenant-rows", type=positive, default=100_000, help="rows a statement")


def erase_records(sql: Connection, accounts: int, count: int) -> list[float]:
    times = []
    for key in random.Random(0).sample(range(accounts), min(count, accounts)):
        times.append(seconds(sql, f"SELECT audit.erase('accounts', '{key}', 'asked')") * 1e3)
        # Other parts may have written to the account too.
        erased = sql.column(f"SELECT erased FROM audit.history('accounts', {key})")
        check("erase", erased, [True] * max(len(erased), ENTRIES_PER_ACCOUNT))
    return times


def search_beside_writer(database: Database, total: int) -> tuple[Pass, list[float]]:
    writes: list[float] = []
    with database.connect() as sql, database.connect() as writer:
        statement = "UPDATE products SET balance = balance + 1 WHERE id = 0"
        writer.run(statement)  # The first one loads the library.

        def write(finished: threading.Event) -> None:
            while not writes or not finished.wait(WRITE_PAUSE_SECONDS):
                writes.append(seconds(writer, statement) * 1e3)

        search = "audit.erase_matching('jane.doe@example.com', 'asked')"
        with watching(write):
            result = cost(sql, f"CREATE TEMP TABLE found AS SELECT {search}")
        check("erase_matching", sql.value("TABLE found"), MATCHES)
    return Pass(total, result), writes


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    progress("copying and sealing the log")
    with log.copy() as database, database.connect() as sql:
        sql.run(f"""
            INSERT INTO accounts SELECT -g, 'Jane.Doe@example.com'
            FROM generate_series(1, {MATCHES}) g
        """)
        sql.run("SELECT audit.seal()")
        sql.run("CHECKPOINT")
        progress("erasing")
        erasures = erase_records(sql, log.accounts, options.erased_records)
        return Figures(erasures, *search_beside_writer(database, entries(sql)))


def report_erasures(small: Figures, large: Figures, report: Report) -> None:
    logs = {f"among {log.search.entries:,}": log for log in (small, large)}
    report.table(
        ["erase of one record", "median, ms", "slowest, ms"],
        (
            [name, f"{median(log.erasures):.1f}", f"{max(log.erasures):.1f}"]
            for name, log in logs.items()
        ),
    )
    report.table(
        ["erase_matching", "seconds", "entries a second", "peak, MB", "slowest write, ms"],
        ([name, *log.search.cells(), f"{max(log.writes):.1f}"] for name, log in logs.items()),
    )
    for name, log in logs.items():
        report.target(f"erase {name}", median(log.erasures), ERASE_MILLISECONDS, "ms")
        title = f"erase_matching {name}"
        report.target(title, log.search.rate, SEARCHED_A_SECOND, "entries/s", at_least=True)
        report.target(f"{title}, slowest write", max(log.writes), WRITE_MILLISECONDS, "ms")
    growth = large.search.cost.megabytes - small.search.cost.megabytes
    report.target("erase_matching on the larger log, further memory", growth, FLAT_MEGABYTES, "MB")


def verify_seconds(sql: Connection) -> float:
    sql.run("SELECT audit.seal()")
    check("verify", sql.rows("SELECT * FROM audit.verify()"), [])
    return min(seconds(sql, "SELECT * FROM audit.verify()") for _ in range(VERIFY_ROUNDS))


def verify_after_erasures(server: Server, actors: int, count: int, report: Report) -> None:
    """Twice as many actors take turns, entry by entry, and every other one is erased."""
    progress(f"erasing {actors:,} actors among {count:,} entries")
    database = Database(server)
    sql = database.connect()
    sql.run("CREATE TABLE notes (id int PRIMARY KEY, body text); SELECT audit.enable('notes')")
    sql.run(f"""
        DO $$ BEGIN FOR n IN 1..{count} LOOP
          PERFORM set_config('audit.actor', 'user-' || n % {2 * actors}, true);
          INSERT INTO notes VALUES (n, 'note ' || n);
        END LOOP; END $$
    """)
    sql.run("SELECT audit.rotate()")
    sql.run("SELECT audit.maintain()")  # Indexes the closed segment by actor.
    sql.run("VACUUM ANALYZE")
    before = verify_seconds(sql)
    for number in range(actors):
        sql.run("SELECT audit.erase_actor(%s, 'asked')", f"user-{2 * number}")
    check("erase_actor", entries(sql, "erased"), count // 2)
    sql.run("VACUUM ANALYZE")
    after = verify_seconds(sql)
    database.drop()

    report.table(
        [f"audit.verify() of {count:,} entries", "seconds"],
        [["before", f"{before:.2f}"], [f"after erasing {actors:,} actors", f"{after:.2f}"]],
    )
    name = f"verify of {count:,} entries after {actors:,} erasures, over before"
    report.target(name, after / before, VERIFY_RATIO, "x")


def tenants_by_key(server: Server, rows: int, report: Report) -> None:
    progress("tenants through a foreign key")
    sizes = {"rows": rows, "projects": max(rows // ROWS_PER_PROJECT, 1)}
    tables = ["by_column", "by_key"]
    times: dict[tuple[str, str], list[float]] = {(w, t): [] for w in TENANT_WRITES for t in tables}
    for number in range(TENANT_ROUNDS):
        database = Database(server)
        sql = database.connect()
        sql.run(TENANT_TABLES.format(**sizes))
        sql.run("VACUUM ANALYZE projects")
        for write, statement in TENANT_WRITES.items():
            for table in in_turn(tables, number):
                elapsed = seconds(sql, statement.format(table=table, **sizes))
                times[write, table].append(elapsed * 1e6 / rows)
        check("entries with a tenant", entries(sql, "tenant IS NOT NULL"), len(times) * rows)
        database.drop()

    added = {
        write: [b - a for a, b in zip(*(times[write, table] for table in tables), strict=True)]
        for write in TENANT_WRITES
    }
    report.table(
        ["median microseconds a row", "tenant column", "foreign key", "added", "range"],
        (
            [write, *(f"{median(times[write, table]):.2f}" for table in tables), *spread(each)]
            for write, each in added.items()
        ),
    )
    for write, each in added.items():
        name = f"{write}, time added by a tenant through a foreign key"
        report.target(name, median(each), TENANT_MICROSECONDS, "µs")


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    report_erasures(small, large, report)
    server = log.database.server
    with report.attempt("verify after erasures"):
        verify_after_erasures(server, options.erased_actors, options.actor_entries, report)
    with report.attempt("tenants"):
        tenants_by_key(server, options.tenant_rows, report)
