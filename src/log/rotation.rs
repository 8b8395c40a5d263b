//! Closing the current segment. No writer is locked out; each finds its way to the next segment
//! with the next number that it draws.

use super::numbers;
use super::segments::{self, Segment, WIDTH};
use crate::pg::prelude::*;
use crate::pg::worker;
use std::ops::Range;

/// A search by actor, tenant, request or table reads the current segment through, so it is closed
/// at this many entries.
const LEAST_FULL: i64 = 500_000;
/// Or, if that is more, at the log's size divided by this. Each segment costs every search a few
/// locks and probes, so their number must grow only slowly.
const SHARE_OF_LOG: i64 = 40;
/// How many entries pass between two looks at a segment that may be full.
const LOOK_EVERY: i64 = 250_000;

/// The segments up to the one being written to. The spares after it hold nothing.
pub fn in_use() -> Vec<Segment> {
    let next = numbers::next().max(segments::start_of_current());
    let mut all = segments::all();
    all.truncate(all.partition_point(|segment| segment.end() <= next) + 1);
    all
}

pub fn rotate() {
    start_after(0);
}

/// Starts a new segment, whose number is above the current one's and above `number`.
pub fn start_after(number: i64) {
    Lock::ShareUpdateExclusive.take(extension::log());
    numbers::prepare();
    // This transaction may have rotated already.
    let promised = segments::all().iter().rev().nth(1).map_or(0, |segment| segment.number);
    let next = (numbers::next() / WIDTH).max(promised).max(number) + 1;
    segments::create(&[next, next + 1]);
    // Writers would wait for a segment that is not committed. They go there once it is.
    if segments::committed().iter().any(|segment| segment.number == next) {
        numbers::skip_to(next * WIDTH);
    }
}

/// Moves the sequence for a rotation that took effect with its commit, as the next writer would.
pub fn complete() {
    if !numbers::are_unused() {
        numbers::skip_to(segments::start_of_current());
    }
}

/// Keeps an empty segment ahead of the current one, so that no writer has to make it. Whoever has
/// the log's lock is doing that already.
pub fn keep_spare() {
    let spare = numbers::next() / WIDTH + 1;
    let is_missing = segments::all().last().is_some_and(|last| last.number < spare);
    if is_missing
        && !numbers::are_unused()
        && Lock::ShareUpdateExclusive.take_if_free(&[extension::log()])
    {
        segments::create(&[spare]);
    }
}

fn is_full() -> bool {
    let entries = numbers::next().max(segments::start_of_current()) % WIDTH;
    let rows = |segment: Segment| relation::summary(segment.oid).map_or(0, |summary| summary.rows);
    entries >= LEAST_FULL
        && entries >= segments::all().into_iter().map(rows).sum::<i64>() / SHARE_OF_LOG
}

/// Leaves it to whoever is working on the log's segments already.
pub fn rotate_if_full() {
    if is_full() && Lock::ShareUpdateExclusive.take_if_free(&[extension::log()]) && is_full() {
        rotate();
    }
}

#[inline]
pub(super) fn is_time_to_look(seqs: &Range<i64>) -> bool {
    seqs.start / LOOK_EVERY < seqs.end / LOOK_EVERY && seqs.end % WIDTH >= LEAST_FULL
}

/// Keeps the current segment bounded where nothing is scheduled.
#[inline]
pub(super) fn note_drawn(seqs: &Range<i64>) {
    if is_time_to_look(seqs) {
        Snapshot::ensure_active(look_at_segment);
    }
}

/// Starts the one that closes a full segment and indexes closed ones, if the server has room.
pub fn launch_worker() -> bool {
    let name = "audit_spine rotation";
    worker::launch(worker::builder(name, name, "spine_rotation_worker"))
}

#[cold]
fn look_at_segment() {
    if !is_full() || launch_worker() {
        return;
    }
    // With no room for a worker the writer does it, and its write must not fail over that.
    match transaction::attempt(true, rotate_if_full) {
        Err(failure) if failure.is(error::ERRCODE_OPERATOR_INTERVENTION) => failure.raise(),
        Err(_) => report!("the log's current segment is full, and could not be closed")
            .hint("Call audit.maintain().")
            .warn(),
        Ok(()) => {}
    }
}
