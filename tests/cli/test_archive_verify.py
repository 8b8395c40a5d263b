"""`verify --archive`, which has no database to ask."""

import json
import shutil

import pytest

from cli.archives import Archive, closed, footer, rewrite
from cli.helpers import Command, with_bad_signature
from proof import verifier
from support import Database

UNACCOUNTED = "values were erased without a matching ADMIN entry"


@pytest.fixture(scope="module")
def original(shared_log, program, tmp_path_factory):
    """Three parts and a tail. Post 15 is in the second, and erased."""
    log, folder = shared_log, tmp_path_factory.mktemp("original")
    for _ in range(3):
        log.add(10)
        log.rotate()
    log.sql.run("SELECT audit.erase('posts', '15', 'asked')")
    checkpoint = log.checkpoint()
    Archive(Command(program, folder), folder).update(log)
    return folder, checkpoint


@pytest.fixture
def copy(original, archive):
    shutil.copytree(original[0], archive.folder, dirs_exist_ok=True)
    return archive


@pytest.fixture
def checkpoint(original):
    return original[1]


def test_an_intact_archive(copy, checkpoint):
    rewrite(copy.parts()[1])  # So it is the changes below that are caught, not the rewriting.
    (summary,) = copy.verify(*checkpoint)
    assert (summary["checked"], summary["absent"], summary["problems"]) == (31, 1, 0)
    text = copy.offline.run("verify", "--archive", copy.url).out
    assert text.startswith("intact: checked 31 archived entries; 1 later")
    assert "Without --checkpoint" in text


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * REPLACE (replace(new_values, 'post 12', 'post 21') AS new_values) FROM part",
        "SELECT * REPLACE (if(record_id = '12', 'mallory', actor) AS actor) FROM part",
        "SELECT * REPLACE (if(record_id = '12', NULL, new_values) AS new_values) FROM part",
        "SELECT * REPLACE (if(record_id = '12', NULL, seed) AS seed) FROM part",
        "SELECT * REPLACE (erased OR record_id = '12' AS erased) FROM part",
        'SELECT * REPLACE (make_timestamp(epoch_us("at") + 1) AS "at") FROM part',
        "FROM part WHERE record_id <> '12'",
        "FROM part WHERE false",
        "FROM part UNION ALL FROM part WHERE record_id = '12' ORDER BY seq",
    ],
)
def test_a_changed_part(copy, checkpoint, shared_log, query):
    (seq,) = shared_log.seqs("record_id = '12'")
    rewrite(copy.parts()[1], query)
    problems = copy.problems(*checkpoint)
    assert any(a is not None and a <= seq <= b for _, a, b in problems)
    assert not any("cannot be read" in text for text, *_ in problems)


@pytest.mark.parametrize("columns", ["* EXCLUDE (actor)", "*, 1 AS extra"])
def test_a_part_with_other_columns(copy, checkpoint, columns):
    rewrite(copy.parts()[1], f"SELECT {columns} FROM part")
    assert "does not have the log's columns" in copy.problems(*checkpoint)[0][0]


def test_a_part_that_is_cut_short(copy, checkpoint):
    part = copy.parts()[1]
    intact = part.read_bytes()
    for length in [0, 4, len(intact) // 2, len(intact) - 1]:
        part.write_bytes(intact[:length])
        assert any("cannot be read" in text for text, *_ in copy.problems(*checkpoint))


@pytest.mark.parametrize("index", [0, 1, 2])
def test_a_removed_part(copy, checkpoint, index):
    copy.parts()[index].unlink()
    copy.problems(*checkpoint)
    copy.problems()


def test_a_removed_tail(copy, checkpoint):
    (tail,) = copy.files("tail.jsonl")
    tail.unlink()
    assert any("cut short" in text for text, *_ in copy.problems(*checkpoint))


def test_a_damaged_tail(copy, checkpoint):
    (tail,) = copy.files("tail.jsonl")
    tail.write_text(tail.read_text()[:-20])
    assert any("tail cannot be read" in text for text, *_ in copy.problems(*checkpoint))


def test_everything_removed(copy, checkpoint):
    for file in copy.files():
        file.unlink()
    assert "nothing of the checkpoint's log" in copy.problems(*checkpoint)[0][0]
    assert "holds no archive" in copy.offline.error("verify", "--archive", copy.url)
    assert "cannot use the folder" in copy.offline.error("verify", "--archive", "missing")


@pytest.mark.parametrize("name", ["extra.parquet", "part-1-2.parquet", "../part-1-2.parquet"])
def test_a_file_that_queries_would_read_too(copy, checkpoint, name):
    part = copy.parts()[0]
    shutil.copy(part, part.parent / name)
    result = copy.offline.run("verify", "--archive", copy.url, *checkpoint, status=(1, 2))
    assert "does not belong" in result.err or "repeats a number" in result.out


def test_a_part_of_another_log(copy, checkpoint, log, new_archive):
    log.add(10)
    log.rotate()
    other = new_archive()
    other.update(log)
    assert "nothing of the checkpoint's log" in other.problems(*checkpoint)[0][0]
    shutil.copy(other.parts()[0], copy.parts()[0])
    copy.problems(*checkpoint)


def test_a_part_moved_under_another_server(copy, checkpoint):
    """Queries take `server` from the path."""
    part = copy.parts()[1]
    moved = copy.folder / str(part.relative_to(copy.folder)).replace("=default/", "=other/")
    moved.parent.mkdir(parents=True)
    part.rename(moved)
    shutil.copytree(copy.folder / "seals/server=default", copy.folder / "seals/server=other")
    copy.verify(*checkpoint, status=(1, 2))


def test_a_checkpoint_with_a_bad_signature(copy, checkpoint):
    _, file, *key = checkpoint
    forged = copy.offline.write("forged", with_bad_signature(file.read_text("utf-8")))
    assert "valid signature" in copy.problems("--checkpoint", forged, *key)[0][0]


def test_an_erasure_without_its_evidence(copy, checkpoint, shared_log):
    part, (seq,) = copy.parts()[1], shared_log.seqs("erased")
    rewrite(part, new_footer=footer(part) | {"erasures": {}})
    ((text, first, last),) = copy.problems(*checkpoint)
    assert (text.endswith(UNACCOUNTED), first, last) == (True, seq, seq)


def test_an_erasure_with_changed_evidence(copy, checkpoint):
    part = copy.parts()[1]
    own = footer(part)
    (evidence,) = own["erasures"].values()
    evidence["entry"]["xid"] = "7"
    rewrite(part, new_footer=own)
    assert "not among the sealed entries" in copy.problems(*checkpoint)[0][0]


def test_the_evidence_says_nothing_of_who_asked_or_why(copy):
    (evidence,) = footer(copy.parts()[1])["erasures"].values()
    assert [evidence["entry"][name] for name in ["db_user", "db_role", "reason"]] == [None] * 3
    assert evidence["encoding"] == 2


def test_a_part_with_a_false_encoding(copy, checkpoint):
    part = copy.parts()[0]
    own = footer(part)
    assert (own["chain"]["version"], set(own["chain"]["encodings"])) == (2, {2})
    rewrite(part, new_footer=own | {"chain": own["chain"] | {"encodings": []}})
    assert "sealed entries were changed" in copy.problems(*checkpoint)[0][0]


def test_two_fields_blanked_under_one_name(log, archive):
    """A file, unlike jsonb, can repeat a key, and the leaf lacks an anonymous field's name."""
    log.sql.run("""SELECT audit.record_event('vote', 'poll', '1', NULL, '{"a": 1, "b": 2}')""")
    log.sql.run("SELECT audit.erase('poll', '1', 'asked', '{a}')")
    log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    (entry,) = [entry for entry in verifier.read(log.sql) if entry["erased"]]
    record = json.loads(entry["erasure"])
    del record["salts"]["value:b"]
    record["commitments"]["twin"] = verifier.commitments(entry)[b"value:b"].hex()
    forged = json.dumps(record).replace('"twin"', '"value:a"')
    blanked = f"""if(erased, NULL, new_values) AS new_values,
                  if(erased, '{forged}', erasure) AS erasure"""
    rewrite(archive.parts()[0], f"SELECT * REPLACE ({blanked}) FROM part")
    (seq,) = log.seqs("erased")
    assert [problem[1:] for problem in archive.problems(*checkpoint)] == [(seq, seq)]


def test_an_erasure_made_in_a_copy_of_the_database(log, server, archive, new_archive):
    """It is perfect in form, but the real log has no entry for it."""
    log.add(5)
    log.rotate()
    archive.update(log)
    log.sql.close()
    fork = Database(server, f"TEMPLATE {log.db.name}", extension=False)
    forged = new_archive()
    try:
        fork.connect().run("SELECT audit.erase('posts', '3', 'to hide it')")
        log.run("archive", forged.url, "-d", fork.name)
    finally:
        fork.drop()
    log.sql = log.db.connect()
    log.add(5)
    checkpoint = log.checkpoint()
    archive.update(log)
    archive.verify(*checkpoint)
    shutil.copy(forged.parts()[0], archive.parts()[0])
    assert "not among the sealed entries" in archive.problems(*checkpoint)[0][0]
    forged.problems(*checkpoint)


def test_only_a_checkpoint_finds_a_log_that_was_sealed_again(log, archive):
    log.add(5)
    log.rotate()
    checkpoint = log.checkpoint()
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '2'")
    log.reseal()
    archive.update(log)
    archive.verify()
    assert "history was rewritten" in archive.problems(*checkpoint)[0][0]


def test_an_archive_begun_after_pruning(log, archive):
    log.add(5)
    log.rotate()
    assert log.prune() == 6
    log.add(5)
    log.rotate()
    checkpoint = log.checkpoint()
    archive.update(log)
    archive.problems(*checkpoint)
    assert archive.verify(*checkpoint, "--allow-pruned")[0]["checked"] == len(closed(log)) == 6
    (summary,) = log.json("verify", *checkpoint)
    assert (summary["absent"], summary["problems"]) == (6, 0)


def test_a_part_under_another_name(log, archive):
    log.add(5)
    log.rotate()
    archive.update(log)
    (part,) = archive.parts()
    part.rename(part.with_name("part-1-1.parquet"))
    assert any("named for other entries" in text for text, _, _ in archive.problems())


def test_checkpoints_from_before_the_first_part_that_is_left(log, archive):
    signed = []
    for _ in range(3):
        log.add(5)
        signed.append(log.checkpoint())
        log.rotate()
    archive.update(log)
    for part in archive.parts()[:2]:
        part.unlink()
    assert archive.verify("--allow-pruned", *signed[0][:2], *signed[2])[-1]["checked"] > 0
    ((text, _, _),) = archive.problems("--allow-pruned", *signed[0])
    assert "end before the archive begins" in text
