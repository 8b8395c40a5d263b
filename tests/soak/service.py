"""`audit-spine run`, which seals, signs, rotates, archives and verifies, until it is killed."""

import json
import re
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from support import Database

from . import errors
from .editions import Command
from .journal import Journal

DONE = {
    "maintain": "rounds of maintenance by run",
    "archive": "archive updates by run",
    "verify": "verifications by run",
}


class Service:
    """Its key, checkpoints and archive are in `folder`."""

    def __init__(self, db: Database, journal: Journal) -> None:
        self.journal, self.folder = journal, db.server.folder / f"run_{db.name}"
        self.archive, self.checkpoints = self.folder / "archive", self.folder / "key.checkpoints"
        # The sizes of the checkpoints that it says it has signed.
        self.announced: set[int] = set()
        self.archive.mkdir(parents=True)
        self.command = Command(db, self.folder)
        self.command.run("keygen", "example.com/soak", "--output=key").check_returncode()

    @contextmanager
    def running(self, **pauses: float) -> Iterator[None]:
        """With so many seconds between the rounds of each job. It ends by SIGKILL."""
        options = [f"--{job}-every={round(pause * 1000)}ms" for job, pause in pauses.items()]
        options += ["--listen=127.0.0.1:0", "--key=key", f"--archive={self.archive}"]
        with self.command.start("--json", "run", *options) as process:
            listener = Thread(target=self._listen, args=[process], daemon=True)
            listener.start()
            try:
                yield
            finally:
                process.kill()
                listener.join()
        if process.returncode != -signal.SIGKILL:
            self.journal.problems.append(f"run ended by itself, with status {process.returncode}")

    def signed_sizes(self) -> list[int]:
        text = self.checkpoints.read_text() if self.checkpoints.exists() else ""
        return [int(size) for size in re.findall(r"^(\d+)\n", text, re.MULTILINE)]

    def _listen(self, process: subprocess.Popen[str]) -> None:
        with (self.folder / "run.log").open("a", buffering=1) as log:
            for line in process.stdout or []:
                log.write(line)
                if "panicked" in line:
                    self.journal.problems.append(f"run said: {line.strip()}")
                elif line.startswith("{") and line.endswith("}\n"):
                    self._note(json.loads(line))

    def _note(self, act: dict[str, str]) -> None:
        outcome = act.get("outcome")
        if outcome == "ok" and act["job"] == "checkpoint":
            size = int(act["text"].split()[1])
            if size not in self.announced:
                self.announced.add(size)
                self.journal.count("checkpoints")
        elif outcome == "ok":
            self.journal.count(DONE[act["job"]])
        elif outcome == "failed" and errors.is_interruption(act["text"]):
            self.journal.count("interrupted jobs of run")
        elif outcome in ("failed", "problem"):
            self.journal.problems.append(f"run's {act['job']}: {outcome}: {act['text']}")
