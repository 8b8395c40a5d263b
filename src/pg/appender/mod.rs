//! Inserts straight into a heap table and its indexes: no plan, no rights and no triggers.

mod btree;
mod index;
mod tuples;

use super::field::Field;
use super::invalidation::Watch;
use super::relation::{Lock, Relation};
use super::{Oid, error, memory, transaction, unguarded as server};
use index::PlainIndex;
use pgrx::{PgList, pg_sys};
use std::cell::Cell;
use std::ptr::null_mut;

pub use tuples::Tuples;

pub struct Appender {
    table: Oid,
    types: &'static [Oid],
    /// `None` if some index needs the executor.
    indexes: Option<Vec<PlainIndex>>,
    watch: Watch,
    /// Rolling back a savepoint gives up the locks taken under it.
    locked_in: Cell<(u64, u32)>,
    /// Taken out while in use.
    spare: Cell<Option<Tuples>>,
}

impl Appender {
    /// `None` unless it is a heap table with exactly these columns.
    pub fn new(table: Oid, types: &'static [Oid]) -> Option<Self> {
        let relation = Relation::try_open(table, Lock::Write)?;
        let mut watch = Watch::default();
        watch.add_relation(table);
        let storable = |column: &&pg_sys::FormData_pg_attribute| {
            column.attlen > 0 || column.attstorage as u8 != b'p'
        };
        let actual = relation
            .attributes()
            .iter()
            .map(|column| Some(column).filter(storable).map(|c| c.atttypid));
        if relation.class().relam != pg_sys::HEAP_TABLE_AM_OID
            || !actual.eq(types.iter().copied().map(Some))
        {
            return None;
        }
        // SAFETY: the relation is open, and the list is a copy that holds OIDs.
        let indexes: Vec<_> =
            unsafe { PgList::<()>::from_pg(pg_sys::RelationGetIndexList(relation.0)) }
                .iter_oid()
                .collect();
        let indexes = indexes.into_iter().map(PlainIndex::of).collect();
        Some(Self {
            table,
            types,
            indexes,
            watch,
            locked_in: Cell::new((0, 0)),
            spare: Cell::default(),
        })
    }

    /// Locks the table, and `also`, for writing; then tells whether this appender still fits.
    pub fn lock(&self, xid: u64, also: Oid) -> bool {
        let here = (xid, transaction::savepoint_id());
        if self.locked_in.get() != here {
            Lock::Write.take(self.table);
            Lock::Write.take(also);
            self.indexes.iter().flatten().for_each(PlainIndex::forget_lock);
            self.locked_in.set(here);
        }
        !self.watch.is_stale()
    }

    /// `lock` has said yes under this savepoint.
    pub fn insert<const N: usize>(&self, fields: &[Field; N]) {
        let mut single = self.spare.take().unwrap_or_else(|| Tuples::new(self.types, 0));
        assert!(single.push(fields));
        self.insert_all(&mut single);
        self.spare.set(Some(single));
    }

    /// As `insert`, and empties `tuples`.
    pub fn insert_all(&self, tuples: &mut Tuples) {
        assert!(std::ptr::eq(tuples.types, self.types) || tuples.types == self.types);
        // Since the rows were taken in, this session may have changed the indexes or lost their
        // locks.
        let is_current =
            !self.watch.is_stale() && self.locked_in.get().1 == transaction::savepoint_id();
        let indexes = self.indexes.as_ref().filter(|_| is_current);
        indexes.into_iter().flatten().for_each(|index| index.lock_for(tuples));
        // SAFETY: the table is locked, and `new` checked that the tuples fit it. The closure owns
        // nothing.
        let insert = |tuples: &mut Tuples, slots: &mut [*mut pg_sys::TupleTableSlot]| unsafe {
            error::guard(|| {
                let table = server::relation_open(self.table, 0);
                insert_in_heap(table, &mut tuples.rows, slots);
                indexes.into_iter().flatten().for_each(|index| index.insert(table, tuples));
                server::RelationClose(table);
            })
        };
        match tuples.len() {
            0 => return,
            1 => insert(tuples, &mut []),
            count => memory::scratch(|| insert(tuples, &mut vec![null_mut(); count])),
        }
        if indexes.is_none() {
            let table = Relation::open(self.table, Lock::Write);
            // SAFETY: the table is open, and has just got the tuples.
            tuples.rows.iter_mut().for_each(|row| unsafe { index::through_executor(table.0, row) });
        }
        tuples.clear();
    }
}

/// Sets each row's `t_self`. Several go in with one WAL record for a page.
///
/// # Safety
/// Called inside `error::guard`, with the rows' open table. Several rows need a slot each, and
/// leave allocations in the current memory context.
#[inline]
unsafe fn insert_in_heap(
    table: pg_sys::Relation,
    rows: &mut [pg_sys::HeapTupleData],
    slots: &mut [*mut pg_sys::TupleTableSlot],
) {
    // SAFETY: a slot that is told it owns its tuple does not copy it. It would free it only if it
    // were cleared, and with a copy of the descriptor it pins nothing.
    unsafe {
        let command = server::GetCurrentCommandId(true);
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
