"""Keys, checkpoints and proofs, as editors, mail programs and PowerShell save them."""

import json

import pytest

from cli.helpers import with_bad_signature, with_line

FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "utf-16le-crlf": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "no-final-newline": lambda text: text.rstrip("\n"),
    "blank-lines-around": lambda text: f"\n{text}\n\n",
    "indented-and-padded": lambda text: "".join(f"  {line} \n" for line in text.splitlines()),
}


@pytest.fixture(scope="module")
def signed(shared_log):
    log = shared_log
    log.sql.run("INSERT INTO posts VALUES (1, E' é\\r\\n ', 1.50)")
    log.sign("old")
    log.add(3)
    log.sign("new")
    log.write("proof", log.run("prove", log.seqs()[1], "--checkpoint", "new").out)
    return log


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_results(signed, form):
    def saved(name):
        return signed.write(f"{form} {name}", FORMS[form](signed.read(name)))

    key, public, old, new, proof = map(saved, ["key", "key.pub", "old", "new", "proof"])
    for plain, other in [
        (
            ["verify", "--checkpoint", "old", "--key", "key.pub"],
            ["verify", "--checkpoint", old, "--key", public],
        ),
        (
            ["verify", "--proof", "proof", "--key", "key.pub"],
            ["verify", "--proof", proof, "--key", public],
        ),
        (
            ["prove", "--extends", "old", "--checkpoint", "new"],
            ["prove", "--extends", old, "--checkpoint", new],
        ),
        (["checkpoint", "--key", "key"], ["checkpoint", "--key", key, "--state", old]),
    ]:
        assert signed.run(*other) == signed.run(*plain)


def test_a_proof_that_a_json_tool_has_reformatted(signed):
    pretty = json.dumps(json.loads(signed.read("proof")), indent=2, sort_keys=True)
    result = signed.run("verify", "--proof", signed.write("pretty", pretty), "--key", "key.pub")
    assert result == signed.run("verify", "--proof", "proof", "--key", "key.pub")


def test_a_second_checkpoint_in_a_file_is_not_ignored(log):
    """As `checkpoint >> FILE` leaves it. The newest is the one that shows a cut."""
    old, last = log.sign("old"), log.seqs()[-1]
    log.add(3)
    both = log.write("both", log.read(old) + log.read(log.sign("new")))
    log.cut_after(last)
    log.run("verify", "--checkpoint", both, status=(1, 2))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_joined_checkpoints_that_each_have_a_bom(signed, newline):
    notes = [signed.read(name) for name in ("old", "new")]
    joined = "".join("\ufeff" + note for note in notes).replace("\n", newline)
    question = "verify", "--key", "key.pub", "--checkpoint"
    plain = signed.run(*question, signed.write("plain", "".join(notes)))
    assert signed.run(*question, signed.write("joined", joined)) == plain
    forged = f"\ufeff{notes[0]}\ufeff{with_bad_signature(notes[1])}"
    assert "signature" in signed.run(*question, signed.write("forged", forged), status=1).out


@pytest.mark.parametrize("prefix", ["00", "+", "-"])
def test_a_size_that_c2sp_forbids(signed, prefix):
    note = with_line(signed.read("new"), 1, lambda size: prefix + size)
    assert "odd" in signed.error("verify", "--checkpoint", signed.write("odd", note))
    proof = json.loads(signed.read("proof")) | {"checkpoint": note}
    signed.run("verify", "--proof", signed.write("odd", proof), status=(1, 2))


@pytest.mark.parametrize(
    "arguments",
    [
        "checkpoint --key",
        "verify --checkpoint",
        "verify --proof",
        "prove --extends",
        "prove 1 --checkpoint",
    ],
)
def test_files_that_cannot_be_read_are_named(signed, arguments):
    (signed.folder / "folder").mkdir(exist_ok=True)
    for file in (
        "absent",
        "folder",
        "key.pub",
        signed.write("blank", ""),
        signed.write("binary", bytes(range(256))),
        signed.write("half", signed.read("proof")[:200]),
    ):
        assert file in signed.error(*arguments.split(), file)


def test_a_private_key_in_the_wrong_place_is_not_shown(signed):
    private = signed.read("key").strip()
    for arguments, mentions in [
        (["--checkpoint", "new", "--key", "key"], "public"),
        (["--checkpoint", "new", "--key", private], "public"),
        (["--checkpoint", "key"], "not a checkpoint"),
        (["--proof", "key"], "cannot be read as a proof"),
    ]:
        message = signed.error("verify", *arguments)
        assert mentions in message
        assert private[-20:] not in message


def test_damaged_keys(signed):
    for name, arguments in [("key", ["checkpoint"]), ("key.pub", ["verify", "--proof", "proof"])]:
        text = signed.read(name).strip()
        for damaged in (text[:-4], text[:-44], text.replace("example", "elpmaxe")):
            assert "key" in signed.error(*arguments, "--key", signed.write("damaged", damaged))
