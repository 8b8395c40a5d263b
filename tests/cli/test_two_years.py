"""Two years under `run`, a month at a step, on a server whose clock the test turns."""

import random
import shutil
import time
from pathlib import Path

import pytest

from cli.helpers import Log
from cli.running import is_delivered, running, schedule, signed_size
from migrations.test_clock import Node
from support import refused

MONTH = 31 * 86400
POSTS = 20  # A month.
HOLD = range(8, 13)
# By month: whose entry is erased. The second is still in the database then.
ERASED = {7: 1, 15: 14, 20: 9}
CRASH, DAMAGE = 16, 18
EXPIRED = range(24 - 2)  # The months that are more than 80 days back at the end.


class Years:
    def __init__(self, node, log, archive):
        self.node, self.log, self.archive = node, log, archive
        log.sql.run("""
            CREATE TABLE users (id int PRIMARY KEY, mail text);
            CREATE TABLE visits (id int PRIMARY KEY, page text);
            SELECT audit.enable('users'), audit.enable('visits', retention => interval '80 days');
            SELECT audit.configure('rotate_every', '25 days');
            SELECT audit.configure('retention', '120 days');
            SELECT audit.register_consumer('feed', 0);
        """)

    def value(self, query):
        return self.log.sql.value(f"SELECT {query}")

    def kept(self):
        """What a hold must leave alone."""
        return self.value(
            "ROW(min(seq), count(*) FILTER (WHERE erased))::text FROM audit.audit_log"
        )

    def write(self, month):
        log = self.log
        log.add(POSTS)
        log.sql.run(f"""
            UPDATE posts SET n = n + 1 WHERE id = 1;
            INSERT INTO users VALUES ({month}, 'mail-{month}.');
            INSERT INTO visits VALUES ({month}, 'page-{month}.');
        """)
        log.sql.run("BEGIN; INSERT INTO posts VALUES (-1, 'rolled back'); ROLLBACK")
        if month in ERASED:
            log.sql.run(f"SELECT audit.erase('users', '{ERASED[month]}', 'asked')")

    def is_archived(self, seq):
        return any(int(part.stem.split("-")[2]) >= seq for part in self.archive.parts())

    def is_signed(self):
        unsealed = "(SELECT count(*) FROM audit.audit_log WHERE seq > max(last_seq))"
        query = f"SELECT max(first_index + size), {unsealed} FROM audit.spine_seals"
        return self.log.sql.rows(query) == [(signed_size(self.log), 0)]

    def is_at_rest(self):
        pending = self.value("sum(pending_erasures) FROM audit.archives")
        overdue = self.value("min(at) < now() - interval '200 days' FROM audit.audit_log")
        return not pending and not overdue and self.is_signed() and is_delivered(self.log)

    def month(self, month, runner):
        log = self.log
        if month == HOLD.start:
            log.sql.run("SELECT audit.hold('case 7', 'a lawsuit')")
            self.held = self.kept()
        elif month == HOLD.stop:
            assert self.kept() == self.held
            with refused("55000"):
                log.sql.run("SELECT audit.erase('users', '9', 'asked')")
            log.sql.run("SELECT audit.release_hold('case 7', 'settled')")
        self.write(month)
        last = log.seqs()[-1]
        if month == 0:
            runner.until(self.is_signed)
            shutil.copy(log.folder / "key.checkpoint", log.folder / "first-day")
        if month == CRASH:
            self.node.restart("immediate", month * MONTH)
            log.sql = log.db.connect()
        self.node.set_clock((month + 1) * MONTH)
        runner.until(lambda: self.is_archived(last))
        if month == DAMAGE:
            runner.next("archive")  # It reads back what it has written.
            part = self.archive.parts()[-1]
            part.write_bytes(part.read_bytes()[:1000])
            runner.until(lambda: part.stat().st_size > 1000)


@pytest.fixture
def years(program, new_server, archive, tmp_path_factory):
    library = next(Path("/usr/lib").glob("*/faketime/libfaketime.so.1"), None)
    if not library:
        pytest.skip("needs libfaketime, which scripts/setup-migration-tools installs")
    node = Node(new_server(), library)
    yield Years(node, Log(program, node.db, tmp_path_factory.mktemp("log")), archive)
    node.db.close()


def test_two_years(years, archive, webhook):
    log, dice = years.log, random.Random(1)
    log.keygen()
    # Each turn of the clock ages the entries that are about to be sealed.
    jobs = ["--key=key", "--archive", archive.url, f"--stream=feed={webhook.url}"]
    jobs += ["--max-unsealed-age=200d", *schedule("100ms", verify="500ms")]
    for first in range(0, 24, 3):
        months = range(first, first + 3)
        with running(log, *jobs) as runner:
            for month in months:
                years.month(month, runner)
            time.sleep(dice.uniform(0, 0.1))
        expected = {"failed"} if CRASH in months else {"problem"} if DAMAGE in months else set()
        for act in runner.alarms():
            assert act["outcome"] in expected, f"{act['job']} in {months}: {act['text']}"
    with running(log, *jobs) as runner:
        runner.next("verify")
        runner.until(years.is_at_rest)
        runner.next("verify")
        assert (runner.health(), runner.alarms(), runner.stop()) == (200, [], 0)

    entries = log.json("export", "--format=jsonl")
    streamed = {entry["seq"]: entry["id"] for entry in webhook.entries()}
    assert [(entry["seq"], entry["id"]) for entry in entries] == list(streamed.items())
    assert len(entries) == signed_size(log) > 3 * len(log.seqs())

    def written(table, op, column):
        own = [e for e in entries if (e["table_name"], e["op"]) == (f"public.{table}", op)]
        return [(entry["new_values"] or {}).get(column) for entry in own]

    assert written("posts", "INSERT", "id") == list(range(1, 24 * POSTS + 1))
    assert written("posts", "UPDATE", "n") == list(range(1, 25))
    for table, column, gone in [("users", "mail", ERASED.values()), ("visits", "page", EXPIRED)]:
        values = [None if month in gone else f"{column}-{month}." for month in range(24)]
        assert written(table, "INSERT", column) == values
        in_files = repr(archive.entries())
        assert [month for month in gone if f"{column}-{month}." in in_files] == []

    for checkpoints in ["first-day", "key.checkpoints"]:
        log.run("verify", "--checkpoint", checkpoints, "--key=key.pub")
    archive.verify("--checkpoint", log.folder / "first-day", "--key", log.folder / "key.pub")
