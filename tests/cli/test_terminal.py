"""Nothing that is in the database, or in a file from it, can drive the terminal."""

import re

import pytest
from psycopg.sql import Identifier
from psycopg.types.json import Jsonb

from cli.helpers import parse, with_line

BIDI = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
CONTROLS = "".join(map(chr, [*range(1, 0x20), *range(0x7F, 0xA0)])) + BIDI + "\u2028\u2029"
TEXT = f"<{CONTROLS}\x1b[2J\x1b]0;title\x07\nforged>"
NAME = "<\x1b[2J\x9b2J\u202e\r\x7f\nforged>"  # Short enough for an identifier.
MODES = pytest.mark.parametrize("mode", ["--json", "--color=never", "--color=always"])


def assert_harmless(text, mode):
    """It must still show the text, and no line may start with what the text chose."""
    if mode == "--color=always":
        text = re.sub(r"\x1b\[\d+m", "", text)
    assert set(text) & set(CONTROLS) == {"\n"}
    assert "forged>" in text
    assert not re.search(r"^forged", text, re.MULTILINE)


@pytest.fixture(scope="module")
def hostile(shared_log):
    sql, name = shared_log.sql, Identifier(NAME).as_string()
    sql.run(f'CREATE TABLE {name} (id text PRIMARY KEY, {name} text, {name[:-1]}2" text)')
    sql.run("SELECT audit.enable(%s, redact => %s)", name, [NAME + "2"])
    sql.run("SELECT audit.configure('node', %s)", NAME)
    with sql.transaction():
        sql.run(
            "SELECT audit.set_context(%s, %s, %s, NULL, %s, %s)", *[TEXT] * 4, Jsonb({TEXT: TEXT})
        )
        sql.run(f"INSERT INTO {name} VALUES (%s, %s)", NAME, TEXT)
        sql.run(f"UPDATE {name} SET id = %s", TEXT)
        sql.run("SELECT audit.record_event(%s, %s, %s, to_jsonb(%s::text))", *[NAME] * 4)
    sql.run(
        "SELECT audit.erase_entries(%s, %s, %s)", shared_log.seqs("op = 'UPDATE'"), TEXT, [NAME]
    )
    shared_log.seal()
    return shared_log


@MODES
def test_entries_and_names(hostile, mode):
    for arguments in (["log"], ["history", Identifier(NAME).as_string(), TEXT], ["status"]):
        assert_harmless("".join(hostile.run(mode, *arguments)), mode)
    with hostile.following(mode, "--op", "event") as next_line:
        assert_harmless(next_line(), mode)


@MODES
def test_finding_and_previewing(log, mode):
    name = Identifier(NAME).as_string()
    log.sql.run(f"CREATE TABLE {name} (id text PRIMARY KEY, {name} text)")
    log.sql.run("SELECT audit.enable(%s)", name)
    assert_harmless(log.run(mode, "mark", NAME).out, mode)
    with log.sql.transaction():
        log.sql.run("SELECT audit.set_context(%s, request_id => %s)", TEXT, TEXT)
        log.sql.run(f"INSERT INTO {name} VALUES (%s, %s)", TEXT, TEXT)
    log.sql.run(f"UPDATE {name} SET {name} = 'later'")
    for status, *arguments in [
        (0, "versions", NAME, TEXT),
        (0, "activity", NAME, TEXT),
        (0, "diff", NAME, "--since", NAME),
        (0, "revert", "--table", NAME, "--dry-run"),
        (0, "restore", *log.seqs("op = 'INSERT'"), "--dry-run"),
        (1, "revert", "--actor", TEXT),
        (2, "revert", "--actor", TEXT, "--yes"),
        (2, "log", "--table", TEXT),
        (0, "transactions"),
    ]:
        assert_harmless("".join(log.run(mode, *arguments, status=status)), mode)


def test_json_still_holds_the_exact_text(hostile):
    (entry,) = hostile.json("log", "--op", "insert")
    assert entry["new_values"] == {"id": NAME, NAME: TEXT, NAME + "2": None}
    assert entry["metadata"] == {TEXT: TEXT}
    assert [entry[name] for name in ("actor", "tenant", "request_id", "reason")] == [TEXT] * 4
    assert [NAME + "2"] in [line.get("redact") for line in hostile.json("status")]


@MODES
def test_proofs(hostile, mode):
    (seq,) = hostile.seqs("op = 'UPDATE'")
    proof = hostile.run(mode, "prove", seq).out
    assert_harmless(proof, mode)
    assert parse(proof)["entry"]["actor"] == TEXT
    # It names the erased field.
    assert_harmless(hostile.run(mode, "verify", "--proof", hostile.write("proof", proof)).out, mode)


@MODES
def test_errors(hostile, mode):
    assert_harmless(hostile.error(mode, "history", "posts", TEXT), mode)
    assert_harmless(hostile.error(mode, "history", Identifier(NAME).as_string(), "1", "2"), mode)
    assert_harmless(hostile.error(mode, "log", env={"PGDATABASE": NAME}), mode)
    assert_harmless(hostile.error(mode, "verify", "--proof", NAME), mode)
    assert_harmless(hostile.error(mode, "verify", "--proof", hostile.write("bad", {TEXT: 1})), mode)


@MODES
def test_checkpoint_files(hostile, mode):
    checkpoint = hostile.sql.value("SELECT audit.checkpoint()")
    origin = "<\x1b[2J\x9b2J\u202eforged>"
    file = hostile.write("foreign", with_line(checkpoint, 0, lambda _: origin))
    assert_harmless(hostile.run(mode, "verify", "--checkpoint", file, status=1).out, mode)


@pytest.mark.extension_only("it replaces audit.seal()")
def test_a_server_that_is_in_other_hands(log):
    log.sign("first")
    log.tamper(f"UPDATE audit.spine_origin SET origin = '{NAME}'")
    log.sql.run(f"""
        CREATE OR REPLACE FUNCTION audit.seal() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN
          RAISE WARNING '{TEXT}' USING DETAIL = '{TEXT}', HINT = '{TEXT}';
          RAISE '{TEXT}' USING DETAIL = '{TEXT}', HINT = '{TEXT}';
        END $$
    """)
    for mode in ("--json", "--color=always"):
        message = log.error(mode, "checkpoint", "--key", "key", "--seal")
        assert_harmless(message, mode)
        assert message.count("forged>") == 6
        assert_harmless(log.error(mode, "checkpoint", "--key", "key", "--state", "new"), mode)
        assert_harmless(log.error(mode, "prove", log.seqs()[0]), mode)
