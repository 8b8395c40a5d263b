"""`reset` forgets prunes, consumers and archives, and keeps the policies."""

import pytest

from growth.helpers import WRITE, age_the_log, close_segment, numbers, prune, segments
from past.helpers import Copies
from proof.helpers import assert_intact, sealed, verify


@pytest.fixture(autouse=True)
def reset(sql, posts):
    age_the_log(sql)
    sql.run("SET LOCAL audit.allow_drop = on; SELECT audit.reset('staging copy')")


def test_only_the_policies_stay(sql):
    assert sql.rows("TABLE audit.consumers") == sql.rows("TABLE audit.archives") == []
    assert segments(sql, "entries, archived") == [(0, False), (1, False)]
    assert sql.value("SELECT value FROM audit.config WHERE name = 'retention'") == "7 years"
    assert_intact(sql)


def test_the_new_log_has_no_pruned_past(sql):
    Copies(sql, "posts").after_each(WRITE).check()
    sql.notices.clear()
    assert (len(sql.rows("SELECT audit.history('posts', 1)")), sql.notices) == (1, [])


def test_the_new_log_can_be_pruned(sql):
    close_segment(sql, WRITE)
    kept = sealed(sql)
    assert (prune(sql), numbers(sql), verify(sql, kept)) == (2, [3], [])
