"""Sealing, verifying and proving a log and one many times its size; then sealing beside pgbench.

Each entry is sealed once: on the large log, `seal` goes on from where it stopped on the small one.
The command's `verify` hashes on one core while the server sends it the entries from another.
"""

import argparse
import json
import random
import subprocess
import time
from statistics import median
from typing import NamedTuple

from support import Connection

from . import pgbench
from .filled_log import FilledLog
from .measure import (
    Pass,
    check,
    command,
    cost,
    entries,
    positive,
    program_cost,
    scratch_server,
)
from .report import Report, progress

ENTRIES_A_SECOND = 100_000
FLAT_MEGABYTES = 2.0
PROOF_MILLISECONDS = 50.0
PGBENCH_PERCENT = 5.0

PGBENCH_TABLES = (*pgbench.UPDATED_TABLES, "history")
ENTRIES_PER_TRANSACTION = len(PGBENCH_TABLES)


class Figures(NamedTuple):
    entries: int
    passes: dict[str, Pass]
    proofs: list[float]
    checkpoint: str


class Second(NamedTuple):
    tps: float
    sealed: int
    seal_milliseconds: float


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("proof")
    group.add_argument("--proofs", type=positive, default=25, help="entries to prove")
    group.add_argument("--sealing-rounds", type=positive, default=20, help="rounds of two seconds")
    group.add_argument("--sealing-clients", type=positive, default=4, help="pgbench's clients")


def sealed(sql: Connection) -> int:
    return int(sql.value("SELECT audit.checkpoint()").splitlines()[1])


def seal(log: FilledLog, total: int) -> Pass:
    before = sealed(log.sql)
    with log.database.connect() as sql:
        result = cost(sql, "SELECT audit.seal()")
    check("seal", sealed(log.sql), total)
    return Pass(total - before, result)


def verify_in_server(log: FilledLog, total: int) -> Pass:
    with log.database.connect() as sql:
        result = cost(sql, "CREATE TEMP TABLE problems AS SELECT * FROM audit.verify()")
        check("verify", sql.rows("TABLE problems"), [])
        check(f"verify, which said {sql.notices}", f" {total} sealed" in sql.notices[-1], True)
    return Pass(total, result)


def verify_on_client(log: FilledLog, total: int) -> Pass:
    result, output = program_cost(command(log.database, "verify", "--json"))
    check("audit-spine verify", json.loads(output)["checked"], total)
    return Pass(total, result)


def prove(log: FilledLog, *args: str) -> float:
    """Milliseconds for the whole command, starting and connecting included."""
    started = time.perf_counter()
    proof = subprocess.check_output(command(log.database, "prove", *args))
    elapsed = time.perf_counter() - started
    path = log.database.server.folder / "proof.json"
    path.write_bytes(proof)
    program_cost(command(log.database, "verify", "--proof", str(path)))
    return elapsed * 1e3


def measure(log: FilledLog, options: argparse.Namespace) -> Figures:
    total = entries(log.sql)
    passes = {}
    for name, step in (
        ("audit.seal()", seal),
        ("audit.verify()", verify_in_server),
        ("audit-spine verify", verify_on_client),
    ):
        progress(name)
        passes[name] = step(log, total)

    chance, newest = random.Random(0), log.sql.value("SELECT max(seq) FROM audit.audit_log")
    at_or_after = "SELECT min(seq) FROM audit.audit_log WHERE seq >= %s"
    seqs = [log.sql.value(at_or_after, chance.randint(0, newest)) for _ in range(options.proofs)]
    proofs = [prove(log, str(seq)) for seq in seqs]
    return Figures(total, passes, proofs, log.sql.value("SELECT audit.checkpoint()"))


def report_passes(small: Figures, large: Figures, report: Report) -> None:
    report.table(
        ["", "log", "entries hashed", "seconds", "entries a second", "peak, MB"],
        (
            [name, f"{log.entries:,}", f"{done.entries:,}", *done.cells()]
            for log in (small, large)
            for name, done in log.passes.items()
        ),
    )
    for name in small.passes:
        for log in (small, large):
            rate = log.passes[name].rate
            title = f"{name} among {log.entries:,}"
            report.target(title, rate, ENTRIES_A_SECOND, "entries/s", at_least=True)
        growth = large.passes[name].cost.megabytes - small.passes[name].cost.megabytes
        report.target(f"{name} on the larger log, further memory", growth, FLAT_MEGABYTES, "MB")


def report_proofs(log: FilledLog, small: Figures, large: Figures, report: Report) -> None:
    earlier = log.database.server.folder / "earlier.checkpoint"
    earlier.write_text(small.checkpoint)
    times = {f"prove among {each.entries:,}": each.proofs for each in (small, large)}
    times[f"prove --extends {small.entries:,}"] = [
        prove(log, "--extends", str(earlier)) for _ in large.proofs
    ]
    report.table(
        ["audit-spine", "median, ms", "slowest, ms"],
        ([name, f"{median(each):.1f}", f"{max(each):.1f}"] for name, each in times.items()),
    )
    for name, each in times.items():
        report.target(name, median(each), PROOF_MILLISECONDS, "ms")


def one_second(sql: Connection, sealing: bool) -> Second:
    written = "SELECT last_value FROM audit.audit_log_seq"
    before, started = sql.value(written), time.perf_counter()
    count = sql.value("SELECT audit.seal()") if sealing else 0
    spent = time.perf_counter() - started
    time.sleep(max(1 - spent, 0))
    transactions = (sql.value(written) - before) / ENTRIES_PER_TRANSACTION
    return Second(transactions / (time.perf_counter() - started), count, spent * 1e3)


def beside_pgbench(options: argparse.Namespace, report: Report) -> None:
    """One pgbench runs throughout, and seconds with and without a seal take turns.

    What the sealing second wrote is sealed off the clock, so a timed seal has a second's work.
    """
    progress(f"pgbench, {options.sealing_rounds} rounds")
    with scratch_server(fsync="on") as server:
        database = pgbench.prepare(server, options.pgbench_scale, PGBENCH_TABLES)
        sql = database.connect()

        plain, sealing = [], []
        with pgbench.running(database, options.sealing_clients):
            time.sleep(2)  # To warm up.
            for number in range(options.sealing_rounds + 1):
                sql.run("SELECT audit.seal()")
                plain.append(one_second(sql, sealing=False))
                if number < options.sealing_rounds:
                    sealing.append(one_second(sql, sealing=True))
        check("verify after pgbench", sql.rows("SELECT * FROM audit.verify()"), [])

    report.table(
        ["audited pgbench, medians", "transactions a second", "entries a seal", "a seal, ms"],
        (
            [name, *(f"{median(column):,.0f}" for column in zip(*seconds, strict=True))]
            for name, seconds in (("no sealing", plain), ("a seal every second", sealing))
        ),
    )
    # Comparing each second with both of its neighbours cancels drift.
    kept = median(
        2 * second.tps / (before.tps + after.tps)
        for before, second, after in zip(plain, sealing, plain[1:], strict=False)
    )
    report.target("pgbench's loss to a seal every second", 100 * (1 - kept), PGBENCH_PERCENT, "%")


def conclude(
    log: FilledLog, small: Figures, large: Figures, options: argparse.Namespace, report: Report
) -> None:
    report_passes(small, large, report)
    report_proofs(log, small, large, report)
    beside_pgbench(options, report)
