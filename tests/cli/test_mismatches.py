"""Archives, proofs and databases that are not the ones which the command expects."""

import json
import shutil

import pytest

from cli.archives import footer, rewrite
from support.waiting import wait_until


def archived(log, archive):
    log.add(3)
    log.rotate()
    archive.update(log)


def test_an_erasure_waits_for_a_disk_that_is_not_mounted(log, archive, tmp_path):
    archived(log, archive)
    assert log.prune() > 0
    shutil.move(archive.folder, tmp_path / "elsewhere")
    log.sql.run("SELECT audit.erase('posts', '2', 'a request')")
    assert "forget_archive" in log.error("archive", archive.url)
    assert log.sql.value("SELECT pending_erasures FROM audit.archives") == 1

    archive.folder.rmdir()
    shutil.move(tmp_path / "elsewhere", archive.folder)
    archive.update(log)
    assert archive.holds("post 1") and not archive.holds("post 2")


def test_an_erasure_reaches_a_disk_that_was_away_before_pruning(log, archive, tmp_path):
    """Meanwhile the empty mount point looks like an archive that has lost its files."""
    archived(log, archive)
    shutil.move(archive.folder, tmp_path / "elsewhere")
    log.sql.run("SELECT audit.erase('posts', '2', 'a request')")
    archive.update(log, status=(0, 2))

    shutil.rmtree(archive.folder)
    shutil.move(tmp_path / "elsewhere", archive.folder)
    archive.update(log)
    assert archive.holds("post 1") and not archive.holds("post 2")


def test_older_segments_may_be_deleted(log, archive):
    archived(log, archive)
    archived(log, archive)
    assert log.prune() > 0
    archive.parts()[0].unlink()
    archived(log, archive)
    assert len(archive.parts()) == 2


def test_a_recovered_database_does_not_bring_erased_values_back(log, archive, new_database):
    log.add(3)
    log.rotate()
    log.seal()
    dump = log.db.server.run("pg_dump", log.db.name).stdout
    archive.update(log)
    log.sql.run("SELECT audit.erase('posts', '2', 'a request')")
    archive.update(log)
    before = archive.contents()

    recovered = new_database(extension=False)
    log.db.server.run("psql", "-v", "ON_ERROR_STOP=1", recovered.name, stdin=dump)
    # First a shorter history, then a longer one.
    for _ in range(2):
        (problem,) = log.json("-d", recovered.name, "archive", archive.url, status=1)
        assert "new location" in problem["problem"] and archive.contents() == before
        recovered.connect().run(
            "INSERT INTO posts SELECT max(id) + generate_series(1, 9) FROM posts"
        )


def test_a_later_format_is_not_called_tampering(log, archive, offline):
    archived(log, archive)
    proof = log.prove(log.seqs()[0])
    later = offline.write("proof", proof | {"version": 3, "more": 1})
    assert "later audit-spine" in offline.error("verify", "--proof", later)

    (tail,) = archive.files("tail.jsonl")
    tail.write_text(json.dumps({"version": 3}) + "\n")
    assert "later audit-spine" in offline.error("verify", "--archive", archive.url)
    assert "later audit-spine" in log.error("archive", archive.url)

    tail.unlink()
    (part,) = archive.parts()
    chain = footer(part)["chain"] | {"version": 3}
    rewrite(part, "SELECT *, 1 AS more FROM part", {"chain": chain})
    assert "later audit-spine" in offline.error("verify", "--archive", archive.url)
    assert "later audit-spine" in log.error("archive", archive.url)


@pytest.mark.extension_only("it edits pg_extension")
def test_a_later_extension_is_refused(log):
    log.sql.run("UPDATE pg_extension SET extversion = '99.0.0' WHERE extname = 'audit_spine'")
    assert "later audit-spine" in log.error("verify")


def test_the_databases_time_limits_do_not_end_an_export(log):
    log.add(3000)
    log.sql.run(f"ALTER DATABASE {log.db.name} SET idle_in_transaction_session_timeout = '1s'")
    waiting = """SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
                 AND state = 'idle in transaction' AND state_change < now() - interval '2s'"""
    # Nobody reads its output yet, so it stands still inside its transaction.
    with log.start("export", "--format", "jsonl") as export:
        wait_until(lambda: log.sql.value(waiting))
        assert len(export.stdout.readlines()) == len(log.seqs())
    assert export.returncode == 0
