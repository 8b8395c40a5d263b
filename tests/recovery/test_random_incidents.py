"""Good and bad writers take turns, and the bad one is reverted.

A seed always gives the same incident. Run with RECOVERY_SEEDS=first-last for others; a failure
prints the statements.
"""

import os
import random
import re
from collections import Counter

import pytest

from past.helpers import log_size, printed, reconcile
from recovery.helpers import last, revert, skipped
from recovery.incident import PARENTS, Incident, read
from support import refused

pytestmark = pytest.mark.extension_only("reverting")

SEEDS = [1, 2]
LARGE_SEEDS = [1]
if span := os.environ.get("RECOVERY_SEEDS"):
    first, final = map(int, span.split("-"))
    SEEDS = LARGE_SEEDS = range(first, final + 1)

CHUNK = 1000  # The row changes that a revert takes at once.

each_tangle = pytest.mark.parametrize("is_tangled", [False, True], ids=["apart", "tangled"])
each_schema = pytest.mark.parametrize("has_counter", [False, True], ids=["plain", "counter"])


@each_tangle
@each_schema
@pytest.mark.parametrize("seed", SEEDS)
def test_a_small_incident(app, seed, is_tangled, has_counter):
    rng = random.Random(f"{seed} {is_tangled} {has_counter}")
    incident = Incident(app, rng, size=8, is_tangled=is_tangled, has_counter=has_counter)
    for _ in range(rng.choice([4, 12, 30])):
        incident.transaction("bad", 3)
        incident.transaction(rng.choice(["good", "good", "bad"]), 3)
    check(app, incident, has_counter)


@each_tangle
@each_schema
@pytest.mark.parametrize("seed", LARGE_SEEDS)
def test_a_large_incident(app, seed, is_tangled, has_counter):
    rng = random.Random(f"large {seed} {is_tangled} {has_counter}")
    incident = Incident(app, rng, size=250, is_tangled=is_tangled, has_counter=has_counter)
    for turn in range(12):
        if turn == 6:
            incident.sweep(CHUNK * 4 // 5)
        incident.transaction("bad", 90)
        incident.transaction("good", 4 if is_tangled else 40)
    sizes = app.column("SELECT inserts + updates + deletes FROM audit.transactions(actor => 'bad')")
    assert max(sizes) > CHUNK and sum(sizes) > 2 * CHUNK
    check(app, incident, has_counter)


def check(app, incident, has_counter):
    assert differences(read(app), incident.rows) == {}, "the model is wrong"
    before, counters = everything(app), order_counts(app)
    bad_entries = [seq for (seq,) in app.writes("seq", "actor = 'bad'")]

    relative = counter_in(app, "actor = 'bad'")
    planned = revert(app, actor="bad", relative=relative, dry_run=True)
    assert sorted(row.seq for row in planned) == bad_entries
    assert all((row.undo is None) != (row.conflict is None) for row in planned)
    conflicts = {(table, int(id)) for table, id in skipped(planned)}
    if not incident.is_tangled:
        assert [row for row in planned if row.conflict] == []
    if conflicts:
        with refused("55000"):
            revert(app, actor="bad", relative=relative)
    assert everything(app) == before

    done = revert(app, actor="bad", relative=relative, skip_conflicts=bool(conflicts))
    assert without_times(done) == without_times(planned)
    after = read(app)
    # A record is left alone, or is as if the bad writer had never written.
    expected = {record: row for record, row in incident.good.items() if record not in conflicts}
    expected |= {record: row for record, row in incident.rows.items() if record in conflicts}
    assert differences(after, expected) == {}
    assert lost_writes(incident, after) == []
    if has_counter:
        assert miscounted(app, incident, after, conflicts) == {}
    assert [row for table in PARENTS for row in reconcile(app, table)] == []

    if any(row.undo for row in done):
        tx = last(app, "tx")
        revert(app, txs=[tx], relative=counter_in(app, f"tx = {tx}"))
        assert differences(read(app), incident.rows) == {}
        assert differences(order_counts(app), counters) == {}


def counter_in(app, entries):
    """For `relative`, which may name only columns of the tables that are reverted."""
    return ["order_count"] if ("public.accounts",) in app.writes("table_name", entries) else []


def everything(app):
    return log_size(app), [printed(app, table) for table in PARENTS]


def order_counts(app):
    return dict(app.rows("SELECT id, order_count FROM accounts"))


def differences(found, expected):
    pairs = {key: (found.get(key), expected.get(key)) for key in found.keys() | expected.keys()}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def without_times(listed):
    def timeless(undo):
        return undo and re.sub(r"'\d{4}-\d\d-\d\d [^']*'", "now", undo)

    return [row._replace(undo=timeless(row.undo)) for row in listed]


def lost_writes(incident, after):
    """Where the good writer had the last word, and it does not stand."""

    def said(rows, record, field):
        return rows.get(record, {}).get(field) if field else record in rows

    return [
        (record, field)
        for (record, field), actor in incident.last_writer.items()
        if actor == "good" and said(after, record, field) != said(incident.rows, record, field)
    ]


def miscounted(app, incident, after, conflicts):
    """Counters that are not their accounts' numbers of orders, unless one of those was skipped."""
    counted = Counter(row["parent"] for (table, _), row in after.items() if table == "orders")
    orders = [record for record in conflicts if record[0] == "orders"]
    excused = {id for order in orders for _, id in incident.owners[order]}
    return {
        id: (count, counted[id])
        for id, count in order_counts(app).items()
        if count != counted[id] and id not in excused
    }
