"""`run` outlives what production does to it."""

import random
import time

from cli.archives import closed
from cli.running import is_delivered, running, schedule, signed_size
from cli.services import Relay
from support import Database
from support.programs import HOST


def is_done(log):
    """All is signed, and all that is closed is archived."""
    behind = "segments < (SELECT count(*) - 1 FROM audit.segments)"
    is_archived = log.sql.value(f"SELECT NOT bool_or({behind}) FROM audit.archives")
    return is_archived and signed_size(log) == len(log.seqs())


def work(log):
    log.add(20)
    log.rotate()


def delivered(sink):
    """A webhook's receiver drops the replays itself."""
    return list(dict.fromkeys(entry["seq"] for entry in sink.entries()))


def test_the_server_is_down_at_first_and_restarts_later(new_node, archive, webhook):
    log = new_node("one")
    log.keygen()
    log.db.server.stop()
    jobs = ["--key=key", "--archive", archive.url, f"--stream=feed={webhook.url}", *schedule()]
    with running(log, *jobs) as runner:
        for mode in ["immediate", "fast"]:
            runner.until(lambda: runner.health() == 503)
            assert runner.metrics()["up"] == 0
            log.db.server.start()
            log.sql = log.db.connect()
            work(log)
            runner.until(lambda: is_done(log) and is_delivered(log) and runner.health() == 200)
            assert runner.metrics()["up"] == 1
            seqs, entries = log.seqs(), closed(log)
            log.db.server.stop(mode)
        assert runner.acts("", "problem") == []
        assert runner.stop() == 0
    assert (delivered(webhook), archive.entries()) == (seqs, entries)


def test_a_failover(new_node, new_server, archive, webhook):
    log, standby = new_node("one"), new_server(initdb=False)
    primary = log.db.server
    log.keygen()
    primary.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    standby.start()
    env = {"PGHOST": f"{primary.folder},{standby.folder}", "PGTARGETSESSIONATTRS": "read-write"}
    jobs = ["--key=key", "--archive", archive.url, f"--stream=feed={webhook.url}", *schedule()]
    with running(log, *jobs, env=env) as runner:
        work(log)
        runner.until(lambda: is_done(log) and is_delivered(log))
        primary.stop()  # It sends the standby all that it has.
        runner.next("checkpoint", "failed")
        standby.run("pg_ctl", "promote", "-w", "-D", standby.data)
        with Database(standby, name=log.db.name).connect() as log.sql:
            work(log)
            runner.until(lambda: is_done(log) and is_delivered(log) and runner.health() == 200)
            assert (delivered(webhook), archive.entries()) == (log.seqs(), closed(log))
        assert runner.acts("", "problem") == []
    log.run("verify", "--checkpoint=key.checkpoints", "--key=key.pub", env=env)


def test_an_object_store_that_is_down(log, new_archive, s3):
    archive = new_archive(s3)
    log.keygen()
    log.configure("retention", "1 millisecond")
    work(log)
    entries = closed(log)
    jobs = ["--key=key", "--archive", archive.url, *schedule()]
    relay = Relay(s3.port, bytes)
    relay.verify_request = lambda *_: False  # It hangs up.
    env = s3.env | {"AWS_ENDPOINT": f"http://{HOST}:{relay.server_address[1]}"}
    with relay, running(log, *jobs, env=env) as runner:
        runner.until(lambda: runner.alarms("archive") and signed_size(log) >= len(log.seqs()))
        assert (runner.health(), runner.metrics()['job_ok{job="archive"}']) == (503, 0)
        # Nothing may be pruned, though the store has never been reached.
        assert closed(log) == entries
        assert runner.acts("", "problem") == []
        del relay.verify_request
        runner.until(lambda: not closed(log) and runner.health() == 200)
    assert archive.entries() == entries


def test_a_sink_that_is_down_holds_up_nothing_else(log, webhook, broker):
    log.keygen()
    broker.kill()
    streams = [f"--stream=bus={broker.url}", f"--stream=hook={webhook.url}?token=hunter2"]
    webhook.answer = lambda request: 503 if len(webhook.requests) == 1 else 204
    with running(log, "--key=key", *streams, *schedule()) as runner:
        log.add(3)
        runner.until(lambda: runner.alarms("stream") and runner.health() == 503)
        runner.until(lambda: signed_size(log) == len(log.seqs()))
        runner.until(lambda: delivered(webhook) == log.seqs())
        broker.start()
        runner.until(lambda: is_delivered(log) and runner.health() == 200)
        assert "hunter2" not in repr(runner.lines) + runner.get("/health")[1]
    assert delivered(broker) == log.seqs()


def test_an_oversized_entry_is_stripped_if_asked(log, webhook):
    webhook.answer = lambda request: 413 if len(request.body) > 10_000 else 204
    log.sql.run("INSERT INTO posts VALUES (1, repeat('x', 11000))")
    with running(log, f"--stream=feed={webhook.url}") as runner:
        runner.until(lambda: runner.alarms("stream"))
        assert "too large" in runner.alarms("stream")[0]["text"]
        assert runner.health() == 503
    log.wait_for_others()
    with running(log, f"--stream=feed={webhook.url}", "--oversized=strip") as runner:
        runner.until(lambda: is_delivered(log))
    assert [entry["record_id"] for entry in webhook.entries() if "stripped" in entry] == ["1"]


def test_a_second_copy_waits_and_takes_over(log, archive, webhook):
    log.keygen()
    jobs = ["--key=key", "--archive", archive.url, f"--stream=feed={webhook.url}", *schedule()]
    with running(log, *jobs) as first:
        first.until(lambda: is_delivered(log))
        with running(log, *jobs) as second:
            second.until(lambda: second.acts("", "waiting"))
            for _ in range(3):
                work(log)
                first.until(lambda: is_done(log) and is_delivered(log))
            assert (first.health(), second.health()) == (200, 200)
            assert [entry["seq"] for entry in webhook.entries()] == log.seqs()
            first.process.kill()
            work(log)
            second.until(lambda: is_done(log) and is_delivered(log))
            assert first.alarms() + second.alarms() == []
    assert (delivered(webhook), archive.entries()) == (log.seqs(), closed(log))
    log.run("verify", "--checkpoint=key.checkpoints", "--key=key.pub")


def test_sigkill_at_any_moment(log, archive, webhook):
    log.keygen()
    dice = random.Random(1)
    jobs = ["--key=key", "--archive", archive.url, f"--stream=feed={webhook.url}"]
    for key in range(1, 13):
        work(log)
        log.sql.run(f"SELECT audit.erase('posts', '{key}', 'asked')")
        with running(log, *jobs, *schedule("20ms")) as runner:
            time.sleep(dice.uniform(0, 0.25))
            assert runner.alarms() == []
    with running(log, *jobs, *schedule()) as runner:
        pending = "SELECT sum(pending_erasures) FROM audit.archives"
        runner.until(lambda: is_done(log) and is_delivered(log) and not log.sql.value(pending))
        runner.next("verify")
        assert runner.alarms() == []
    assert (delivered(webhook), archive.entries()) == (log.seqs(), closed(log))
    log.run("verify", "--checkpoint=key.checkpoints", "--key=key.pub")


def test_a_checkpoint_that_was_half_written(log):
    """As after a power cut or on a full disk."""
    log.keygen()
    note = log.read(log.sign("first"))
    log.write("key.checkpoints", note + note[:-30])
    log.add(1)
    with running(log, "--key=key", *schedule()) as runner:
        runner.until(lambda: signed_size(log) == 2)
        runner.next("verify")
    log.run("verify", "--checkpoint=key.checkpoints", "--key=key.pub")
