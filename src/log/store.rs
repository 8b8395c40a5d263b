//! Gives entries their numbers, and puts them into their segment.

use super::numbers::{self, Drawn};
use super::rotation;
use super::stored::COLUMN_TYPES;
use crate::pg::appender::{Appender, Tuples};
use crate::pg::prelude::*;
use ledger::columns::{SEQ, TX};
use std::cell::Cell;
use std::ops::Range;

/// The transaction that wrote last.
#[derive(Clone, Copy)]
struct Transaction {
    xid: u64,
    first_seq: Option<i64>,
    highest_step: i64,
}

thread_local! {
    static TRANSACTION: Cell<Option<Transaction>> = const { Cell::new(None) };
    /// Taken out while in use, so that no error or nested write finds it half changed.
    static APPENDER: Cell<Option<Appender>> = const { Cell::new(None) };
}

fn current() -> Transaction {
    let xid = transaction::id();
    let known = TRANSACTION.get().filter(|transaction| transaction.xid == xid);
    known.unwrap_or(Transaction { xid, first_seq: None, highest_step: 0 })
}

/// The `tx` of this transaction's entries.
pub(super) fn first_seq() -> Option<i64> {
    current().first_seq
}

/// `step`, or a later one if that is needed to come after all entries of this transaction.
pub fn next_step(step: i64) -> i64 {
    current().highest_step.max(step)
}

#[inline]
pub(super) fn note_step(step: i64) {
    let mut transaction = current();
    transaction.highest_step = transaction.highest_step.max(step);

    TRANSACTION.set(Some(transaction));
}

/// Tuples that have their numbers in one segment, which is locked.
#[derive(Clone)]
pub(super) struct Run {
    pub rows: Range<usize>,
    pub segment: Oid,
    log: Oid,
}

impl Run {
    pub fn is_read_through(&self, relation: Oid) -> bool {
        relation == self.segment || relation == self.log
    }
}

/// Gives the last `seq` too.
pub(super) fn number(tuples: &mut Tuples, rows: Range<usize>) -> (Run, i64) {
    let drawn = Snapshot::ensure_active(|| numbers::draw(rows.len() as i64));
    let last = drawn.seqs.end - 1;
    rotation::note_drawn(&drawn.seqs);
    (fill_in(tuples, rows, drawn), last)
}

/// As `number`, but only where that runs no statement, and where nothing but a failing disk could
/// keep the tuples from being stored later.
pub(super) fn number_if_plain(tuples: &mut Tuples, rows: Range<usize>) -> Option<Run> {
    let appender = APPENDER.take()?;
    let is_plain =
        |segment, seqs: &_| appender.cannot_refuse(segment) && !rotation::is_time_to_look(seqs);
    let drawn = numbers::draw_at_once(rows.len() as i64, is_plain);
    APPENDER.set(Some(appender));
    Some(fill_in(tuples, rows, drawn?))
}

fn fill_in(tuples: &mut Tuples, rows: Range<usize>, Drawn { seqs, segment, log }: Drawn) -> Run {
    let mut transaction = current();
    let tx = *transaction.first_seq.get_or_insert(seqs.start);
    TRANSACTION.set(Some(transaction));
    let mut numbered = tuples.slice(rows.clone());
    numbered.set_ints(SEQ, |row| seqs.start + row as i64);
    numbered.set_ints(TX, |_| tx);
    Run { rows, segment, log }
}

pub(super) fn insert(tuples: &mut Tuples, run: &Run, command: u32) {
    let segment = Relation::open(run.segment, Lock::RowExclusive);
    let known = APPENDER.take().filter(|appender| appender.fits(run.segment));
    let appender = known.unwrap_or_else(|| appender_for(&segment));
    Snapshot::ensure_active(|| appender.insert(&segment, tuples.slice(run.rows.clone()), command));
    APPENDER.set(Some(appender));
}

#[cold]
fn appender_for(segment: &Relation) -> Appender {
    Appender::new(segment, &COLUMN_TYPES).unwrap_or_else(|| {
        let name = relation::name(segment.oid()).unwrap_or_default();
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "audit.{name} does not have the log's columns"
        )
        .hint("The log's columns and storage must stay as the extension made them.")
        .raise()
    })
}
