"""What auditing adds to the workloads of `writes` on a large log, beside an empty one.

The two logs and an unaudited database take turns, and the median of the rounds' ratios counts.
The large log already holds entries for the same orders, so new ones land all through its index.
"""

import argparse
from functools import partial
from statistics import median

from support import Database

from .filled_log import FilledLog
from .measure import entries
from .report import Report, progress, spread
from .writes import (
    SPINE,
    UNAUDITED,
    Costs,
    in_new_database,
    one_round,
    share,
    take_turns,
    workloads,
)

LARGE_LOG_RATIO = 1.3


def add_options(parser: argparse.ArgumentParser) -> None:
    """It shares those of `writes`."""


def measure(log: FilledLog, options: argparse.Namespace) -> int:
    return entries(log.sql)


def on_large_log(database: Database, rows: int) -> Costs:
    with database.connect() as sql:
        # The tables start as fresh as on the other sides, so that only the log differs.
        sql.run("TRUNCATE orders; DROP TABLE source, documents")
    return one_round(database, SPINE, rows)


def conclude(
    log: FilledLog, small: int, large: int, options: argparse.Namespace, report: Report
) -> None:
    progress("copying the log, so that the other parts see none of these writes")
    with log.copy() as copy:
        compare(copy, large, options, report)


def compare(database: Database, large: int, options: argparse.Namespace, report: Report) -> None:
    server, rows = database.server, options.write_rows
    sides = {
        "unaudited": partial(in_new_database, server, UNAUDITED, rows),
        "empty": partial(in_new_database, server, SPINE, rows),
        "large": partial(on_large_log, database, rows),
    }
    base, *logs = take_turns(sides, options.write_rounds).values()

    lines, ratios = [], {}
    for workload in workloads(rows):
        on_empty, on_large = added = [
            [costs[workload].over(plain[workload]) for costs, plain in zip(each, base, strict=True)]
            for each in logs
        ]
        ratios[workload.name] = list(map(share, on_large, on_empty))
        times = (f"{median(cost.microseconds for cost in each):.1f}" for each in added)
        lines.append([workload.name, *times, *spread(ratios[workload.name])])
    header = [
        "median microseconds added a row",
        "empty log",
        f"{large:,} entries",
        "ratio",
        "range",
    ]
    report.table(header, lines)
    for name, each in ratios.items():
        title = f"{name}, time added among {large:,} over an empty log's"
        report.target(title, median(each), LARGE_LOG_RATIO, "x")
