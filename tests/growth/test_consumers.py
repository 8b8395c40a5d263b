"""Registered readers of the feed, which `prune` does not pass."""

import pytest

from capture.helpers import running
from growth.helpers import WRITE, acts, close_segment, last_seq, numbers, prune

pytestmark = pytest.mark.usefixtures("posts")


def register(sql, name, after=None):
    return sql.value("SELECT audit.register_consumer(%s, %s)", name, after)


def advance(sql, name, seq):
    sql.run("SELECT audit.advance_consumer(%s, %s)", name, seq)


def positions(sql):
    return dict(sql.rows("SELECT name, position FROM audit.consumers"))


def test_registering_again_gives_the_position_and_changes_nothing(sql):
    assert (register(sql, "siem"), register(sql, "lake", 1)) == (0, 1)
    advance(sql, "siem", 2)
    assert (register(sql, "siem"), register(sql, "lake", 0)) == (2, 1)
    assert [act["name"] for act in acts(sql, "register_consumer")] == ["siem", "lake"]


def test_the_view_shows_the_oldest_entry_that_waits(sql):
    register(sql, "siem")
    advance(sql, "siem", last_seq(sql))
    waiting = "SELECT waiting_since FROM audit.consumers"
    assert sql.value(waiting) is None
    close_segment(sql, WRITE)
    sql.run(WRITE)
    assert sql.rows(waiting) == sql.writes("at")[:1]


def test_prune_stops_at_the_slowest(sql):
    register(sql, "fast")
    register(sql, "slow")
    close_segment(sql)
    end = last_seq(sql)
    close_segment(sql, WRITE)
    advance(sql, "fast", last_seq(sql))
    advance(sql, "slow", end - 1)
    assert prune(sql) == 0
    advance(sql, "slow", end)
    assert (prune(sql), numbers(sql)) == (3, [1, 2])
    assert sql.column("SELECT op FROM audit.feed(%s)", end) == ["UPDATE", "ADMIN"]
    sql.run("SELECT audit.drop_consumer('slow')")
    assert (prune(sql), acts(sql, "drop_consumer")) == (1, [{"name": "slow"}])
    assert list(positions(sql)) == ["fast"]


def test_prune_does_not_pass_one_that_is_being_registered(db, sql):
    close_segment(sql, WRITE)
    streamer = db.connect()
    streamer.run("BEGIN")
    assert register(streamer, "siem") == 0
    attempt = """DO $$BEGIN PERFORM audit.prune('infinity');
                 EXCEPTION WHEN lock_not_available THEN NULL; END$$"""
    with running(db.connect(), attempt, sql):
        streamer.run("COMMIT")
    assert (positions(sql), numbers(sql)) == ({"siem": 0}, [0, 1])
