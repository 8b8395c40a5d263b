"""What auditing adds to each written row, beside a hand-written PL/pgSQL trigger and table_log.

The auditors take turns in new databases, and the best round counts. Compare within one run only.
"""

import argparse
import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from support import Database, Server

from . import chart
from .measure import T, check, in_turn, positive, scratch_server, script, seconds
from .report import Report, progress


class Auditor(NamedTuple):
    name: str
    setup: str = ""
    logged: str = ""  # Counts the row changes that it has recorded.


UNAUDITED = Auditor("unaudited")
SPINE = Auditor(
    "audit_spine",
    """CREATE EXTENSION IF NOT EXISTS audit_spine;
       SELECT audit.enable('orders'), audit.enable('documents')""",
    "SELECT count(*) FROM audit.audit_log WHERE op IN ('INSERT', 'UPDATE', 'DELETE')",
)
TRIGGER = Auditor("PL/pgSQL trigger", script("plpgsql_row"), "SELECT count(*) FROM change_log")
TABLE_LOG = Auditor("table_log", script("table_log"), "SELECT count(*) FROM logged_changes")


class Workload(NamedTuple):
    name: str
    statement: str
    rows: int
    target: float  # The time that audit_spine may add, as a share of what the trigger adds.


class PerRow(NamedTuple):
    microseconds: float
    size: float

    def __str__(self) -> str:
        return f"{self.microseconds:.1f} / {self.size:.0f}"

    def over(self, base: "PerRow") -> "PerRow":
        return PerRow(self.microseconds - base.microseconds, self.size - base.size)


Costs = dict[Workload, PerRow]


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("writes, loads, segments and large-log")
    group.add_argument("--write-rows", type=positive, default=100_000, help="rows a statement")
    group.add_argument("--write-rounds", type=positive, default=5, help="rounds")
    group.add_argument("--chart", type=Path, metavar="FILE", help="draw `writes` as an SVG")


def documents(rows: int) -> int:
    return max(rows // 100, 1)


def workloads(rows: int) -> list[Workload]:
    commits = max(rows // 5, 1)
    return [
        Workload("insert", "INSERT INTO orders SELECT * FROM source", rows, 0.27),
        Workload("update", "UPDATE orders SET status = 'paid', updated_at = now()", rows, 0.13),
        Workload("one-row tx", f"CALL one_row_transactions({commits}, {rows})", commits, 0.25),
        Workload("wide update", "UPDATE documents SET views = views + 1", documents(rows), 0.1),
        Workload("delete", "DELETE FROM orders", rows, 0.29),
    ]


def one_round(database: Database, auditor: Auditor, rows: int) -> Costs:
    with database.connect() as setup:
        setup.run(script("orders").format(rows=rows, documents=documents(rows)) + auditor.setup)
        earlier = setup.value(auditor.logged) if auditor.logged else 0
        setup.run("VACUUM ANALYZE")
        setup.run("CHECKPOINT")

    size = "SELECT pg_database_size(current_database())"
    costs = {}
    with database.connect() as sql:
        sql.run("SET audit.actor = 'user-1'")
        for workload in workloads(rows):
            before = sql.value(size)
            elapsed = seconds(sql, workload.statement)
            growth = sql.value(size) - before
            costs[workload] = PerRow(elapsed * 1e6 / workload.rows, growth / workload.rows)
        if auditor.logged:
            written = sum(workload.rows for workload in costs)
            check(f"capture by {auditor.name}", sql.value(auditor.logged) - earlier, written)
    return costs


def in_new_database(server: Server, auditor: Auditor, rows: int) -> Costs:
    database = Database(server, extension=False)
    costs = one_round(database, auditor, rows)
    database.drop()
    return costs


def take_turns(sides: Mapping[T, Callable[[], Costs]], rounds: int) -> dict[T, list[Costs]]:
    results: dict[T, list[Costs]] = {side: [] for side in sides}
    for number in range(rounds):
        progress(f"round {number + 1} of {rounds}")
        for side in in_turn(list(sides), number):
            results[side].append(sides[side]())
    return results


def share(added: PerRow, other: PerRow) -> float:
    # In a tiny run, noise can swallow all that the other adds.
    return added.microseconds / other.microseconds if other.microseconds > 0 else math.inf


def auditors(server: Server, report: Report) -> list[Auditor]:
    with Database(server, name="postgres").connect() as sql:
        if sql.rows("SELECT 1 FROM pg_available_extensions WHERE name = 'table_log'"):
            return [SPINE, TRIGGER, TABLE_LOG]
    report.skipped("table_log: this server lacks the extension")
    return [SPINE, TRIGGER]


def run(options: argparse.Namespace, report: Report) -> None:
    rows = options.write_rows
    with scratch_server(fsync="on") as server:
        everyone = [UNAUDITED, *auditors(server, report)]
        sides = {each: partial(in_new_database, server, each, rows) for each in everyone}
        rounds = take_turns(sides, options.write_rounds)

    done = workloads(rows)
    best = {each: {w: min(costs[w] for costs in rounds[each]) for w in done} for each in everyone}
    base = best.pop(UNAUDITED)
    added = {each: {w: best[each][w].over(base[w]) for w in done} for each in best}
    report.table(
        ["per row: microseconds / bytes", *(workload.name for workload in done)],
        [
            [UNAUDITED.name, *map(str, base.values())],
            *([f"+ {each.name}", *map(str, costs.values())] for each, costs in added.items()),
        ],
    )
    for workload in done:
        name = f"{workload.name}, time added over the {TRIGGER.name}'s"
        measured = share(added[SPINE][workload], added[TRIGGER][workload])
        report.target(name, measured, workload.target, "x")

    if options.chart:
        bars = {w.name: {each.name: added[each][w].microseconds for each in added} for w in done}
        svg = chart.draw("Time that auditing adds to each written row", "µs", bars)
        options.chart.write_text(svg, encoding="utf-8")
        progress(f"drew {options.chart}")
