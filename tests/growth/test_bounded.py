"""The current segment is closed when it is full, and closed ones get their indexes."""

import pytest

from capture.helpers import SEGMENT_WIDTH, SEQUENCE, segment
from growth.helpers import MAINTAIN, ROTATE, WRITE, numbers, written_to
from proof.helpers import IMPATIENT, assert_intact
from support import Database
from support.waiting import wait_until

pytestmark = pytest.mark.extension_only("the extension's writers have segments closed and indexed")

FULL = 500_000
LOOK_EVERY = 250_000


def pretend_entries(sql, number, count):
    """As far as the sequence tells, the segment then has this many."""
    sql.run("SELECT setval(%s, %s)", SEQUENCE, number * SEGMENT_WIDTH + count - 1)


def is_indexed(sql, number):
    return sql.value("SELECT to_regclass(%s) IS NOT NULL", f"{segment(number)}_table")


def workers(sql):
    return sql.column("""
        SELECT wait_event_type FROM pg_stat_activity
        WHERE backend_type = 'audit_spine rotation' AND datname = current_database()
    """)


def test_a_writer_has_a_full_segment_closed_and_indexed(db, sql, posts):
    app = db.connect(db.role("app"))
    for number in range(3):
        pretend_entries(sql, number, FULL - 2)
        assert [written_to(app), written_to(app)] == [number, number]
        wait_until(lambda: is_indexed(sql, number))  # noqa: B023
        assert written_to(app) == number + 1
    wait_until(lambda: workers(sql) == [])
    assert_intact(sql)


def test_the_indexes_wait_for_the_segments_last_writer(db, sql, posts):
    app = db.connect()
    pretend_entries(sql, 0, FULL - 1)
    app.run(f"BEGIN; {WRITE}")
    wait_until(lambda: workers(sql) == ["Lock"])
    assert written_to(db.connect(options=IMPATIENT)) == written_to(app) == 1
    db.connect(options=IMPATIENT).run(MAINTAIN)
    assert not is_indexed(sql, 0)
    app.run("COMMIT")
    wait_until(lambda: is_indexed(sql, 0))
    assert_intact(sql)


@pytest.fixture
def without_workers(new_server):
    db = Database(new_server({"max_worker_processes": "0"}).start())
    db.connect().run("SELECT audit.record_event('first')")
    yield db
    db.close()


def test_with_no_room_for_a_worker_the_writer_closes_it(without_workers):
    sql, app = without_workers.connect(), without_workers.connect(without_workers.role("app"))
    for number in range(3):
        pretend_entries(sql, number, FULL - 1)
        assert [written_to(app), written_to(app)] == [number, number + 1]
    assert_intact(sql)


def test_the_write_succeeds_even_if_that_fails(without_workers):
    sql = without_workers.connect()
    sql.run("""
        CREATE FUNCTION freeze_schema() RETURNS event_trigger LANGUAGE plpgsql
          AS 'BEGIN RAISE ''no DDL today''; END';
        CREATE EVENT TRIGGER frozen ON ddl_command_start EXECUTE FUNCTION freeze_schema();
    """)
    pretend_entries(sql, 0, FULL - 1)
    assert [written_to(sql), written_to(sql)] == [0, 0]
    assert "could not be closed" in sql.notices[-1]
    sql.run("DROP EVENT TRIGGER frozen")
    pretend_entries(sql, 0, FULL + LOOK_EVERY - 1)
    assert [written_to(sql), written_to(sql)] == [0, 1]


def test_segments_grow_with_the_log(sql, posts):
    sql.run(ROTATE)
    sql.run(MAINTAIN)
    rows = "UPDATE pg_class SET reltuples = %s WHERE oid = %s::regclass"
    sql.run(rows, 40 * 2 * FULL, segment(0))
    for count, current in [(FULL, 1), (2 * FULL + 100, 2)]:
        pretend_entries(sql, 1, count)
        sql.run(MAINTAIN)
        assert numbers(sql)[-1] == current


def test_an_administrators_maintain_indexes_closed_segments_only(db, sql, posts):
    admin = db.connect(db.role("admin", "audit_admin"))
    for statement in [WRITE, ROTATE, WRITE, ROTATE, WRITE]:
        sql.run(statement)
    admin.run(MAINTAIN)
    assert [is_indexed(sql, number) for number in range(4)] == [True, True, False, False]
    assert admin.notices == []
    assert len(admin.rows("SELECT * FROM audit.history('posts', 1)")) == 3


def test_under_a_short_timeout_maintain_leaves_the_indexes_to_a_worker(sql, posts):
    sql.run("INSERT INTO posts SELECT generate_series(2, 100000)")
    sql.run("SELECT audit.seal(), audit.rotate()")
    sql.run("SET statement_timeout = '3s'")
    sql.run(f"BEGIN; LOCK {segment(0)} IN SHARE MODE; {MAINTAIN}")
    assert not is_indexed(sql, 0)
    sql.run("COMMIT")
    wait_until(lambda: is_indexed(sql, 0))
