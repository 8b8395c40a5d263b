"""The SQL edition: its writes beside a hand-written trigger, and its reads beside the extension."""

import argparse
import random
import subprocess
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from support import Database, Server

from . import writes
from .measure import check, command, positive, program_cost, scratch_server, seconds
from .report import Report, progress

SHARES = {"insert": 0.5, "update": 0.5, "one-row tx": 1.0, "wide update": 1.0, "delete": 0.5}
ENTRIES_PER_RECORD = 4
READS = {
    "history": "SELECT * FROM audit.history('accounts', {id})",
    "blame": "SELECT * FROM audit.blame('accounts', {id})",
    "versions": "SELECT * FROM audit.versions(NULL::accounts, {id})",
    "as_of of one record": "SELECT * FROM audit.as_of(NULL::accounts, '{moment}', {id})",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("editions")
    group.add_argument("--edition-entries", type=positive, default=1_000_000, help="of the log")


def installer(server: Server) -> str:
    printing = command(Database(server, name="postgres"), "install", "--print")
    return subprocess.run(printing, check=True, capture_output=True, text=True).stdout


def measure_writes(server: Server, options: argparse.Namespace, report: Report) -> None:
    enable = "SELECT audit.enable('orders'), audit.enable('documents')"
    edition = writes.Auditor("SQL edition", f";{installer(server)}{enable}", writes.SPINE.logged)
    everyone, rows = [writes.UNAUDITED, edition, writes.TRIGGER], options.write_rows
    sides = {each: partial(writes.in_new_database, server, each, rows) for each in everyone}
    rounds = writes.take_turns(sides, options.write_rounds)
    for workload in writes.workloads(rows):
        base, ours, theirs = (min(costs[workload] for costs in rounds[each]) for each in everyone)
        ours, theirs = ours.over(base), theirs.over(base)
        name = f"{workload.name}: {ours.microseconds:.1f} over {theirs.microseconds:.1f} µs"
        report.target(name, writes.share(ours, theirs), SHARES[workload.name], "x")


def milliseconds(server: Server, setup: str, entries: int) -> dict[str, float]:
    database, records = Database(server, extension=False), max(entries // ENTRIES_PER_RECORD, 1)
    sql, chance = database.connect(), random.Random(0)
    sql.run(setup)
    sql.run("CREATE TABLE accounts (id int PRIMARY KEY, owner text, balance int)")
    sql.run("SELECT audit.enable('accounts')")
    sql.run(f"INSERT INTO accounts SELECT g, 'owner ' || g, 0 FROM generate_series(1, {records}) g")
    for _ in range(ENTRIES_PER_RECORD - 1):
        moment = sql.value("SELECT clock_timestamp()::text")
        sql.run("UPDATE accounts SET balance = balance + 1")
    sql.run("VACUUM ANALYZE")

    def draw(query: str) -> str:
        return query.format(id=chance.randint(1, records), moment=moment)

    found = {name: median(seconds(sql, draw(q)) for _ in range(100)) for name, q in READS.items()}
    whole = f"SELECT sum(balance) FROM audit.as_of(NULL::accounts, '{moment}')"
    check("as_of", sql.value(whole), records * (ENTRIES_PER_RECORD - 2))
    found[f"as_of of {records:,} rows, all changed since"] = seconds(sql, whole)
    with TemporaryDirectory(prefix="audit_spine_editions_") as folder:
        key = str(Path(folder) / "key")
        program_cost(command(database, "keygen", "--output", key))
        for name, arguments in {
            "checkpoint --seal": ["checkpoint", "--seal", "--key", key],
            "erase of one record": ["erase", "accounts", "1", "--reason", "asked", "--yes"],
        }.items():
            found[name] = program_cost(command(database, *arguments))[0].seconds
    check("erasing", sql.value("SELECT count(*) FROM audit.audit_log WHERE erased"), 4)
    database.drop()
    return {name: value * 1000 for name, value in found.items()}


def run(options: argparse.Namespace, report: Report) -> None:
    with scratch_server(fsync="on") as server:
        measure_writes(server, options, report)
    progress("reads")
    with scratch_server() as server:
        setups = ["CREATE EXTENSION audit_spine", installer(server)]
        native, portable = (milliseconds(server, each, options.edition_entries) for each in setups)
    report.table(
        [f"{options.edition_entries:,} entries, milliseconds", "extension", "SQL edition"],
        ([name, f"{native[name]:.2f}", f"{portable[name]:.2f}"] for name in native),
    )
