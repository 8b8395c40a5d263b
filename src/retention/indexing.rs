//! Gives closed segments the indexes that would slow writers down.

use super::upgrade;
use crate::config::own_ddl;
use crate::log::segments::Segment;
use crate::log::{numbers, rotation};
use crate::pg::advisory;
use crate::pg::prelude::*;
use std::time::Duration;

/// Each index is a lock until the transaction ends, and the server has room for only so many.
const MOST_AT_ONCE: usize = 200;
const WAITING_JOB: i64 = 0;

/// Newest first.
fn waiting() -> Vec<Segment> {
    if upgrade::is_pending() {
        return Vec::new();
    }
    rotation::complete();
    let (next, mut segments) = (numbers::next(), rotation::in_use());
    segments.retain(|&segment| segment.end() <= next && is_waiting(segment));
    segments.reverse();
    segments
}

fn is_waiting(segment: Segment) -> bool {
    segment.index("table").is_none() && relation::summary(segment.oid).is_some()
}

/// About ten times what it takes on an idle server.
fn time_to_allow(segment: Segment) -> Duration {
    let pages =
        Relation::try_open(segment.oid, Lock::BriefAccessShare).map_or(0, |table| table.pages());
    Duration::from_millis(1000 + u64::from(pages))
}

/// The segment is locked. Someone else may have had it first.
fn index(segment: Segment) {
    if is_waiting(segment) {
        own_ddl::run(&format!(
            "SELECT audit.spine_index_for_readers({}::regclass)",
            segment.oid.to_u32()
        ));
    }
}

/// Leaves out those that a transaction is still writing to.
pub fn index_free_segments() {
    for (place, segment) in waiting().into_iter().take(MOST_AT_ONCE).enumerate() {
        // A timeout would undo this run's sealing too, and every later one's.
        if settings::statement_time_left().is_some_and(|left| left < time_to_allow(segment)) {
            rotation::launch_worker();
            return;
        }
        // The newest may have been closed a moment ago.
        let take = if place == 0 { Lock::take_if_free_soon } else { Lock::take_if_free };
        if take(Lock::ShareRowExclusive, &[segment.oid]) {
            index(segment);
        }
    }
}

/// Waits for its last writers, unless another worker is at it. Tells whether there was one to do.
pub fn index_next_segment() -> bool {
    let next = waiting().into_iter().next().filter(|_| advisory::try_lock_job(WAITING_JOB));
    next.inspect(|&segment| {
        Lock::ShareRowExclusive.take(segment.oid);
        index(segment);
    })
    .is_some()
}
