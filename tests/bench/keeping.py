"""A log that is kept for years: reporting on it, archiving it, and reading it from the archive.

Then what `patch` adds to the log, and how `prune` and `audit.segments` grow with the segments.
A record's history is timed at both sizes of the log, and the line through them is carried on to
100 million entries. It is a line because a part file has a bounded size, and each is asked once.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from support import Connection, Database, Server

from . import archived_log
from .archived_log import Archived
from .filled_log import FilledLog
from .measure import (
    Pass,
    add_sizes,
    check,
    command,
    entries,
    positive,
    program_cost,
    scratch_server,
    seconds,
)
from .report import Report, progress
from .scaling import GROWTH_RATIO

ARCHIVED_A_SECOND = 160_000
ARCHIVE_MEGABYTES = 200.0
ARCHIVE_SHARE = 0.25
HISTORY_SECONDS, HISTORY_ENTRIES = 1.0, 100_000_000
REPORT_SECONDS, REPORT_ENTRIES = 120.0, 10_000_000
PATCH_BYTES = 600.0

DOCUMENT_MEMBERS = 2_200  # 100 kB as text.
ROUNDS = 3


class Figures(NamedTuple):
    archived: Archived
    histories: list[float]
    reports: dict[str, Pass]
    searches: dict[str, Pass]


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("keeping")
    group.add_argument("--archived-records", type=positive, default=15, help="histories to read")
    group.add_argument("--patches", type=positive, default=500, help="changes to a document")
    add_sizes(group, "--pruned-segments", [100, 1000], "segments to list and to prune")
    group.add_argument(
        "--report-archived", action="store_true", help="report again once the log is pruned"
    )


def write_report(database: Database, at_least: int) -> Pass:
    progress("reporting")
    cost, output = program_cost(command(database, "report", "--json", "--since=2000-01-01"))
    evidence = json.loads(output)
    check("report's verification", evidence["verification"]["intact"], True)
    check(f"report on {evidence['entries']} entries", evidence["entries"] >= at_least, True)
    return Pass(evidence["entries"], cost)


def keep(database: Database, log: FilledLog, options: argparse.Namespace) -> Figures:
    """Prunes `database`. The small log only gives the projection its first point."""
    reports, searches = {}, {}
    with database.connect() as sql:
        progress("sealing")
        sql.run("SELECT audit.seal()")
        total = entries(sql)
    if log.full:
        reports["report from the database"] = write_report(database, total)
    with TemporaryDirectory(prefix="audit_spine_archive_") as folder:
        archived = archived_log.archive(database, Path(folder))
        expected = archived_log.matches(database)
        archived_log.prune(database, archived)
        histories = archived_log.histories(database, log.accounts, options.archived_records)
        if log.full:
            searches = archived_log.searches(database, expected)
        if log.full and options.report_archived:
            reports["report from the archive"] = write_report(database, total)
    return Figures(archived, histories, reports, searches)


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    if log.full:
        return keep(log.database, log, options)
    with log.copy() as database:
        return keep(database, log, options)


def report_archives(archives: list[Archived], report: Report) -> None:
    report.table(
        ["archive", "seconds", "entries a second", "peak resident, MB"],
        ([f"{done.entries:,} entries", *done.cells()] for done in archives),
    )
    report.table(
        ["bytes an entry", "database, with indexes", "archive"],
        (
            [
                f"{done.entries:,} entries",
                *(f"{size / done.entries:.1f}" for size in (done.segment_bytes, done.file_bytes)),
            ]
            for done in archives
        ),
    )
    for done in archives:
        name, share = f"archive of {done.entries:,}", done.file_bytes / done.segment_bytes
        report.target(name, done.rate, ARCHIVED_A_SECOND, "entries/s", at_least=True)
        report.target(f"{name}, memory", done.cost.megabytes, ARCHIVE_MEGABYTES, "MB")
        report.target(f"{name}, size over the segment's", share, ARCHIVE_SHARE, "x")


def report_histories(small: Figures, large: Figures, report: Report) -> None:
    report.table(
        ["history from the archive", "files", "median, ms", "slowest, ms"],
        (
            [
                f"{each.archived.entries:,} entries",
                f"{each.archived.files:,}",
                *(f"{pick(each.histories) * 1e3:.0f}" for pick in (median, max)),
            ]
            for each in (small, large)
        ),
    )
    before, after, size = median(small.histories), median(large.histories), large.archived.entries
    report.target(f"history among {size:,} archived", after, HISTORY_SECONDS, "s")
    if small.archived.entries < size < HISTORY_ENTRIES:
        slope = max(after - before, 0) / (size - small.archived.entries)
        projected = after + slope * (HISTORY_ENTRIES - size)
        report.target(f"history, projected to {HISTORY_ENTRIES:,}", projected, HISTORY_SECONDS, "s")


def report_reads(large: Figures, report: Report) -> None:
    report.table(
        [f"among {large.archived.entries:,}", "entries found", "seconds", "peak, MB"],
        (
            [name, f"{done.entries:,}", *(f"{figure:.2f}" for figure in done.cost)]
            for name, done in (large.searches | large.reports).items()
        ),
    )
    for name, done in large.reports.items():
        title = f"{name}, scaled to {REPORT_ENTRIES:,}"
        report.target(title, REPORT_ENTRIES / done.rate, REPORT_SECONDS, "s")


def bytes_a_change(server: Server, options: str, changes: int) -> float:
    """The growth of the log's files, with indexes and TOAST."""
    database = Database(server)
    sql = database.connect()
    sql.run(f"""
        CREATE TABLE documents (id int PRIMARY KEY, body jsonb);
        INSERT INTO documents SELECT 1, jsonb_object_agg('key' || g, md5(g::text))
        FROM generate_series(1, {DOCUMENT_MEMBERS}) g;
        SELECT audit.enable('documents'{options});
        SET audit.actor = 'user-1';
    """)
    size = "SELECT sum(bytes)::bigint FROM audit.segments"
    before = sql.value(size)
    for number in range(changes):
        sql.run(f"UPDATE documents SET body['key7'] = to_jsonb(md5('change {number}'))")
    added: float = (sql.value(size) - before) / changes
    check("capture", entries(sql, "op = 'UPDATE'"), changes)
    database.drop()
    return added


def patches(server: Server, changes: int, report: Report) -> None:
    progress("changing a document")
    whole = bytes_a_change(server, "", max(changes // 20, 1))
    patched = bytes_a_change(server, ", patch => '{body}'", changes)
    report.table(
        ["one member of 100 kB changes", "whole", "with patch"],
        [["bytes added, with indexes", f"{whole:,.0f}", f"{patched:,.0f}"]],
    )
    report.target("a change with patch", patched, PATCH_BYTES, "bytes")


def list_and_prune(sql: Connection, segments: int) -> dict[str, float]:
    """Median seconds. Each prune is rolled back, so unlinking the files is off the clock."""
    closed = "SELECT count(*) FROM audit.segments WHERE NOT current"
    for _ in range(segments - sql.value(closed)):
        sql.run("SELECT count(audit.record_event('login')) FROM generate_series(1, 10)")
        sql.run("SELECT audit.rotate()")
    sql.run("SELECT audit.seal()")
    sql.run("ANALYZE audit.spine_seals")
    listing = [seconds(sql, "TABLE audit.segments") for _ in range(ROUNDS)]
    pruning = []
    for _ in range(ROUNDS):
        with sql.transaction(force_rollback=True):
            started = time.perf_counter()
            while sql.value("SELECT audit.prune('infinity')"):
                pass
            pruning.append(time.perf_counter() - started)
            check("segments left by prune", sql.value(closed), 0)
    return {"audit.segments": median(listing), "audit.prune()": median(pruning)}


def many_segments(sizes: list[int], report: Report) -> None:
    small, large = sorted(sizes)
    progress(f"making {large:,} segments")
    # One transaction drops them all, and locks each of their indexes.
    with scratch_server(max_locks_per_transaction=str(max(large, 64))) as server:
        sql = Database(server).connect()
        few, many = list_and_prune(sql, small), list_and_prune(sql, large)
    report.table(
        ["median milliseconds", f"{small:,} segments", f"{large:,} segments"],
        ([name, f"{few[name] * 1e3:,.1f}", f"{many[name] * 1e3:,.1f}"] for name in few),
    )
    for name in few:
        title = f"{name}, {large:,} segments over {small:,}"
        report.target(title, many[name] / few[name], GROWTH_RATIO * large / small, "x")


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    report_archives([small.archived, large.archived], report)
    report_histories(small, large, report)
    report_reads(large, report)
    with report.attempt("patch"):
        patches(log.database.server, options.patches, report)
    with report.attempt("many segments"):
        many_segments(options.pruned_segments, report)
