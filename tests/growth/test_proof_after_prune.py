"""Pruning keeps every checkpoint true, and excuses no other loss."""

import pytest

from capture.helpers import SEGMENT_WIDTH, SEQUENCE, segment
from growth.helpers import WRITE, close_segment, prune, segments
from past.helpers import now
from proof.helpers import (
    add,
    assert_located,
    checkpoint,
    counts,
    erase,
    sealed,
    seqs,
    unguarded,
    verify,
)

pytestmark = pytest.mark.usefixtures("posts")


@pytest.mark.extension_only("only audit.checkpoint() gives that of an empty log")
def test_earlier_checkpoints_verify_also_once_the_prune_entry_is_pruned(sql):
    kept = [checkpoint(sql)]
    for first in (1000, 2000, 3000):
        add(sql, first, first + 300)
        kept.append(sealed(sql))
        close_segment(sql, f"DELETE FROM posts WHERE id = {first}")
        kept.append(checkpoint(sql))
        assert (prune(sql), checkpoint(sql), counts(sql)) == (303, kept[-1], (0, 1))
        assert [verify(sql, each) for each in kept] == [[]] * len(kept)


def test_erased_entries_verify_on_either_side_of_the_cut(sql):
    close_segment(sql, WRITE)
    moment = now(sql)
    sql.run("DELETE FROM posts")
    assert erase(sql, "posts", "1") == 2
    kept = sealed(sql)
    assert (prune(sql, moment), verify(sql, kept)) == (2, [])


def test_a_segment_that_filled_up_by_itself(sql):
    sql.run("SELECT setval(%s, %s)", SEQUENCE, SEGMENT_WIDTH - 3)
    add(sql, 2, 3)
    add(sql, 4, 6)
    kept = sealed(sql)
    before = segments(sql, "entries, sealed")
    dropped = prune(sql)
    assert (before, dropped, verify(sql, kept)) == ([(3, True), (3, False)], 3, [])


@pytest.mark.parametrize("number", [1, 2])
def test_a_segment_dropped_by_hand_is_still_caught(sql, number):
    pruned = seqs(sql)
    close_segment(sql)
    prune(sql)
    close_segment(sql, WRITE)
    close_segment(sql, WRITE)
    kept, lost = checkpoint(sql), seqs(sql, f"seq / {SEGMENT_WIDTH} = {number}")
    sql.run(f"SET LOCAL audit.allow_drop = on; DROP TABLE {segment(number)}")
    problems = verify(sql, kept)
    assert all("missing" in problem for problem, *_ in problems)
    # The prune entry goes with segment 1, and then nothing accounts for segment 0.
    assert_located(problems, *lost, *pruned * (number == 1))


def test_a_later_prune_does_not_excuse_a_segment_dropped_by_hand(sql):
    close_segment(sql, WRITE)
    close_segment(sql, WRITE)
    lost = seqs(sql)[-1]
    sql.run(f"SET LOCAL audit.allow_drop = on; DROP TABLE {segment(1)}")
    assert prune(sql) == 2
    assert_located(verify(sql), lost)


def test_only_a_prune_entry_accounts_for_a_loss(db, sql):
    close_segment(sql, WRITE)
    through, lost = SEGMENT_WIDTH - 1, seqs(sql)
    sql.run(f"SET LOCAL audit.allow_drop = on; DROP TABLE {segment(0)}")
    sql.run(f"""SELECT audit.record_event('prune', new_values => '{{"through_seq": {through}}}')""")
    unguarded(db).run("INSERT INTO audit.spine_prunes VALUES (%s, now())", through)
    assert_located(verify(sql), *lost)


def test_a_change_to_what_remains_is_still_caught(db, sql):
    close_segment(sql, WRITE)
    prune(sql)
    sql.run(WRITE)
    kept = sealed(sql)
    unguarded(db).run(f"UPDATE {segment(1)} SET actor = 'x' WHERE op = 'UPDATE'")
    assert_located(verify(sql, kept), *seqs(sql, "op = 'UPDATE'"))
