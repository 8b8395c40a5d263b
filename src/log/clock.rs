//! The time of entries: the wall clock, except that it never goes back.
//!
//! The latest time is shared in memory. For restarts and failovers, the sequence `audit.spine_clock`
//! holds a bound a little ahead of it, which is in the WAL before any entry that relies on it.

use crate::pg::prelude::*;
use crate::pg::sequence::Sequence;
use crate::pg::settings::TextSetting;
use crate::pg::shared;
use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// In microseconds. After a failover, the clock can be this far ahead.
const LEASE: i64 = 10_000;
/// How far `audit.after` may lie in the future.
const MOST_SKEW: i64 = 1_000_000;

pub static AFTER: TextSetting = TextSetting::new(
    c"audit.after",
    c"A time from another server's audit.clock(), which this transaction's entries must follow.",
);

thread_local! {
    /// This database's stored bound, as last seen.
    static BOUND: Cell<i64> = const { Cell::new(i64::MIN) };
    static PASSED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// As far as this run of the server knows.
#[inline]
pub fn now() -> i64 {
    session::clock().max(shared::get().clock.load(Relaxed))
}

#[inline]
fn advance(to: i64) -> i64 {
    shared::get().clock.fetch_max(to, Relaxed).max(to)
}

/// The time for an entry.
#[inline]
pub(super) fn tick() -> i64 {
    pass_after();
    stamp()
}

/// A time that is stored, and that the clock never goes back behind.
#[inline]
pub(super) fn stamp() -> i64 {
    loop {
        let at = advance(session::clock());
        if at <= BOUND.get() {
            return at;
        }
        renew_bound(true);
    }
}

/// `audit.clock()`: no entry so far is later, and every entry to come is.
pub fn read() -> i64 {
    pass_after();
    renew_bound(!transaction::is_read_only());
    let at = advance(session::clock());
    advance(at + 1);
    at
}

#[cold]
fn renew_bound(extends: bool) {
    let found = relation::find(extension::SCHEMA, "spine_clock");
    // A database that has not been updated from 0.1.0 has none.
    let Some(sequence) = found.and_then(|oid| Sequence::lock(oid, Lock::AccessShare)) else {
        return BOUND.set(now() + LEASE);
    };
    let (mut stored, highest) = (sequence.position().next, &shared::get().bound);
    if stored > highest.load(Relaxed) {
        // It is from before a restart, or from the server that this one follows.
        advance(stored);
    }
    if extends && stored < now() {
        stored = now() + LEASE;
        highest.fetch_max(stored, Relaxed);
        sequence.move_to(stored);
    }
    if extends {
        BOUND.set(stored);
    }
}

/// Waits for the wall clock. Setting the clock ahead would put everyone's entries into the future.
#[inline]
fn pass_after() {
    let mut given = PASSED.take();
    let comment = super::comment::current();
    let commented = comment.as_deref().and_then(|[.., after]| after.as_deref());
    if AFTER.refresh(&mut given, commented) && !given.is_empty() {
        wait_for(&given);
    }
    PASSED.set(given);
}

#[cold]
fn wait_for(given: &[u8]) {
    let refuse = |problem: &str, hint: &str| -> ! {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "audit.after {problem}").hint(hint).raise()
    };
    let Some(after) = input::try_timestamp(given) else {
        refuse("is not a timestamp", "Set it to a result of audit.clock(), or to the empty string.")
    };
    renew_bound(false);
    let ahead = after.saturating_sub(now());
    if ahead > MOST_SKEW {
        refuse(
            "is more than 1 second ahead of this server's clock",
            "Keep the servers' clocks in step, for instance with NTP.",
        );
    } else if ahead >= 0 {
        session::sleep(Duration::from_micros(ahead as u64));
    }
    advance(after + 1);
}
