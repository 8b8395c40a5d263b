"""`keygen` and `checkpoint`."""

import stat
from base64 import b64decode
from hashlib import sha256

import pytest

from cli.helpers import KEY_NAME, size_of
from support.edition import IS_SQL


def test_keygen(offline):
    public = offline.keygen()
    assert offline.read("key.pub") == f"{public}\n"
    name, identifier, key = public.split("+", 2)
    assert (name, b64decode(key)[0], len(b64decode(key))) == (KEY_NAME, 1, 33)
    assert identifier == sha256(f"{name}\n".encode() + b64decode(key)).hexdigest()[:8]
    assert offline.read("key").startswith(f"PRIVATE+KEY+{name}+{identifier}+")
    assert stat.S_IMODE((offline.folder / "key").stat().st_mode) == 0o600

    (second,) = offline.json("keygen", KEY_NAME, "--output", "second.key")
    assert second == {"kind": "key", "public_key": offline.read("second.key.pub").strip()}
    assert second["public_key"] != public


def test_a_key_is_named_for_the_log_by_default(log, offline):
    log.seal()
    reader = {"PGUSER": log.db.role("reader", "audit_reader")}
    public = log.run("keygen", "--output", "key", env=reader).out
    origin, *_, signature = log.run("checkpoint", "--key", "key", env=reader).out.splitlines()
    assert public.split("+")[0] == signature.split()[1] == origin
    assert "NAME" in offline.error("keygen", "--output", "key")
    assert list(offline.folder.iterdir()) == []


def test_a_key_can_be_made_before_the_first_seal(log):
    admin = {"PGUSER": log.db.role("keeper", "audit_admin")}
    public = log.run("keygen", "--output", "key", env=admin).out
    note = log.run("checkpoint", "--key", "key", "--seal", env=admin).out
    assert public.split("+")[0] == note.split()[0]


@pytest.mark.parametrize("existing", ["key", "key.pub"])
def test_keygen_overwrites_nothing(offline, existing):
    offline.write(existing, "precious")
    assert "exists" in offline.error("keygen", KEY_NAME, "--output", "key")
    assert {file.name: file.read_text() for file in offline.folder.iterdir()} == {
        existing: "precious"
    }


@pytest.mark.parametrize("name", ["", "two words", "a+b", "a\nb", "a\x1bb"])
def test_keygen_refuses_names_that_notes_cannot_hold(offline, name):
    assert "name" in offline.error("keygen", name, "--output", "key")
    assert list(offline.folder.iterdir()) == []


def test_it_signs_what_is_sealed_and_keeps_it(log):
    log.keygen()
    assert "never been sealed" in log.error("checkpoint", "--key", "key")
    log.add(4)
    log.seal()
    log.add(2)
    note = log.run("checkpoint", "--key", "key").out
    body = log.sql.value("SELECT audit.checkpoint()")
    assert size_of(body) == 5
    assert note.startswith(f"{body}\n— {KEY_NAME} ")
    assert log.read("key.checkpoint") == note
    assert log.run("checkpoint", "--key", "key").out == note

    (signed,) = log.json("checkpoint", "--key", "key", "--seal", "--state", "own")
    assert signed == {
        "kind": "checkpoint",
        "origin": body.split()[0],
        "size": 7,
        "checkpoint": log.read("own"),
    }
    assert log.read("key.checkpoint") == note


def test_a_reader_can_sign_and_only_an_administrator_can_seal(log):
    log.keygen()
    log.sql.run(f"ALTER DATABASE {log.db.name} SET default_transaction_isolation = serializable")
    reader, admin = ({"PGUSER": log.db.role(r, f"audit_{r}")} for r in ("reader", "admin"))
    assert "only an administrator" in log.error("checkpoint", "--key", "key", "--seal", env=reader)
    note = log.run("checkpoint", "--key", "key", "--seal", env=admin).out
    assert log.run("checkpoint", "--key", "key", env=reader).out == note


def test_the_key_never_enters_the_database(log):
    log.sql.run(f"ALTER DATABASE {log.db.name} SET log_statement = 'all'")
    log.sign("first")
    log.add(1)
    log.sign("second")
    statements = log.db.server.log.read_text(errors="replace")
    assert ("SELECT audit.spine_store_seals" if IS_SQL else "SELECT audit.seal()") in statements
    assert log.read("key").strip().split("+", 4)[4] not in statements


def rewrite(log):
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '3'")
    log.reseal()


def rewrite_and_grow(log):
    rewrite(log)
    log.add(300)


def shorten(log):
    log.cut_after(log.seqs()[5])


def shorten_and_grow(log):
    shorten(log)
    log.add(20)


def empty(log):
    log.tamper("TRUNCATE audit.audit_log, audit.spine_seals, audit.spine_origin")


def reset(log):
    log.sql.run("SET audit.allow_drop = on; SELECT audit.reset('staging')")
    log.add(20)


@pytest.mark.parametrize(
    ("attack", "cause"),
    [
        (rewrite, "rewritten"),
        (rewrite_and_grow, "rewritten"),
        (shorten, "cut short"),
        (shorten_and_grow, "rewritten"),
        (empty, "cut short"),
        (reset, "another log"),
    ],
)
def test_it_never_signs_two_histories(log, attack, cause):
    log.add(5)
    log.sign("first")
    log.add(5)
    kept = log.read(log.sign("second"))
    attack(log)
    result = log.run("checkpoint", "--key", "key", "--seal", status=1)
    assert cause in result.err and result.out == ""
    assert KEY_NAME not in result.err
    assert [line["kind"] for line in log.json("checkpoint", "--key", "key", status=1)] == [
        "problem"
    ]
    assert log.read("key.checkpoint") == kept


def test_erasure_is_no_rewriting(log):
    log.add(5)
    log.sign("first")
    log.sql.run("SELECT audit.erase('posts', '3', 'asked')")
    assert size_of(log.read(log.sign("second"))) == 7


def test_a_damaged_state_file_is_not_taken_for_a_first_run(log):
    log.sign("first")
    for contents in ("", log.read("first")[:55]):
        log.write("key.checkpoint", contents)
        assert "key.checkpoint is not a checkpoint" in log.error("checkpoint", "--key", "key")
        assert log.read("key.checkpoint") == contents
    assert "absent" in log.error("checkpoint", "--key", "key", "--state", "absent/state")


def test_signers_that_run_at_once_leave_the_newest_checkpoint(log):
    log.keygen()
    signers = []
    for _ in range(6):
        log.add(3)
        signers.append(log.start("checkpoint", "--key", "key", "--seal"))
    notes = [signer.communicate()[0].decode() for signer in signers]
    assert [signer.returncode for signer in signers] == [0] * 6
    assert log.read("key.checkpoint") == max(notes, key=size_of)
    assert size_of(log.read("key.checkpoint")) == 19


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_refusal_does_not_spoil_a_file_of_checkpoints(log, form):
    log.keygen()
    sign = [*form, "checkpoint", "--key", "key", "--seal"]
    good = log.run(*sign).out
    log.write("key.checkpoint", log.read("key.checkpoint").replace("\n", "\n9", 1))
    log.write("all", good + log.run(*sign, status=1).out + good)
    log.run("verify", "--checkpoint", "all", "--key", "key.pub")


def test_a_damaged_checkpoint_after_a_good_one(log):
    good = log.read(log.sign("good"))
    origin, _, root = good.split("\n")[:3]
    log.write("all", f"{good}{origin}\n999\n{root[1:]}\n")
    assert "another that cannot be read" in log.error("verify", "--checkpoint", "all")
