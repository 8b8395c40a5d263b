"""The command, run by roles that have only granted rights."""

import json
from urllib.request import Request, urlopen

import pytest

from adoption.holders import holder
from api.serving import NotServing, serving
from cli.archives import Archive
from cli.helpers import Command, Log
from cli.running import running, schedule, signed_size
from cli.services import Webhook


@pytest.fixture
def log(program, db, tmp_path):
    log = Log(program, db, tmp_path)
    log.add(3)
    log.sql.run("GRANT ALL ON posts TO PUBLIC")
    return log


@pytest.fixture
def archive(program, tmp_path):
    return Archive(Command(program, tmp_path), tmp_path / "archive")


def with_right(log, *held):
    return {"env": {"PGUSER": holder(log.db, *held)}}


def test_read_is_enough_for_all_that_reads(log):
    reader, stranger = with_right(log, "read"), with_right(log)
    check = log.checkpoint()
    for arguments in [
        ["status"],
        ["log"],
        ["history", "posts", 1],
        ["activity", "posts", 1],
        ["versions", "posts", 1],
        ["transactions"],
        ["export", "--format=jsonl"],
        ["checkpoint", "--key=key"],
        ["verify", *check],
        ["prove", log.seqs()[1]],
        ["report", "--since=2000-01-01"],
    ]:
        assert log.run(*arguments, **reader).out
        assert "audit.grant" in log.error(*arguments, **stranger), arguments


def test_each_that_writes_needs_its_right(log, archive):
    log.keygen()
    log.write("old.csv", "id,at,op,table_name,record_id\n1,2020-01-01,insert,posts,9\n")
    roles = {right: with_right(log, right) for right in ["configure", "erase", "maintain"]}
    for right, arguments in [
        ("configure", ["mark", "deploy"]),
        ("configure", ["import", "old.csv", "--source=old", "--timezone=UTC"]),
        ("erase", ["erase", "posts", 1, "--reason=asked", "--yes"]),
        ("maintain", ["checkpoint", "--key=key", "--seal"]),
        ("maintain", ["archive", archive.url]),
    ]:
        for other in set(roles) - {right}:
            assert "audit.grant" in log.error(*arguments, **roles[other]), (arguments, other)
        log.run(*arguments, **roles[right])


@pytest.mark.extension_only("in the SQL edition, expiry takes the right erase")
def test_maintain_is_enough_for_run(log, archive):
    log.keygen()
    keeper, seqs = with_right(log, "maintain"), log.seqs()
    log.configure("rotate_every", "200 milliseconds")
    log.configure("retention", "1 millisecond")
    log.configure("require_archive", "on")
    log.sql.run("SELECT audit.enable('posts', retention => '1 millisecond')")
    log.sql.run("SELECT audit.register_consumer('hook')")
    with Webhook() as webhook:
        options = ["--key=key", "--archive", archive.url, f"--stream=hook={webhook.url}"]
        with running(log, *options, *schedule(), **keeper) as runner:
            runner.until(lambda: log.seqs()[0] > seqs[-1] and signed_size(log) >= len(seqs))
            runner.next("verify")
            assert (runner.alarms(), runner.metrics()["tables_audited"]) == ([], 1)
        for copy in [archive, webhook]:
            assert [entry["seq"] for entry in copy.entries()][: len(seqs)] == seqs


def test_maintain_is_enough_to_carry_an_erasure_into_the_archive(log, archive):
    keeper = with_right(log, "maintain")["env"]
    log.sql.run("""
        CREATE TABLE notes (id int PRIMARY KEY, post int REFERENCES posts, body text);
        SELECT audit.enable('notes');
        INSERT INTO notes VALUES (1, 1, 'private');
    """)
    log.sql.run("UPDATE notes SET post = 2")
    log.rotate()
    log.seal()
    log.run("archive", archive.url, env=keeper)
    log.prune()
    # Only the archive knows that this note was post 1's.
    log.sql.run("UPDATE notes SET body = 'private too'")
    eraser = log.db.connect(holder(log.db, "erase"))
    eraser.run("SELECT audit.erase('posts', '1', 'asked', children => true)")
    log.run("archive", archive.url, env=keeper)
    assert not archive.holds("private")
    assert log.seqs("new_values::text ~ 'private'") == []


def test_read_is_enough_to_serve(program, log):
    with serving(program, log.db, **with_right(log, "read")) as served:
        request = Request(f"{served.url}api/v1/entries")
        request.add_header("Authorization", f"Bearer {served.token}")
        with urlopen(request) as response:
            assert len(json.load(response)["entries"]) == len(log.seqs())
    with (
        pytest.raises(NotServing, match="audit.grant"),
        serving(program, log.db, **with_right(log)),
    ):
        pass
