"""`run`: its jobs, its settings, and what it tells."""

import re
import threading
import time

import pytest

from cli.archives import closed
from cli.running import JOBS, SECRET, is_delivered, running, schedule, signed_size
from support.programs import HOST


def archived(log):
    return log.sql.value("SELECT coalesce(sum(segments), 0) FROM audit.archives")


def test_it_does_every_job(log, archive, webhook, broker):
    log.keygen()
    log.add(5)
    log.configure("rotate_every", "200 milliseconds")
    log.configure("retention", "1 millisecond")
    log.configure("require_archive", "on")
    streams = [f"--stream=hook={webhook.url}", f"--stream=bus={broker.url}"]
    log.sql.run("SELECT audit.register_consumer(name, 0) FROM unnest('{hook,bus}'::text[]) name")
    admin = {"PGUSER": log.db.role("admin", "audit_admin")}
    seqs, start = log.seqs(), int(time.time())
    with running(
        log, "--key=key", "--archive", archive.url, *streams, *schedule(), env=admin
    ) as runner:
        runner.until(lambda: log.seqs()[0] > seqs[-1] and signed_size(log) >= len(seqs))
        runner.next("verify")
        samples = runner.metrics()
        assert (runner.health(), runner.alarms()) == (200, [])
        assert runner.stop() == 0
    for job in JOBS:
        assert samples[f'job_ok{{job="{job}"}}'] == 1
        assert start <= samples[f'job_last_success_timestamp_seconds{{job="{job}"}}'] <= time.time()
    assert set(runner.acts()[0]) == {"kind", "at", "job", "outcome", "seconds", "text"}
    for copy in [archive, webhook, broker]:
        assert [entry["seq"] for entry in copy.entries()][: len(seqs)] == seqs
    log.run("verify", "--checkpoint=key.checkpoints", "--key=key.pub")


def test_with_no_settings_it_maintains_and_verifies(log):
    with running(log) as runner:
        runner.until(lambda: runner.acts("maintain", "ok") and runner.acts("verify", "ok"))
        assert {act["job"] for act in runner.acts()} == {"maintain", "verify"}
        assert runner.metrics()["unsealed_entries"] == 0
        assert (runner.health(), runner.get("/entries")[0]) == (200, 404)


def test_settings_from_the_environment(log, archive, webhook, broker):
    log.keygen()
    env = {f"AUDIT_SPINE_{job.upper()}_EVERY": "50ms" for job in JOBS} | {
        "AUDIT_SPINE_KEY": "key",
        "AUDIT_SPINE_CHECKPOINTS": "kept",
        "AUDIT_SPINE_ARCHIVE": "overruled",
        "AUDIT_SPINE_STREAMS": f"hook={webhook.url}?a=b bus={broker.url}",
    }
    with running(log, "--archive", archive.url, env=env) as runner:
        runner.next("verify")
        runner.until(lambda: runner.acts("stream hook") and runner.acts("stream bus"))
        log.add(2)
        log.rotate()
        runner.until(lambda: archived(log) and signed_size(log, "kept") == len(log.seqs()))
        runner.until(lambda: is_delivered(log))
        runner.next("verify")
    assert archive.entries() == closed(log)
    assert webhook.entries() == broker.entries() == log.json("log", "-n", 0)
    assert webhook.requests[0].path == "/hook?a=b"
    assert not (log.folder / "overruled").exists()


def test_one_line_for_each_act(log):
    log.keygen()
    with running(log, "--key=key", *schedule("20ms"), as_json=False) as runner:
        runner.until(lambda: signed_size(log) and b"".join(runner.lines).count(b"verify ok") > 5)
    first, *lines = [line.decode() for line in runner.lines]
    assert re.fullmatch(rf"Serving at http://{HOST}:\d+/?\n", first)
    for line in lines:
        assert re.fullmatch(r"\d{4}-\d\d-\d\d[T ][\d:.]+\S* \w+ (ok|waiting): \S.*\n", line)
    assert len([line for line in lines if " maintain " in line]) <= 1
    sizes = re.findall(r"^\d+$", log.read("key.checkpoints"), re.MULTILINE)
    assert len(sizes) == len(set(sizes))


def test_metrics_include_those_of_status(log, archive):
    log.sql.run("SELECT audit.register_consumer('slow')")
    archive.update(log)
    with running(log) as runner:
        served = runner.get("/metrics")[1].splitlines()
    described = [line for line in log.run("status", "--prometheus").out.splitlines() if "#" in line]
    assert [line for line in described if line not in served] == []


def test_tampering_is_a_problem(log):
    log.add(5)
    log.keygen()
    with running(log, "--key=key", *schedule()) as runner:
        runner.until(lambda: signed_size(log) == 6)
        # With the seals made anew, only the kept checkpoints can tell.
        log.tamper("""
            UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '2';
            DELETE FROM audit.spine_seals
        """)
        log.add(1)
        log.seal()
        runner.next("checkpoint", "problem")
        runner.next("verify", "problem")
        runner.next("verify", "problem")
        assert (runner.health(), runner.metrics()['job_ok{job="verify"}']) == (503, 0)
    assert signed_size(log) == 6


def test_a_damaged_file_that_is_the_only_copy_is_a_problem(log, archive):
    log.add(5)
    log.rotate()
    archive.update(log)
    log.prune()
    (part,) = archive.parts()
    whole = part.read_bytes()
    part.write_bytes(whole[: len(whole) // 2])
    with running(log, "--archive", archive.url, *schedule()) as runner:
        assert part.name in runner.next("verify", "problem")["text"]
        assert runner.health() == 503
        part.write_bytes(whole)
        runner.until(lambda: runner.health() == 200)


def test_a_forgotten_transaction_is_a_problem_until_it_ends(log):
    writer = log.db.connect()
    writer.run("BEGIN; INSERT INTO posts VALUES (-1)")
    log.add(1)
    with running(log, *schedule(), env={"AUDIT_SPINE_MAX_UNSEALED_AGE": "1ms"}) as runner:
        named = rf"\b{writer.info.backend_pid}\b"
        runner.until(lambda: any(re.search(named, act["text"]) for act in runner.alarms()))
        runner.until(lambda: runner.health() == 503)
        writer.run("COMMIT")
        runner.until(lambda: runner.metrics()["unsealed_entries"] == 0 and runner.health() == 200)


def test_no_false_alarm_beside_other_commands(log, archive):
    log.keygen()
    log.configure("require_archive", "on")
    log.configure("rotate_every", "300 milliseconds")
    log.configure("retention", "300 milliseconds")
    log.add(50)
    log.rotate()
    archive.update(log)
    done, writer = threading.Event(), log.db.connect()

    def write():
        while not done.wait(0.02):
            writer.run("INSERT INTO posts SELECT max(id) + 1 FROM posts")

    thread = threading.Thread(target=write)
    with running(log, "--key=key", "--archive", archive.url, *schedule("50ms")) as runner:
        thread.start()
        try:
            for key in range(1, 5):
                log.run("erase", "posts", key, "--yes", "--reason=asked")
                log.run("checkpoint", "--key=key", "--seal")
                log.run("verify", "--checkpoint=key.checkpoint", "--key=key.pub")
                log.run("verify", "--archive", archive.url)
                refusal = log.run("archive", archive.url, status=(0, 2)).err
                assert "error" not in refusal or "is running" in refusal
                seqs = [entry["seq"] for entry in log.json("export", "--format=jsonl")]
                assert seqs == list(dict.fromkeys(seqs))
                log.run("report", "--since=1h")
                log.run("status")
        finally:
            done.set()
            thread.join()
        assert runner.alarms() == []


@pytest.mark.parametrize(
    ("arguments", "mentions"),
    [
        ("--key missing", "missing"),
        ("--stream nameless", "NAME=URL"),
        ("--stream a=nowhere", "not a URL"),
        ("--stream a={url} --stream a={url}", "a"),
        ("--archive ftp://archive", "s3://"),
        ("--checkpoints kept", "--key"),
        ("--verify-every 15", "15m"),
        ("--maintain-every 0s", "maintain-every"),
    ],
)
def test_a_wrong_setting_stops_it_at_once(offline, webhook, arguments, mentions):
    arguments = arguments.format(url=webhook.url).split()
    assert mentions in offline.error("run", "--listen", f"{HOST}:0", *arguments, env=SECRET)


@pytest.mark.parametrize("file", ["key", "key.pub"])
def test_another_file_that_is_given_for_the_checkpoints_is_left_alone(log, file):
    log.keygen()
    before = log.read(file)
    with running(log, "--key=key", "--checkpoints", file) as runner:
        runner.until(lambda: runner.acts("checkpoint") and runner.acts("verify"))
        assert log.read(file) == before
        assert file in runner.alarms("checkpoint")[0]["text"]
