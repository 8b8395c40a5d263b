//! Shows other sessions the lowest number that this transaction has drawn.

use crate::pg::advisory;
use crate::pg::transaction::{self, Ending};
use std::cell::Cell;

thread_local! {
    /// The savepoint under which this transaction placed its mark.
    static MARKED_IN: Cell<Option<u32>> = const { Cell::new(None) };
}

/// Called before the sequence moves past `number`.
#[inline]
pub(super) fn hold_back(number: i64) {
    if MARKED_IN.get().is_none() {
        advisory::place_mark(number);
        MARKED_IN.set(Some(transaction::savepoint_id()));
    }
}

pub fn transaction_ended(ending: Ending) {
    MARKED_IN.set(MARKED_IN.get().filter(|marked| ending.spares(*marked)));
}
