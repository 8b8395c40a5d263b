//! Finds the row that a foreign key leads to, straight in its index.

use super::references::ForeignKey;
use super::relation::{self, Lock, Relation};
use super::row::Row;
use super::snapshot::Snapshot;
use super::{Oid, catalog, scan, transaction};
use pgrx::pg_sys;

/// It holds until one of the two tables, or of the parent's partitions, is altered.
pub struct Probe {
    pub table: Oid,
    index: Oid,
    /// In the index's order.
    comparisons: Vec<Comparison>,
}

/// Of the parent.
#[derive(Clone, Copy)]
pub enum Version {
    Present,
    /// The statement may have deleted it, and so set off a cascade.
    BeforeStatement,
    /// Under a deferred key, an earlier statement may have.
    BeforeTransaction,
}

struct Comparison {
    /// The value's place in the referring row, and its type.
    place: usize,
    type_oid: Oid,
    key: pg_sys::ScanKeyData,
    function: Oid,
}

impl Probe {
    /// One for each partition of the parent. `holder` is the key's table, or a part of it.
    pub fn all(key: &ForeignKey, holder: Oid) -> Vec<Self> {
        let indexes = catalog::members(key.index);
        indexes.into_iter().filter_map(|index| Self::new(key, holder, index)).collect()
    }

    fn new(key: &ForeignKey, holder: Oid, index: Oid) -> Option<Self> {
        let table = relation::summary(index)?.indexed_table?;
        Relation::try_open(table, Lock::AccessShare).filter(Relation::has_own_rows)?;
        let (now, opened) =
            (Snapshot::latest(), Relation::try_open(index, Lock::BriefAccessShare)?);
        let [own, parents] = [holder, table].map(|table| catalog::columns(&now, table));
        // SAFETY: an open index has a number and a collation for each of its key columns.
        let (numbers, collations) = unsafe {
            let facts = &*(*opened.0).rd_index;
            let count = facts.indnkeyatts as usize;
            (
                facts.indkey.values.as_slice(count),
                std::slice::from_raw_parts((*opened.0).rd_indcollation, count),
            )
        };
        let comparison = |(&number, &collation): (&i16, &Oid)| {
            let parent = parents.iter().find(|column| column.number == number)?;
            let pair = key.parent_columns.iter().position(|name| *name == parent.name)?;
            let column = own.iter().find(|column| column.name == key.columns[pair])?;
            let (operator, mut left, mut right) = (key.operators[pair], Oid::INVALID, Oid::INVALID);
            // SAFETY: catalog look-ups. A value that would need a cast is never passed.
            let function = unsafe {
                pg_sys::op_input_types(operator, &mut left, &mut right);
                pg_sys::IsBinaryCoercible(column.type_oid, right)
                    .then(|| pg_sys::get_opcode(operator))
            };
            let key = pg_sys::ScanKeyData {
                sk_attno: number,
                sk_strategy: pg_sys::BTEqualStrategyNumber as u16,
                sk_subtype: right,
                sk_collation: collation,
                ..Default::default()
            };
            Some(Comparison {
                place: column.index(),
                type_oid: column.type_oid,
                key,
                function: function?,
            })
        };
        let comparisons = numbers.iter().zip(collations).map(comparison).collect::<Option<_>>()?;
        (opened.class().relam == pg_sys::BTREE_AM_OID).then_some(Self { table, index, comparisons })
    }

    /// Whether the row refers to anything: no column of its key is NULL.
    pub fn applies_to(&self, row: Row) -> bool {
        self.places().all(|place| row.get(place).is_some())
    }

    /// Of the key's columns in the referring row.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.comparisons.iter().map(|comparison| comparison.place)
    }

    /// Whatever the caller's rights.
    pub fn find(&self, version: Version, row: Row, visit: impl FnMut(Row)) {
        let before = match version {
            Version::Present => None,
            Version::BeforeStatement => Some(Snapshot::before(
                transaction::statement_command().unwrap_or_else(transaction::command),
            )),
            Version::BeforeTransaction => Some(Snapshot::before(0)),
        };
        let snapshot = before.as_ref().map_or(&raw mut pg_sys::SnapshotSelfData, |before| before.0);
        let Some(table) = Relation::try_open(self.table, Lock::AccessShare) else { return };
        let scan_key = |comparison: &Comparison| {
            let mut key = comparison.key;
            key.sk_argument = row.at(comparison.place).expect(&[comparison.type_oid]);
            // SAFETY: fills in the function, which takes a value of that type.
            unsafe { pg_sys::fmgr_info(comparison.function, &mut key.sk_func) };
            key
        };
        let keys = self.comparisons.iter().map(scan_key).collect();
        // SAFETY: each key has a value of its function's type, and they are in the index's order.
        unsafe { scan::scan_with(&table, self.index, snapshot, keys, visit) }
    }
}
