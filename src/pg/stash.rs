//! Keeps a table's rows while a command rewrites it, on disk past `work_mem`.

use super::relation::Relation;
use super::row::Row;
use super::snapshot::Snapshot;
use super::{global, memory, transaction};
use pgrx::pg_sys::{self, Datum};
use std::ops::ControlFlow;

guarded_functions! {
    fn toast_build_flattened_tuple(descriptor: pg_sys::TupleDesc, values: *const Datum, nulls: *const bool) -> pg_sys::HeapTuple;
}

/// The server frees it when the savepoint or transaction is rolled back. Otherwise call `end`.
pub struct Stash {
    store: *mut pg_sys::Tuplestorestate,
    slot: *mut pg_sys::TupleTableSlot,
    /// The transaction and savepoint that it was made in.
    made_in: (u64, u32),
    pub count: u64,
}

impl Stash {
    pub fn of(table: &Relation) -> Self {
        // SAFETY: all is made in the transaction's memory, and its files belong to the savepoint.
        let (store, slot) = unsafe {
            global::with(
                &raw mut pg_sys::CurrentResourceOwner,
                pg_sys::CurTransactionResourceOwner,
                || {
                    global::with(
                        &raw mut pg_sys::CurrentMemoryContext,
                        pg_sys::TopTransactionContext,
                        || {
                            let descriptor = pg_sys::CreateTupleDescCopy((*table.0).rd_att);
                            (
                                pg_sys::tuplestore_begin_heap(false, false, pg_sys::work_mem),
                                pg_sys::MakeSingleTupleTableSlot(
                                    descriptor,
                                    &raw const pg_sys::TTSOpsMinimalTuple,
                                ),
                            )
                        },
                    )
                },
            )
        };
        let mut count = 0;
        table.scan(&Snapshot::latest(), |row| {
            // SAFETY: the row has the descriptor's columns. The copy points into no TOAST table.
            unsafe {
                let descriptor = (*slot).tts_tupleDescriptor;
                pg_sys::tuplestore_puttuple(
                    store,
                    toast_build_flattened_tuple(
                        descriptor,
                        row.values.as_ptr(),
                        row.nulls.as_ptr(),
                    ),
                );
            }
            count += 1;
            ControlFlow::Continue(())
        });
        Self { store, slot, made_in: here(), count }
    }

    /// Visits the next row, if there is one.
    pub fn next(&mut self, visit: impl FnOnce(Row)) {
        assert!(self.made_in == here());
        // SAFETY: its transaction goes on. The row is a copy, which the slot lets go of in time.
        memory::scratch(|memory| unsafe {
            if pg_sys::tuplestore_gettupleslot(self.store, true, true, self.slot) {
                visit(Row::of_slot(self.slot, memory));
                pg_sys::ExecClearTuple(self.slot);
            }
        });
    }

    pub fn end(self) {
        assert!(self.made_in == here());
        // SAFETY: its transaction goes on, and it is not used again.
        unsafe { pg_sys::tuplestore_end(self.store) }
    }
}

fn here() -> (u64, u32) {
    (transaction::id(), transaction::savepoint_id())
}
