//! When transactions committed.
//!
//! Most do so right after their last entry, whose time then stands for the commit. Only the others
//! get a row in `audit.spine_commits`.

use super::{clock, guard, store};
use crate::pg::appender::{Appender, Tuples};
use crate::pg::prelude::*;
use crate::pg::transaction::Ending;
use crate::pg::types::{INT8OID, TIMESTAMPTZOID, XID8OID};
use std::cell::Cell;

/// In microseconds. Half of what the manual promises: the rest is for flushing the WAL.
const TOLERANCE: i64 = 5000;
const TABLE: &str = "spine_commits";
const COLUMN_TYPES: [Oid; 5] = [INT8OID, TIMESTAMPTZOID, TIMESTAMPTZOID, TIMESTAMPTZOID, XID8OID];

thread_local! {
    /// The times of this transaction's first and last entries.
    static WRITTEN: Cell<Option<(i64, i64)>> = const { Cell::new(None) };
    static APPENDER: Cell<Option<Appender>> = const { Cell::new(None) };
}

#[inline]
pub(super) fn note_entry(at: i64) {
    WRITTEN.set(Some((WRITTEN.get().map_or(at, |(first, _)| first), at)));
}

pub fn transaction_ended(ending: Ending) {
    // The last entry may have gone with the savepoint.
    let is_savepoint = matches!(ending, Ending::Rollback(1..));
    WRITTEN.set(WRITTEN.get().filter(|_| is_savepoint).map(|(first, _)| (first, first)));
}

/// Once all entries are stored.
pub fn record(is_prepare: bool) {
    let Some((_, written)) = WRITTEN.take() else { return };
    let (now, is_tracked) =
        (clock::now(), is_prepare && settings::is(c"track_commit_timestamp", b"on"));
    if now - written <= TOLERANCE && !is_tracked {
        return;
    }
    let Some((oid, tx)) = table().zip(store::first_seq()) else { return };
    let (table, now) = (Relation::open(oid, Lock::RowExclusive), clock::stamp());
    let appender = APPENDER
        .take()
        .filter(|known| known.fits(oid))
        .or_else(|| Appender::new(&table, &COLUMN_TYPES));
    let appender = appender.unwrap_or_else(|| {
        report!(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "audit.{TABLE} has been altered")
            .hint("Its columns must stay as the extension made them.")
            .raise()
    });
    let [at, prepared, xid] = match is_tracked {
        true => [Field::Timestamp(i64::MAX), Field::Timestamp(now), Field::Xid(transaction::id())],
        false => [Field::Timestamp(now), Field::Null, Field::Null],
    };
    let mut tuples = Tuples::new(&COLUMN_TYPES, 0);
    assert!(tuples.push(&[Field::Int(tx), Field::Timestamp(written), at, prepared, xid]));
    Snapshot::ensure_active(|| {
        appender.insert(&table, tuples.slice(0..1), transaction::writing_command())
    });
    APPENDER.set(Some(appender));
}

/// A database that has not been updated from 0.1.0 has none.
fn table() -> Option<Oid> {
    relation::find(extension::SCHEMA, TABLE)
}

fn ask<T: Default>(query: impl FnOnce() -> T) -> T {
    table().map(|_| roles::as_superuser(|| spi::by_brin(query))).unwrap_or_default()
}

/// The transactions that had not committed at the moment, though their entries may say so.
pub fn in_flight(moment: i64) -> Vec<i64> {
    const OPEN: &str = "SELECT tx FROM audit.spine_commits c
        WHERE written <= $1 AND at > $1 AND audit.spine_committed(c, xmin) > $1";
    ask(|| spi::collect(OPEN, &[Field::Timestamp(moment)], |row| row.at(0).int()))
}

/// The last commit among these transactions, unless their entries give it.
pub fn last_among(first_tx: i64, last_tx: i64) -> Option<i64> {
    const LAST: &str = "SELECT max(audit.spine_committed(c, xmin)) FROM audit.spine_commits c WHERE tx BETWEEN $1 AND $2";
    ask(|| spi::number(LAST, &[Field::Int(first_tx), Field::Int(last_tx)]))
}

/// The server forgets its own commit times, and no dump has them.
pub fn copy_tracked() {
    const COPY: &str = "UPDATE audit.spine_commits c SET (at, prepared, xid) = (audit.spine_committed(c, xmin), NULL, NULL)
        WHERE at = 'infinity'";
    ask(|| guard::bypassed(|| spi::write(COPY, &[])));
}

pub fn forget_through(tx: i64) {
    const FORGET: &str = "DELETE FROM audit.spine_commits WHERE tx <= $1";
    ask(|| guard::bypassed(|| spi::write(FORGET, &[Field::Int(tx)])));
}
