//! Holds entries back for a moment, to store many at once.
//!
//! A batch lives inside one call, under one savepoint, and is open only while no user's code runs.
//! An error takes it away along with its changes.

use super::stored::COLUMN_TYPES;
use crate::pg::appender::{Appender, Tuples};
use crate::pg::field::Field;
use crate::pg::transaction;
use ledger::columns::COUNT;
use std::cell::Cell;
use std::rc::Rc;

const ROOM: usize = 120 << 10;

struct Batch {
    tuples: Tuples,
    appender: Option<Rc<Appender>>,
}

thread_local! {
    /// The savepoint of the open batch.
    static OPEN_IN: Cell<Option<u32>> = const { Cell::new(None) };
    /// Taken out while in use.
    static BATCH: Cell<Option<Box<Batch>>> = const { Cell::new(None) };
}

/// All entries that `body` appends are stored by the time this returns.
pub fn together(body: &mut dyn FnMut()) {
    let mut held = Held::default();
    held.during(body);
    held.store();
}

/// A batch that is set aside between its entries, for those that nobody waits to see.
#[derive(Default)]
pub struct Held(Option<Box<Batch>>);

impl Held {
    /// Takes the entries that `body` appends. Always called under the same savepoint.
    pub fn during<T>(&mut self, body: impl FnOnce() -> T) -> T {
        struct Closing;
        impl Drop for Closing {
            fn drop(&mut self) {
                OPEN_IN.set(None);
                BATCH.set(None);
            }
        }
        if OPEN_IN.get().is_some() {
            return body();
        }
        let (_closing, tuples) = (Closing, Tuples::new(&COLUMN_TYPES, ROOM));
        OPEN_IN.set(Some(transaction::savepoint_id()));
        BATCH.set(self.0.take().or_else(|| Some(Box::new(Batch { tuples, appender: None }))));
        let result = body();
        self.0 = Some(BATCH.take().expect("only an error loses the batch"));
        result
    }

    pub fn store(self) {
        self.0.into_iter().for_each(|mut batch| batch.flush());
    }
}

/// Stores what has been held back so far.
pub(super) fn flush() {
    if let Some(mut batch) = take_open() {
        batch.flush();
        BATCH.set(Some(batch));
    }
}

#[inline]
fn take_open() -> Option<Box<Batch>> {
    OPEN_IN.get().filter(|&open| open == transaction::savepoint_id()).and_then(|_| BATCH.take())
}

/// `appender` is locked.
#[inline]
pub(super) fn store(appender: &Rc<Appender>, fields: &[Field; COUNT]) {
    if let Some(mut batch) = take_open() {
        if !batch.appender.as_ref().is_some_and(|own| Rc::ptr_eq(own, appender)) {
            batch.flush();
            batch.appender = Some(appender.clone());
        }
        while !batch.tuples.push(fields) {
            batch.flush();
        }
        BATCH.set(Some(batch));
    } else {
        appender.insert(fields);
    }
}

impl Batch {
    fn flush(&mut self) {
        if let Some(appender) = &self.appender {
            appender.insert_all(&mut self.tuples);
        }
    }
}
