"""Running the command, tampering with a log, and RFC 6962 written out from its definition."""

import json
import os
import queue
import subprocess
import threading
from base64 import b64decode, b64encode
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import cache
from hashlib import sha256
from typing import NamedTuple

from psycopg.errors import LockNotAvailable

from support.server import SUPERUSER
from support.waiting import PATIENCE, wait_until

KEY_NAME = "example.com/audit"


class Result(NamedTuple):
    out: str
    err: str


def parse(line):
    return json.loads(line, parse_float=Decimal)


class Command:
    """Runs in `folder`, which is its home too. No setting of the user's reaches it."""

    def __init__(self, program, folder, **env):
        self.program, self.folder = program, folder
        # With PGHOST unset, libpq would try the system's server.
        own = {"HOME": str(folder), "PGHOST": str(folder), "TZ": "UTC", "TERM": "xterm"}
        self.env = {name: os.environ[name] for name in ["LD_LIBRARY_PATH"] if name in os.environ}
        self.env |= own | env

    def start(self, *args, env=None, **streams):
        return subprocess.Popen(
            [self.program, *map(str, args)],
            cwd=self.folder,
            env=self.env | (env or {}),
            stdin=subprocess.DEVNULL,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )

    def run(self, *args, status=0, env=None):
        """Asserts the exit status. Nothing translates newlines, and the output must be UTF-8."""
        with self.start(*args, env=env) as process:
            try:
                result = Result(*(raw.decode() for raw in process.communicate(timeout=PATIENCE)))
            finally:
                process.kill()
        expected = status if isinstance(status, tuple) else [status]
        assert process.returncode in expected, f"{args}: {result}"
        return result

    def json(self, *args, **options):
        return [parse(line) for line in self.run("--json", *args, **options).out.splitlines()]

    def error(self, *args, **options):
        """What it says when it cannot run."""
        result = self.run(*args, status=2, **options)
        assert result.out == ""
        return result.err

    def write(self, name, contents):
        if isinstance(contents, dict):
            contents = json.dumps(contents)
        (self.folder / name).write_bytes(
            contents if isinstance(contents, bytes) else contents.encode()
        )
        return name

    def read(self, name):
        return (self.folder / name).read_text("utf-8")

    def keygen(self, file="key"):
        return self.run("keygen", KEY_NAME, "--output", file).out.strip()

    def prove(self, *args):
        (proof,) = self.json("prove", *args)
        return proof

    def on_terminal(self, *args, env=None):
        """All that a terminal is sent."""
        ours, theirs = os.openpty()
        with (
            self.start(*args, env=env, stdout=theirs, stderr=theirs),
            open(ours, "rb", 0) as screen,
        ):
            os.close(theirs)
            shown = b""
            try:
                while piece := screen.read(4096):
                    shown += piece
            except OSError:  # How Linux ends a terminal's output.
                pass
        return shown.decode().replace("\r\n", "\n")

    @contextmanager
    def following(self, *args):
        """Gives a function that waits for the next line of `tail`."""
        lines = queue.Queue()
        with self.start("tail", "--interval", "10ms", *args, stderr=subprocess.STDOUT) as process:
            reader = threading.Thread(target=lambda: list(map(lines.put, process.stdout)))
            reader.start()
            try:
                yield lambda: lines.get(timeout=PATIENCE).decode()
            finally:
                process.kill()
                reader.join()


class Log(Command):
    """The command, connected to a database where `posts` is audited."""

    def __init__(self, program, database, folder):
        super().__init__(program, folder, **database.environment())
        self.db, self.sql = database, database.connect()
        self.sql.run("CREATE TABLE posts (id int PRIMARY KEY, title text, n numeric)")
        self.sql.run("SELECT audit.enable('posts')")

    def add(self, count):
        self.sql.run(f"""
            INSERT INTO posts SELECT last + g, 'post ' || last + g, 0
            FROM (SELECT coalesce(max(id), 0) AS last FROM posts) p, generate_series(1, {count}) g
        """)

    def seal(self):
        self.sql.run("SELECT audit.seal()")

    def rotate(self):
        self.sql.run("SELECT audit.rotate()")

    def prune(self):
        """All that may go. Autovacuum can be in the way for a moment."""
        self.seal()
        counts = []

        def attempt():
            with suppress(LockNotAvailable):
                counts.append(self.sql.value("SELECT audit.prune('infinity')"))
            return counts

        wait_until(attempt)
        return counts[0]

    def configure(self, name, value):
        self.sql.run("SELECT audit.configure(%s, %s)", name, value)

    def crash(self):
        """For a server of the test's own."""
        self.db.server.stop("immediate")
        self.db.server.start()
        self.sql = self.db.connect()

    def wait_for_others(self):
        """Until the server has noticed that a killed command is gone."""
        held = """
            SELECT count(*) FROM pg_locks JOIN pg_database d ON d.oid = database
            WHERE locktype = 'advisory' AND datname = current_database()
        """
        wait_until(lambda: self.sql.value(held) == 0)

    def checkpoint(self):
        """Signs one, and gives the arguments that make `verify` check it from any folder."""
        file = self.sign(f"checkpoint-{len(list(self.folder.iterdir()))}")
        return "--checkpoint", self.folder / file, "--key", self.folder / "key.pub"

    def seqs(self, where="true"):
        return self.sql.column(f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY seq")

    def sign(self, file):
        """Seals, and saves a checkpoint signed by `key`, which is made if need be."""
        if not (self.folder / "key").exists():
            self.keygen()
        return self.write(file, self.run("checkpoint", "--key", "key", "--seal").out)

    def tamper(self, statements):
        """As a superuser who gets around the guards by editing the catalog."""
        guards = "UPDATE pg_trigger SET tgenabled = '{}' WHERE tgname = 'append_only'"
        with self.db.connect(SUPERUSER) as superuser:
            superuser.run("SET search_path = pg_catalog")
            superuser.run(guards.format("D"))
            with self.db.connect(SUPERUSER) as attacker:
                attacker.run(statements)
            superuser.run(guards.format("A"))

    def reseal(self):
        self.tamper("DELETE FROM audit.spine_seals")
        self.seal()

    def cut_after(self, seq):
        """`seq` ends a seal."""
        self.tamper(f"""
            DELETE FROM audit.audit_log WHERE seq > {seq};
            DELETE FROM audit.spine_seals WHERE last_seq > {seq}
        """)

    def problems(self, *args):
        """What a `verify` that must fail reports, as (text, first_seq, last_seq)."""
        *problems, summary = self.json("verify", *args, status=1)
        assert (summary["kind"], summary["problems"]) == ("summary", len(problems))
        assert {problem["kind"] for problem in problems} == {"problem"}
        return [(each["problem"], each["first_seq"], each["last_seq"]) for each in problems]


def flipped(base64, index=0):
    """With one bit changed."""
    raw = bytearray(b64decode(base64))
    raw[index] ^= 1
    return b64encode(raw).decode()


def with_line(text, number, change):
    lines = text.split("\n")
    lines[number] = change(lines[number])
    return "\n".join(lines)


def with_bad_signature(note):
    def change(line):
        start, signature = line.rsplit(" ", 1)
        return f"{start} {flipped(signature, 10)}"

    return with_line(note, 4, change)


def size_of(checkpoint):
    return int(checkpoint.split("\n")[1])


def root_of(checkpoint):
    return b64decode(checkpoint.split("\n")[2])


def hashes_of(proof):
    return [b64decode(each) for each in proof["hashes"]]


def _split(leaves):
    """After the largest power of two below their number."""
    middle = 1 << (len(leaves) - 1).bit_length() - 1
    return leaves[:middle], leaves[middle:]


@cache
def tree_hash(leaves):
    """Section 2.1, for a tuple of leaves."""
    if len(leaves) < 2:
        return sha256(b"\0" + leaves[0] if leaves else b"").digest()
    return sha256(b"\1" + b"".join(map(tree_hash, _split(leaves)))).digest()


def audit_path(index, leaves):
    """Section 2.1.1."""
    if len(leaves) == 1:
        return []
    left, right = _split(leaves)
    if index < len(left):
        return [*audit_path(index, left), tree_hash(right)]
    return [*audit_path(index - len(left), right), tree_hash(left)]


def consistency_path(size, leaves, is_whole=True):
    """Section 2.1.2."""
    if size == len(leaves):
        return [] if is_whole else [tree_hash(leaves)]
    left, right = _split(leaves)
    if size <= len(left):
        return [*consistency_path(size, left, is_whole), tree_hash(right)]
    return [*consistency_path(size - len(left), right, False), tree_hash(left)]
