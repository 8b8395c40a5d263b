"""A log that 0.1.0 sealed under version 1 of the encoding goes on under version 2."""

import json
import shutil
from base64 import b64decode
from datetime import datetime, timedelta, timezone
from uuid import UUID

import pytest

from cli.archives import Archive, footer, read_parquet
from proof import verifier
from proof.helpers import erase, erase_entries, origin_of, seal, seqs, size_of, verify, warnings
from releases.frozen import RELEASES, Release, command_on, load
from releases.upgrading import install, offered, update

FIRST = Release(RELEASES / "0.1.0")
OLD_CHECKPOINT = FIRST.read("checkpoint.txt")
# 0.1.0 sealed this sale's INSERT, and left its UPDATE unsealed.
SALE, INSERTED, UPDATED = '["south", 2]', 10_000_000_013, 20_000_000_024


@pytest.fixture
def db(new_database):
    return new_database(extension=False)


@pytest.fixture(params=["restored", "upgraded"])
def sql(request, db):
    if request.param == "restored":
        load(db, FIRST.dump)
    else:
        with offered(FIRST.install_sql, FIRST.version) as alias:
            install(db, alias, FIRST.dump)
            update(db)
    return db.connect()


@pytest.fixture
def command(program, db, tmp_path):
    return command_on(program, db, tmp_path)


@pytest.fixture
def archive(offline, tmp_path):
    return Archive(offline, shutil.copytree(FIRST.folder / "archive", tmp_path / "archive"))


def sign(command):
    command.keygen()
    command.write("new", command.run("checkpoint", "--key", "key", "--seal").out)
    return "--checkpoint", command.folder / "new", "--key", command.folder / "key.pub"


def versions(sql, *numbers):
    holding = "SELECT version FROM audit.spine_seals WHERE %s BETWEEN first_seq AND last_seq"
    return [sql.value(holding, seq) for seq in numbers]


def key_of(sql, seq):
    return sql.value("SELECT record_id FROM audit.audit_log WHERE seq = %s", seq)


def archived(sql, archive):
    """The archive's entries as the second verifier takes them, with their footers' versions."""
    epoch, types = datetime(1970, 1, 1, tzinfo=timezone.utc), verifier.types(sql)
    for part in archive.parts():
        chain = footer(part)["chain"]
        encodings = chain.get("encodings") or [1] * len(chain["seals"])
        each = [
            v for (size, *_), v in zip(chain["seals"], encodings, strict=True) for _ in range(size)
        ]
        for row, version in zip(read_parquet(part), each, strict=True):
            row["at"] = epoch + timedelta(microseconds=row["at"])
            row |= {name: UUID(row[name]) for name in ["id", "table_id"] if row[name]}
            yield {n: verifier.encode(t, row[n]) for n, t in types} | {"version": version}


def test_one_tree_holds_both_versions(sql, command, archive):
    sql.run("SET app.who = 'dan'; INSERT INTO shop.sales VALUES ('north', 7, 1)")
    for entity, key in [("shop.sales", SALE), ("user", "ann"), ("shop.sales", '["north", 7]')]:
        assert erase(sql, entity, key) > 0
    archive.update(command)  # It logs what it erases.
    sql.run("SELECT audit.rotate()")
    signed = sign(command)
    archive.update(command)
    new = command.read("new")
    assert versions(sql, INSERTED, UPDATED) == [1, 2]

    assert verify(sql, OLD_CHECKPOINT) == verify(sql, new) == []
    for arguments in [(*FIRST.checkpoint, *FIRST.key), signed]:
        assert command.json("verify", *arguments)[-1]["problems"] == 0
        assert archive.verify(*arguments)[-1]["checked"] == size_of(new)

    entries = list(archived(sql, archive))
    assert {entry["version"] for entry in entries} == {1, 2}
    for kept in [OLD_CHECKPOINT, new]:
        assert kept.startswith(verifier.checkpoint(origin_of(kept), entries[: size_of(kept)]))
    unpruned = [entry for entry in entries if entry["seq"] >= verifier.read(sql)[0]["seq"]]
    assert verifier.read(sql)[: len(unpruned)] == unpruned


def test_entries_of_both_versions_are_proved_against_one_checkpoint(sql, command, offline):
    assert erase(sql, "shop.sales", SALE) == 2
    signed = sign(command)
    entries = dict(zip(seqs(sql), verifier.read(sql), strict=True))
    for seq, version in [(INSERTED, 1), (UPDATED, 2)]:
        proof = json.loads(command.run("prove", seq, *signed[:2]).out)
        assert (proof["version"], proof["encoding"]) == (2, version)
        assert b64decode(proof["leaf"]) == verifier.leaf(entries[seq])
        del proof["leaf"]
        offline.run("verify", "--proof", offline.write("proof", proof), *signed[2:])
        false = offline.write("false", proof | {"encoding": 3 - version})
        offline.run("verify", "--proof", false, *signed[2:], status=1)


def test_a_proof_of_today_equals_the_one_that_the_release_made(sql, command, offline):
    old = json.loads(FIRST.read("proof.json"))
    seal(sql)
    new = json.loads(command.run("prove", old["entry"]["seq"], *FIRST.checkpoint).out)
    assert old["version"] == 1 and new == old | {"version": 2, "encoding": 1}
    offline.run("verify", "--proof", FIRST.folder / "proof.json", *FIRST.key)


@pytest.mark.parametrize("seal_first", [False, True])
def test_only_what_version_1_sealed_keeps_its_key(sql, seal_first):
    if seal_first:
        seal(sql)
    with warnings(sql) as found:
        assert erase(sql, "shop.sales", SALE) == 2
    (warning,) = [warning for warning in found if "version 1" in warning]
    assert warning.startswith("WARNING: 1 entr")
    assert (key_of(sql, INSERTED), key_of(sql, UPDATED)) == (SALE, None)
    assert seqs(sql, f"seq IN ({INSERTED}, {UPDATED}) AND new_values IS NOT NULL") == []
    seal(sql)
    assert verify(sql, OLD_CHECKPOINT) == []


@pytest.mark.parametrize(
    ("call", "warns"),
    [
        ("erase('user', 'ann', 'asked')", True),
        ("erase('user', 'ann', 'asked', dry_run => true)", True),
        ("erase_tenant('zenith', 'asked')", True),
        ("erase_matching('north', 'asked')", True),
        ("erase('things', '1', 'asked')", False),
        (f"erase_entries('{{{UPDATED}}}', 'asked')", False),
    ],
)
def test_a_warning_says_when_something_stays(sql, call, warns):
    with warnings(sql) as found:
        assert sql.value(f"SELECT audit.{call}") > 0
    assert sum("version 1" in warning for warning in found) == warns
    assert verify(sql, OLD_CHECKPOINT) == []


def test_an_entry_erased_before_the_update_is_sealed_under_version_1(db):
    with offered(FIRST.install_sql, FIRST.version) as alias:
        install(db, alias, FIRST.dump)
        assert erase_entries(db.connect(), [UPDATED]) == 1
        update(db)
    sql = db.connect()
    unsealed = verifier.read(sql)
    seal(sql)
    assert versions(sql, UPDATED, seqs(sql, "action = 'erase'")[-1]) == [1, 2]
    assert verifier.read(sql) == unsealed
    assert (key_of(sql, UPDATED), verify(sql, OLD_CHECKPOINT)) == (SALE, [])
