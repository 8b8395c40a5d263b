//! Holds entries back until their statement ends, to store many at once.
//!
//! Nobody can tell, because they are also stored before any statement that could read them, and
//! before the commit. An error takes them away along with their changes.

use super::stored::COLUMN_TYPES;
use super::writer;
use crate::pg::appender::Tuples;
use crate::pg::executor::{self, Watcher};
use crate::pg::field::Field;
use crate::pg::transaction::{self, Ending};
use crate::pg::{Oid, relation, trigger};
use ledger::columns::COUNT;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const ROOM: usize = 120 << 10;

struct Batch {
    tuples: RefCell<Tuples>,
    /// The savepoint that its changes were made under.
    savepoint: u32,
    /// Its statement runs inside fewer triggers than this.
    trigger_depth: usize,
    command: u32,
    /// Another trigger's exception block is a savepoint too. A batch that is stored inside one is
    /// kept, to be stored again if only that block is rolled back.
    stored_under: Cell<Option<u32>>,
}

thread_local! {
    /// Oldest first. There are several only while savepoints nest.
    static BATCHES: RefCell<Vec<Rc<Batch>>> = const { RefCell::new(Vec::new()) };
    static SPARE: Cell<Option<Tuples>> = const { Cell::new(None) };
}

const WATCHER: Watcher = Watcher { is_interested: || oldest_waiting().is_some(), starting, ended };

impl Batch {
    fn is_waiting(&self) -> bool {
        self.stored_under.get().is_none()
    }
}

fn oldest_waiting() -> Option<Rc<Batch>> {
    BATCHES.with_borrow(|batches| batches.iter().find(|batch| batch.is_waiting()).cloned())
}

/// Leaves `seq` and `tx` to be filled in.
#[inline]
pub(super) fn hold(fields: &[Field; COUNT]) {
    let savepoint = transaction::savepoint_id();
    let is_added = BATCHES.with_borrow(|batches| {
        let open =
            batches.last().filter(|batch| batch.is_waiting() && batch.savepoint == savepoint);
        open.is_some_and(|batch| batch.tuples.borrow_mut().push(fields))
    });
    if is_added {
        return;
    }
    executor::watch(WATCHER);
    flush();
    let mut tuples = SPARE.take().unwrap_or(Tuples::new(&COLUMN_TYPES, ROOM));
    assert!(tuples.push(fields));
    let batch = Rc::new(Batch {
        tuples: tuples.into(),
        savepoint,
        trigger_depth: trigger::depth(),
        command: transaction::writing_command(),
        stored_under: Cell::new(None),
    });
    BATCHES.with_borrow_mut(|batches| batches.push(batch));
}

/// Stores all that is held back, and gives the last `seq` of the newest batch.
pub fn flush() -> Option<i64> {
    let (savepoint, mut last) = (transaction::savepoint_id(), None);
    while let Some(batch) = oldest_waiting() {
        batch.stored_under.set(Some(savepoint));
        last = Some(writer::store(&mut batch.tuples.borrow_mut(), batch.command));
    }
    // Whatever would undo the storing of these undoes their changes too.
    let is_settled = |batch: &mut Rc<Batch>| batch.savepoint >= savepoint;
    while let Some(batch) = BATCHES.with_borrow_mut(|batches| batches.pop_if(is_settled)) {
        if let Some(Batch { tuples, .. }) = Rc::into_inner(batch) {
            let mut tuples = tuples.into_inner();
            tuples.clear();
            SPARE.set(Some(tuples));
        }
    }
    last
}

fn starting(relations: Option<&[Oid]>) {
    let is_of_log = |&oid: &Oid| {
        oid != Oid::INVALID
            && relation::has_name(oid, |name| name.starts_with(super::TABLE.as_bytes()))
    };
    if relations.is_none_or(|relations| relations.iter().any(is_of_log)) {
        flush();
    }
}

fn ended() {
    if oldest_waiting().is_some_and(|batch| trigger::depth() < batch.trigger_depth) {
        flush();
    }
}

pub fn before_commit() {
    flush();
}

pub fn transaction_ended(ending: Ending) {
    BATCHES.with_borrow_mut(|batches| {
        batches.retain(|batch| ending.spares(batch.savepoint));
        for Batch { stored_under, .. } in batches.iter().map(Rc::as_ref) {
            stored_under.set(stored_under.get().filter(|&savepoint| ending.spares(savepoint)));
        }
    });
}
