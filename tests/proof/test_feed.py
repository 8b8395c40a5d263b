"""Which entries `feed` gives, and when."""

import pytest

from capture.helpers import SEGMENT_WIDTH
from proof.helpers import IMPATIENT, add, fed, seal, seqs, whole_log
from support import refused
from support.edition import IS_SQL

pytestmark = pytest.mark.usefixtures("posts")


@pytest.fixture
def other(db):
    return db.connect(options=IMPATIENT)


def test_it_gives_whole_entries_in_pages(sql):
    add(sql, 2, 1200)
    everything = seqs(sql)
    assert sql.column("SELECT f::text FROM audit.feed(0, 5000) f") == whole_log(sql)
    page = "SELECT seq FROM audit.feed(after => %s, max_entries => %s)"
    assert sql.column(page, everything[2], 4) == everything[3:7]
    assert sql.column(page, everything[-3], 4) == everything[-2:]
    assert sql.column(page, everything[-1], 4) == []
    assert sql.column(page, 2**63 - 1, 4) == []
    assert sql.column(page, 0, 0) == []
    assert sql.column(page, None, None) == everything
    assert sql.column("SELECT seq FROM audit.feed()") == everything[:1000]
    with refused("22023", "max_entries"):
        sql.run(page, 0, -1)


@pytest.mark.parametrize(("ending", "expected"), [("COMMIT", [2, 3, 4]), ("ROLLBACK", [2, 4])])
def test_an_open_writer_holds_back_only_what_follows_it(sql, other, ending, expected):
    add(sql, 2)
    other.run("BEGIN")
    add(other, 3)
    add(sql, 4)
    assert fed(sql) == [2]
    other.run(ending)
    assert fed(sql) == expected


def test_each_of_a_sessions_transactions_holds_it_back(sql, other):
    expected = []
    for n, ending in enumerate(["COMMIT", "ROLLBACK", "COMMIT AND CHAIN", "COMMIT"], 1):
        other.run("BEGIN")
        add(other, 10 * n)
        add(sql, 10 * n + 1)
        assert fed(sql) == expected
        other.run(ending)
        expected += [10 * n] * (ending != "ROLLBACK") + [10 * n + 1]
        assert fed(sql) == expected


def test_an_open_event_holds_it_back(sql, other):
    other.run("BEGIN; SELECT audit.record_event('login')")
    add(sql, 2)
    assert fed(sql) == []
    other.run("COMMIT")
    assert sql.column("SELECT op FROM audit.feed()") == ["ADMIN", "EVENT", "INSERT"]


def test_the_readers_own_entries_wait_for_its_commit(sql):
    add(sql, 2)
    sql.run("BEGIN")
    add(sql, 3)
    assert fed(sql) == [2]
    sql.run("COMMIT")
    assert fed(sql) == [2, 3]


def test_overlapping_writers_do_not_starve_it(db, sql):
    older, newer = db.connect(), db.connect()
    older.run("BEGIN")
    add(older, 2)
    for n in range(3, 9):
        newer.run("BEGIN")
        add(newer, n)
        older.run("COMMIT")
        assert fed(sql) == list(range(2, n))
        older, newer = newer, older


def test_transactions_without_entries_hold_nothing_back(sql, other):
    sql.run("CREATE TABLE plain (id int)")
    other.run("""
        BEGIN;
        INSERT INTO plain VALUES (1);
        UPDATE posts SET n = n;
        SELECT audit.set_context('ann'), pg_current_xact_id();
        SELECT * FROM audit.feed(0, 10);
    """)
    add(sql, 2)
    assert fed(sql) == [2]
    add(other, 3)
    add(sql, 4)
    assert fed(sql) == [2]


def test_a_writer_in_another_database_holds_nothing_back(sql, new_database):
    new_database().connect().run("BEGIN; SELECT audit.record_event('login')")
    add(sql, 2, 4)
    assert fed(sql) == [2, 3, 4]


WRITE = "INSERT INTO posts VALUES (2)"
AGAIN = "INSERT INTO posts VALUES (3)"
CAUGHT = f"DO $$BEGIN {WRITE}; RAISE 'no'; EXCEPTION WHEN raise_exception THEN END$$"


@pytest.mark.parametrize(
    ("statements", "kept"),
    [
        (f"SAVEPOINT a; {WRITE}; ROLLBACK TO a", []),
        (f"SAVEPOINT a; SAVEPOINT b; {WRITE}; RELEASE b; ROLLBACK TO a", []),
        (CAUGHT, []),
        (f"SAVEPOINT a; {WRITE}; RELEASE a", [2]),
        (f"SAVEPOINT a; {WRITE}; ROLLBACK TO a; {AGAIN}", [3]),
        (f"{WRITE}; SAVEPOINT a; {AGAIN}; ROLLBACK TO a", [2]),
        (f"SAVEPOINT a; {WRITE}; RELEASE a; SAVEPOINT b; {AGAIN}; ROLLBACK TO b", [2]),
        (f"SAVEPOINT a; SAVEPOINT b; {WRITE}; RELEASE b; ROLLBACK TO a; {AGAIN}", [3]),
        (f"{CAUGHT}; {AGAIN}", [3]),
    ],
    ids=range(9),
)
def test_only_entries_that_outlive_their_savepoints_hold_it_back(sql, other, statements, kept):
    other.run(f"BEGIN; {statements}")
    add(sql, 9)
    assert fed(sql) == ([] if kept else [9])
    other.run("COMMIT")
    assert fed(sql) == [*kept, 9]


@pytest.mark.parametrize(("ending", "expected"), [("COMMIT", [2, 3, 4]), ("ROLLBACK", [3, 4])])
def test_a_prepared_transaction_holds_it_back(db, sql, other, ending, expected):
    other.run(f"BEGIN; {WRITE}; PREPARE TRANSACTION '{db.name}'")
    try:
        add(sql, 3)
        other.run("BEGIN")
        add(other, 4)
        assert fed(sql) == []
    finally:
        sql.run(f"{ending} PREPARED '{db.name}'")
    add(sql, 5)
    assert fed(sql) == expected[:-1]
    other.run("COMMIT")
    assert fed(sql) == [*expected, 5]


def test_a_prepared_transaction_without_entries_holds_nothing_back(db, sql, other):
    other.run(f"BEGIN; CREATE TABLE plain (); PREPARE TRANSACTION '{db.name}'")
    try:
        add(sql, 2)
        assert fed(sql) == [2]
    finally:
        sql.run(f"ROLLBACK PREPARED '{db.name}'")


def test_advisory_locks_neither_imitate_nor_block_a_writer(db, sql, other):
    stranger = db.connect(db.role("stranger"))
    stranger.run("""SELECT pg_advisory_lock(n), pg_advisory_lock(0, n), pg_advisory_lock_shared(n)
                    FROM generate_series(0, 20) n""")
    add(other, 2, 4)
    assert fed(other) == [2, 3, 4]
    assert seal(other) == len(seqs(sql))


def test_a_writer_takes_no_advisory_lock_away_and_cannot_unlock_its_mark(sql, other):
    other.run(f"BEGIN; {WRITE}; SELECT pg_advisory_unlock_all()")
    assert sql.value("""SELECT bool_and(pg_try_advisory_lock(n) AND pg_try_advisory_lock(0, n))
                        FROM generate_series(0, 20) n""")
    add(sql, 3)
    assert fed(sql) == []


def test_it_crosses_segments(sql, other):
    add(sql, 2)
    sql.run("SELECT setval('audit.audit_log_seq', %s)", SEGMENT_WIDTH - 3)
    add(sql, 3, 4)
    add(sql, 5, 6)
    other.run("BEGIN")
    add(other, 7)
    add(sql, 8)
    assert fed(sql) == [2, 3, 4, 5, 6]
    other.run("COMMIT")
    assert fed(sql) == [2, 3, 4, 5, 6, 7, 8]
    assert len(seqs(sql, f"seq >= {SEGMENT_WIDTH}")) == 4


def test_a_sequence_that_was_set_back_hides_nothing(sql):
    add(sql, 2, 5)
    sql.run("SELECT setval('audit.audit_log_seq', 1)")
    assert fed(sql) == [2, 3, 4, 5]
    add(sql, 6)
    assert fed(sql) == [2, 3, 4, 5, 6]


def test_it_needs_read_committed(sql):
    add(sql, 2)
    for level in ["REPEATABLE READ", "SERIALIZABLE"]:
        sql.run(f"BEGIN ISOLATION LEVEL {level}")
        with refused("25000", "READ COMMITTED"):
            fed(sql)
        sql.run("ROLLBACK")
    for mode in ["ISOLATION LEVEL READ UNCOMMITTED", "READ ONLY"]:
        sql.run(f"BEGIN {mode}")
        assert fed(sql) == [2]
        assert sql.value("SELECT pg_current_xact_id_if_assigned()") is None
        sql.run("ROLLBACK")


def test_writers_at_any_isolation_level_hold_it_back(sql, other):
    other.run(f"BEGIN ISOLATION LEVEL SERIALIZABLE; {WRITE}")
    add(sql, 3)
    assert fed(sql) == []
    other.run("COMMIT")
    assert fed(sql) == [2, 3]


def test_a_commit_after_the_readers_statement_began_is_not_skipped(sql, other):
    """The statement's own snapshot has entry 3 but not entry 2."""
    other.run(f"BEGIN; {WRITE}")
    add(sql, 3)
    sql.run("BEGIN; DECLARE late CURSOR FOR SELECT record_id FROM audit.feed() WHERE op = 'INSERT'")
    other.run("COMMIT")
    assert sql.column("FETCH ALL late") == ["2", "3"]


def test_a_tenant_reader_is_fed_its_tenant_only(db, sql, other):
    for n, tenant in enumerate(["acme", "zenith", "", "zenith", "acme", "acme"], 2):
        sql.run(f"SET LOCAL audit.tenant = '{tenant}'; INSERT INTO posts VALUES ({n})")
    role = db.role("tenant", "audit_tenant_reader")
    reader = db.connect(role)
    assert reader.rows("SELECT * FROM audit.feed()") == []
    reader.run("SET audit.tenant = 'acme'")
    assert reader.column("SELECT record_id FROM audit.feed(0, 2)") == ["2", "6"]

    other.run("BEGIN; SET LOCAL audit.tenant = 'acme'; INSERT INTO posts VALUES (8)")
    sql.run("SET LOCAL audit.tenant = 'acme'; INSERT INTO posts VALUES (9)")
    assert fed(reader) == [2, 6, 7]
    other.run("COMMIT")
    assert fed(reader) == [2, 6, 7, 8, 9]

    sql.run("SELECT audit.bind_tenant(%s, 'zenith')", role)
    assert fed(reader) == [3, 5]
    # A session that has read everything must not go on doing so under the role.
    assert fed(sql) == list(range(2, 10))
    sql.run(f"SET ROLE {role}")
    assert fed(sql) == [3, 5]


def test_a_cursor_that_fails_after_writing_still_holds_it_back(sql, other):
    other.run("""
        CREATE FUNCTION add_post(n int) RETURNS int
          LANGUAGE sql AS 'INSERT INTO posts VALUES (n) RETURNING id';
    """)
    other.run("""
        BEGIN;
        DECLARE work CURSOR FOR SELECT add_post(n) FROM unnest('{2, 1}'::int[]) n;
        FETCH work;
        SAVEPOINT s;
    """)
    with refused("23505"):
        other.run("FETCH work")
    other.run("ROLLBACK TO s; CLOSE work")
    add(sql, 3)
    assert fed(sql) == []
    if not IS_SQL:  # That edition indexes and prunes by the horizon alone.
        with refused("55P03"):
            sql.run("DO 'BEGIN LOCK audit.audit_log_000000 IN SHARE MODE NOWAIT; END'")
    other.run("COMMIT")
    assert fed(sql) == [2, 3]
