"""`seal` and `checkpoint`: one tree, however sealers meet and end."""

import base64
import hashlib

import pytest

from capture.helpers import HOSTILE_SETTINGS, SEGMENT_WIDTH, apply_settings, running
from proof import varied
from proof.helpers import (
    IMPATIENT,
    add,
    assert_intact,
    checkpoint,
    counts,
    erase,
    fed,
    origin_of,
    seal,
    sealed,
    seqs,
    size_of,
    stuck_in_mid_seal,
    verify,
    whole_log,
)
from support import refused
from support.edition import IS_SQL


def test_it_counts_what_is_newly_sealed_and_writes_no_entry(sql, posts):
    add(sql, 2, 4)
    before = whole_log(sql)
    assert counts(sql) == (0, 4)
    assert IS_SQL or size_of(checkpoint(sql)) == 0  # The command signs only a sealed log.
    assert seal(sql) == 4
    first = checkpoint(sql)
    assert seal(sql) == 0
    assert whole_log(sql) == before

    add(sql, 5, 600)
    assert checkpoint(sql) == first
    both = "SELECT audit.seal(), audit.checkpoint()"
    newly, second = (seal(sql), checkpoint(sql)) if IS_SQL else sql.rows(both)[0]
    assert (newly, size_of(first), size_of(second)) == (596, 4, 600)
    assert_intact(sql, first, second)


@pytest.mark.extension_only("the command signs no log that was never sealed")
def test_an_unused_log_has_the_empty_trees_checkpoint(sql):
    empty = checkpoint(sql)
    root = base64.b64encode(hashlib.sha256().digest()).decode()
    assert empty == f"{origin_of(empty)}\n0\n{root}\n"
    assert seal(sql) == 0
    assert counts(sql) == (0, 0)
    sql.run("SELECT audit.record_event('first')")
    assert origin_of(sealed(sql)) == origin_of(empty)
    assert_intact(sql, empty)


def test_each_log_has_its_own_origin(sql, new_database):
    theirs = sealed(new_database().connect())
    assert origin_of(theirs) != origin_of(sealed(sql))
    ((problem, *_),) = verify(sql, theirs)
    assert "another log" in problem


@pytest.mark.extension_only("it seals inside a transaction")
def test_a_rolled_back_seal_leaves_nothing_and_its_checkpoint_stays_true(sql, posts):
    sql.run("SELECT audit.seal()")
    add(sql, 2, 300)
    sql.run("BEGIN")
    undone = sealed(sql)
    sql.run("ROLLBACK")
    assert counts(sql) == (1, 299)
    assert verify(sql, undone) == []
    add(sql, 301, 310)
    assert seal(sql) == 309
    assert_intact(sql, undone)


@pytest.mark.extension_only("it seals inside a transaction")
def test_a_rolled_back_first_seal_keeps_the_origin(sql, posts):
    sql.run("BEGIN")
    undone = sealed(sql)
    sql.run("ROLLBACK")
    assert size_of(checkpoint(sql)) == 0
    assert sealed(sql) == undone


def test_it_neither_waits_for_a_writer_nor_passes_it(db, sql, posts):
    slow, sealer = db.connect(), db.connect(options=IMPATIENT)
    slow.run("BEGIN")
    add(slow, 2)
    add(sql, 3)
    assert seal(sealer) == 1
    early = checkpoint(sql)
    assert counts(sql) == (1, 1)
    slow.run("COMMIT")
    assert seal(sealer) == 2
    assert_intact(sql, early)


@pytest.mark.extension_only("it seals inside a transaction")
def test_it_leaves_its_own_transactions_entries(sql, posts):
    sql.run("BEGIN")
    add(sql, 2)
    assert seal(sql) == 1
    kept = checkpoint(sql)
    sql.run("ROLLBACK")
    add(sql, 3)
    assert_intact(sql, kept)


@pytest.mark.extension_only("it seals inside a transaction")
def test_an_open_sealer_keeps_nobody_else_waiting(db, sql, posts):
    add(sql, 2)
    sql.run("BEGIN; SELECT audit.seal()")
    other = db.connect(options=IMPATIENT)
    add(other, 3)
    assert fed(other) == [2, 3]
    assert erase(other, "posts", "2") == 1
    assert (size_of(checkpoint(other)), verify(other)) == (0, [])
    sql.run("COMMIT")
    assert_intact(sql)


@pytest.mark.parametrize(("ending", "rest"), [("COMMIT", 1), ("ROLLBACK", 301)])
@pytest.mark.extension_only("it seals inside a transaction")
def test_two_sealers_take_turns(db, sql, posts, ending, rest):
    first, second = db.connect(), db.connect()
    add(sql, 2, 300)
    first.run("BEGIN")
    kept = sealed(first)
    add(sql, 301)
    with running(second, "CREATE TEMP TABLE result AS SELECT audit.seal()", sql):
        first.run(ending)
    assert second.value("TABLE result") == rest
    assert sql.value("SELECT count(*) FROM audit.spine_origin") == 1
    assert_intact(sql, kept)


@pytest.mark.extension_only("it seals inside a transaction")
def test_a_prepared_sealer_keeps_its_turn(db, sql, posts):
    sql.run(f"BEGIN; SELECT audit.seal(); PREPARE TRANSACTION '{db.name}'")
    add(sql, 2)
    with running(db.connect(), "SELECT audit.seal()", sql):
        sql.run(f"COMMIT PREPARED '{db.name}'")
    assert counts(sql) == (2, 0)
    assert_intact(sql)


@pytest.mark.extension_only("it cancels the session that seals")
def test_a_seal_that_is_cancelled_leaves_nothing(db, sql, posts):
    kept = sealed(sql)
    add(sql, 2, 700)
    sealer = db.connect()
    with stuck_in_mid_seal(db, sealer) as sealing:
        sql.run("SELECT pg_cancel_backend(%s)", sealer.info.backend_pid)
        with refused("57014"):
            sealing.result()
    assert checkpoint(sealer) == kept
    with refused("42501", "append-only"):
        sealer.run("DELETE FROM audit.spine_seals")
    assert seal(sealer) == 699
    assert_intact(sql, kept)


@pytest.mark.extension_only("it seals inside a transaction")
def test_it_needs_read_committed_and_a_writable_transaction(sql, posts):
    kept = sealed(sql)
    for mode, sqlstate in [
        ("ISOLATION LEVEL REPEATABLE READ", "25000"),
        ("ISOLATION LEVEL SERIALIZABLE", "25000"),
        ("READ ONLY", "25006"),
    ]:
        sql.run(f"BEGIN {mode}")
        assert (checkpoint(sql), verify(sql, kept)) == (kept, [])
        with refused(sqlstate):
            seal(sql)
        sql.run("ROLLBACK")


@pytest.mark.extension_only("it seals inside a transaction")
def test_no_setting_changes_a_hash(db, sql):
    varied.write_and_erase(sql)
    sql.run("BEGIN")
    expected = sealed(sql)
    sql.run("ROLLBACK")
    more = {
        "client_encoding": "LATIN1",
        "session_replication_role": "replica",
        "enable_indexscan": "off",
        "enable_sort": "off",
        "work_mem": "64kB",
        "parallel_setup_cost": "0",
        "parallel_tuple_cost": "0",
        "min_parallel_table_scan_size": "0",
    }
    for settings in [*HOSTILE_SETTINGS, more]:
        session = apply_settings(db.connect(), settings)
        session.run("BEGIN")
        assert sealed(session) == expected
        assert verify(session, expected) == []
        session.run("ROLLBACK")


def test_moving_and_recompressing_entries_changes_no_hash(sql):
    varied.write_and_erase(sql)
    kept = sealed(sql)
    sql.run("CLUSTER audit.audit_log_000000 USING audit_log_000000_record")
    sql.run("VACUUM (FULL, FREEZE) audit.spine_seals")
    assert_intact(sql, kept)


def test_seals_cross_gaps_and_segments(sql, posts):
    kept = []
    # The SQL edition's writers make no segments, and it has one to spare.
    far = 3 * SEGMENT_WIDTH // 2 if IS_SQL else 3 * SEGMENT_WIDTH
    for n, last in enumerate([1000, 1023, 2046, 50_000, SEGMENT_WIDTH - 3, far], 1):
        sql.run("SELECT setval('audit.audit_log_seq', %s)", last)
        add(sql, 10 * n, 10 * n + 4)
        kept += [sealed(sql)] if n in (1, 6) else []
    assert len(seqs(sql)) == 31
    assert sql.value("SELECT max(last_seq - first_seq) < 1024 FROM audit.spine_seals")
    assert_intact(sql, *kept)


def test_a_reset_starts_another_log(sql, posts):
    add(sql, 2, 300)
    old = sealed(sql)
    sql.run("SET audit.allow_drop = on; SELECT audit.reset('staging')")
    assert sql.rows("SELECT op, action FROM audit.feed()") == [("ADMIN", "reset")]
    # The command signs only a sealed log.
    first = sealed(sql) if IS_SQL else checkpoint(sql)
    assert (origin_of(first) != origin_of(old), size_of(first) + seal(sql)) == (True, 1)
    assert_intact(sql, first)
    ((problem, *_),) = verify(sql, old)
    assert "reset" in problem


def test_a_rolled_back_reset_changes_nothing(sql, posts):
    kept = sealed(sql)
    sql.run("BEGIN; SET audit.allow_drop = on; SELECT audit.reset('staging'); ROLLBACK")
    assert checkpoint(sql) == kept
    assert_intact(sql, kept)


@pytest.mark.parametrize("call", ["audit.seal()", "audit.verify()"])
@pytest.mark.extension_only("it seals inside a transaction")
def test_those_who_wait_for_a_reset_see_the_new_log(db, sql, posts, call):
    add(sql, 2, 300)
    seal(sql)
    resetter, other = db.connect(), db.connect()
    resetter.run("BEGIN; SET audit.allow_drop = on; SELECT audit.reset('staging')")
    with running(other, f"CREATE TEMP TABLE result AS SELECT * FROM {call}", sql):
        resetter.run("COMMIT")
    if "seal" in call:
        # A commit frees its locks one by one, so its entry may settle just after the waiter wakes.
        assert other.value("TABLE result") + sql.value("SELECT audit.seal()") == 1
    else:
        assert other.rows("TABLE result") == []
    assert_intact(sql)
