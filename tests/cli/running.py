"""`audit-spine run` in the background, and Prometheus's text format."""

import json
import re
import subprocess
import threading
from base64 import b64encode
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from support.programs import HOST
from support.waiting import PATIENCE, wait_until

JOBS = ["maintain", "checkpoint", "archive", "verify"]
WEBHOOK_KEY = b"\xff a key that is long enough to sign with"
SECRET = {"AUDIT_SPINE_WEBHOOK_SECRET": "whsec_" + b64encode(WEBHOOK_KEY).decode()}


def samples_of(text):
    """By name and labels, without the common prefix."""
    samples = {}
    for line in text.splitlines():
        if not line.startswith("#"):
            pattern = r'audit_spine_(\w+)(\{\w+="(?:[^"\\]|\\["\\n])*"\})? (\S+)'
            name, labels, value = re.fullmatch(pattern, line).groups("")
            assert text.count(f"# TYPE audit_spine_{name} gauge\n") == 1
            assert name + labels not in samples
            samples[name + labels] = float(value)
    return samples


def schedule(every="100ms", **own):
    return [f"--{job}-every={own.get(job, every)}" for job in JOBS]


class Runner:
    def __init__(self, process):
        self.process, self.lines = process, []
        self.reader = threading.Thread(target=lambda: list(map(self.lines.append, process.stdout)))
        self.reader.start()

    def until(self, condition):
        """Fails at once if the process has ended, and with its last words."""
        try:
            wait_until(lambda: self.process.poll() is not None or condition())
        except AssertionError as error:
            raise AssertionError(b"".join(self.lines[-12:]).decode()) from error
        assert self.process.poll() is None, self.lines[-12:]

    def acts(self, job="", *outcomes):
        """With `stream`, those of every stream."""
        acts = [json.loads(line) for line in self.lines[1:]]
        return [
            act
            for act in acts
            if act["job"].startswith(job) and act["outcome"] in (outcomes or [act["outcome"]])
        ]

    def alarms(self, job=""):
        return self.acts(job, "problem", "failed")

    def next(self, job, outcome="ok"):
        seen = len(self.acts(job, outcome))
        self.until(lambda: len(self.acts(job, outcome)) > seen)
        return self.acts(job, outcome)[seen]

    def get(self, path):
        url = urlsplit(re.search(r'http://[^\s"]+', self.lines[0].decode())[0])
        assert url.hostname == HOST
        connection = HTTPConnection(HOST, url.port, timeout=PATIENCE)
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def health(self):
        return self.get("/health")[0]

    def metrics(self):
        status, text = self.get("/metrics")
        assert status == 200, text
        return samples_of(text)

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE)


@contextmanager
def running(log, *args, env=None, as_json=True):
    """Ends with SIGKILL. Its warnings go where pytest shows them after a failure."""
    arguments = [*["--json"] * as_json, "run", "--listen", f"{HOST}:0", *args]
    with log.start(*arguments, env=SECRET | (env or {}), stderr=None) as process:
        runner = Runner(process)
        try:
            runner.until(lambda: runner.lines)
            yield runner
        finally:
            process.kill()
            runner.reader.join()


@contextmanager
def started(log, *args, **options):
    """Any command that goes on until it is killed."""
    with log.start(*args, **{"stderr": subprocess.STDOUT} | options) as process:
        try:
            yield process
        finally:
            process.kill()


def signed_size(log, file="key.checkpoints"):
    """Of the last checkpoint in the file."""
    text = log.read(file) if (log.folder / file).exists() else ""
    return int(["0", *re.findall(r"^(\d+)\n", text, re.MULTILINE)][-1])


def is_delivered(log):
    behind = "position < (SELECT max(seq) FROM audit.audit_log)"
    return log.sql.value(f"SELECT NOT bool_or({behind}) FROM audit.consumers")


def waiting_behind(log, holder):
    query = "SELECT count(*) FROM pg_stat_activity WHERE %s = ANY (pg_blocking_pids(pid))"
    return log.sql.value(query, holder.info.backend_pid)
