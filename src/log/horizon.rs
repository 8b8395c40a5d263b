//! Which entries are settled: durable, and with no lower `seq` still to come.
//!
//! A writer marks its transaction's first number before it moves the sequence on. A reader looks at the
//! sequence, then at the marks, and only then takes its snapshot. A writer whose mark it missed
//! either has ended, or has yet to draw.

use super::stored::Stored;
use super::{numbers, segments};
use crate::pg::advisory;
use crate::pg::prelude::*;

/// Visits the settled entries past `after`, by `seq`.
pub fn read_settled(after: i64, limit: Option<i64>, mut visit: impl FnMut(Stored)) {
    const SETTLED: &str =
        "SELECT * FROM audit.audit_log WHERE seq > $1 AND seq < $2 ORDER BY seq LIMIT $3";
    let horizon = here();
    let parameters =
        [Field::Int(after), Field::Int(horizon), Field::Int(limit.unwrap_or(i64::MAX))];
    Snapshot::latest().activate(|| spi::read(SETTLED, &parameters, |row| visit(Stored(row))));
}

/// `lowest_unsettled`, also on a standby.
pub fn here() -> i64 {
    if transaction::is_on_standby() { end_of_seals() } else { lowest_unsettled() }
}

/// The lowest `seq` that may not be settled.
pub fn lowest_unsettled() -> i64 {
    let next = numbers::next();
    let horizon = advisory::lowest_mark().map_or(next, |mark| mark.min(next));
    // A crash would otherwise lose asynchronous commits, and hand out their numbers again.
    transaction::flush_wal();
    horizon
}

/// A standby sees no marks, but whatever the primary has sealed was settled.
fn end_of_seals() -> i64 {
    const LAST: &str = "SELECT coalesce(max(last_seq), 0) + 1 FROM audit.spine_seals";
    roles::as_superuser(|| spi::number(LAST, &[])).unwrap_or(0)
}

pub fn feed(mut rows: Rows, after: Option<i64>, limit: Option<i64>) {
    transaction::require_read_committed("audit.feed()");
    if limit.is_some_and(|limit| limit < 0) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "max_entries must not be negative")
            .hint("Pass NULL for no limit.")
            .raise();
    }
    let pruned = segments::pruned_through();
    if after.is_some_and(|after| (1..pruned).contains(&after)) {
        segments::mention_pruning(pruned);
    }
    read_settled(after.unwrap_or(0), limit, |entry| rows.push(entry.fields()));
}
