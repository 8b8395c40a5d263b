//! Inserts into a heap table and its indexes as COPY does: with no plan and no check of rights.

mod executor;
mod index;
mod tuples;

use super::invalidation::Watch;
use super::relation::{Lock, Relation};
use super::{Oid, error, memory, unguarded as server};
use index::Index;
use pgrx::pg_sys;
use std::ptr::null_mut;

pub use tuples::{Rows, Tuples};

/// What is known about a table between inserts.
pub struct Appender {
    table: Oid,
    types: &'static [Oid],
    /// `None` if an index or a trigger needs the executor.
    indexes: Option<Vec<Index>>,
    watch: Watch,
}

impl Appender {
    /// `None` unless it is a heap table with exactly these columns.
    pub fn new(table: &Relation, types: &'static [Oid]) -> Option<Self> {
        let mut watch = Watch::default();
        watch.add_relation(table.oid());
        let storable = |column: &&pg_sys::FormData_pg_attribute| {
            column.attlen > 0 || column.attstorage as u8 != b'p'
        };
        let actual = table
            .attributes()
            .iter()
            .map(|column| Some(column).filter(storable).map(|c| c.atttypid));
        if table.class().relam != pg_sys::HEAP_TABLE_AM_OID
            || !actual.eq(types.iter().copied().map(Some))
        {
            return None;
        }
        // SAFETY: the table is open, and its description of triggers is null or live.
        let triggers = unsafe { (*table.0).trigdesc.as_ref() };
        let indexes = match triggers {
            Some(triggers) if triggers.trig_insert_after_row => None,
            _ => table.indexes().into_iter().map(|index| Index::of(index, table)).collect(),
        };
        Some(Self { table: table.oid(), types, indexes, watch })
    }

    /// Whether it still describes this table, which the caller has locked.
    pub fn fits(&self, table: Oid) -> bool {
        self.table == table && !self.watch.is_stale()
    }

    /// Whether the table has no trigger or index that could turn a row with a new key away.
    pub fn cannot_refuse(&self, table: Oid) -> bool {
        let is_plain =
            |indexes: &Vec<Index>| !indexes.iter().any(Index::is_unique_beyond_first_column);
        self.fits(table) && self.indexes.as_ref().is_some_and(is_plain)
    }

    /// The rows count as written by `command`. Of the table's triggers, only those AFTER each row
    /// fire. The tuples stay as they are, and can be inserted again after a rollback.
    pub fn insert(&self, table: &Relation, tuples: Rows, command: u32) {
        assert!(self.table == table.oid() && table.lock() == Lock::RowExclusive);
        assert!(std::ptr::eq(tuples.types, self.types) || tuples.types == self.types);
        let mut slots = vec![null_mut(); if tuples.len() > 1 { tuples.len() } else { 0 }];
        // SAFETY: the table is open, and `new` checked that the tuples fit it. The closure owns
        // nothing, and the scratch context takes what the server allocates.
        memory::scratch(|_| unsafe {
            error::guard(|| {
                insert_in_heap(table.0, tuples.rows, &mut slots, command);
                self.indexes.iter().flatten().for_each(|index| index.insert(table.0, &tuples));
            });
            match &self.indexes {
                Some(indexes) => indexes.iter().for_each(|index| index.summarize(table, &tuples)),
                None => executor::finish_insert(table.0, tuples.rows),
            }
        });
    }
}

/// Sets each row's `t_self`. Several go in with one WAL record for a page.
///
/// # Safety
/// Called inside `error::guard`, with the rows' open table. Several rows need a slot each.
#[inline]
unsafe fn insert_in_heap(
    table: pg_sys::Relation,
    rows: &mut [pg_sys::HeapTupleData],
    slots: &mut [*mut pg_sys::TupleTableSlot],
    command: u32,
) {
    // SAFETY: a slot that is told it owns its tuple does not copy it. It would free it only if it
    // were cleared, and with a copy of the descriptor it pins nothing.
    unsafe {
        if let [row] = rows {
            return server::heap_insert(table, row, command, 0, null_mut());
        }
        let descriptor = server::CreateTupleDescCopy((*table).rd_att);
        for (slot, row) in slots.iter_mut().zip(&mut *rows) {
            *slot = server::MakeSingleTupleTableSlot(descriptor, &pg_sys::TTSOpsHeapTuple);
            server::ExecStoreHeapTuple(row, *slot, true);
        }
        let count = slots.len() as i32;
        server::heap_multi_insert(table, slots.as_mut_ptr(), count, command, 0, null_mut());
        rows.iter_mut().zip(slots).for_each(|(row, slot)| row.t_self = (**slot).tts_tid);
    }
}
