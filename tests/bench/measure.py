"""Scratch servers, and the time and memory that a statement or a program takes."""

import argparse
import os
import re
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from support import Connection, Database, Server
from support.server import SUPERUSER

T = TypeVar("T")

# No checkpoint, vacuum or compilation falls into a measurement.
SETTINGS = {
    "shared_buffers": "2GB",
    "max_wal_size": "16GB",
    "checkpoint_timeout": "1h",
    "autovacuum": "off",
    "synchronous_commit": "off",
    "jit": "off",
}
SAMPLE_SECONDS = 0.005
PROGRAM_SAMPLE_SECONDS = 0.02  # The program and the server may each keep a core busy.


class Failure(Exception):
    """A part cannot give a result."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Pass:
    """One run through many entries."""

    entries: int
    cost: Cost

    @property
    def rate(self) -> float:
        return self.entries / self.cost.seconds

    def cells(self) -> list[str]:
        return [f"{self.cost.seconds:.1f}", f"{self.rate:,.0f}", f"{self.cost.megabytes:.1f}"]


@contextmanager
def scratch_server(**settings: str) -> Iterator[Server]:
    server = Server(SETTINGS | settings)
    try:
        yield server.start()
    finally:
        server.destroy()


def positive(text: str) -> int:
    """A count given on the command line."""
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def add_sizes(group: argparse._ArgumentGroup, flag: str, default: list[int], text: str) -> None:
    """An option for the two sizes that a part compares."""
    group.add_argument(
        flag, type=positive, nargs=2, default=default, metavar=("SMALL", "LARGE"), help=text
    )


def script(name: str) -> str:
    return (Path(__file__).parent / "sql" / f"{name}.sql").read_text()


def address(database: Database) -> str:
    server = database.server
    return f"host='{server.folder}' port={server.port} user={SUPERUSER} dbname={database.name}"


def command(database: Database, *args: str) -> list[str]:
    return [os.environ["AUDIT_SPINE"], "-d", address(database), *args]


def check(what: str, found: object, expected: object) -> None:
    """A fast wrong answer is no result."""
    if found != expected:
        raise Failure(f"wrong result from {what}: expected {expected}, found {found}")


def entries(sql: Connection, where: str = "true") -> int:
    return int(sql.value(f"SELECT count(*) FROM audit.audit_log WHERE {where}"))


def in_turn(items: Sequence[T], round_number: int) -> list[T]:
    """Rotated by round, so that going first favours nobody."""
    start = round_number % len(items)
    return [*items[start:], *items[:start]]


def seconds(sql: Connection, statement: str) -> float:
    """From sending the statement until its result has arrived, not yet decoded."""
    started = time.perf_counter()
    sql.execute(statement)
    return time.perf_counter() - started


def status_megabytes(pid: int, field: str) -> float:
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        raise Failure(f"measuring memory needs Linux, and {status}")
    found = re.search(rf"{field}:\s*(\d+) kB", status.read_text())
    return int(found[1]) / 1024 if found else 0  # A process that is ending has no such line.


def private_megabytes(pid: int) -> float:
    """Leaves out shared buffers, which fill with whatever the process touches."""
    return status_megabytes(pid, "RssAnon")


def peak_resident_megabytes(pid: int) -> float:
    return status_megabytes(pid, "VmHWM")


@contextmanager
def watching(watch: Callable[[threading.Event], None]) -> Iterator[None]:
    """Runs `watch` beside the block. It must return once its event is set."""
    finished = threading.Event()
    watcher = threading.Thread(target=watch, args=(finished,))
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def cost(sql: Connection, statement: str) -> Cost:
    """Time, and the peak rise in the server process's private memory.

    Use a new connection: an old one may reuse memory that it has freed but kept.
    """
    pid = sql.info.backend_pid
    before = private_megabytes(pid)
    samples = [before]

    def sample(finished: threading.Event) -> None:
        while not finished.wait(SAMPLE_SECONDS):
            samples.append(private_megabytes(pid))

    with watching(sample):
        elapsed = seconds(sql, statement)
    return Cost(elapsed, max(*samples, private_megabytes(pid)) - before)


def program_cost(
    arguments: Sequence[str], megabytes: Callable[[int], float] = private_megabytes
) -> tuple[Cost, str]:
    """Time and peak memory of a program that must succeed, and its output."""
    started, peak, output = time.perf_counter(), 0.0, None
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        while output is None:
            peak = max(peak, megabytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                output, _ = process.communicate(timeout=PROGRAM_SAMPLE_SECONDS)
    elapsed = time.perf_counter() - started
    check(f"{' '.join(arguments)}, which printed {output!r}", process.returncode, 0)
    return Cost(elapsed, peak), output
