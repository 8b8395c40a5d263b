"""`maintain` and the policies that it follows."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from growth.helpers import (
    MAINTAIN,
    WRITE,
    acts,
    close_segment,
    configure,
    maintain,
    mark_archived,
    numbers,
    segments,
)
from proof.helpers import IMPATIENT, checkpoint, counts, verify
from support import refused


def config(sql):
    return dict(sql.rows("SELECT name, value FROM audit.config WHERE value IS NOT NULL"))


@pytest.mark.extension_only("the SQL edition comes with its first segment")
def test_on_an_unused_log(sql):
    maintain(sql)
    assert (numbers(sql), counts(sql)) == ([], (0, 0))


def test_by_default_it_seals_and_keeps_everything(sql, posts):
    close_segment(sql)
    sql.run(WRITE)
    maintain(sql)
    assert (numbers(sql), counts(sql)) == ([0, 1], (2, 0))


def test_it_rotates_once_the_oldest_entry_is_old_enough(sql, posts):
    configure(sql, rotate_every="1 day")
    maintain(sql)
    assert numbers(sql) == [0]
    configure(sql, rotate_every="1 ms")
    for _ in ("due", "but never an empty segment"):
        maintain(sql)
        assert segments(sql, "entries, sealed") == [(3, True), (0, False)]


def test_runs_at_once_rotate_once(db, sql, posts):
    configure(sql, rotate_every="1 ms")
    sessions = [db.connect(options=IMPATIENT) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(maintain, sessions))
    assert numbers(sql) == [0, 1]


def test_it_prunes_what_is_older_than_the_retention(sql, posts):
    configure(sql, retention="7 years")
    close_segment(sql, WRITE)
    kept = checkpoint(sql)
    maintain(sql)
    assert numbers(sql) == [0, 1]
    configure(sql, retention="1 ms")
    maintain(sql)
    assert (numbers(sql), [act["entries"] for act in acts(sql, "prune")]) == ([1], [3])
    assert verify(sql, kept) == []


def test_it_waits_for_archives_and_consumers(sql, posts):
    configure(sql, retention="1 ms", require_archive="on")
    close_segment(sql)
    maintain(sql)
    assert numbers(sql) == [0, 1]
    mark_archived(sql, 0)
    sql.run("SELECT audit.register_consumer('siem')")
    maintain(sql)
    assert numbers(sql) == [0, 1]
    sql.run("SELECT audit.drop_consumer('siem')")
    maintain(sql)
    assert numbers(sql) == [1]


def test_an_interval_means_the_same_in_any_style(db, sql, posts):
    configure(db.connect(options="-c IntervalStyle=iso_8601"), retention="P1Y2D")
    assert config(sql) == {"retention": "1 year 2 days"}
    close_segment(sql)
    maintain(db.connect(options="-c IntervalStyle=sql_standard"))
    assert numbers(sql) == [0, 1]


def test_config_sql_repeats_the_policies(sql, new_database):
    configure(sql, rotate_every="1 day", retention="7 years", require_archive="true")
    other = new_database().connect()
    for call in sql.column("SELECT audit.config_sql()"):
        other.run(call)
    expected = {"rotate_every": "1 day", "retention": "7 years", "require_archive": "on"}
    assert config(sql) == config(other) == expected


def test_it_needs_read_committed(sql):
    sql.run("SET default_transaction_isolation = serializable")
    with refused("25000"):
        sql.run(MAINTAIN)
