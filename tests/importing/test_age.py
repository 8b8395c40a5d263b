"""Maintenance and monitoring go by when an entry was written, not by its `at`."""

import pytest

from growth.helpers import MAINTAIN, close_segment, configure, numbers, past_one_millisecond, prune
from importing.helpers import bring, imported

HOUR = 3600


@pytest.fixture
def sql(log):
    """The current segment is empty."""
    close_segment(log.sql)
    return log.sql


def test_retention(sql):
    configure(sql, retention="1 day")
    log_start = sql.value("SELECT clock_timestamp()")
    bring(sql, {})
    close_segment(sql)
    sql.run(MAINTAIN)
    prune(sql, log_start)
    assert len(imported(sql, "seq")) == 1


def test_retention_of_a_segment_that_ends_with_an_imported_entry(sql):
    before = sql.value("SELECT clock_timestamp()")
    past_one_millisecond(sql)
    query = """
        SELECT g AS source_id, '2020-01-01' AS at, 'i' AS op, 't' AS table_name,
          CASE g WHEN 3000 THEN audit.rotate()::text END AS reason
        FROM generate_series(1, 3000) g
    """
    assert sql.value("SELECT audit.import('old', %s)", query) == 3000
    close_segment(sql)
    prune(sql, before)
    assert len(imported(sql, "seq")) == 3000


def test_an_entry_from_tomorrow_does_not_hold_up_pruning(sql):
    assert bring(sql, {"at": sql.value("SELECT now() + '20 hours'")}, until="infinity") == 1
    close_segment(sql)
    past_one_millisecond(sql)
    prune(sql, sql.value("SELECT clock_timestamp()"))
    assert imported(sql, "seq") == []


def test_rotate_every(sql):
    bring(sql, {})
    configure(sql, rotate_every="1 day")
    sql.run(MAINTAIN)
    assert numbers(sql) == [0, 1]
    configure(sql, rotate_every="1 ms")
    past_one_millisecond(sql)
    sql.run(MAINTAIN)
    assert numbers(sql) == [0, 1, 2]


def test_lag(log, sql):
    sql.run("SELECT audit.register_consumer('siem')")
    sql.run("SELECT audit.advance_consumer('siem', %s)", log.seqs()[-1])
    log.seal()
    bring(sql, {})
    assert sql.value("SELECT waiting_since > now() - interval '1 hour' FROM audit.consumers")
    lines = log.run("status", "--prometheus").out.splitlines()
    lags = [float(line.split()[-1]) for line in lines if "_lag_" in line and line[0] != "#"]
    assert [0 <= lag < HOUR for lag in lags] == [True, True]
    assert log.json("verify", "--max-unsealed-age", "1h")[-1]["unsealed"] == 2
    past_one_millisecond(sql)
    assert len(log.problems("--max-unsealed-age", "1ms")) == 1
