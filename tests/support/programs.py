"""Finding and starting the services that tests need beside PostgreSQL, all on 127.0.0.1."""

import os
import shutil
import socket
import subprocess
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest

from .waiting import wait_until

HOST = "127.0.0.1"
_USER_CACHE = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
CACHE = Path("/var/cache" if os.geteuid() == 0 else _USER_CACHE) / "audit_spine"


def find_program(name: str, package: str, script: str) -> str:
    """Where the setup script puts it, or else the system's. Skips the test without either."""
    folders = [str(CACHE / package / "bin"), *os.get_exec_path(), "/usr/sbin"]
    return shutil.which(name, path=os.pathsep.join(folders)) or pytest.skip(
        f"needs {name}, which scripts/{script} installs where it can"
    )


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server((HOST, 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


def start_service(
    arguments: Sequence[object], log: Path, is_ready: Callable[[], bool], **options: Any
) -> subprocess.Popen[bytes]:
    """Returns once `is_ready`, where an OSError means "not yet". `options` go to Popen."""
    with log.open("wb") as file:
        process = subprocess.Popen(
            list(map(str, arguments)), stdin=subprocess.DEVNULL, stdout=file, stderr=file, **options
        )

    def is_up() -> bool:
        assert process.poll() is None, log.read_text()[-2000:]
        try:
            return is_ready()
        except OSError:
            return False

    try:
        wait_until(is_up)
    except BaseException:
        process.kill()
        process.wait()
        raise
    return process
