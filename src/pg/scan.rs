//! Reading rows straight from tables and indexes, whatever the caller's rights.

use super::descriptor;
use super::field::Field;
use super::memory::{self, Memory};
use super::oid::{Oid, valid};
use super::relation::{Lock, Relation};
use super::row::Row;
use super::snapshot::Snapshot;
use pgrx::pg_sys;

/// A system catalog, an index, and the columns that it is searched by.
pub(super) struct Catalog(pub Oid, pub u32, pub &'static [&'static str]);

/// A column's name and its value: an OID, a bigint, a UUID, or text in the C collation.
pub type Key<'a> = (&'a str, Field<'a>);

impl Relation {
    /// The highest value in a first column that is the bigint primary key, committed or not.
    pub fn highest_key(&self, waits: bool) -> Option<i64> {
        self.indexes();
        // SAFETY: listing the indexes has filled in the primary key's.
        let primary = unsafe { (*self.0).rd_pkindex };
        let open = if waits { Self::try_open } else { Self::open_if_free };
        let index = open(valid(primary)?, Lock::BriefAccessShare)?;
        last_in_index(self, &index, None, &[], |row| row.at(0).int())
    }
}

impl Snapshot {
    /// What `read` makes of each catalog row whose searched columns, all OIDs, equal `keys`.
    pub(super) fn search<T>(
        &self,
        &Catalog(table, index, columns): &Catalog,
        keys: &[Oid],
        mut read: impl FnMut(Row) -> Option<T>,
    ) -> Vec<T> {
        let table = Relation::open(table, Lock::BriefAccessShare);
        let keys = columns.iter().zip(keys).map(|(name, &key)| (*name, Field::Oid(key)));
        let (keys, mut found): (Vec<_>, _) = (keys.collect(), Vec::new());
        memory::scratch(|_| {
            scan(&table, index.into(), self.0, &keys, |row| found.extend(read(row)))
        });
        found
    }

    /// Visits the rows that have these values, whatever the caller's rights. `index` is a B-tree
    /// that starts with these columns, in any order.
    pub fn find(
        &self,
        table: &Relation,
        index: Option<&Relation>,
        keys: &[Key],
        visit: impl FnMut(Row),
    ) {
        let Some(index) = index else { return scan(table, Oid::INVALID, self.0, keys, visit) };
        let mut keys = keys.to_vec();
        keys.sort_by_key(|(name, _)| descriptor::position(index.attributes(), name));
        scan(table, index.oid(), self.0, &keys, visit);
    }
}

/// The row with this key, by its unique index. It sees all that is committed, and this command's
/// own writes too.
pub fn find_at_once<T>(
    table: &Relation,
    index: Oid,
    key: &[Key],
    read: impl Fn(Row) -> T,
) -> Option<T> {
    let (own, mut found) = (&raw mut pg_sys::SnapshotSelfData, None);
    memory::scratch(|_| scan(table, index, own, key, |row| found = Some(read(row))));
    found
}

/// The last row in a B-tree that starts with these keys. With no snapshot, any row counts.
pub fn last_in_index<T>(
    table: &Relation,
    index: &Relation,
    snapshot: Option<&Snapshot>,
    keys: &[Key],
    read: impl FnOnce(Row) -> T,
) -> Option<T> {
    let snapshot = snapshot.map_or(&raw mut pg_sys::SnapshotAnyData, |snapshot| snapshot.0);
    let mut keys = scan_keys(table, keys);
    // SAFETY: both are open, and the tuple is read before the scan ends.
    unsafe {
        let (count, keys) = (keys.len() as i32, keys.as_mut_ptr());
        let scan = pg_sys::systable_beginscan_ordered(table.0, index.0, snapshot, count, keys);
        let backward = pg_sys::ScanDirection::BackwardScanDirection;
        let last = pg_sys::systable_getnext_ordered(scan, backward).as_mut();
        let result =
            last.map(|tuple| read(Row::of_tuple(tuple, (*table.0).rd_att, Memory::current())));
        pg_sys::systable_endscan_ordered(scan);
        result
    }
}

fn scan_keys(table: &Relation, keys: &[Key]) -> Vec<pg_sys::ScanKeyData> {
    let scan_key = |(name, value): &Key| {
        let position = descriptor::position(table.attributes(), name);
        assert!(!value.is_null_as(table.attributes()[position].atttypid));
        let equals = match value {
            Field::Oid(_) => pg_sys::F_OIDEQ,
            Field::Int(_) => pg_sys::F_INT8EQ,
            Field::Uuid(_) => pg_sys::F_UUID_EQ,
            Field::Text(_) | Field::Str(_) => pg_sys::F_TEXTEQ,
            _ => panic!("no key is of this type"),
        };
        let (mut key, number) = (pg_sys::ScanKeyData::default(), position as i16 + 1);
        let strategy = pg_sys::BTEqualStrategyNumber as u16;
        // SAFETY: fills in the key, with the function that compares values of this type.
        unsafe { pg_sys::ScanKeyInit(&mut key, number, strategy, equals.into(), value.datum()) };
        key
    };
    keys.iter().map(scan_key).collect()
}

fn scan(
    table: &Relation,
    index: Oid,
    snapshot: pg_sys::Snapshot,
    keys: &[Key],
    visit: impl FnMut(Row),
) {
    // SAFETY: these keys are checked against the table's columns.
    unsafe { scan_with(table, index, snapshot, scan_keys(table, keys), visit) }
}

/// # Safety
/// Each key's function takes the types of its column and of its value.
pub(super) unsafe fn scan_with(
    table: &Relation,
    index: Oid,
    snapshot: pg_sys::Snapshot,
    mut keys: Vec<pg_sys::ScanKeyData>,
    mut visit: impl FnMut(Row),
) {
    let mut scratch = None;
    // SAFETY: the table is open, and each tuple is read before the scan moves on.
    unsafe {
        let (is_indexed, count, keys) =
            (index != Oid::INVALID, keys.len() as i32, keys.as_mut_ptr());
        let scan = pg_sys::systable_beginscan(table.0, index, is_indexed, snapshot, count, keys);
        while let Some(tuple) = pg_sys::systable_getnext(scan).as_mut() {
            let scratch = scratch.get_or_insert_with(memory::Scratch::new);
            scratch.run(|memory| visit(Row::of_tuple(tuple, (*table.0).rd_att, memory)));
        }
        pg_sys::systable_endscan(scan);
    }
}
