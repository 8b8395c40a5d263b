"""Runs `audit-spine serve` for a test or the benchmark."""

import json
import os
import select
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from support import Database
from support.waiting import PATIENCE


class Serving(NamedTuple):
    url: str  # http://127.0.0.1:PORT/, with the last slash and no fragment.
    token: str
    announced: str  # The address as it was printed.
    log: Path  # Its standard error.


class NotServing(Exception):
    """The command ended, or stayed silent, instead of announcing an address."""

    def __init__(self, status: int | None, message: str) -> None:
        super().__init__(f"serve did not start (exit status {status}): {message}")
        self.status, self.message = status, message


def environment(database: Database) -> dict[str, str]:
    """Connects as the superuser. No setting of the user's gets in."""
    kept = {name: os.environ[name] for name in ["LD_LIBRARY_PATH"] if name in os.environ}
    return kept | database.environment() | {"TZ": "UTC"}


@contextmanager
def serving(
    program: str, database: Database, *args: str, env: Mapping[str, str] | None = None
) -> Iterator[Serving]:
    """On a free port. `args` follow `serve`; `env` may name a PGUSER or an AUDIT_SPINE_TOKEN."""
    listen = [] if "--listen" in args else ["--listen", "127.0.0.1:0"]
    with TemporaryDirectory(prefix="audit_spine_serve_") as home:
        log = Path(home) / "stderr"
        variables = environment(database) | {"HOME": home} | dict(env or {})
        with (
            log.open("wb") as errors,
            subprocess.Popen(
                [program, "serve", *listen, *args],
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
            ) as process,
        ):
            try:
                announced = _address(process, log)
                url, _, made = announced.partition("#token=")
                yield Serving(url, made or variables["AUDIT_SPINE_TOKEN"], announced, log)
            finally:
                process.kill()


def _address(process: subprocess.Popen[str], log: Path) -> str:
    assert process.stdout
    if not select.select([process.stdout], [], [], PATIENCE)[0]:
        raise NotServing(None, log.read_text())
    line: str = process.stdout.readline().strip()
    if not line:
        raise NotServing(process.wait(PATIENCE), log.read_text())
    if line.startswith("{"):
        return str(json.loads(line)["url"])
    return line.removeprefix("Serving at ")
