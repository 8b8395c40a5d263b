"""Blanking values without a matching ADMIN entry is found, however well it is imitated."""

import json

import pytest

from proof import verifier
from proof.helpers import (
    SEGMENT,
    assert_located,
    erase,
    erase_entries,
    sealed,
    seqs,
    unguarded,
    verify,
)
from proof.undoing import undone
from support import Database, refused

# Ann's and Bob's INSERT, and the ADMIN entry for the real erasure of Bob's email.
ANN, BOB, REAL = 11, 12, 13
UNACCOUNTED = "values were erased without a matching ADMIN entry"


@pytest.fixture(scope="module")
def log(server):
    database = Database(server)
    database.connect().run("""
        CREATE TABLE people (id int PRIMARY KEY, name text, email text);
        SELECT audit.enable('people');
        SELECT audit.record_event('vote', metadata => '{"a": 1, "b": 2}');
        SELECT setval('audit.audit_log_seq', 10);
        SET LOCAL audit.actor = 'eve';
        INSERT INTO people VALUES (1, 'Ann', 'a@a.org'), (2, 'Bob', 'b@b.org');
    """)
    sql = unguarded(database)
    erase(sql, "people", "2", ["email"])
    assert verify(sql, sealed(sql)) == []
    assert sql.value(f"SELECT erasure -> 'by' FROM {SEGMENT} WHERE seq = {BOB}") == [REAL]
    yield sql
    database.drop()


@pytest.fixture
def sql(log):
    """Whatever a test does is taken back."""
    with undone(log):
        yield log


def read(sql, seq):
    return verifier.read(sql)[seqs(sql).index(seq)]


def forge(sql, seq, field, by):
    """Erases one field just as the extension would, so that the leaf stays the same."""
    before = read(sql, seq)
    salts, commitments = verifier.salts(before), verifier.recorded(before, b"commitments")
    commitments[field.encode()] = verifier.commitments(before)[field.encode()]
    del salts[field.encode()]
    record = {"by": by, "version": 2} | {
        member: {name.decode(): value.hex() for name, value in values.items()}
        for member, values in [("salts", salts), ("commitments", commitments)]
    }
    kind, name = field.split(":")
    blank = f"new_values = new_values - '{name}'" if kind == "value" else f"{name} = NULL"
    sql.run(
        f"UPDATE {SEGMENT} SET {blank}, erased = true, seed = NULL, erasure = %s WHERE seq = {seq}",
        json.dumps(record),
    )
    assert verifier.leaf(read(sql, seq)) == verifier.leaf(before)


def account(sql, seq, field):
    """An event that says all that the ADMIN entry of this erasure would."""
    values = json.dumps({"erased": [{"fields": [field], "seqs": [seq]}]})
    return sql.value("SELECT audit.record_event('erase', new_values => %s)", values)


@pytest.mark.parametrize(
    "blank",
    [
        "new_values = NULL",
        "new_values = new_values - 'email'",
        "new_values = new_values - 'email', erased = true",
        "new_values = NULL, erased = true, seed = NULL",
        "actor = NULL, erased = true, seed = NULL, erasure = '{}'",
        f"erased = true, seed = NULL, erasure = (SELECT erasure FROM {SEGMENT} WHERE seq = {BOB})",
    ],
)
def test_values_that_are_simply_blanked(sql, blank):
    sql.run(f"UPDATE {SEGMENT} SET {blank} WHERE seq = {ANN}")
    assert_located(verify(sql), ANN)


@pytest.mark.parametrize("field", ["value:email", "column:actor", "column:record_id"])
@pytest.mark.parametrize(
    "by",
    [[], [999], [ANN], [BOB], [REAL], None, str(REAL), [[REAL]]],
    ids=["nobody", "absent", "itself", "a write", "another's", "null", "text", "nested"],
)
def test_a_perfect_imitation_with_no_entry_of_its_own(sql, field, by):
    forge(sql, ANN, field, by)
    assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]


def test_an_event_cannot_account_for_it(sql):
    forge(sql, ANN, "value:email", [account(sql, ANN, "value:email")])
    assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]


def test_only_an_admin_entry_of_this_log_accounts_for_it(sql):
    by = account(sql, ANN, "value:email")
    forge(sql, ANN, "value:email", [by])
    sql.run(f"UPDATE {SEGMENT} SET op = 'ADMIN' WHERE seq = {by}")
    assert verify(sql) == []
    for change in ["source = 'elsewhere'", "action = 'enable'", "new_values = '{\"erased\": 1}'"]:
        with undone(sql):
            sql.run(f"UPDATE {SEGMENT} SET {change} WHERE seq = {by}")
            assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]


def test_more_fields_than_the_admin_entry_names(sql):
    forge(sql, BOB, "value:name", [REAL])
    assert verify(sql) == [(UNACCOUNTED, BOB, BOB)]


def test_an_anonymous_field_cannot_be_renamed(sql):
    (seq,) = seqs(sql, "action = 'vote'")
    sql.run(f"""UPDATE {SEGMENT} SET metadata = '{{"a": 1, "c": 2}}' WHERE seq = {seq}""")
    assert_located(verify(sql), seq)


@pytest.mark.extension_only("audit.erase_entries()")
def test_an_anonymous_field_cannot_be_blanked_under_the_name_of_one_that_stays(sql):
    """The leaf lacks both names, so the ADMIN entry for the one must not cover the other."""
    (seq,) = seqs(sql, "action = 'vote'")
    before = read(sql, seq)
    assert erase_entries(sql, [seq], ["a"]) == 1
    record = sql.value(f"SELECT erasure FROM {SEGMENT} WHERE seq = {seq}")
    del record["salts"]["metadata:b"]
    record["salts"]["metadata:a"] = verifier.salts(before)[b"metadata:a"].hex()
    record["commitments"]["metadata:a"] = verifier.commitments(before)[b"metadata:b"].hex()
    swap = f"""UPDATE {SEGMENT} SET metadata = '{{"a": 1}}', erasure = %s WHERE seq = {seq}"""
    sql.run(swap, json.dumps(record))
    assert_located(verify(sql), seq)


def test_a_sealed_admin_entry_cannot_be_widened(sql):
    forge(sql, ANN, "value:email", [REAL])
    widened = f"jsonb_set(new_values, '{{erased,0,seqs}}', '[{ANN}, {BOB}]')"
    sql.run(f"UPDATE {SEGMENT} SET new_values = {widened} WHERE seq = {REAL}")
    assert_located(verify(sql), REAL)


def test_a_real_erasure_whose_admin_entry_is_removed_before_it_is_sealed(sql):
    erase(sql, "people", "1")
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq > {REAL}")
    assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]


def test_an_entry_that_is_not_sealed_yet(sql):
    sql.run("DELETE FROM audit.spine_seals")
    forge(sql, ANN, "value:email", [REAL])
    assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]
    assert verify(sql, sealed(sql)) == [(UNACCOUNTED, ANN, ANN)]


@pytest.mark.parametrize(
    "change",
    [
        """new_values = new_values || '{"name": "Eve"}'""",
        """new_values = new_values || '{"email": "b@b.org"}'""",
        "new_values = new_values - 'name'",
        "old_values = '{}'",
        "erased = false",
        "seed = uuid_send(id)",
        "erasure = NULL",
        "erasure = '[]'",
        "erasure = erasure - 'by'",
        "erasure = erasure - 'version'",
        """erasure = erasure || '{"version": 1}'""",
        "record_id = NULL",
        "tenant = 'acme'",
        "extra = '{}'",
        """erasure = erasure || '{"note": 1}'""",
        f"erasure = jsonb_set(erasure, '{{by}}', '[{REAL}, {ANN}]')",
        "erasure = jsonb_set(erasure, '{salts,value:name}', to_jsonb(md5('')))",
        "erasure = jsonb_set(erasure, '{salts,column:seed}', to_jsonb(md5('')))",
        "erasure = jsonb_set(erasure, '{salts,value:more}', to_jsonb(md5('')))",
        "erasure = jsonb_set(erasure, '{salts,value:name}', '7')",
        "erasure = erasure #- '{salts,value:name}'",
        "erasure = jsonb_set(erasure, '{commitments,value:email}', to_jsonb(md5('') || md5('')))",
        "erasure = jsonb_set(erasure, '{commitments,other}', to_jsonb(md5('') || md5('')))",
        "erasure = erasure #- '{commitments,value:email}'",
    ],
)
def test_what_remains_of_an_erased_entry_cannot_be_altered(sql, change):
    sql.run(f"UPDATE {SEGMENT} SET {change} WHERE seq = {BOB}")
    assert_located(verify(sql), BOB)


def test_a_real_erasure_does_not_cover_a_changed_value(sql):
    sql.run(f"""UPDATE {SEGMENT} SET new_values['name'] = '"Eve"' WHERE seq = {ANN}""")
    assert erase(sql, "people", "1") == 1
    assert_located(verify(sql), ANN)


@pytest.mark.extension_only("audit.erase_entries()")
def test_a_real_erasure_does_not_cover_a_forged_one(sql):
    forge(sql, ANN, "value:email", [])
    assert erase_entries(sql, [ANN]) == 1
    assert verify(sql) == [(UNACCOUNTED, ANN, ANN)]


def test_an_entry_without_its_seed_is_not_erased(sql):
    sql.run(f"UPDATE {SEGMENT} SET seed = NULL WHERE seq = {ANN}")
    with refused("XX001", f"entry {ANN}"):
        erase(sql, "people", "1")
