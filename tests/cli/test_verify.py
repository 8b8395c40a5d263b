"""`verify`, against a database."""

import pytest

from cli.helpers import flipped, with_bad_signature, with_line

OTHER_VALUES = {
    "bigint": "-5",
    "uuid": "gen_random_uuid()",
    "timestamp with time zone": "at + interval '1 microsecond'",
    "xid8": "'1'",
    "text": "'forged'",
    "jsonb": """'{"forged": 1}'""",
    "inet": "'203.0.113.9/31'",
    "boolean": "true",
    "bytea": "decode(md5(''), 'hex')",
}
COPY = """
    CREATE TEMP TABLE copy AS SELECT * FROM audit.audit_log WHERE seq = {source};
    UPDATE copy SET seq = {target};
    INSERT INTO audit.audit_log TABLE copy
"""


def locates(problems, seq):
    return any(first <= seq <= last < first + 1024 for _, first, last in problems)


def test_it_says_how_much_it_checked(log):
    log.add(2299)
    log.seal()
    summary = {"kind": "summary", "checked": 2300, "absent": 0, "problems": 0}
    assert log.json("verify") == [summary | {"unsealed": 0, "oldest_unsealed": None}]
    log.add(3)
    oldest = log.json("log", "-n", "3")[0]["at"]
    reader = {"PGUSER": log.db.role("reader", "audit_reader")}
    assert log.json("verify", env=reader) == [summary | {"unsealed": 3, "oldest_unsealed": oldest}]
    result = log.run("verify")
    assert result.out.startswith("intact: checked 2300 sealed entries; 3 are not sealed yet")
    assert "Without --checkpoint" in result.out
    assert result.err == ""
    assert " entries, " in log.on_terminal("verify"), "no progress was shown"


def test_a_tenant_reader_cannot_verify_its_part_as_the_whole(log):
    log.seal()
    env = {"PGUSER": log.db.role("tenant", "audit_tenant_reader")}
    assert "the right to read" in log.error("verify", env=env)


def test_old_unsealed_entries(log):
    log.add(2)
    log.tamper("UPDATE audit.audit_log SET at = at - interval '30 hours' WHERE record_id = '2'")
    log.run("verify", "--max-unsealed-age", "2d")
    for arguments in ([], ["--max-unsealed-age", "1h"]):
        ((problem, *_),) = log.problems(*arguments)
        assert "unsealed for 30h" in problem
    log.seal()
    log.run("verify", "--max-unsealed-age", "0s")


def test_every_column_is_covered(log):
    log.sql.run("""SET audit.actor = alice; SET audit.ip = '203.0.113.9'""")
    log.add(3)
    log.seal()
    (seq,) = log.seqs("record_id = '2'")
    log.sql.run(f"CREATE TABLE original AS SELECT * FROM audit.audit_log WHERE seq = {seq}")
    columns = log.sql.rows("""
        SELECT attname, format_type(atttypid, NULL) FROM pg_attribute
        WHERE attrelid = 'audit.audit_log'::regclass AND attnum > 0 AND attname <> 'seq'
    """)
    restore = (
        f"DELETE FROM audit.audit_log WHERE seq = {seq}; INSERT INTO audit.audit_log TABLE original"
    )
    for name, kind in columns:
        change = f"UPDATE audit.audit_log SET {name} = {OTHER_VALUES[kind]} WHERE seq = {seq}"
        log.tamper(f"{restore}; {change}")
        assert locates(log.problems(), seq), name
    log.tamper(restore)
    log.run("verify")


@pytest.mark.parametrize(
    ("attack", "finding"),
    [
        (
            """UPDATE audit.audit_log SET new_values = jsonb_set(new_values, '{{n}}', '0.0')
               WHERE seq = {seq}""",
            "changed",
        ),
        ("UPDATE audit.audit_log SET new_values = NULL WHERE seq = {seq}", "changed"),
        ("DELETE FROM audit.audit_log WHERE seq = {seq}", "missing"),
        (COPY.format(source="{seq}", target="{seq} + 1"), "slipped in"),
        ("UPDATE audit.audit_log SET seq = seq + 1 WHERE seq = {seq}", "changed"),
        (
            """UPDATE audit.audit_log SET seq = {seq} + 1 WHERE seq = {seq};
               UPDATE audit.audit_log SET seq = {seq} WHERE seq = {seq} - 1;
               UPDATE audit.audit_log SET seq = {seq} - 1 WHERE seq = {seq} + 1""",
            "changed",
        ),
        ("DELETE FROM audit.spine_seals WHERE {holder}", "seal"),
        ("UPDATE audit.spine_seals SET nodes = sha256(nodes) WHERE {holder}", "changed"),
        ("UPDATE audit.spine_seals SET nodes = '' WHERE {holder}", "damaged"),
        ("UPDATE audit.spine_seals SET size = -1 WHERE {holder}", "damaged"),
    ],
    ids=[
        "scale",
        "blank",
        "remove",
        "insert",
        "renumber",
        "reorder",
        "no-seal",
        "seal-hash",
        "seal-cut",
        "seal-size",
    ],
)
def test_tampering_is_found_and_located(log, attack, finding):
    log.add(300)
    log.sql.run("BEGIN; INSERT INTO posts VALUES (0); ROLLBACK")  # Leaves a free number.
    log.add(300)
    log.seal()
    (seq,) = log.seqs("record_id = '300'")
    log.tamper(attack.format(seq=seq, holder=f"{seq} BETWEEN first_seq AND last_seq"))
    problems = log.problems()
    assert locates([problem for problem in problems if finding in problem[0]], seq)
    assert problems == log.sql.rows("SELECT * FROM audit.verify()")
    text = log.run("verify", status=1).out
    assert f"problem: {problems[0][0]} (seq {problems[0][1]}" in text
    assert "intact" not in text


def test_erasure_verifies_and_a_forged_one_does_not(log):
    log.add(3)
    before = log.sign("before")
    log.sql.run("SELECT audit.erase('posts', '2', 'asked', '{title}')")
    log.sql.run("SELECT audit.erase('posts', '2', 'asked again')")
    log.run("verify", "--checkpoint", before)
    # What a real erasure leaves, without the entry that accounts for it.
    log.tamper(f"DELETE FROM audit.audit_log WHERE seq = {log.seqs()[-1]}")
    (seq,) = log.seqs("record_id = '2'")
    assert log.problems() == [("values were erased without a matching ADMIN entry", seq, seq)]


def test_checkpoints_find_a_log_that_was_cut_short(log):
    log.add(4)
    first, last = log.sign("first"), log.seqs()[-1]
    log.add(5)
    second = log.sign("second")
    both = ["--checkpoint", second, "--checkpoint", first, "--key", "key.pub"]
    assert (
        log.run("verify", *both).out == "intact: checked 10 sealed entries; 0 are not sealed yet\n"
    )
    log.cut_after(last)
    log.run("verify", "--checkpoint", first)
    ((problem, from_seq, _),) = log.problems(*both)
    assert "cut short" in problem
    assert from_seq == last + 1


def test_checkpoints_find_a_log_that_was_sealed_again(log):
    log.add(4)
    first = log.sign("first")
    log.add(5)
    second = log.sign("second")
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '7'")
    log.reseal()
    log.run("verify", "--checkpoint", first)
    ((problem, *_),) = log.problems("--checkpoint", first, "--checkpoint", second)
    assert "first 10 entries" in problem
    assert "rewritten" in problem

    log.tamper("TRUNCATE audit.audit_log, audit.spine_seals, audit.spine_origin")
    assert "cut short" in log.problems("--checkpoint", first)[0][0]


def test_a_checkpoint_of_another_log(log, new_log):
    other = new_log()
    log.seal()
    log.write("foreign", other.read(other.sign("own")))
    assert "another log" in log.problems("--checkpoint", "foreign")[0][0]


def test_with_a_key_every_checkpoint_must_be_signed_by_it(log):
    log.add(2)
    good = log.sign("good")
    note = log.read(good)
    log.keygen("other")
    log.run("verify", "--checkpoint", good, "--key", log.read("key.pub").strip())
    assert "nothing to check" in log.error("verify", "--key", "key.pub")
    for bad in (
        log.sql.value("SELECT audit.checkpoint()"),
        log.run("checkpoint", "--key", "other").out,
        with_bad_signature(note),
    ):
        log.run("verify", "--checkpoint", log.write("bad", bad))
        (problem,) = log.problems("--checkpoint", good, "--checkpoint", "bad", "--key", "key.pub")
        assert "bad does not have a valid signature" in problem[0]
    log.write("bad", with_line(note, 2, flipped))
    assert "signature" in log.problems("--checkpoint", "bad", "--key", "key.pub")[0][0]


@pytest.mark.extension_only("it replaces the extension's functions, as a superuser")
def test_no_function_in_the_database_is_trusted(log):
    log.add(5)
    log.sql.run("SELECT audit.erase('posts', '2', 'asked')")
    kept = log.sign("kept")
    # Any call now fails: of the extension's functions, and of stand-ins for the server's own.
    log.sql.run(f"""
        CREATE FUNCTION trap() RETURNS bool LANGUAGE plpgsql AS $$ BEGIN RAISE 'called'; END $$;
        CREATE FUNCTION trap(text, text) RETURNS text RETURN trap()::text;
        CREATE FUNCTION trap(bigint, bigint) RETURNS bool RETURN trap();
        CREATE FUNCTION trap(name, name) RETURNS bool RETURN trap();
        CREATE AGGREGATE public.min(text) (sfunc = trap, stype = text);
        CREATE OPERATOR public.= (function = trap, leftarg = bigint, rightarg = bigint);
        CREATE OPERATOR public.= (function = trap, leftarg = name, rightarg = name);
        ALTER DATABASE {log.db.name} SET search_path = public, pg_catalog;
        UPDATE pg_proc
        SET prolang = (SELECT oid FROM pg_language WHERE lanname = 'plpgsql'), probin = NULL,
            prosrc = 'BEGIN RAISE ''called''; END'
        WHERE pronamespace = 'audit'::regnamespace AND proname <> 'spine_append_only'
    """)
    assert log.json("verify", "--checkpoint", kept)[0]["checked"] == 7
    (seq,) = log.seqs("record_id = '3'")
    log.prove(seq, "--checkpoint", kept)
    assert log.run("checkpoint", "--key", "key").out == log.read(kept)
    log.tamper("""
        SET search_path = pg_catalog;
        UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '3'
    """)
    assert locates(log.problems("--checkpoint", kept), seq)


def test_a_check_whose_output_is_cut_off_has_not_passed(log):
    log.seal()
    log.sql.run("BEGIN; LOCK audit.spine_seals")
    with log.start("verify") as process:
        process.stdout.close()
        log.sql.run("COMMIT")
        assert process.wait() == 2
