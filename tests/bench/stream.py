"""Streaming the end of a large log to NATS."""

import argparse
import json
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .filled_log import FilledLog
from .measure import Failure, check, command, entries, positive, program_cost
from .report import Report, progress

STREAMED_A_SECOND = 20_000

LOOPBACK = "127.0.0.1"
START_SECONDS = 10


class Broker(NamedTuple):
    url: str
    monitoring_port: int

    def messages(self) -> int:
        with closing(HTTPConnection(LOOPBACK, self.monitoring_port, timeout=10)) as http:
            http.request("GET", "/jsz")
            return int(json.load(http.getresponse())["messages"])


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("stream")
    group.add_argument("--stream-entries", type=positive, default=300_000, help="entries to stream")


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


def measure(log: FilledLog, options: argparse.Namespace) -> None:
    """Only the large log is streamed."""


def conclude(
    log: FilledLog, small: None, large: None, options: argparse.Namespace, report: Report
) -> None:
    stream(log, options.stream_entries, report)
