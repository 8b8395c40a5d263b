"""Importing an old log: `audit.import` from a table, and the command from a CSV file."""

import argparse
import json
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from support import Connection, Database

from .measure import (
    PROGRAM_SAMPLE_SECONDS,
    Failure,
    add_sizes,
    check,
    command,
    cost,
    private_megabytes,
    program_cost,
    scratch_server,
    watching,
)
from .report import Report, progress

IMPORTED_A_SECOND = 100_000
# Over nine million further entries, this is under a byte an entry.
FLAT_MEGABYTES = 8.0

SOURCE = "old_log"
# Each record is created, changed twice and deleted, among 999 others.
OLD_LOG = """
    SELECT g AS source_id, timestamptz '2020-01-01Z' + g * interval '1 second' AS at,
      (ARRAY['create', 'update', 'update', 'delete'])[stage + 1] AS op, 'items' AS table_name,
      id AS record_id, 'user ' || g % 500 AS actor,
      CASE WHEN stage = 3 THEN whole WHEN stage > 0 THEN jsonb_build_object('n', stage - 1) END
        AS old_values,
      CASE WHEN stage = 0 THEN whole WHEN stage < 3 THEN jsonb_build_object('n', stage) END
        AS new_values
    FROM (SELECT generate_series(0, {count} - 1) AS g) series,
      LATERAL (SELECT g / 4000 * 1000 + g % 1000 AS id, g / 1000 % 4 AS stage) place,
      jsonb_build_object('id', id, 'title', 'item ' || id, 'n', stage / 3 * 2) whole
"""
# Equal for the old log and the new one, in any order, only if these values all arrived.
DIGEST = """
    SELECT count(*), sum(hashtext(concat_ws('|', source_id, at, record_id, actor, old_values,
      new_values, translate(upper(left(op, 1)), 'C', 'I')))) FROM {}
"""


class Imported(NamedTuple):
    seconds: float
    server_megabytes: float
    client_megabytes: float | None = None


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("import")
    add_sizes(group, "--import-entries", [1_000_000, 10_000_000], "entries in the old log")


def from_table(database: Database, sql: Connection) -> Imported:
    sql.run("CHECKPOINT")
    call = f"SELECT audit.import('{SOURCE}', 'SELECT * FROM old_log')"
    return Imported(*cost(database.connect(), call))


def watch_backend(sql: Connection, samples: list[float], finished: threading.Event) -> None:
    """Samples the memory of the server's process for the command, the only other client."""
    others = """SELECT pid FROM pg_stat_activity
                WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"""
    pids: list[int] = []
    while not pids and not finished.is_set():
        pids = sql.column(others)
    with suppress(Failure, OSError):  # The process has ended.
        while pids and not finished.wait(PROGRAM_SAMPLE_SECONDS):
            samples.append(private_megabytes(pids[0]))


def from_file(database: Database, sql: Connection) -> Imported:
    with TemporaryDirectory(prefix="audit_spine_import_") as folder:
        path = Path(folder) / "old_log.csv"
        with (
            path.open("wb") as file,
            sql.cursor().copy("COPY old_log TO STDOUT CSV HEADER") as rows,
        ):
            file.writelines(rows)
        sql.run("CHECKPOINT")
        samples = [0.0]
        with watching(partial(watch_backend, sql, samples)):
            importer = command(database, "import", "--json", "--source", SOURCE, str(path))
            client, output = program_cost(importer)
    summary = json.loads(output.splitlines()[-1])
    check("the command's count", summary["added"], summary["read"])
    return Imported(client.seconds, max(samples), client.megabytes)


Way = Callable[[Database, Connection], Imported]
WAYS: dict[str, Way] = {"audit.import from a table": from_table, "import of CSV": from_file}


def measure(name: str, count: int) -> Imported:
    progress(f"{name}, {count:,} entries")
    with scratch_server() as server:
        database = Database(server)
        sql = database.connect()
        sql.run("CREATE TABLE items (id bigint PRIMARY KEY, title text, n int)")
        sql.run("SELECT audit.enable('items')")
        sql.run(f"CREATE UNLOGGED TABLE old_log AS {OLD_LOG.format(count=count)}")
        sql.run("VACUUM ANALYZE old_log")
        result = WAYS[name](database, sql)
        entries = f"audit.audit_log WHERE source = '{SOURCE}' AND table_name = 'public.items'"
        check(name, sql.rows(DIGEST.format(entries)), sql.rows(DIGEST.format("old_log")))
        database.close()
    return result


def cell(megabytes: float | None) -> str:
    return "" if megabytes is None else f"{megabytes:.1f}"


def run(options: argparse.Namespace, report: Report) -> None:
    sizes = sorted(options.import_entries)
    for name in WAYS:
        small, large = results = [measure(name, count) for count in sizes]
        rates = [count / done.seconds for count, done in zip(sizes, results, strict=True)]
        report.table(
            [name, "seconds", "entries a second", "server, MB", "command, MB"],
            (
                [f"{count:,} entries", f"{done.seconds:.1f}", f"{rate:,.0f}", *map(cell, done[1:])]
                for count, done, rate in zip(sizes, results, rates, strict=True)
            ),
        )
        for count, rate in zip(sizes, rates, strict=True):
            report.target(f"{name}, {count:,}", rate, IMPORTED_A_SECOND, "entries/s", at_least=True)
        for side, before, after in zip(["server", "command"], small[1:], large[1:], strict=True):
            if before is not None and after is not None:
                growth = f"{name}, growth of the {side}'s memory"
                report.target(growth, after - before, FLAT_MEGABYTES, "MB")
