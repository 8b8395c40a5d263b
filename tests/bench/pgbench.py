"""The throughput that pgbench keeps when its updates are audited with a web request's context.

Short runs in an audited database and an unaudited one take turns. Noise hits both runs of a pair
alike, so the median of the pairs' ratios counts.
"""

import argparse
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from statistics import median

from support import Database, Server

from .measure import Failure, address, check, entries, in_turn, positive, scratch_server, script
from .report import Report, progress, spread

KEPT_SHARE = 0.82
ENTRY_BYTES = 380

CLIENTS = (1, 8)
UPDATED_TABLES = ("accounts", "branches", "tellers")


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("pgbench")
    group.add_argument("--pgbench-pairs", type=positive, default=14, help="pairs of runs")
    group.add_argument("--pgbench-seconds", type=positive, default=2, help="length of a run")
    group.add_argument("--pgbench-scale", type=positive, default=10, help="scale, also in proof")
    group.add_argument(
        "--pgbench-protocol", choices=["simple", "prepared"], default="prepared", help="query mode"
    )


def prepare(server: Server, scale: int, audited: Sequence[str]) -> Database:
    database = Database(server, extension=bool(audited))
    server.run("pgbench", "-i", "-q", f"--scale={scale}", database.name)
    with database.connect() as sql:
        for table in audited:
            sql.run(f"SELECT audit.enable('pgbench_{table}')")
        sql.run("CHECKPOINT")
    return database


def arguments(database: Database, clients: int, seconds: int, protocol: str) -> list[str]:
    options = [f"--client={clients}", f"--time={seconds}", f"--protocol={protocol}"]
    # Its vacuum would also empty pgbench_history, against which the log is checked.
    return ["--no-vacuum", *options, address(database)]


@contextmanager
def running(database: Database, clients: int) -> Iterator[None]:
    """Keeps the database busy for as long as the block takes."""
    program = [
        str(database.server.bin / "pgbench"),
        *arguments(database, clients, 86400, "prepared"),
    ]
    with subprocess.Popen(program, stdout=subprocess.DEVNULL) as process:
        try:
            yield
            check("pgbench's exit status", process.poll(), None)
        finally:
            process.terminate()


def throughput(database: Database, clients: int, options: argparse.Namespace) -> float:
    given = arguments(database, clients, options.pgbench_seconds, options.pgbench_protocol)
    request = [f"--scale={options.pgbench_scale}", "--file=-"]
    output = database.server.run("pgbench", *request, *given, stdin=script("request")).stdout
    found = re.search(r"^tps = ([\d.]+)", output, re.MULTILINE)
    if not found:
        raise Failure(f"pgbench gave no rate:\n{output}")
    return float(found[1])


def paired_rates(
    databases: Sequence[Database], clients: int, options: argparse.Namespace
) -> list[list[float]]:
    """Each database's transactions a second, run by run."""
    progress(f"{options.pgbench_pairs} pairs of runs, clients: {clients}")
    rates: dict[Database, list[float]] = {database: [] for database in databases}
    for number in range(1 + options.pgbench_pairs):
        for database in in_turn(databases, number):
            rates[database].append(throughput(database, clients, options))
    return [each[1:] for each in rates.values()]  # The first pair only warms up.


def check_log(database: Database) -> None:
    with database.connect() as sql:
        # A transaction that adds zero changes no row, and so leaves no entry.
        changing = sql.value("SELECT count(*) FROM pgbench_history WHERE delta <> 0")
        for table in UPDATED_TABLES:
            logged = entries(sql, f"op = 'UPDATE' AND table_name = 'public.pgbench_{table}'")
            check(f"capture of pgbench_{table}", logged, changing)


def run(options: argparse.Namespace, report: Report) -> None:
    with scratch_server(fsync="on") as server:
        plain = prepare(server, options.pgbench_scale, audited=())
        audited = prepare(server, options.pgbench_scale, UPDATED_TABLES)
        rates = {clients: paired_rates([plain, audited], clients, options) for clients in CLIENTS}
        check_log(audited)
        with audited.connect() as sql:
            size = sql.value("SELECT bytes::float / entries FROM audit.segments WHERE current")

    lines, kept = [], {}
    for clients, sides in rates.items():
        name = f"{clients} client{'s' if clients > 1 else ''}"
        kept[name] = [with_log / without for without, with_log in zip(*sides, strict=True)]
        lines.append([name, *(f"{median(side):,.0f}" for side in sides), *spread(kept[name])])
    report.table(["median transactions a second", "unaudited", "audited", "kept", "range"], lines)
    for name, ratios in kept.items():
        title = f"pgbench with {name}, audited over unaudited"
        report.target(title, median(ratios), KEPT_SHARE, "x", at_least=True)
    report.target("an entry in the current segment", size, ENTRY_BYTES, "bytes")
