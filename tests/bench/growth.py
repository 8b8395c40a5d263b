"""Archiving a log and one many times its size, and streaming to NATS."""

import argparse
import json
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from support import Database

from .filled_log import FilledLog
from .measure import (
    Failure,
    Pass,
    check,
    command,
    entries,
    peak_resident_megabytes,
    positive,
    program_cost,
)
from .report import Report, progress

ARCHIVED_A_SECOND = 50_000
ARCHIVE_MEGABYTES = 300.0
ARCHIVE_SHARE = 0.25
STREAMED_A_SECOND = 20_000

LOOPBACK = "127.0.0.1"
START_SECONDS = 10


@dataclass(frozen=True)
class Archived(Pass):
    segment_bytes: int
    file_bytes: int


class Broker(NamedTuple):
    url: str
    monitoring_port: int

    def messages(self) -> int:
        with closing(HTTPConnection(LOOPBACK, self.monitoring_port, timeout=10)) as http:
            http.request("GET", "/jsz")
            return int(json.load(http.getresponse())["messages"])


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("growth")
    group.add_argument("--stream-entries", type=positive, default=300_000, help="entries to stream")


def archive(database: Database) -> Archived:
    """Closes the current segment and archives the whole log. Sealing is off the clock."""
    with database.connect() as sql:
        sql.run("SELECT audit.rotate()")
        sql.run("SELECT audit.seal()")
        ((count, segment_bytes),) = sql.rows(
            "SELECT sum(entries)::bigint, sum(bytes)::bigint FROM audit.segments WHERE sealed"
        )
    progress(f"archiving {count:,} entries")
    with TemporaryDirectory(prefix="audit_spine_archive_") as folder:
        archiver = command(database, "archive", "--json", folder)
        result, output = program_cost(archiver, peak_resident_megabytes)
        file_bytes = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file())
    check("archive", sum(json.loads(line)["entries"] for line in output.splitlines()), count)
    return Archived(count, result, segment_bytes, file_bytes)


def measure(log: FilledLog, options: argparse.Namespace) -> Archived:
    if log.full:
        return archive(log.database)
    # Rotating the log itself would give the large one a segment more than the small one.
    with log.copy() as database:
        return archive(database)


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


def announced_broker(folder: Path) -> Broker:
    """The server picks free ports, and names them in a file once it listens."""
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        for path in folder.glob("*.ports"):
            if text := path.read_text():
                ports = json.loads(text)
                return Broker(ports["nats"][0], int(ports["monitoring"][0].rpartition(":")[2]))
        time.sleep(0.05)
    raise Failure(f"nats-server did not start:\n{(folder / 'log').read_text()}")


@contextmanager
def scratch_broker(program: str) -> Iterator[Broker]:
    with TemporaryDirectory(prefix="audit_spine_nats_") as folder:
        network = ["--addr", LOOPBACK, "--port", "-1", "--http_port", "-1"]
        files = ["--store_dir", folder, "--ports_file_dir", folder, "--log", f"{folder}/log"]
        with subprocess.Popen([program, "--jetstream", *network, *files]) as process:
            try:
                yield announced_broker(Path(folder))
            finally:
                process.kill()


def stream(log: FilledLog, count: int, report: Report) -> None:
    # Debian installs it outside an ordinary user's PATH.
    program = shutil.which("nats-server", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin"]))
    if not program:
        report.skipped("stream to NATS: nats-server is not installed")
        return
    progress(f"streaming {count:,} entries")
    after = log.sql.value("SELECT max(seq) FROM audit.audit_log")
    log.add(count)  # The usual mix, whatever other parts wrote last.
    with scratch_broker(program) as broker:
        options = ["--name=bench", f"--after={after}", "--once", "--give-up-after=10s"]
        result, _ = program_cost(command(log.database, "stream", "--to", broker.url, *options))
        sent = broker.messages()
    check("stream", sent, entries(log.sql, f"seq > {after}"))
    rate = sent / result.seconds
    report.target(
        f"stream of {sent:,} to NATS", rate, STREAMED_A_SECOND, "entries/s", at_least=True
    )


def conclude(
    log: FilledLog, small: Archived, large: Archived, options: argparse.Namespace, report: Report
) -> None:
    report_archives([small, large], report)
    with report.attempt("stream"):
        stream(log, options.stream_entries, report)
