"""Moves a filled log into a local archive, and reads it from there."""

import json
import random
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from support import Database

from .filled_log import ENTRIES_PER_ACCOUNT
from .measure import Pass, check, command, entries, peak_resident_megabytes, program_cost
from .report import progress

# Each is a filter of the command, and the same in SQL.
SEARCHES = {
    "--table, at the start alone": ("--table=products", "table_name = 'public.products'"),
    "--contains, found nowhere": ("--contains=nowhere-to-be-found", "false"),
}
PAGE = 50


@dataclass(frozen=True)
class Archived(Pass):
    segment_bytes: int
    file_bytes: int
    files: int


def archive(database: Database, folder: Path) -> Archived:
    """Closes the current segment and archives the whole log. Sealing is off the clock."""
    with database.connect() as sql:
        sql.run("SELECT audit.rotate()")
        sql.run("SELECT audit.seal()")
        ((count, segment_bytes),) = sql.rows(
            "SELECT sum(entries)::bigint, sum(bytes)::bigint FROM audit.segments WHERE sealed"
        )
    progress(f"archiving {count:,} entries")
    archiver = command(database, "archive", "--json", str(folder))
    result, output = program_cost(archiver, peak_resident_megabytes)
    check("archive", sum(json.loads(line)["entries"] for line in output.splitlines()), count)
    file_bytes = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    return Archived(count, result, segment_bytes, file_bytes, len(list(folder.rglob("*.parquet"))))


def prune(database: Database, archived: Archived) -> None:
    with database.connect() as sql:
        # Left by `stream`, and short of the last entries.
        sql.run("SELECT audit.drop_consumer(name) FROM audit.consumers")
        pruned = sql.value("SELECT audit.prune('infinity')")
        check(f"prune, which said {sql.notices}", pruned, archived.entries)


def histories(database: Database, accounts: int, count: int) -> list[float]:
    """Seconds for the whole command, starting and connecting included."""
    times = []
    for key in random.Random(0).choices(range(accounts), k=count):
        started = time.perf_counter()
        lines = subprocess.check_output(
            command(database, "history", "--json", "accounts", str(key))
        )
        times.append(time.perf_counter() - started)
        found = [json.loads(line)["record_id"] for line in lines.splitlines()]
        check("history", found, [str(key)] * ENTRIES_PER_ACCOUNT)
    return times


def matches(database: Database) -> dict[str, int]:
    """What each search should find. Ask before pruning."""
    with database.connect() as sql:
        return {name: entries(sql, where) for name, (_, where) in SEARCHES.items()}


def searches(database: Database, expected: dict[str, int]) -> dict[str, Pass]:
    passes = {}
    for name, (flag, _) in SEARCHES.items():
        progress(name)
        for arguments, count in (
            (["log", "--json", f"-n{PAGE}"], min(expected[name], PAGE)),
            (["export", "--format=jsonl"], expected[name]),
        ):
            title = f"{arguments[0]} {name}"
            cost, output = program_cost(command(database, *arguments, flag))
            check(title, output.count("\n"), count)
            passes[title] = Pass(count, cost)
    return passes
