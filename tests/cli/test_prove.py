"""`prove`, and `verify --proof` with no database."""

import json
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor

import pytest

from cli.helpers import (
    audit_path,
    consistency_path,
    flipped,
    hashes_of,
    root_of,
    size_of,
    tree_hash,
    with_bad_signature,
    with_line,
)

# The log's size at each seal. The last but one goes past 256, where a stored seal must end.
SIZES = [1, 2, 5, 12, 13, 32, 65, 96, 201, 260, 263]


@pytest.fixture(scope="module")
def grown(shared_log):
    """Has a signed checkpoint for each size, in a file named by it."""
    log = shared_log
    log.sql.run("SET audit.actor = alice; SET audit.ip = '2001:db8::1'")
    log.sql.run("""SET audit.metadata = '{"via": "api"}'""")
    for size in SIZES:
        log.sql.run(
            "BEGIN; INSERT INTO posts VALUES (0); ROLLBACK"
        )  # So that seq is not the index.
        log.add(size - len(log.seqs()))
        log.sign(str(size))
    log.add(1)
    return log


@pytest.fixture
def auditor(grown, offline):
    offline.write("key.pub", grown.read("key.pub"))
    return offline


@pytest.fixture(scope="module")
def inclusion(grown):
    return grown.prove(grown.seqs()[20], "--checkpoint", "96")


@pytest.fixture(scope="module")
def extension(grown):
    return grown.prove("--extends", "13", "--checkpoint", "96")


def check(command, proof, *args, status=0):
    (line,) = command.json("verify", "--proof", command.write("proof", proof), *args, status=status)
    assert line["kind"] == ("problem" if status else "proof")
    return line


def test_every_proof_is_the_one_that_the_rfc_defines(grown):
    seqs = grown.seqs()[:-1]
    with ThreadPoolExecutor(2) as pool:
        proofs = list(pool.map(grown.prove, seqs))
    leaves = tuple(b64decode(proof["leaf"]) for proof in proofs)
    newest = grown.sql.value("SELECT audit.checkpoint()")
    for index, (seq, proof) in enumerate(zip(seqs, proofs, strict=True)):
        assert (proof["index"], proof["entry"]["seq"]) == (index, str(seq))
        assert (proof["checkpoint"], hashes_of(proof)) == (newest, audit_path(index, leaves))

    for size in SIZES:
        assert root_of(grown.read(str(size))) == tree_hash(leaves[:size])
        for index in {0, size - 1}:
            proof = grown.prove(seqs[index], "--checkpoint", size)
            assert hashes_of(proof) == audit_path(index, leaves[:size])
        assert hashes_of(grown.prove("--extends", size)) == consistency_path(size, leaves)
    for old, new in zip(SIZES, SIZES[1:], strict=False):
        proof = grown.prove("--extends", old, "--checkpoint", new)
        assert hashes_of(proof) == consistency_path(old, leaves[:new])


def test_a_large_log_that_was_sealed_again_in_other_pieces(log):
    """So the checkpoints end inside seals, and the larger subtrees span many."""
    for size in (700, 1025, 2500):
        log.add(size - len(log.seqs()))
        log.sign(str(size))
        log.sql.run("SELECT setval('audit.audit_log_seq', max(seq) + 5000) FROM audit.audit_log")
    log.reseal()
    seqs = log.seqs()
    for index, size in [(0, 700), (699, 700), (511, 1025), (1024, 1025), (700, 2500), (2499, 2500)]:
        proof = log.prove(seqs[index], "--checkpoint", size)
        assert proof["index"] == index
        check(log, proof, "--key", "key.pub")
    for old, new in [(700, 1025), (700, 2500), (1025, 2500)]:
        check(log, log.prove("--extends", old, "--checkpoint", new), "--key", "key.pub")


def test_proofs_are_checked_offline(grown, auditor, inclusion, extension):
    assert (inclusion["checkpoint"], extension["extends"]) == (grown.read("96"), grown.read("13"))
    entry = inclusion["entry"]
    assert (entry["actor"], entry["ip"], entry["reason"]) == ("alice", "2001:db8::1", None)
    assert json.loads(entry["new_values"]) == {"id": 20, "title": "post 20", "n": 0}
    log = f"the first 96 entries of {grown.read('96').split()[0]}"
    assert check(auditor, inclusion, "--key", "key.pub") == {
        "kind": "proof",
        "proves": f"entry {entry['seq']} is among {log}",
        "signed": True,
        "origin": grown.read("96").split()[0],
        "size": 96,
        "seq": int(entry["seq"]),
        "erased": [],
    }
    assert check(auditor, extension)["old_size"] == 13
    assert f"{log} begin with the 13 " in check(auditor, extension, "--key", "key.pub")["proves"]
    assert check(auditor, inclusion)["signed"] is False
    assert "Without --key" in auditor.run("verify", "--proof", "proof").out


def test_any_altered_column_is_refused(auditor, inclusion):
    entry = inclusion["entry"]
    special = {
        "at": "2001-01-01T00:00:00Z",
        "ip": "2001:db8::2",
        "erased": "true",
        "seed": "00" * 16,
    }
    special |= dict.fromkeys(["id", "table_id"], "00000000-0000-0000-0000-000000000000")
    without_leaf = {name: value for name, value in inclusion.items() if name != "leaf"}
    check(auditor, without_leaf)
    for name in entry:
        check(auditor, without_leaf | {"entry": entry | {name: special.get(name, "0")}}, status=1)
    check(auditor, inclusion | {"entry": entry | {"approved_by": "the board"}}, status=1)


@pytest.mark.parametrize(
    ("column", "change"),
    [
        ("new_values", lambda text: text.replace("post 20", "post 21")),
        ("new_values", lambda text: text[:-1] + ', "paid": true}'),
        ("new_values", lambda text: text[:-1] + ', "n": 9}'),
        ("new_values", lambda text: text[:-1] + ',"n":9}'),
        ("new_values", lambda text: text + ' {"n": 9}'),
        ("old_values", lambda _: "{}"),
        ("old_values", lambda _: '{ "n": 9}'),
        ("old_values", lambda _: '{"n":9}'),
        ("old_values", lambda _: "{n: 9}"),
    ],
    ids=[
        "value",
        "member",
        "repeat",
        "compact-repeat",
        "trailer",
        "empty",
        "spaced",
        "compact",
        "not-json",
    ],
)
def test_no_values_can_be_added_to_a_proof(auditor, inclusion, column, change):
    entry = inclusion["entry"]
    altered = inclusion | {"entry": entry | {column: change(entry[column])}}
    check(auditor, altered, "--key", "key.pub", status=1)


def test_altered_hashes_and_checkpoints_are_refused(grown, auditor, inclusion, extension):
    for proof in (inclusion, extension):
        hashes, note = proof["hashes"], proof["checkpoint"]
        for change in [
            {"hashes": [flipped(hashes[0]), *hashes[1:]]},
            {"hashes": [*hashes[:-1], flipped(hashes[-1])]},
            {"hashes": hashes[::-1]},
            {"hashes": hashes[1:]},
            {"hashes": hashes + hashes[:1]},
            {"hashes": []},
            {"checkpoint": with_line(note, 2, flipped)},
            {"checkpoint": with_line(note, 1, lambda _: "0")},
            {"checkpoint": grown.read("201")},
        ]:
            check(auditor, proof | change, status=1)
    for change in [{"index": 21}, {"index": 96}, {"leaf": flipped(inclusion["leaf"], -1)}]:
        check(auditor, inclusion | change, status=1)
    for since in (grown.read("12"), grown.read("201"), "another" + extension["extends"]):
        check(auditor, extension | {"extends": since}, status=1)


@pytest.mark.parametrize("size", [2**62 + 1, 2**63 + 1, 2**64 - 1])
def test_absurd_sizes_are_refused(grown, auditor, inclusion, extension, size):
    note = with_line(inclusion["checkpoint"], 1, lambda _: str(size))
    for proof in (inclusion, extension):
        file = auditor.write("proof", proof | {"checkpoint": note})
        auditor.run("verify", "--proof", file, status=(1, 2))
    grown.run("prove", grown.seqs()[0], "--checkpoint", grown.write("huge", note), status=(1, 2))


def test_with_a_key_the_checkpoints_must_be_signed_by_it(grown, auditor, inclusion, extension):
    auditor.keygen("other")
    check(auditor, inclusion, "--key", "other.pub", status=1)
    for proof in (
        grown.prove(grown.seqs()[0]),
        inclusion | {"checkpoint": with_bad_signature(inclusion["checkpoint"])},
        extension | {"extends": with_bad_signature(extension["extends"])},
    ):
        check(auditor, proof)
        assert "signature" in check(auditor, proof, "--key", "key.pub", status=1)["problem"]


def test_what_cannot_be_proved(grown):
    seqs = grown.seqs()
    assert "not sealed yet" in grown.error("prove", seqs[-1])
    assert "no entry" in grown.error("prove", seqs[1] - 1)
    assert "later checkpoint" in grown.error("prove", seqs[13], "--checkpoint", "13")
    foreign = grown.write("foreign", "another" + grown.read("13"))
    assert "another log" in grown.run("prove", seqs[0], "--checkpoint", foreign, status=1).out
    grown.run("prove", "--extends", foreign, status=1)


def test_swapped_checkpoints_are_a_mistake_and_no_alarm(grown):
    assert "checkpoint" in grown.error("prove", "--extends", "96", "--checkpoint", "13")


@pytest.mark.extension_only("only audit.checkpoint() gives that of an empty log")
def test_everything_extends_the_empty_log(log):
    empty = log.sql.value("SELECT audit.checkpoint()")
    assert size_of(empty) == 0
    log.seal()
    proof = log.prove("--extends", log.write("empty", empty))
    check(log, proof)
    check(log, proof | {"extends": with_line(empty, 2, flipped)}, status=1)


def test_a_log_that_was_tampered_with_gives_no_proof(log):
    log.add(7)
    kept = log.sign("kept")
    (seq,) = log.seqs("record_id = '3'")
    log.tamper(f"UPDATE audit.audit_log SET actor = 'mallory' WHERE seq = {seq}")
    assert log.json("prove", seq, status=1)[0]["kind"] == "problem"
    log.reseal()
    log.run("prove", seq, "--checkpoint", kept, status=1)
    log.run("prove", "--extends", kept, status=1)


def test_erased_entries_keep_their_leaves(log):
    log.sql.run("SET audit.actor = alice; INSERT INTO posts VALUES (1, 'secret', 1.50)")
    log.sql.run("RESET audit.actor")
    kept, seq = log.sign("kept"), log.seqs()[-1]
    before = log.prove(seq, "--checkpoint", kept)
    for erasure, fields, values in [
        ("erase('posts', '1', 'asked', '{title}')", "value:title", '{"n": 1.50, "id": 1}'),
        ("erase_actor('alice', 'asked')", "column:actor, value:title", '{"n": 1.50, "id": 1}'),
        ("erase('posts', '1', 'asked')", "column:actor, value:id, value:n, value:title", None),
    ]:
        log.sql.run(f"SELECT audit.{erasure}")
        proof = log.prove(seq, "--checkpoint", kept)
        assert (proof["leaf"], proof["hashes"]) == (before["leaf"], before["hashes"])
        assert (proof["entry"]["new_values"], proof["entry"]["seed"]) == (values, None)
        assert b"secret" not in json.dumps(proof).encode() + b64decode(proof["leaf"])
        assert check(log, proof, "--key", "key.pub")["proves"].endswith(f"erased: {fields}")
    check(log, proof | {"entry": proof["entry"] | {"actor": "bob"}}, status=1)


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1", "SQL_ASCII"])
def test_encodings(new_log, offline, encoding):
    """`éé` sorts before `abc` in jsonb where é is one byte, and after it where it is two."""
    log = new_log(f"ENCODING {encoding} TEMPLATE template0")
    log.sql.run("""
        CREATE TABLE "café" (id text PRIMARY KEY, "éé" jsonb, abc text);
        SELECT audit.enable('"café"'), audit.set_context('Zoë');
        INSERT INTO "café" VALUES ('ü', '{"abc": [{"éé": 1, "abc": 2}], "éé": "ÿ"}', 'ß');
    """)
    kept = log.sign("kept")
    (entry,) = log.json("history", "café", "ü")
    nested = {"abc": [{"éé": 1, "abc": 2}], "éé": "ÿ"}
    assert (entry["actor"], entry["new_values"]) == ("Zoë", {"id": "ü", "éé": nested, "abc": "ß"})
    assert log.json("log", "--actor", "Zoë", "--table", "café", "--op", "insert") == [entry]
    for _ in ("whole", "erased"):
        log.run("verify", "--checkpoint", kept)
        check(offline, log.prove(entry["seq"]))
        log.sql.run("""SELECT audit.erase('"café"', 'ü', 'asked', '{éé}')""")


def test_bytes_that_are_no_text_verify_but_cannot_go_into_a_proof(new_log):
    log = new_log("ENCODING SQL_ASCII TEMPLATE template0")
    log.sql.run(r"INSERT INTO posts VALUES (1, E'caf\xe9')")
    log.run("verify", "--checkpoint", log.sign("kept"))
    assert "cannot be written as UTF-8" in log.run("prove", log.seqs()[-1], status=2).err


def test_a_byte_that_unicode_lacks_does_not_stop_the_checks(new_log):
    """WIN1252 stores 0x81 and cannot convert it. Mislabelled UTF-8 is full of such bytes."""
    log = new_log("ENCODING WIN1252 TEMPLATE template0")
    log.add(1)
    log.sql.run(r"INSERT INTO posts VALUES (2, E'\xc3\x81')")
    kept = log.sign("kept")
    assert log.sql.rows("SELECT * FROM audit.verify()") == []
    assert log.json("verify", "--checkpoint", kept)[0]["checked"] == 3
    check(log, log.prove(log.seqs()[1]))


def test_a_proof_whose_entry_has_a_column_twice(log):
    log.sign("checkpoint")
    text = log.run("--json", "prove", log.seqs()[0]).out
    log.write("proof", text.replace('"entry":{', '"entry":{"actor":"mallory",'))
    assert "a column twice" in log.error("verify", "--proof", "proof")
