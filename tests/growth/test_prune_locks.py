"""`prune` gives way to readers, and makes nobody queue."""

import pytest

from capture.helpers import segment
from growth.helpers import (
    MAINTAIN,
    WRITE,
    acts,
    close_segment,
    configure,
    numbers,
    past_one_millisecond,
    prune,
    told,
)
from proof.helpers import IMPATIENT, assert_intact
from support import refused


@pytest.fixture(params=["audit.audit_log", segment(0)])
def reader(request, db, sql, posts):
    """Holds the log, or only the segment that could be dropped."""
    configure(sql, retention="1 ms")
    close_segment(sql, WRITE)
    past_one_millisecond(sql)
    reader = db.connect()
    reader.run(f"BEGIN; SELECT count(*) FROM {request.param}")
    return reader


def test_it_fails_without_waiting_in_the_queue(sql, reader):
    # A wait in the queue would end with the lock timeout's message instead.
    sql.run("SET lock_timeout = '50ms'")
    with refused("55P03", "in use"):
        prune(sql)
    assert (numbers(sql), acts(sql, "prune")) == ([0, 1], [])
    assert_intact(sql)
    reader.run("COMMIT")
    assert prune(sql) == 3


@pytest.mark.extension_only("it tests audit.maintain()'s own sealing")
def test_maintain_holds_nobody_up_and_tries_again(db, sql, reader):
    sql.run(WRITE)
    (notice,) = told(sql, f"BEGIN; {MAINTAIN}")
    assert notice.startswith("pruning is held up, and is left for the next run")
    other = db.connect(options=IMPATIENT)
    other.run(WRITE)
    assert other.writes("new_values -> 'n'") == [(1,), (2,), (3,)]
    sql.run("COMMIT")
    assert (numbers(sql), sql.value("SELECT sum(size) FROM audit.spine_seals")) == ([0, 1], 4)
    reader.run("COMMIT")
    sql.run(MAINTAIN)
    assert (numbers(sql), len(acts(sql, "prune"))) == ([1], 1)


@pytest.mark.extension_only("in the SQL edition, a writer locks the whole log")
def test_an_open_writer_of_the_current_segment_is_no_obstacle(db, sql, posts):
    close_segment(sql, WRITE)
    writer = db.connect(options=IMPATIENT)
    writer.run(f"BEGIN; {WRITE}")
    assert prune(sql) == 2
    writer.run(f"{WRITE}; COMMIT")
    assert sql.writes("new_values -> 'n'") == [(2,), (3,)]
