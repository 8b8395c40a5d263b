//! Hands out each `seq`, together with the segment that takes it.

use super::segments::{self, Segment, WIDTH};
use super::{guard, marks};
use crate::pg::advisory;
use crate::pg::invalidation::Watch;
use crate::pg::prelude::*;
use crate::pg::sequence::{Position, Sequence};
use std::cell::Cell;
use std::ops::Range;

/// What a writer knows between two draws.
struct Known {
    sequence: Oid,
    log: Oid,
    segments: Vec<Segment>,
    /// No lower number may be drawn.
    floor: i64,
    /// Where the sequence stood when this session last saw it.
    seen: Position,
    watch: Watch,
}

pub struct Drawn {
    pub seqs: Range<i64>,
    /// Locked for writing.
    pub segment: Oid,
    pub log: Oid,
}

thread_local! {
    /// Taken out while in use, so that no error or nested write finds it half changed.
    static KNOWN: Cell<Option<Box<Known>>> = const { Cell::new(None) };
    /// The transaction that drew last, and the end of its numbers.
    static LAST_DRAW: Cell<(u64, i64)> = const { Cell::new((0, 0)) };
}

pub fn sequence() -> Oid {
    extension::relation("audit_log_seq")
}

fn lock_sequence(lock: Lock) -> Sequence {
    loop {
        if let Some(sequence) = Sequence::lock(sequence(), lock) {
            return sequence;
        }
    }
}

fn is_unused(position: Position) -> bool {
    position.next == 1
}

/// Whether it looks as writers leave it.
fn is_writers(position: Position) -> bool {
    !position.is_called && !is_unused(position)
}

/// Draws `count` numbers in a row.
pub fn draw(count: i64) -> Drawn {
    let mut known = KNOWN.take().unwrap_or_else(Known::load);
    loop {
        let Some(drawn) = known.draw(count, |_, _| true) else {
            known = Known::load();
            continue;
        };
        if Lock::RowExclusive.keep_if_free(drawn.segment) && !known.watch.is_stale() {
            KNOWN.set(Some(known));
            return drawn;
        }
        known = Known::load();
        if !known.segments.iter().any(|segment| segment.oid == drawn.segment) {
            continue;
        } else if Lock::RowExclusive.keep_if_free(drawn.segment) {
            KNOWN.set(Some(known));
            return drawn;
        }
        // It may have been closed just now, and then nobody has to wait for the work on it.
        if known.floor / WIDTH == drawn.seqs.start / WIDTH {
            Lock::RowExclusive.take(drawn.segment);
        }
    }
}

/// As `draw`, if that needs no waiting and no statement, and the segment and numbers are wanted.
pub fn draw_at_once(count: i64, is_wanted: impl Fn(Oid, &Range<i64>) -> bool) -> Option<Drawn> {
    let mut known = KNOWN.take()?;
    let drawn = known.draw(count, is_wanted);
    let drawn = drawn
        .filter(|drawn| Lock::RowExclusive.keep_if_free(drawn.segment) && !known.watch.is_stale());
    KNOWN.set(Some(known));
    drawn
}

impl Known {
    #[cold]
    fn load() -> Box<Self> {
        loop {
            let mut watch = Watch::default();
            let (sequence, log) = (sequence(), extension::log());
            [sequence, log].into_iter().for_each(|oid| watch.add_relation(oid));
            let seen = lock_sequence(Lock::RowExclusive).position();
            let segments = segments::all();
            let floor = above_unstored(seen, lowest_free(seen, &segments))
                .max(segments::start_of_current());
            if is_unused(seen) {
                if !segments.is_empty() {
                    const RESTART: &str =
                        "INSERT INTO audit.spine_restarts SELECT at FROM audit.spine_beginning";
                    guard::bypassed(|| spi::run(RESTART));
                }
                // From now on, segments do not look restored.
                skip_to(floor.max(2));
            } else if segments.last().is_some_and(|last| floor < last.end()) {
                return Box::new(Self { sequence, log, segments, floor, seen, watch });
            } else {
                segments::create(&[floor / WIDTH, floor / WIDTH + 1]);
            }
        }
    }

    /// `None` also if what is known may no longer hold.
    fn draw(&mut self, count: i64, is_wanted: impl Fn(Oid, &Range<i64>) -> bool) -> Option<Drawn> {
        let sequence = Sequence::lock(self.sequence, Lock::RowExclusive)?;
        let position = sequence.position();
        // Someone else's `setval` may have put it behind the entries that are stored.
        let was_set =
            position != self.seen && (position.is_called || position.next < self.seen.next);
        if was_set || self.watch.is_stale() {
            return None;
        }
        let next = position.next.max(self.floor);
        let index =
            self.segments.partition_point(|segment| segment.end() < next.saturating_add(count));
        let Some(&segment) = self.segments.get(index) else {
            sequence.move_to(next.max(self.segments.last()?.end()));
            return None;
        };
        let first = next.max(segment.start());
        let seqs = Some(first..first + count).filter(|seqs| is_wanted(segment.oid, seqs))?;
        marks::hold_back(first);
        sequence.move_to(seqs.end);
        LAST_DRAW.set((transaction::id(), seqs.end));
        self.seen = Position { next: seqs.end, is_called: false };
        Some(Drawn { seqs, segment: segment.oid, log: self.log })
    }
}

/// It trusts the sequence only as far as the log agrees, since a restore can leave it anywhere.
fn lowest_free(position: Position, segments: &[Segment]) -> i64 {
    let is_own = is_writers(position);
    let highest_key = |segment: &Segment| {
        // Work on a segment holds nobody up while only writers have moved the sequence.
        let open = if is_own { Relation::open_if_free } else { Relation::try_open };
        open(segment.oid, Lock::BriefAccessShare)?.highest_key(!is_own)
    };
    let mut not_closed = segments.iter().rev().take_while(|segment| position.next < segment.end());
    let stored = not_closed.find_map(highest_key).unwrap_or(0);
    // Segments but no numbers: a restored schema. The spare keeps clear of data to come.
    let restart = segments.last().filter(|_| is_unused(position)).map_or(0, |spare| spare.start());
    position.next.max(stored + 1).max(restart)
}

/// After someone else's `setval`, no segment shows the numbers that waiting batches have.
fn above_unstored(position: Position, free: i64) -> i64 {
    /// More than all sessions together have drawn since the last entry was stored.
    const MOST_UNSTORED: i64 = 100_000;
    let (xid, own_end) = LAST_DRAW.get();
    let free = if xid == transaction::id() { free.max(own_end) } else { free };
    if !is_writers(position) && advisory::has_foreign_marks() { free + MOST_UNSTORED } else { free }
}

/// The lowest number that a writer can still draw.
pub fn next() -> i64 {
    let position = lock_sequence(Lock::AccessShare).position();
    lowest_free(position, &segments::all())
}

/// Whether no number has been drawn in this database.
pub fn are_unused() -> bool {
    is_unused(lock_sequence(Lock::AccessShare).position())
}

/// Makes sure that the sequence is in a segment, and ahead of every entry.
pub fn prepare() {
    skip_to(Known::load().floor);
}

/// Writers see the move at once, and no rollback undoes it.
pub fn skip_to(next: i64) {
    let sequence = lock_sequence(Lock::RowExclusive);
    if sequence.position().next < next {
        sequence.move_to(next);
    }
}
