"""`export --proof`, and `verify --proof` on its extract with no database."""

import json

import pytest

from cli.helpers import flipped, parse, with_bad_signature
from cli.pruning import move_out, seqs, signed, without_superuser
from cli.test_files import FORMS

ALICE = "--actor", "alice"


@pytest.fixture(scope="module")
def story(shared_log):
    """Alice's four entries lie in several seals, and one is erased in part."""
    log = shared_log
    without_superuser(log)
    for key in (1, 200, 400, 600):
        log.add(200)
        log.sql.run(f"""
            SET LOCAL audit.actor = alice;
            UPDATE posts SET title = 'Zoë {key}', n = 1.50 WHERE id = {key}
        """)
        signed(log, f"after {key}")
    log.sql.run("SELECT audit.erase('posts', '400', 'asked', '{title}')")
    signed(log)
    return log


@pytest.fixture(scope="module")
def extract(story):
    return story.run("export", "--proof", "--checkpoint", "checkpoint", *ALICE).out


@pytest.fixture
def auditor(story, offline):
    for name in ("key.pub", "checkpoint"):
        offline.write(name, story.read(name))
    return offline


def check(command, text, *args, status=0):
    return command.run("verify", "--proof", command.write("extract", text), *args, status=status)


def joined(lines):
    return "".join(json.dumps(line) + "\n" for line in lines)


def test_an_extract_is_checked_and_shown(story, auditor, extract):
    head, *proofs, _ = map(json.loads, extract.splitlines())
    assert head["checkpoint"] == story.read("checkpoint")
    for seq, proof in zip(story.seqs("actor = 'alice'"), proofs, strict=True):
        single = story.prove(seq, "--checkpoint", "checkpoint")
        assert [proof[name] for name in ("entry", "index", "hashes")] == [
            single[name] for name in ("entry", "index", "hashes")
        ]
    trusted = "--checkpoint", "checkpoint", "--key", "key.pub"
    text = check(auditor, extract, *trusted).out
    assert story.run("log", *ALICE).out in text
    assert "Zoë 200" in text and "Zoë 400" not in text + extract
    *entries, summary = map(parse, check(auditor, extract, *trusted, "--json").out.splitlines())
    assert entries == story.json("log", *ALICE)
    assert (summary["kind"], summary["signed"]) == ("proof", True)
    assert "Without --key" in check(auditor, extract).out


def test_an_extract_of_nothing_and_of_everything(story, auditor):
    for arguments, expected in [(["--actor", "nobody"], []), ([], story.seqs())]:
        story.run("export", "--proof", "-o", "some.jsonl", *arguments)
        *entries, _ = auditor.json("verify", "--proof", story.folder / "some.jsonl")
        assert seqs(entries) == expected


def test_an_altered_entry_is_refused_and_not_shown(auditor, extract):
    head, first, second, *rest = map(json.loads, extract.splitlines())
    entry, hashes = second["entry"], second["hashes"]
    for change in [
        {"entry": entry | {"actor": "mallory"}},
        {"entry": entry | {"new_values": entry["new_values"].replace("Zoë", "mallory")}},
        {"entry": entry | {"approved_by": "mallory"}},
        {"hashes": [flipped(hashes[0]), *hashes[1:]]},
        {"hashes": []},
        {"index": second["index"] + 1},
    ]:
        result = check(auditor, joined([head, first, second | change, *rest]), status=1)
        assert "mallory" not in result.out, change


def test_lines_that_were_lost_or_added(auditor, extract):
    lines = extract.splitlines(keepends=True)
    for name, changed in {
        "no head": lines[1:],
        "only the head": lines[:1],
        "no count": lines[:-1],
        "an entry less": lines[:2] + lines[3:],
        "an entry more": lines[:2] + lines[1:],
        "one in place of another": lines[:2] + lines[1:2] + lines[3:],
        "an entry after the count": lines + lines[1:2],
        "cut inside a line": [*lines[:2], lines[2][:100]],
    }.items():
        result = check(auditor, "".join(changed), status=(1, 2))
        assert "panicked" not in result.err, name
    assert "cut short" in "".join(check(auditor, "".join(lines[:-1]), status=(1, 2)))


def test_the_checkpoint_must_be_the_trusted_one(story, auditor, extract, log):
    head, *rest = map(json.loads, extract.splitlines())
    forged = joined([head | {"checkpoint": with_bad_signature(head["checkpoint"])}, *rest])
    assert "signature" in check(auditor, forged, "--key", "key.pub", status=1).out
    check(auditor, joined([head | {"checkpoint": story.read("after 600")}, *rest]), status=1)

    log.seal()
    foreign = log.run("export", "--proof").out
    check(auditor, foreign)
    check(auditor, foreign, "--key", "key.pub", status=1)
    check(auditor, foreign, "--checkpoint", "checkpoint", status=1)


def test_the_auditors_own_checkpoint_brings_the_signature(story, auditor):
    unsigned = story.run("export", "--proof", *ALICE).out
    check(auditor, unsigned, "--key", "key.pub", status=1)
    assert "Zoë" in check(auditor, unsigned, "--key", "key.pub", "--checkpoint", "checkpoint").out


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_result(auditor, extract, form):
    key = "--key", "key.pub"
    assert check(auditor, FORMS[form](extract), *key) == check(auditor, extract, *key)


def test_entries_that_the_checkpoint_does_not_cover(story, log):
    message = story.error("export", "--proof", "--checkpoint", "after 200", *ALICE, "-o", "x")
    assert "checkpoint" in message and not (story.folder / "x").exists()

    without_superuser(log)
    log.add(1)
    log.seal()
    log.add(1)
    assert "sealed" in log.error("export", "--proof", "-o", "x")
    assert list(log.folder.iterdir()) == []
    sealed = log.run("export", "--proof", "--table", "posts", "--record", 1).out
    assert "post 1" in check(log, sealed).out


def test_a_tampered_log_gives_no_extract(log):
    without_superuser(log)
    log.add(3)
    log.seal()
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '2'")
    log.run("export", "--proof", "-o", "x", status=(1, 2))
    assert list(log.folder.iterdir()) == []


def test_pruned_entries(log, archive):
    without_superuser(log, archive)
    log.add(300)
    question = "export", "--proof", "--checkpoint", signed(log), "--op", "insert"
    before = log.run(*question).out
    move_out(log, archive)
    assert log.run(*question).out == before
    assert archive.offline.run(*question, "--archive", archive.url).out == before
    assert "post 300" in check(archive.offline, before, "--key", log.folder / "key.pub").out
