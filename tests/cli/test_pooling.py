"""Through PgBouncer in transaction mode, the next client gets the session as it was."""

import re
import signal
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest

from cli.helpers import Command
from cli.running import (
    SECRET,
    is_delivered,
    running,
    schedule,
    signed_size,
    started,
    waiting_behind,
)
from frameworks.helpers import pgbouncer
from support.programs import HOST
from support.server import OWNER
from support.waiting import PATIENCE, wait_until

LEFTOVERS = """
    SELECT name, setting FROM pg_settings
    UNION ALL SELECT 'role', current_user
    UNION ALL SELECT 'statement', name FROM pg_prepared_statements
    UNION ALL SELECT 'cursor', name FROM pg_cursors WHERE name <> ''
    UNION ALL SELECT 'channel', pg_listening_channels()
    UNION ALL SELECT 'table', relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()
    UNION ALL SELECT 'lock', objid::text FROM pg_locks
      WHERE locktype = 'advisory' AND pid = pg_backend_pid()
"""
CONTEXT = "SELECT actor, reason, request_id FROM audit.audit_log ORDER BY seq DESC LIMIT 1"
CHANGE = "--yes --as ann --reason why"
LONG_AGO = "--set at=2020-01-02 --timezone Asia/Tokyo --date-order dmy"


class Pool(Command):
    """The command, connected through the pooler."""

    def __init__(self, log, port, size):
        super().__init__(log.program, log.folder, **log.env | SECRET)
        self.env |= {"PGHOST": HOST, "PGPORT": str(port)}
        self.log, self.port, self.size = log, port, size

    def sessions(self):
        """What clients find in each of the pool's sessions, and the context of their writes."""
        # PgBouncer lets a client without a name inherit that of any client before it.
        options = {"host": HOST, "port": self.port, "application_name": "app"}
        clients = [self.log.db.connect(**options) for _ in range(self.size)]
        found = []
        for client in clients:
            # Loading a library adds its settings.
            client.run("BEGIN; SELECT audit.clock(); DO 'BEGIN END'")
            found.append(set(client.rows(LEFTOVERS)))
        for client, state in zip(clients, found, strict=True):
            client.run("INSERT INTO public.posts VALUES (-1)")
            state.update(client.rows(CONTEXT))
            client.run("ROLLBACK")
            client.close()
        return found


@contextmanager
def pooled(log, size=1):
    with pgbouncer(log.db, OWNER, log.folder, size) as port:
        pool = Pool(log, port, size)
        clean = pool.sessions()[0]
        yield pool
        assert [state ^ clean for state in pool.sessions()] == [set()] * size


@pytest.fixture(scope="module")
def lived_in(shared_log):
    """Its first segment is in the archive only."""
    log = shared_log
    log.add(3)
    log.rotate()
    log.pruned = log.seqs()[1]
    log.sign("first")
    log.run("archive", "archive")
    assert log.prune() == 4
    log.run("mark", "start")
    log.add(5)
    log.sql.run("UPDATE posts SET n = 1 WHERE id = 5")
    log.sql.run("SELECT audit.set_context('bob'); UPDATE posts SET n = 1 WHERE id = 6")
    log.rotate()
    log.seal()
    log.write("old.csv", "source_id,at,op,table_name\n1,2020-01-01T00:00:00Z,insert,posts\n")
    log.sql.run("CREATE TABLE old AS SELECT g AS id, 'i' AS op FROM generate_series(1, 3000) g")
    return log


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("status", 0),
        ("status --prometheus", 0),
        ("history posts 1", 0),
        ("activity posts 4", 0),
        ("versions posts 4", 0),
        ("diff posts --since start", 0),
        ("transactions", 0),
        ("log -n 0", 0),
        ("mark later --reason why", 0),
        (f"revert --actor bob --since start {CHANGE}", 0),
        (f"restore {{seq}} {CHANGE}", 0),
        (f"erase posts 8 {CHANGE}", 0),
        ("keygen --output other", 0),
        ("checkpoint --key key --seal", 0),
        ("verify --checkpoint first --key key.pub", 0),
        ("prove {seq}", 0),
        ("prove {pruned}", 0),
        ("archive archive", 0),
        ("export", 0),
        ("export --proof --record-id 4", 0),
        ("report --since 1h -o report.html", 0),
        ("import old.csv --source old", 0),
        (f"import --table old=posts {LONG_AGO}", 0),
        (f"import --table old=posts {LONG_AGO} --dry-run", 0),
        (f"import --table old=missing {LONG_AGO}", 2),
        ("stream --to {url} --name feed --once --after {seq}", 0),
        ("history missing 1", 2),
        (f"restore 9999 {CHANGE}", 2),
        ("stream --to {url} --name failing --once --after {seq} --give-up-after 0s", 2),
    ],
)
def test_a_command_leaves_nothing(lived_in, webhook, command, status):
    webhook.answer = lambda request: 500 if status else 204
    seq = lived_in.seqs("record_id = '5'")[0]
    with pooled(lived_in) as pool:
        pool.run(
            *command.format(seq=seq, pruned=lived_in.pruned, url=webhook.url).split(), status=status
        )
    if command.startswith("erase"):  # Until then, the archived entries are kept back from others.
        lived_in.run("archive", "archive")


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["SIGKILL", "SIGINT"])
def test_a_stream_that_is_killed(log, webhook, how):
    stream = ["stream", "--to", webhook.url, "--name", "feed", "--interval", "5ms"]
    with pooled(log) as pool:
        with started(pool, *stream) as process:
            log.add(3)
            wait_until(lambda: is_delivered(log))
            process.send_signal(how)
            process.wait(PATIENCE)
        log.wait_for_others()
        log.add(1)
        pool.run(*stream, "--once")
    assert [entry["seq"] for entry in webhook.entries()] == log.seqs()


def test_a_second_stream_is_refused(log, webhook):
    stream = ["stream", "--to", webhook.url, "--name", "feed", "--interval", "5ms"]
    with pooled(log, size=2) as pool, started(pool, *stream):
        wait_until(lambda: is_delivered(log))
        for _ in range(3):
            assert "another stream is running" in pool.error(*stream, "--once")


@pytest.mark.parametrize(
    "command", ["archive archive", "verify", "export", "checkpoint --key key --seal"]
)
def test_a_command_that_is_killed_halfway(log, command):
    log.keygen()
    log.rotate()
    holder = log.db.connect()
    with pooled(log) as pool:
        holder.run("BEGIN; LOCK audit.audit_log")
        with started(pool, *command.split()):
            wait_until(lambda: waiting_behind(log, holder))
        holder.run("COMMIT")
        log.wait_for_others()
        pool.run(*command.split())


def test_tail_shares_its_connection(log):
    with pooled(log) as pool, pool.following("--json") as next_line:
        assert '"enable"' in next_line()
        client = log.db.connect(host=HOST, port=pool.port)
        client.run("INSERT INTO posts VALUES (1, 'through the pool')")
        assert "through the pool" in next_line()


def test_serve_shares_its_connection(log):
    env = {"AUDIT_SPINE_TOKEN": "a-token-for-the-tests"}
    with pooled(log) as pool, started(pool, "serve", "--listen", f"{HOST}:0", env=env) as process:
        port = int(re.search(rf"{HOST}:(\d+)", process.stdout.readline().decode())[1])
        before = pool.sessions()
        for route in ["entries", "export"]:
            client = HTTPConnection(HOST, port, timeout=PATIENCE)
            headers = {"Authorization": f"Bearer {env['AUDIT_SPINE_TOKEN']}"}
            client.request("GET", f"/api/v1/{route}", headers=headers)
            assert b"enable" in client.getresponse().read()
            client.close()
            assert pool.sessions() == before


def test_run(log, webhook):
    log.keygen()
    jobs = ["--key=key", "--archive=archive", f"--stream=feed={webhook.url}", *schedule()]
    with pooled(log, size=8) as pool, running(pool, *jobs) as runner:
        log.add(5)
        log.rotate()
        runner.until(lambda: is_delivered(log) and signed_size(log) == len(log.seqs()))
        runner.until(lambda: list(log.folder.rglob("*.parquet")))
        runner.next("verify")
        assert runner.metrics()["up"] == 1
        assert runner.alarms() == []
