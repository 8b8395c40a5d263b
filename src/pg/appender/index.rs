//! Adds appended rows to their table's indexes.

use super::btree::ShortCut;
use super::tuples::Tuples;
use crate::pg::relation::{Lock, Relation};
use crate::pg::unguarded::{RelationClose, index_insert, relation_open};
use crate::pg::{Oid, pointers};
use pgrx::{is_a, pg_sys};
use std::cell::Cell;
use std::ptr::null_mut;

/// A B-tree on plain columns, which at most leaves out rows with NULLs.
pub struct PlainIndex {
    oid: Oid,
    columns: Vec<usize>,
    not_null: Vec<usize>,
    is_unique: bool,
    is_locked: Cell<bool>,
    short_cut: Option<ShortCut>,
}

impl PlainIndex {
    pub fn of(oid: Oid) -> Option<Self> {
        let index = Relation::open(oid, Lock::Brief);
        // SAFETY: an open index has its pg_index row, whose key has an entry for each column.
        let (facts, columns, conditions) = unsafe {
            let facts = &*(*index.0).rd_index;
            let conditions = pointers::<pg_sys::Node>(pg_sys::RelationGetIndexPredicate(index.0));
            (facts, facts.indkey.values.as_slice(facts.indnatts as usize), conditions)
        };
        let is_plain =
            index.class().relam == pg_sys::BTREE_AM_OID && facts.indisready && facts.indimmediate;
        if !is_plain || facts.indisexclusion {
            return None;
        }
        Some(Self {
            oid,
            // An expression has column number 0.
            columns: columns
                .iter()
                .map(|&number| (number as usize).checked_sub(1))
                .collect::<Option<_>>()?,
            not_null: conditions.into_iter().map(column_tested_not_null).collect::<Option<_>>()?,
            is_unique: facts.indisunique,
            is_locked: Cell::new(false),
            short_cut: ShortCut::of(&index),
        })
    }

    #[inline]
    fn takes(&self, tuples: &Tuples, row: usize) -> bool {
        self.not_null.iter().all(|&column| tuples.value(row, column).is_some())
    }

    /// For a new transaction or savepoint.
    pub fn forget_lock(&self) {
        self.is_locked.set(false);
        self.short_cut.iter().for_each(ShortCut::doubt_last_leaf);
    }

    /// Locks the index if any row goes into it.
    #[inline]
    pub fn lock_for(&self, tuples: &Tuples) {
        if !self.is_locked.get() && (0..tuples.len()).any(|row| self.takes(tuples, row)) {
            Lock::Write.take(self.oid);
            self.is_locked.set(true);
        }
    }

    /// # Safety
    /// Called inside `error::guard`, after `lock_for`. `table` is the index's open table, and holds
    /// the tuples.
    #[inline]
    pub unsafe fn insert(&self, table: pg_sys::Relation, tuples: &Tuples) {
        let Some(mut row) = (0..tuples.len()).find(|&row| self.takes(tuples, row)) else { return };
        // SAFETY: the caller's promise.
        unsafe {
            let index = relation_open(self.oid, 0);
            while row < tuples.len() {
                let key = |row| {
                    let key = tuples.key(row, &self.columns).filter(|_| self.takes(tuples, row))?;
                    Some(key.unique_if(self.is_unique))
                };
                let added =
                    self.short_cut.as_ref().map_or(0, |short| short.insert(index, row, key));
                if added == 0 && self.takes(tuples, row) {
                    self.insert_in_full(index, table, tuples, row);
                }
                row += added.max(1);
            }
            RelationClose(index);
        }
    }

    /// # Safety
    /// As `insert`, and `index` is this one, open.
    #[inline(never)]
    unsafe fn insert_in_full(
        &self,
        index: pg_sys::Relation,
        table: pg_sys::Relation,
        tuples: &Tuples,
        row: usize,
    ) {
        use pg_sys::IndexUniqueCheck::{UNIQUE_CHECK_NO, UNIQUE_CHECK_YES};
        const MOST: usize = pg_sys::INDEX_MAX_KEYS as usize;
        let (mut values, mut nulls) = ([pg_sys::Datum::null(); MOST], [true; MOST]);
        for (position, &column) in self.columns.iter().enumerate() {
            if let Some(value) = tuples.value(row, column) {
                (values[position], nulls[position]) = (value, false);
            }
        }
        let check = if self.is_unique { UNIQUE_CHECK_YES } else { UNIQUE_CHECK_NO };
        let (values, nulls, mut place) =
            (values.as_mut_ptr(), nulls.as_mut_ptr(), tuples.rows[row].t_self);
        // SAFETY: a B-tree does not look at the IndexInfo.
        unsafe { index_insert(index, values, nulls, &mut place, table, check, false, null_mut()) };
    }
}

fn column_tested_not_null(condition: *mut pg_sys::Node) -> Option<usize> {
    // SAFETY: each node's tag is checked before it is read as that kind.
    unsafe {
        let test = is_a(condition, pg_sys::NodeTag::T_NullTest)
            .then(|| &*condition.cast::<pg_sys::NullTest>())?;
        let column = is_a(test.arg.cast(), pg_sys::NodeTag::T_Var)
            .then(|| &*test.arg.cast::<pg_sys::Var>())?;
        (test.nulltesttype == pg_sys::NullTestType::IS_NOT_NULL && column.varattno > 0)
            .then(|| column.varattno as usize - 1)
    }
}

/// The slow way, for any index that an administrator may add.
///
/// # Safety
/// `table` is open, and `tuple` has just been inserted into it.
#[cold]
pub unsafe fn through_executor(table: pg_sys::Relation, tuple: pg_sys::HeapTuple) {
    // SAFETY: the executor's own steps for one row; all that they make is freed with the state.
    unsafe {
        let state = pg_sys::CreateExecutorState();
        let outer = pg_sys::MemoryContextSwitchTo((*state).es_query_cxt);
        let mut target = pg_sys::ResultRelInfo::default();
        pg_sys::InitResultRelInfo(&mut target, table, 0, null_mut(), 0);
        pg_sys::ExecOpenIndices(&mut target, false);
        let slot = pg_sys::MakeSingleTupleTableSlot((*table).rd_att, &pg_sys::TTSOpsHeapTuple);
        pg_sys::ExecStoreHeapTuple(tuple, slot, false);
        (*slot).tts_tableOid = (*table).rd_id;
        #[cfg(any(feature = "pg14", feature = "pg15"))]
        pg_sys::ExecInsertIndexTuples(
            &mut target,
            slot,
            state,
            false,
            false,
            null_mut(),
            null_mut(),
        );
        #[cfg(not(any(feature = "pg14", feature = "pg15")))]
        pg_sys::ExecInsertIndexTuples(
            &mut target,
            slot,
            state,
            false,
            false,
            null_mut(),
            null_mut(),
            false,
        );
        pg_sys::ExecCloseIndices(&mut target);
        pg_sys::ExecDropSingleTupleTableSlot(slot);
        pg_sys::MemoryContextSwitchTo(outer);
        pg_sys::FreeExecutorState(state);
    }
}
