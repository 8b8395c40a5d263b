"""Starting a new segment."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from capture.helpers import SEGMENT_WIDTH, segment
from growth.helpers import ROTATE, WRITE, numbers, segments, written_to
from past.helpers import now, revert, rows
from proof.helpers import IMPATIENT, add, assert_intact, fed, seal, whole_log
from support import refused


def test_connected_writers_follow_and_no_entry_is_written(db, sql, posts):
    writer = db.connect()
    for number in range(4):
        writer.run(WRITE)
        assert written_to(writer) == number
        before = whole_log(sql)
        sql.run(ROTATE)
        assert whole_log(sql) == before
    assert sql.writes("tableoid::regclass::text") == [(segment(n),) for n in range(4)]
    assert sql.column("SELECT new_values -> 'n' FROM audit.history('posts', 1)") == [1, 2, 3, 4]
    assert_intact(sql)


def test_before_the_first_entry(sql):
    sql.run(ROTATE)
    assert (written_to(sql), numbers(sql)) == (1, [0, 1])
    assert_intact(sql)


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
@pytest.mark.parametrize("times", [1, 2, 3])
def test_an_open_rotation_blocks_nobody(db, sql, posts, times, ending):
    old, new = db.connect(options=IMPATIENT), db.connect(options=IMPATIENT)
    old.run(WRITE)
    sql.run("BEGIN" + f"; {ROTATE}" * times)
    # Only the spare is there for others until the commit.
    assert (written_to(old), written_to(new), numbers(new)) == (1, 1, [0, 1])
    sql.run(ending)
    current = times if ending == "COMMIT" else 1
    assert [written_to(session) for session in (old, new, sql)] == [current] * 3
    sql.run(ROTATE)
    assert written_to(old) == current + 1
    assert_intact(sql)


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
def test_without_a_spare_it_moves_at_the_commit(db, sql, posts):
    writer = db.connect(options=IMPATIENT)
    sql.run(f"BEGIN; {ROTATE}; ROLLBACK")
    sql.run(f"BEGIN; {ROTATE}")
    assert written_to(writer) == 1
    sql.run("COMMIT")
    assert written_to(writer) == 2


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
@pytest.mark.parametrize(("ending", "current"), [("ROLLBACK TO s", 1), ("RELEASE s", 2)])
def test_in_a_savepoint(sql, posts, ending, current):
    sql.run(f"BEGIN; {ROTATE}; SAVEPOINT s; {ROTATE}; {WRITE}; {ending}; {WRITE}; COMMIT")
    assert written_to(sql) == current
    assert_intact(sql)


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
@pytest.mark.parametrize(("ending", "current"), [("COMMIT", 2), ("ROLLBACK", 1)])
def test_a_prepared_rotation_blocks_nobody_and_is_not_lost(db, sql, posts, ending, current):
    rotator, writer = db.connect(), db.connect(options=IMPATIENT)
    rotator.run(f"BEGIN; {ROTATE}; {ROTATE}; PREPARE TRANSACTION '{db.name}'")
    rotator.close()
    try:
        assert written_to(writer) == 1
    finally:
        sql.run(f"{ending} PREPARED '{db.name}'")
    assert numbers(sql)[-1] == current
    assert [written_to(session) for session in (writer, sql, db.connect())] == [current] * 3
    assert_intact(sql)


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
def test_sealing_finishes_a_rotation_that_no_writer_has_followed(sql, posts):
    sql.run(f"BEGIN; {ROTATE}; {ROTATE}; COMMIT")
    seal(sql)
    assert segments(sql, "sealed") == [(True,), (True,), (False,)]


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
@pytest.mark.parametrize("has_written", [False, True], ids=["new", "pooled"])
def test_work_on_other_segments_holds_up_no_writer(db, sql, posts, has_written):
    writer = db.connect(options=IMPATIENT)
    if has_written:
        writer.run(WRITE)
    sql.run(ROTATE)
    sql.run(f"BEGIN; LOCK {segment(0)}, {segment(2)}")
    writer.run(f"BEGIN; {WRITE}")
    locked = """
        SELECT relation::regclass::text FROM pg_locks
        WHERE pid = pg_backend_pid() AND relation::regclass::text ~ 'audit_log(_[0-9]+)?$'
    """
    assert writer.column(locked) == [segment(1)]


@pytest.mark.extension_only("the SQL edition rotates at once or not at all")
def test_a_writer_that_is_open_across_it(db, sql, posts):
    writer, rotator = db.connect(), db.connect(options=IMPATIENT)
    writer.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
    add(writer, 2)
    rotator.run(ROTATE)
    rotator.run(ROTATE)
    add(sql, 3)
    add(writer, 4)
    seal(sql)
    assert (fed(sql), segments(sql, "sealed")) == ([], [(False,)] * 3)
    writer.run("COMMIT")
    assert fed(sql) == [2, 3, 4]
    assert sql.writes(f"seq / {SEGMENT_WIDTH}") == [(0,), (2,), (2,)]
    (first,), (last,) = sql.writes("tx", "record_id <> '3'")
    assert first == last
    revert(sql, first)
    assert rows(sql, "posts") == [(1, "a", 0), (3, "x", 0)]
    assert_intact(sql)


def test_a_long_reader_does_not_hold_it_up(db, sql, posts):
    db.connect().run("BEGIN; SELECT count(*) FROM audit.audit_log")
    db.connect(options=IMPATIENT).run(ROTATE)
    assert written_to(sql) == 1


def test_several_at_once_each_start_a_segment(db, sql, posts):
    sessions = [db.connect(options=IMPATIENT) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda session: session.run(ROTATE), sessions))
    assert (written_to(sql), numbers(sql)) == (4, [0, 1, 2, 3, 4])


@pytest.mark.needs_event_triggers("it expects DDL to be refused")
def test_new_segments_are_guarded_and_private(db, sql, posts):
    admin = db.connect(db.role("admin", "audit_admin"))
    for session in (sql, admin):
        session.run("ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO PUBLIC")
    admin.run(ROTATE)
    admin.run(ROTATE)
    assert written_to(sql) == 2
    for statement in ["DELETE FROM", "TRUNCATE", "DROP TABLE"]:
        with refused("42501"):
            sql.run(f"{statement} {segment(2)}")
    for member_of in (None, "audit_tenant_reader"):
        with refused("42501"):
            db.connect(db.role("other", member_of)).run(f"TABLE {segment(2)}")
    assert sql.rows("SELECT * FROM audit.as_of(NULL::posts, %s)", now(sql)) == [(1, "a", 0)]
