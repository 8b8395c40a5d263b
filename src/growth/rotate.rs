//! `audit.rotate`: moves the sequence into the next segment's range. No writer is locked out; each
//! finds its way there with the next number that it draws.

use crate::access;
use crate::log::segments::{self, WIDTH};
use crate::pg::call::Call;
use crate::pg::relation::{Lock, Relation};
use crate::pg::sequence;
use crate::pg::transaction::{self, Ending};
use std::cell::Cell;

thread_local! {
    /// A move that waits for the commit: its first `seq`, and the savepoint that asked for it.
    static POSTPONED: Cell<Option<(i64, u32)>> = const { Cell::new(None) };
}

pub fn rotate(_: &Call) {
    access::begin_administration("audit.rotate()");
    start_segment();
}

pub fn start_segment() {
    Lock::Maintenance.take(crate::log::table());
    transaction::id();
    let current = loop {
        if let Some(target) = segments::target() {
            // After a restore, this is what brings the sequence up to the log.
            break sequence::draw(target.sequence, target.floor, true).unwrap_or(target.floor)
                / WIDTH;
        }
    };
    let next = POSTPONED.get().map_or(current, |(start, _)| current.max(start / WIDTH)) + 1;
    segments::create(&[next, next + 1]);
    let Some(segment) = segments::all().into_iter().find(|segment| segment.number >= next) else {
        return;
    };
    // A sequence's move is seen at once and never rolled back, so writers would wait for a
    // segment that is not committed yet.
    if Relation::open(segment.oid, Lock::Brief).is_new() {
        POSTPONED.set(Some((segment.start(), transaction::savepoint_id())));
    } else {
        sequence::draw(segments::sequence(), segment.start(), true);
    }
}

pub fn before_commit() {
    if let Some((start, _)) = POSTPONED.take() {
        sequence::draw(segments::sequence(), start, true);
    }
}

pub fn transaction_ended(ending: Ending) {
    POSTPONED.set(POSTPONED.get().filter(|(_, savepoint)| ending.spares(*savepoint)));
}
