"""Which segments `prune` drops."""

from datetime import timedelta

import pytest

from capture.helpers import SEGMENT_WIDTH, segment
from growth.helpers import (
    ROTATE,
    WRITE,
    acts,
    administrator,
    close_segment,
    configure,
    last_seq,
    mark_archived,
    numbers,
    prune,
    segments,
    told,
    written_to,
)
from past.helpers import now
from proof.helpers import add, assert_intact, erase, seal, whole_log
from support import refused

pytestmark = pytest.mark.usefixtures("posts")


def test_it_drops_whole_segments_and_says_so(sql):
    close_segment(sql, WRITE)
    close_segment(sql, WRITE, WRITE, WRITE)
    sql.run(WRITE)
    assert (prune(sql), numbers(sql)) == (5, [2])
    assert sql.writes("new_values") == [({"n": 5},)]
    assert acts(sql, "prune") == [
        {"entries": 5, "segments": [segment(0), segment(1)], "through_seq": 2 * SEGMENT_WIDTH - 1}
    ]
    assert sql.value("SELECT to_regclass(%s)", segment(0)) is None
    assert sql.column("SELECT op FROM audit.audit_log ORDER BY seq") == ["UPDATE", "ADMIN"]


def test_dropping_nothing_is_no_entry(sql, new_database):
    seal(sql)
    before = whole_log(sql)
    assert (prune(sql), numbers(sql), whole_log(sql)) == (0, [0], before)
    assert prune(new_database().connect()) == 0


def test_the_current_segment_stays_even_if_it_is_empty(sql):
    close_segment(sql)
    close_segment(sql)
    assert (prune(sql), numbers(sql), written_to(sql)) == (1, [2], 2)


def test_a_segment_must_be_sealed_in_full(sql):
    seal(sql)
    sql.run(f"{WRITE}; {ROTATE}")
    assert prune(sql) == 0
    seal(sql)
    assert prune(sql) == 2


@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
def test_a_segment_with_an_open_writer_stays(db, sql, ending):
    writer = db.connect()
    writer.run(f"BEGIN; {WRITE}")
    close_segment(sql)
    assert prune(sql) == 0
    writer.run(ending)
    seal(sql)
    assert prune(sql) == 1 + (ending == "COMMIT")


def test_a_segment_must_end_before_the_time(sql):
    close_segment(sql, WRITE)
    close_segment(sql, WRITE)
    first, last = segments(sql, "first_at, last_at")[0]
    assert [prune(sql, before) for before in ("-infinity", first, last)] == [0, 0, 0]
    assert (prune(sql, last + timedelta(microseconds=1)), numbers(sql)) == (2, [1, 2])


def test_an_empty_segment_does_not_go_ahead_of_an_older_one(sql):
    moment = now(sql)
    close_segment(sql, WRITE)
    close_segment(sql)
    assert (prune(sql, moment), numbers(sql)) == (0, [0, 1, 2])


def test_require_archive_drops_only_the_archived_and_oldest_first(sql):
    configure(sql, require_archive="on")
    for _ in range(3):
        close_segment(sql, WRITE)
    assert prune(sql) == 0
    mark_archived(sql, 1)
    assert prune(sql) == 0
    mark_archived(sql, 0)
    assert (prune(sql), numbers(sql)) == (4, [2, 3])
    configure(sql, require_archive="off")
    assert (prune(sql), numbers(sql)) == (1, [3])


def test_once_there_is_an_archive_only_the_archived_go(sql):
    for _ in range(3):
        close_segment(sql, WRITE)
    mark_archived(sql, 0)
    assert (prune(sql), numbers(sql)) == (2, [1, 2, 3])
    configure(sql, require_archive="off")
    configure(sql, require_archive=None)
    assert prune(sql) == 0
    sql.run("SELECT audit.forget_archive('file:///vault')")
    assert (prune(sql), numbers(sql)) == (2, [3])


@pytest.mark.parametrize(
    ("obstacle", "cause"),
    [
        ("SELECT", "not sealed"),
        ("SELECT audit.seal(), audit.register_consumer('siem')", "A consumer"),
        ("SELECT audit.seal(), audit.configure('require_archive', 'on')", "not archived"),
    ],
)
def test_it_says_why_an_old_segment_stays(db, sql, obstacle, cause):
    sql.run(ROTATE)
    sql.run(obstacle)
    admin = administrator(db)
    (notice,) = told(admin, "SELECT audit.prune('infinity')")
    assert cause in notice
    assert told(admin, "SELECT audit.prune('-infinity')") == []
    assert numbers(sql) == [0, 1]


def test_an_erase_entry_stays_until_every_archive_has_applied_it(sql):
    configure(sql, require_archive="off")
    close_segment(sql, "DELETE FROM posts")
    mark_archived(sql, 0)
    erase(sql, "posts", "1")
    erasure = last_seq(sql)
    close_segment(sql)
    assert (prune(sql), numbers(sql)) == (3, [1, 2])
    mark_archived(sql, None, erased_through=erasure)
    assert (prune(sql), numbers(sql)) == (2, [2])


@pytest.mark.parametrize("undo", ["ROLLBACK", "ROLLBACK TO s; COMMIT"])
def test_it_rolls_back(sql, undo):
    close_segment(sql, WRITE)
    before = whole_log(sql)
    sql.run("BEGIN; SAVEPOINT s")
    assert prune(sql) == 2
    sql.run(undo)
    assert whole_log(sql) == before
    sql.notices.clear()
    assert (len(sql.rows("SELECT audit.history('posts', 1)")), sql.notices) == (1, [])
    assert_intact(sql)
    assert prune(sql) == 2


def test_in_one_transaction_with_writing_rotating_and_sealing(sql):
    sql.run(f"BEGIN; {ROTATE}; SELECT audit.seal(); {WRITE}")
    assert prune(sql) == 1
    add(sql, 2)
    sql.run("COMMIT")
    assert sql.writes("op") == [("UPDATE",), ("INSERT",)]


def test_a_writer_that_last_used_a_dropped_segment_carries_on(db, sql):
    writer = db.connect()
    writer.run(WRITE)
    close_segment(sql)
    prune(sql)
    writer.run(WRITE)
    assert sql.writes("new_values") == [({"n": 2},)]


def test_refusals(sql):
    with refused("22004"):
        prune(sql, None)
    sql.run("SET default_transaction_isolation = 'repeatable read'")
    with refused("25000"):
        prune(sql)


def test_an_entry_that_was_held_back_does_not_hide_a_later_one(db, sql, posts):
    loader = db.connect()
    loader.run("BEGIN")
    loader.run("COPY posts (id) FROM PROGRAM 'echo 2'")
    between = sql.value("SELECT clock_timestamp()::text")
    sql.run(WRITE)
    loader.run("COMMIT")
    close_segment(sql)
    assert sql.writes("op") == [("UPDATE",), ("INSERT",)]
    assert prune(sql, between) == 0
