"""Whatever holds back the feed, sealing or retention is named, and `maintain` does the rest."""

import pytest

from capture.helpers import writer
from growth.helpers import (
    WRITE,
    administrator,
    close_segment,
    configure,
    hold,
    last_seq,
    maintain,
    mark_archived,
    numbers,
    prune,
    release,
    told,
)
from proof.helpers import add, assert_intact, counts, erase, seal, stuck_in_mid_seal
from support import refused
from support.edition import IS_SQL

SEALING = "SELECT audit.spine_begin_sealing()" if IS_SQL else "SELECT audit.seal()"
READ = "SELECT count(*) FROM audit.audit_log"


@pytest.fixture
def admin(db, posts):
    return administrator(db)


@pytest.fixture
def reader(db, posts):
    return db.connect(db.role("reader", "audit_reader"))


def blockers(sql, columns="holds_back, pid, prepared"):
    return sql.rows(f"SELECT {columns} FROM audit.blockers")


def description(sql):
    return sql.value("SELECT description FROM audit.blockers")


def test_an_open_writer_holds_back_the_feed(db, reader):
    app = writer(db, "posts")
    app.run(f"SET application_name = shop; BEGIN; {WRITE}")
    pid, start = app.info.backend_pid, app.value("SELECT now()")
    columns = "holds_back, pid, prepared, since, age BETWEEN '0' AND clock_timestamp() - since"
    assert blockers(reader, columns) == [("feed", pid, None, start, True)]
    assert f"{pid} ({app.info.user}, shop, idle in transaction)" in description(reader)
    app.run("COMMIT")
    assert blockers(reader) == []


def test_a_prepared_writer_goes_by_its_name(db, reader):
    app = writer(db, "posts")
    app.run(f"BEGIN; {WRITE}; PREPARE TRANSACTION 'order 7'")
    try:
        assert blockers(reader) == [("feed", None, "order 7")]
        assert "'order 7'" in description(reader)
    finally:
        app.run("ROLLBACK PREPARED 'order 7'")
    assert blockers(reader) == []


@pytest.mark.parametrize(("statement", "holds_back"), [(SEALING, "sealing"), (READ, "retention")])
def test_other_users_of_the_log(admin, reader, statement, holds_back):
    admin.run(f"BEGIN; {statement}")
    assert blockers(reader) == [(holds_back, admin.info.backend_pid, None)]


def test_the_oldest_comes_first(db, admin, reader):
    app = writer(db, "posts")
    admin.run(f"BEGIN; {READ}")
    app.run(f"BEGIN; {WRITE}")
    assert blockers(reader, "pid") == [(admin.info.backend_pid,), (app.info.backend_pid,)]


def test_what_is_not_in_the_way_is_not_named(db, sql, admin, new_database):
    sql.run("CREATE TABLE plain (id int)")
    sql.run("BEGIN; INSERT INTO plain VALUES (1); TABLE posts; SELECT pg_advisory_lock(1)")
    new_database().connect().run("BEGIN; SELECT audit.record_event('elsewhere')")
    admin.run("BEGIN; SELECT audit.record_event('its own')")
    assert blockers(admin) == []


def test_it_is_fresh_within_a_transaction(db, reader):
    reader.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
    assert blockers(reader) == []
    app = writer(db, "posts")
    app.run(f"BEGIN; {WRITE}")
    assert blockers(reader, "pid") == [(app.info.backend_pid,)]


def test_a_hold(admin, reader):
    hold(admin)
    assert blockers(reader) == [("retention", None, None)]
    assert "'case 17'" in description(reader)
    release(admin)
    assert blockers(reader) == []


def test_a_consumer_that_needs_a_closed_segment(sql, admin, reader):
    admin.run("SELECT audit.register_consumer('siem')")
    assert blockers(reader) == []
    close_segment(sql)
    end = last_seq(sql)
    sql.run(WRITE)
    assert blockers(reader) == [("retention", None, None)]
    assert "'siem'" in description(reader)
    admin.run("SELECT audit.advance_consumer('siem', %s)", end)
    assert blockers(reader) == []


def test_a_consumer_is_named_while_the_current_segment_is_empty(admin, reader):
    admin.run("SELECT audit.register_consumer('siem')")
    close_segment(admin)
    (notice,) = told(admin, "SELECT audit.prune('infinity')")
    assert "audit.blockers" in notice
    assert blockers(reader) == [("retention", None, None)]


def test_an_archive_that_lacks_an_erasure(sql, admin, reader):
    close_segment(sql, WRITE)
    mark_archived(admin, 0)
    erase(admin, "posts", "1")
    erasure = last_seq(sql)
    close_segment(sql)
    sql.run(WRITE)
    assert "'file:///vault'" in description(reader)
    mark_archived(admin, None, erased_through=erasure)
    assert blockers(reader) == []


def test_prune_names_a_writer_of_an_old_segment(db, admin):
    app = writer(db, "posts")
    app.run(f"BEGIN; {WRITE}")
    close_segment(admin)
    (notice,) = told(admin, "SELECT audit.prune('infinity')")
    assert f"Process {app.info.backend_pid} " in notice


@pytest.mark.parametrize("source", ["audit.audit_log", "audit.audit_log_000000"])
def test_prune_names_a_reader(sql, admin, source):
    close_segment(admin)
    sql.run(f"BEGIN; SELECT count(*) FROM {source}")
    with refused("55P03", f"Process {sql.info.backend_pid} "):
        prune(admin)


@pytest.mark.extension_only("it seals inside a transaction")
def test_maintain_skips_sealing_and_does_the_rest(db, sql, admin):
    configure(admin, rotate_every="1 ms")
    sealer = administrator(db)
    sealer.run("BEGIN; SELECT audit.seal()")
    sql.run(WRITE)
    (notice,) = maintain(admin)
    assert notice.startswith("sealing is held up")
    assert f"Process {sealer.info.backend_pid} " in notice
    assert (numbers(admin), admin.value("SHOW lock_timeout")) == ([0, 1], "0")
    sealer.run("COMMIT")
    assert (maintain(admin), counts(admin)[1]) == ([], 0)


def test_maintain_skips_pruning_and_does_the_rest(sql, admin, reader):
    configure(admin, retention="1 ms")
    admin.run("SELECT audit.enable('posts', retention => '1 ms')")
    close_segment(sql)
    sql.run(WRITE)
    reader.run(f"BEGIN; {READ}")
    (notice,) = maintain(admin)
    assert notice.startswith("pruning is held up")
    assert f"Process {reader.info.backend_pid} " in notice
    assert (numbers(admin), admin.writes("erased")) == ([0, 1], [(True,)])


@pytest.mark.extension_only("it tests audit.maintain()'s own sealing")
def test_under_a_timeout_a_backlog_is_sealed_in_parts(db, sql, admin):
    add(sql, 2, 1500)
    admin.run("SET statement_timeout = '3s'")
    half_gone = """SELECT pg_sleep_until(query_start + '1.6 s') FROM pg_stat_activity
                   WHERE pid = %s"""
    with stuck_in_mid_seal(db, admin) as sealing:
        sql.run(half_gone, admin.info.backend_pid)
    (notice,) = admin.notices
    assert "statement_timeout" in notice
    admin.run("RESET statement_timeout")
    done, left = counts(admin)
    assert 0 < done == sealing.result() and left > 0
    assert seal(admin) == left
    assert_intact(admin)


@pytest.mark.extension_only("it tests audit.maintain()'s own sealing")
def test_a_timeout_with_time_to_spare_leaves_nothing(sql, admin):
    add(sql, 2, 2048)
    admin.run("SET statement_timeout = '10min'")
    assert (told(admin, "SELECT audit.seal()"), counts(admin)) == ([], (2048, 0))
