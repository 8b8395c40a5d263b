"""`archive`, to a folder and to S3."""

import os
import random
import time
from base64 import b64encode

import pytest

from cli.archives import SEGMENT_WIDTH, closed, duck, stored
from support.waiting import PATIENCE, wait_until


def test_duckdb_agrees_with_the_database(log, any_archive):
    log.add(1500)
    log.rotate()
    log.sql.run("""
        SELECT audit.set_context('Zoë', 'acme', 'r1', '2001:db8::1', E'two\\nlines', '{"a": [1]}');
        UPDATE posts SET title = '壺 "🏺"', n = 1234567890123456789012345678.900 WHERE id = 1;
        UPDATE posts SET id = -2 WHERE id = 2;
        SELECT audit.set_context(ip => '203.0.113.0/24');
        DELETE FROM posts WHERE id = 3;
        ALTER TABLE posts ADD extra jsonb;
        UPDATE posts SET extra = 'null' WHERE id = 4;
        SELECT audit.record_event('login', 'user', '', '[]', '7');
    """)
    log.rotate()
    log.add(2)
    lines, expected = any_archive.update(log), closed(log)
    assert len(expected) == 1507
    assert any_archive.entries() == expected
    partitions = [
        (row["server"], int(row["segment"]), row["seq"]) for row in any_archive.entries(hive=True)
    ]
    assert partitions == [("default", e["seq"] // SEGMENT_WIDTH, e["seq"]) for e in expected]

    segments = log.sql.rows(
        "SELECT name, first_seq, last_seq, entries FROM audit.segments WHERE archived ORDER BY 1"
    )
    assert [(e["name"], e["first_seq"], e["last_seq"], e["entries"]) for e in lines] == segments
    assert [line["segment"] for line in lines] == [0, 1]
    parts = any_archive.parts()
    assert [line["bytes"] for line in lines] == [part.stat().st_size for part in parts]
    assert [part.name for part in parts] == [f"part-{a}-{b}.parquet" for _, a, b, _ in segments]
    codecs = duck("SELECT DISTINCT compression FROM parquet_metadata(?)", str(parts[0]))
    assert codecs == [{"compression": "ZSTD"}]
    assert any_archive.verify()[0]["checked"] == 1507


def test_a_later_run_adds_only_what_is_new(log, any_archive):
    log.add(3)
    assert any_archive.update(log) == []
    log.rotate()
    assert len(any_archive.update(log)) == 1
    first = any_archive.parts()[0].read_bytes()
    assert any_archive.update(log) == []
    log.add(3)
    log.rotate()
    assert len(any_archive.update(log)) == 1
    assert any_archive.parts()[0].read_bytes() == first
    assert any_archive.entries() == closed(log)


def test_a_part_that_takes_several_requests(log, new_archive, s3):
    log.sql.run("INSERT INTO posts VALUES (1, %s)", b64encode(os.urandom(12 << 20)).decode())
    log.rotate()
    archive = new_archive(s3)
    (line,) = archive.update(log)
    assert line["bytes"] > 10 << 20
    is_same = archive.entries() == closed(log)
    assert is_same


def test_a_database_that_is_not_utf8(new_log, archive):
    log = new_log("ENCODING LATIN1 TEMPLATE template0")
    log.sql.run("INSERT INTO posts VALUES (1, 'Zoë')")
    log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    assert archive.entries() == closed(log)
    assert archive.holds("Zoë")
    archive.verify(*checkpoint)


def test_a_segment_waits_for_its_open_writer(log, archive):
    writer = log.db.connect()
    writer.run("BEGIN; INSERT INTO posts VALUES (-1)")
    log.add(2)
    log.rotate()
    assert archive.update(log) == []
    writer.run("COMMIT")
    assert [line["entries"] for line in archive.update(log)] == [4]
    assert archive.entries() == closed(log)


def test_one_folder_however_it_is_spelled(log):
    log.rotate()
    folder = log.folder.resolve() / "old logs"
    spellings = ["old logs", f"{folder}/", folder.as_uri()]
    assert [len(log.json("archive", url)) for url in spellings] == [1, 0, 0]
    assert log.sql.rows("SELECT location, segments FROM audit.archives") == [(str(folder), 1)]


def test_a_tampered_segment_is_neither_archived_nor_pruned(log, archive):
    log.configure("require_archive", "on")
    log.add(3)
    log.rotate()
    log.seal()
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '2'")
    assert archive.update(log, status=1)[0]["problem"] == "sealed entries were changed"
    assert archive.parts() == []
    assert log.prune() == 0


def test_a_folder_that_cannot_be_used(log):
    log.rotate()
    assert "cannot use the folder" in log.error("archive", log.write("file", ""))
    assert "s3://" in log.error("archive", "floppy:///a")
    assert log.sql.rows("SELECT * FROM audit.archives") == []


def test_a_wrong_key_archives_nothing(log, new_archive, s3):
    log.rotate()
    archive = new_archive(s3)
    error = log.error("archive", archive.url, env=s3.env | {"AWS_SECRET_ACCESS_KEY": "hunter2"})
    assert "403" in error
    assert "hunter2" not in error
    assert archive.files() == []
    assert log.sql.rows("SELECT * FROM audit.archives") == []


def test_servers_share_an_archive(new_node, any_archive):
    logs = {name: new_node(name) for name in ["eu-1", "us-1"]}
    checkpoints = []
    for count, log in enumerate(logs.values(), 5):
        log.add(count)
        log.rotate()
        checkpoints.append(log.checkpoint())
    runs = [log.start("archive", any_archive.url, env=any_archive.env) for log in logs.values()]
    assert [(run.communicate(timeout=PATIENCE)[1], run.returncode) for run in runs] == [
        (b"", 0)
    ] * 2
    rows = any_archive.entries(hive=True)
    for (name, log), checkpoint in zip(logs.items(), checkpoints, strict=True):
        expected = closed(log)
        own = [{key: row[key] for key in expected[0]} for row in rows if row["server"] == name]
        assert own == expected
        assert any_archive.verify(*checkpoint)[0]["checked"] == len(expected)
    assert any_archive.verify()[0]["checked"] == len(rows) == 15


def test_logs_with_one_node_name_stay_apart_and_a_renamed_one_stays_whole(new_log, archive):
    logs = [new_log(), new_log()]
    for name in ["../a b", "renamed"]:
        for log in logs:
            log.configure("node", name)
            log.rotate()
            archive.update(log)
    assert {row["server"] for row in archive.entries(hive=True)} == {".._a_b"}
    for log in logs:
        checkpoint = log.checkpoint()
        archive.update(log)
        assert archive.verify(*checkpoint)[0]["checked"] == len(closed(log))


@pytest.mark.parametrize("victim", ["archiver", "postgres"])
def test_a_kill_loses_nothing(new_node, any_archive, victim):
    log, archive, dice = new_node("one"), any_archive, random.Random(victim)
    log.configure("require_archive", "on")
    written, checkpoints = {}, []

    def remember():
        entries = stored(log)
        written.update((entry["seq"], entry) for entry in entries)
        return {entry["seq"] for entry in entries}

    for _ in range(6):
        for _ in range(2):
            log.add(dice.randrange(1, 300))
            log.rotate()
        checkpoints += log.checkpoint()[:2]
        remember()
        with log.start("archive", archive.url, env=archive.env) as run:
            # From when it has begun, so that a slow start does not use up the delay.
            begun = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'"
            wait_until(lambda: run.poll() is not None or log.sql.value(begun))  # noqa: B023
            time.sleep(dice.uniform(0, 0.15))
            run.kill() if victim == "archiver" else log.crash()
            error = run.communicate(timeout=PATIENCE)[1]
        assert run.returncode in (0, -9 if victim == "archiver" else 2), error
        log.wait_for_others()
        remember()
        log.prune()
        kept = remember() | {entry["seq"] for entry in archive.entries()}
        assert kept == written.keys()

    remember()
    log.rotate()
    archive.update(log)
    assert archive.entries() == [written[seq] for seq in sorted(written)]
    assert {file.suffix for file in archive.files()} == {".parquet", ".jsonl"}
    assert log.prune() > 0
    assert log.seqs("op = 'INSERT'") == []
    assert archive.verify(*checkpoints)[0]["checked"] == len(written)
    log.run("verify", *checkpoints)
