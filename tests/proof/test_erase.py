"""`erase`: what it blanks, what it leaves, and what it says."""

import pytest

from capture.helpers import running
from proof.helpers import (
    IMPATIENT,
    accounts,
    assert_intact,
    checkpoint,
    erase,
    sealed,
    seqs,
    traces,
    verify,
    warnings,
    whole_log,
)
from support import refused

pytestmark = pytest.mark.usefixtures("people")

ANN = "record_id = '1'"
BLANKED = "{old_values, new_values, erased, seed, erasure}"
CALLS = [
    "audit.erase('people', '1', {})",
    "audit.erase_entries('{{2}}', {})",
    "audit.erase_actor('eve', {})",
]


def test_it_blanks_the_values_of_one_record_and_nothing_else(sql):
    rest = f"to_jsonb(l) - CASE WHEN {ANN} THEN '{BLANKED}'::text[] ELSE '{{}}' END"
    read = f"SELECT {rest} FROM audit.audit_log l WHERE op <> 'ADMIN' ORDER BY seq"
    before, kept = sql.column(read), sealed(sql)
    with warnings(sql) as warned:
        assert erase(sql, "people", "1") == 3
    assert warned == []
    assert sql.writes("op, old_values, new_values, erased, seed", ANN) == [
        (op, None, None, True, None) for op in ("INSERT", "UPDATE", "DELETE")
    ]
    assert sql.column(read) == before
    assert (traces(sql), checkpoint(sql)) == ([], kept)
    assert_intact(sql, kept)


def test_it_blanks_only_the_named_columns(sql):
    kept = sealed(sql)
    assert erase(sql, "people", "1", ["name"]) == 2
    assert sql.writes("erased", ANN) == [(True,), (False,), (True,)]
    assert erase(sql, "people", "1", ["email", "email"]) == 3
    assert sql.writes("old_values, new_values", ANN) == [
        (None, {"id": 1, "n": 0}),
        ({"n": 0}, {"n": 1}),
        ({"id": 1, "n": 1}, None),
    ]
    assert_intact(sql, kept)


def test_erasing_again_changes_and_writes_nothing(sql):
    for columns in (["email"], None):
        assert erase(sql, "people", "1", columns) == 3
        before = whole_log(sql)
        assert erase(sql, "people", "1", columns) == 0
        assert erase(sql, "people", "1", ["email"]) == 0
        assert whole_log(sql) == before
    assert_intact(sql)


def test_erasing_before_sealing_gives_the_same_tree(sql):
    sql.run("BEGIN")
    undone = sealed(sql)
    sql.run("ROLLBACK")
    assert erase(sql, "people", "1") == 3
    assert_intact(sql, undone)


def test_a_row_that_still_exists_gets_a_warning(sql):
    with warnings(sql) as warned:
        assert erase(sql, "people", "2") == 1
    assert warned == ["WARNING: the row still exists in public.people"]
    assert sql.rows("TABLE people") == [(2, "Bob", "bob@b.org", 0)]


def test_a_row_can_be_deleted_and_erased_in_one_transaction(sql):
    sql.run("BEGIN; DELETE FROM people WHERE id = 2")
    with warnings(sql) as warned:
        assert erase(sql, "people", "2") == 2
    sql.run("COMMIT")
    assert (warned, traces(sql, "bob@b.org")) == ([], [])
    assert_intact(sql)


def test_it_rolls_back_with_its_transaction(sql):
    before, kept = whole_log(sql), sealed(sql)
    sql.run("BEGIN")
    assert erase(sql, "people", "1") == 3
    assert verify(sql, kept) == []
    sql.run("ROLLBACK")
    assert whole_log(sql) == before
    assert_intact(sql, kept)


def test_it_and_writers_do_not_wait_for_each_other(db, sql):
    writer, eraser = db.connect(options=IMPATIENT), db.connect(options=IMPATIENT)
    writer.run("BEGIN; UPDATE people SET n = 1")
    eraser.run("BEGIN")
    assert erase(eraser, "people", "2") == 1
    writer.run("UPDATE people SET n = 2; COMMIT")
    assert verify(sql) == []
    eraser.run("COMMIT")
    assert sql.writes("new_values", "record_id = '2'") == [(None,), ({"n": 1},), ({"n": 2},)]
    assert_intact(sql)


@pytest.mark.parametrize(("ending", "left"), [("COMMIT", "id n"), ("ROLLBACK", "email id n")])
def test_two_erasures_of_one_entry_take_turns(db, sql, ending, left):
    kept, first = sealed(sql), db.connect()
    first.run("BEGIN")
    erase(first, "people", "1", ["email"])
    with running(db.connect(), "SELECT audit.erase('people', '1', 'why', '{name}')", sql):
        first.run(ending)
    assert sorted(sql.writes("new_values", ANN)[0][0]) == left.split()
    assert_intact(sql, kept)


def test_a_long_history_gets_an_admin_entry_for_each_thousand(sql):
    sql.run("DO $$BEGIN FOR i IN 1..1001 LOOP UPDATE people SET n = i; END LOOP; END$$")
    assert erase(sql, "people", "2") == 1002
    named = [sorted(seq for _, group in account for seq in group) for account in accounts(sql)]
    everything = seqs(sql, "record_id = '2'")
    assert named == [everything[:1000], everything[1000:]]
    assert_intact(sql)


def test_every_erasure_needs_a_reason_and_read_committed(sql):
    sql.run("SET LOCAL audit.actor = 'eve'; UPDATE people SET n = 1")
    sql.run("SET audit.reason = 'this does not count'")
    before = whole_log(sql)
    for call in CALLS:
        for reason in ["NULL", "''"]:
            with refused("22023", "reason"):
                sql.run(f"SELECT {call.format(reason)}")
        for mode, sqlstate in [
            ("ISOLATION LEVEL REPEATABLE READ", "25000"),
            ("ISOLATION LEVEL SERIALIZABLE", "25000"),
            ("READ ONLY", "25006"),
        ]:
            with refused(sqlstate):
                sql.run(f"BEGIN {mode}; SELECT " + call.format("'why'"))
            sql.run("ROLLBACK")
    assert whole_log(sql) == before
