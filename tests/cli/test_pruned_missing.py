"""A part is never given as the whole: entries that are neither in the database nor an archive."""

import shutil

import pytest

from cli.helpers import parse
from cli.pruning import move_out, seqs, signed, spoil_column, without_superuser

LOSSES = {
    "no folder": lambda archive: shutil.rmtree(archive.folder),
    "no first file": lambda archive: archive.parts()[0].unlink(),
    "no middle file": lambda archive: archive.parts()[1].unlink(),
    "no last file": lambda archive: archive.parts()[2].unlink(),
}
DAMAGE = {
    "cut short": lambda part: part.write_bytes(part.read_bytes()[:-100]),
    "spoiled": spoil_column,
}


def fill(log, *archives):
    """Post 1 has an entry in each of three pruned segments, and one in the database."""
    without_superuser(log, *archives)
    log.add(1)
    for n in (1, 2):
        log.rotate()
        log.sql.run("UPDATE posts SET n = %s", n)
    written = log.seqs("record_id = '1'")
    move_out(log, *archives)
    log.sql.run("UPDATE posts SET n = 3")
    return written + log.seqs("record_id = '1'")


def told(command, *args):
    result = command.run("--json", *args)
    assert "pruned" in result.err, args
    return seqs(map(parse, result.out.splitlines()))


def refuses_to_export(command, *args):
    for output in ([], ["-o", "all.csv"], ["-o", "all.parquet"]):
        message = command.error("export", *args, *output)
        assert "pruned" in message and "--allow-pruned" in message
    assert list(command.folder.glob("*all*")) == []


def test_entries_that_were_never_archived(log):
    written = fill(log)
    assert told(log, "history", "posts", 1) == written[-1:]
    assert told(log, "log", "--table", "posts", "--record", 1) == written[-1:]
    refuses_to_export(log)
    assert told(log, "export", "--allow-pruned") == log.seqs()
    assert "pruned" in log.error("prove", written[0])


@pytest.mark.parametrize("loss", LOSSES)
def test_an_archive_that_lacks_a_range(log, archive, loss):
    written = fill(log, archive)
    LOSSES[loss](archive)
    lost = {"no first file": [0], "no middle file": [1], "no last file": [2]}.get(loss, [0, 1, 2])
    left = [seq for index, seq in enumerate(written) if index not in lost]
    assert told(log, "history", "posts", 1) == left
    refuses_to_export(log, "--table", "posts")
    assert told(log, "export", "--table", "posts", "--record", 1, "--allow-pruned") == left
    assert "pruned" in log.error("prove", written[lost[0]])


@pytest.mark.parametrize("loss", ["no first file", "no middle file", "no last file"])
def test_an_archive_read_alone_knows_its_gaps(log, archive, loss):
    fill(log, archive)
    archive.update(log)  # Only the later seals in its tail show that a last file is gone.
    LOSSES[loss](archive)
    refuses_to_export(archive.offline, "--archive", archive.url)
    found = told(archive.offline, "export", "--archive", archive.url, "--allow-pruned")
    assert found == seqs(archive.entries())


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_fails_an_export(log, archive, damage):
    fill(log, archive)
    part = archive.parts()[1]
    DAMAGE[damage](part)
    assert part.name in log.error("export", "-o", "all.csv")
    assert list(log.folder.iterdir()) == []
    assert part.name in log.run("history", "posts", 1, status=(0, 2)).err


@pytest.mark.parametrize("harm", [lambda part: part.unlink(), DAMAGE["cut short"]])
def test_one_archive_makes_up_for_another(log, new_archive, harm):
    archives = [new_archive(), new_archive()]
    written = fill(log, *archives)
    for index, archive in enumerate(archives):
        harm(archive.parts()[index])
    assert seqs(log.json("export", "--table", "posts", "--record", 1)) == written


def test_a_named_archive_is_read_instead_of_the_listed_one(log, archive, tmp_path_factory):
    fill(log, archive)
    copy = shutil.copytree(archive.folder, tmp_path_factory.mktemp("copy") / "archive")
    min(copy.rglob("*.parquet")).unlink()
    refuses_to_export(log, "--archive", copy)


def test_an_archive_begun_after_pruning(log, archive):
    written = fill(log)
    archive.env = {"PGUSER": log.db.role("keeper", "audit_admin")}
    move_out(log, archive)
    assert told(log, "history", "posts", 1) == written[-1:]
    refuses_to_export(log)
    refuses_to_export(archive.offline, "--archive", archive.url)


@pytest.mark.parametrize("has_archive", [False, True])
def test_a_later_time_needs_no_archive(log, archive, has_archive):
    fill(log, *[archive][:has_archive])
    shutil.rmtree(archive.folder)
    since = log.sql.value("SELECT clock_timestamp()").isoformat()
    log.add(1)
    for command in ("log", "export"):
        result = log.run("--json", command, "--since", since)
        assert (parse(result.out)["seq"], result.err) == (log.seqs()[-1], "")
    refuses_to_export(log, "--since", "1h")


def test_an_extract_with_proofs_is_no_part_either(log):
    fill(log)
    signed(log)
    assert "pruned" in log.error("export", "--proof", "-o", "extract.jsonl")
    log.run("export", "--proof", "-o", "extract.jsonl", "--allow-pruned")
    log.run("verify", "--proof", "extract.jsonl")
