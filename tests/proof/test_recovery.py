"""The feed and the proof through restarts and crashes, and on a standby."""

import psycopg
import pytest

from proof.helpers import (
    add,
    assert_intact,
    checkpoint,
    counts,
    erase,
    fed,
    seal,
    sealed,
    seqs,
    stuck_in_mid_seal,
    verify,
    whole_log,
)
from support import Database, Server, refused
from support.waiting import wait_until


@pytest.fixture(scope="module")
def server():
    """One that may be crashed, and that is in no hurry to write asynchronous commits."""
    server = Server({"wal_writer_delay": "10s", "autovacuum": "off"}).start()
    yield server
    crashes = server.crashes()
    server.destroy()
    assert not crashes


def restart(db, mode):
    db.server.stop(mode)
    db.server.start()
    return db.connect()


def test_a_prepared_transaction_holds_back_across_restarts(db, sql, posts):
    add(sql, 2)
    sql.run("BEGIN; INSERT INTO posts VALUES (3); PREPARE TRANSACTION 'slow'")
    add(sql, 4)
    try:
        kept = sealed(sql)
        for n, mode in [(5, "immediate"), (6, "fast")]:
            sql = restart(db, mode)
            add(sql, n)
            assert (fed(sql), seal(sql), checkpoint(sql)) == ([2], 0, kept)
    finally:
        sql.run("COMMIT PREPARED 'slow'")
    assert fed(sql) == [2, 3, 4, 5, 6]
    assert seal(sql) == 4
    assert_intact(sql, kept)


def test_a_crash_takes_back_nothing_that_the_feed_gave(db, sql, posts):
    sql.run("SET synchronous_commit = off")
    add(sql, 2, 5)
    committed = sql.value("SELECT pg_current_wal_insert_lsn()")
    given = sql.column("SELECT f::text FROM audit.feed() f")
    # Less the header of a page that has no record yet.
    assert sql.value("SELECT pg_current_wal_flush_lsn() >= %s::pg_lsn - 40", committed)
    last = seqs(sql)[-1]

    sql = restart(db, "immediate")
    assert (len(given), whole_log(sql)) == (5, given)
    add(sql, 6)
    assert sql.column("SELECT record_id FROM audit.feed(%s)", last) == ["6"]


@pytest.mark.extension_only("it seals inside a transaction")
def test_a_checkpoint_outlives_a_crash_that_loses_its_seal(db, sql, posts):
    sql.run("SET synchronous_commit = off")
    add(sql, 2, 5)
    sql.run("BEGIN")
    kept = sealed(sql)

    sql = restart(db, "immediate")
    assert counts(sql) == (0, 5)
    add(sql, 6)
    assert_intact(sql, kept)


@pytest.mark.extension_only("it watches the session that seals")
def test_a_crash_in_mid_seal_leaves_nothing(db, sql, posts):
    kept = sealed(sql)
    add(sql, 2, 700)
    with stuck_in_mid_seal(db, db.connect()) as sealing:
        sql.run("CHECKPOINT")
        sql = restart(db, "immediate")
        with pytest.raises(psycopg.OperationalError):
            sealing.result()
    assert checkpoint(sql) == kept
    add(sql, 701)
    assert seal(sql) == 700
    assert_intact(sql, kept)


def test_a_standby_feeds_what_is_sealed_and_takes_over(server, new_server, db, sql, posts):
    add(sql, 2)
    standby = new_server(initdb=False)
    server.run("pg_basebackup", "-D", standby.data, "-R", "--checkpoint=fast", "--no-sync")
    replica = Database(standby.start(), name=db.name)
    reader = replica.connect()

    def catch_up():
        position = sql.value("SELECT pg_current_wal_flush_lsn()")
        wait_until(lambda: reader.value("SELECT pg_last_wal_replay_lsn() >= %s", position))

    assert reader.rows("SELECT * FROM audit.feed()") == []
    sql.run("SET audit.tenant = 'acme'")
    add(sql, 3)
    erase(sql, "posts", "2")
    tenant = db.role("tenant", "audit_tenant_reader")
    sql.run("BEGIN; INSERT INTO posts VALUES (4); PREPARE TRANSACTION 'slow'")
    try:
        add(sql, 5)
        kept = sealed(sql)
        add(sql, 6)
        catch_up()
        assert fed(reader) == [2, 3]
        assert fed(replica.connect(tenant, options="-c audit.tenant=acme")) == [3]
        assert (checkpoint(reader), verify(reader, kept), counts(reader)) == (kept, [], (4, 2))
        with refused("25006"):
            seal(reader)
        with refused("25006"):
            erase(reader, "posts", "3")
        assert reader.value("SELECT pg_promote()")
    finally:
        sql.run("ROLLBACK PREPARED 'slow'")

    add(reader, 7)
    assert (fed(reader), seal(reader)) == ([2, 3], 0)
    reader.run("COMMIT PREPARED 'slow'")
    assert fed(reader) == [2, 3, 4, 5, 6, 7]
    assert_intact(reader, kept)
    replica.close()
    assert not standby.crashes()
