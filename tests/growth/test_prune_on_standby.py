"""What pruning on the primary does to those who read the log on a standby."""

import psycopg
import pytest

from growth.helpers import WRITE, administrator, close_segment, configure, maintain, numbers, prune
from support import Database
from support.waiting import wait_until

READ = "SELECT count(*) FROM audit.audit_log"


@pytest.fixture
def db(new_server):
    return Database(new_server().start())


@pytest.fixture
def admin(db, sql, posts):
    """One segment could be dropped."""
    close_segment(sql, WRITE)
    sql.run(WRITE)
    return administrator(db)


@pytest.fixture
def reader_with_delay(db, admin, new_server):
    """Starts a standby, and gives a session there that is in the middle of reading the log."""

    def start(delay):
        role = db.role("reader", "audit_reader")
        settings = {"max_standby_streaming_delay": delay, "hot_standby_feedback": "on"}
        standby = new_server(settings, initdb=False)
        db.server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
        replica = Database(standby.start(), name=db.name)
        reader = replica.connect(role)
        reader.run(f"BEGIN; {READ}")
        return reader, replica.connect()

    return start


def replay(sql, standby):
    sql.run("SELECT pg_switch_wal()")
    end = sql.value("SELECT pg_current_wal_flush_lsn()::text")
    wait_until(lambda: standby.value("SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn", end))


def test_a_reader_is_cancelled_only_when_a_segment_is_dropped(sql, admin, reader_with_delay):
    reader, standby = reader_with_delay("0")
    configure(admin, retention="1 ms", rotate_every="1 ms", require_archive="on")
    maintain(admin)
    assert (prune(admin), prune(admin, "-infinity"), numbers(admin)) == (0, 0, [0, 1, 2])
    replay(sql, standby)
    assert reader.value(READ) == admin.value(READ)
    configure(admin, require_archive="off")
    assert prune(admin) > 0
    replay(sql, standby)
    with pytest.raises(psycopg.Error, match="conflict with recovery|closed"):
        reader.run(READ)


def test_a_reader_that_ends_within_the_delay_is_left_alone(sql, admin, reader_with_delay):
    reader, standby = reader_with_delay("10min")
    before = reader.value(READ)
    assert prune(admin) == 2
    waits = "SELECT count(*) FROM pg_locks WHERE NOT granted AND mode = 'AccessExclusiveLock'"
    wait_until(lambda: standby.value(waits))
    assert reader.value(READ) == before
    reader.run("COMMIT")
    replay(sql, standby)
    assert reader.value(READ) == admin.value(READ) == 2
