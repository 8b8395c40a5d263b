//! Holds entries back, to store many at once.
//!
//! They get their numbers when their statement ends. They are stored then too, unless they are few
//! and their transaction goes on. Nobody can tell, because they are stored before any statement
//! that could read them, and before the commit. An error takes them away along with their changes.

use super::store::{self, Run};
use super::stored::COLUMN_TYPES;
use crate::pg::appender::Tuples;
use crate::pg::executor::{self, Source, Sources, Watcher};
use crate::pg::prelude::*;
use crate::pg::transaction::Ending;
use crate::pg::trigger;
use ledger::columns::COUNT;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const ROOM: usize = 120 << 10;
/// A batch with fewer entries than this may outlast its statement.
const FEW: usize = 16;

struct Batch {
    contents: RefCell<Contents>,
    /// The savepoint that its changes were made under.
    savepoint: u32,
    /// The statement of its last entries runs inside fewer triggers than this.
    trigger_depth: Cell<usize>,
    command: u32,
    /// Another trigger's exception block is a savepoint too. A batch that is stored inside one is
    /// kept, to be stored again if only that block is rolled back.
    stored_under: Cell<Option<u32>>,
}

struct Contents {
    tuples: Tuples,
    /// The first tuples, which have their numbers.
    runs: Vec<Run>,
}

thread_local! {
    /// Oldest first. There are several only while savepoints nest.
    static BATCHES: RefCell<Vec<Rc<Batch>>> = const { RefCell::new(Vec::new()) };
    static SPARE: Cell<Option<Contents>> = const { Cell::new(None) };
    /// All that most statements look at.
    static HAS_BATCH: Cell<bool> = const { Cell::new(false) };
}

const WATCHER: Watcher = Watcher { is_interested: || HAS_BATCH.get(), starting, ended };

impl Batch {
    fn is_waiting(&self) -> bool {
        self.stored_under.get().is_none()
    }
}

impl Contents {
    fn numbered(&self) -> usize {
        self.runs.last().map_or(0, |run| run.rows.end)
    }
}

fn oldest_waiting() -> Option<Rc<Batch>> {
    BATCHES.with_borrow(|batches| batches.iter().find(|batch| batch.is_waiting()).cloned())
}

/// Leaves `seq` and `tx` to be filled in.
#[inline]
pub(super) fn hold(fields: &[Field; COUNT]) {
    let savepoint = transaction::savepoint_id();
    let add = |batch: &Batch| {
        let mut contents = batch.contents.borrow_mut();
        if contents.numbered() == contents.tuples.len() {
            batch.trigger_depth.set(trigger::depth());
        }
        contents.tuples.push(fields)
    };
    let is_added = BATCHES.with_borrow(|batches| {
        batches.last().is_some_and(|it| it.is_waiting() && it.savepoint == savepoint && add(it))
    });
    if is_added {
        return;
    }
    executor::watch(WATCHER);
    flush();
    let fresh = || Contents { tuples: Tuples::new(&COLUMN_TYPES, ROOM), runs: Vec::new() };
    let batch = Rc::new(Batch {
        contents: SPARE.take().unwrap_or_else(fresh).into(),
        savepoint,
        trigger_depth: Cell::new(0),
        command: transaction::writing_command(),
        stored_under: Cell::new(None),
    });
    assert!(add(&batch));
    BATCHES.with_borrow_mut(|batches| batches.push(batch));
    HAS_BATCH.set(true);
}

/// A subscription's worker nests savepoints without end, and runs no statement in between.
#[inline]
pub fn row_ended() {
    if !transaction::is_outermost() && session::is_replicating() {
        flush();
    }
}

/// Stores all that is held back, and gives the last `seq` that it had to draw.
pub fn flush() -> Option<i64> {
    let (savepoint, mut last) = (transaction::savepoint_id(), None);
    while let Some(batch) = oldest_waiting() {
        batch.stored_under.set(Some(savepoint));
        let mut contents = batch.contents.borrow_mut();
        // Numbers that are drawn under a savepoint go with it, so the batch does not keep them.
        let mut runs = contents.runs.clone();
        let rest = contents.numbered()..contents.tuples.len();
        if !rest.is_empty() {
            let (run, number) = store::number(&mut contents.tuples, rest);
            join(&mut runs, run);
            last = Some(number);
        }
        runs.iter().for_each(|run| store::insert(&mut contents.tuples, run, batch.command));
    }
    // Whatever would undo the storing of these undoes their changes too.
    let is_settled = |batch: &mut Rc<Batch>| batch.savepoint >= savepoint;
    while let Some(batch) = BATCHES.with_borrow_mut(|batches| batches.pop_if(is_settled)) {
        if let Some(Batch { contents, .. }) = Rc::into_inner(batch) {
            let mut contents = contents.into_inner();
            contents.tuples.clear();
            contents.runs.clear();
            SPARE.set(Some(contents));
        }
    }
    HAS_BATCH.set(BATCHES.with_borrow(|batches| !batches.is_empty()));
    last
}

fn join(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut().filter(|earlier| earlier.segment == run.segment) {
        Some(earlier) => earlier.rows.end = run.rows.end,
        None => runs.push(run),
    }
}

fn starting(sources: Option<Sources>) {
    let could_read = |mut sources: Sources, batch: &Batch| {
        let contents = batch.contents.borrow();
        let is_numbered =
            contents.numbered() == contents.tuples.len() && transaction::is_outermost();
        let is_of_log = |name: &[u8]| name.starts_with(extension::LOG.as_bytes());
        let could_read = |source| match source {
            // Its snapshot must not see entries that join the batch later.
            Source::Function => is_numbered,
            Source::Relation(oid) if is_numbered => {
                contents.runs.iter().any(|run| run.is_read_through(oid))
            }
            Source::Relation(oid) => relation::has_name(oid, is_of_log),
        };
        Iterator::any(&mut sources, could_read)
    };
    if oldest_waiting()
        .is_some_and(|batch| sources.is_none_or(|sources| could_read(sources, &batch)))
    {
        flush();
    }
}

fn ended() {
    let has_ended = |batch: &Rc<Batch>| {
        let contents = batch.contents.borrow();
        contents.numbered() < contents.tuples.len() && trigger::depth() < batch.trigger_depth.get()
    };
    let last = BATCHES.with_borrow(|batches| batches.last().filter(|it| it.is_waiting()).cloned());
    if last.filter(has_ended).is_some_and(|batch| !number_to_wait(&batch)) {
        flush();
    }
}

/// Tells whether the batch has its numbers now, and can wait.
fn number_to_wait(batch: &Batch) -> bool {
    let mut contents = batch.contents.borrow_mut();
    let rest = contents.numbered()..contents.tuples.len();
    if rest.end >= FEW || !transaction::is_explicit() || !transaction::is_outermost() {
        return false;
    }
    let run = store::number_if_plain(&mut contents.tuples, rest);
    run.map(|run| join(&mut contents.runs, run)).is_some()
}

pub fn before_commit() {
    if HAS_BATCH.get() {
        flush();
    }
}

pub fn transaction_ended(ending: Ending) {
    if !HAS_BATCH.get() {
        return;
    }
    BATCHES.with_borrow_mut(|batches| {
        batches.retain(|batch| ending.spares(batch.savepoint));
        for Batch { stored_under, .. } in batches.iter().map(Rc::as_ref) {
            stored_under.set(stored_under.get().filter(|&savepoint| ending.spares(savepoint)));
        }
    });
}
