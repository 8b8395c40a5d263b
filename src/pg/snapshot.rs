//! Views of the database at one moment, and reading the catalogs through them.

use super::Oid;
use super::descriptor;
use super::field::Field;
use super::memory::{self, Memory};
use super::relation::{Lock, Relation};
use super::row::Row;
use pgrx::pg_sys;

pub struct Snapshot(pub(super) pg_sys::Snapshot);

/// A system catalog, and the index on the columns that are searched (0: none).
pub struct Catalog {
    pub table: u32,
    pub index: u32,
    pub columns: &'static [&'static str],
}

impl Snapshot {
    /// All that is committed and all of this transaction's own work, at any isolation level.
    pub fn latest() -> Self {
        // SAFETY: pushing makes a copy, which registering keeps after it is popped.
        unsafe {
            pg_sys::PushCopiedSnapshot(pg_sys::GetLatestSnapshot());
            let copy = pg_sys::RegisterSnapshot(pg_sys::GetActiveSnapshot());
            pg_sys::PopActiveSnapshot();
            Self(copy)
        }
    }

    /// As `latest`, but without this transaction's work from `command` on.
    pub fn before(command: u32) -> Self {
        let snapshot = Self::latest();
        // SAFETY: the copy is ours alone.
        unsafe { (*snapshot.0).curcid = command };
        snapshot
    }

    /// What the calling statement sees. At the end of a CONCURRENTLY command there is none.
    pub fn active() -> Self {
        // SAFETY: reads a global.
        if !unsafe { pg_sys::ActiveSnapshotSet() } {
            return Self::latest();
        }
        // SAFETY: there is one.
        Self(unsafe { pg_sys::RegisterSnapshot(pg_sys::GetActiveSnapshot()) })
    }

    /// Makes read-only queries inside `body` use this snapshot.
    pub fn activate<T>(&self, body: impl FnOnce() -> T) -> T {
        // SAFETY: popped below, or by the abort that follows an error.
        unsafe { pg_sys::PushActiveSnapshot(self.0) };
        let result = body();
        // SAFETY: pushed above.
        unsafe { pg_sys::PopActiveSnapshot() };
        result
    }

    /// As `activate` with the latest one, unless a statement has a snapshot active already.
    pub fn ensure_active<T>(body: impl FnOnce() -> T) -> T {
        if super::unguarded::ActiveSnapshotSet() { body() } else { Self::latest().activate(body) }
    }

    /// What `read` makes of each catalog row whose searched columns, all OIDs, equal `keys`.
    pub fn search<T>(
        &self,
        catalog: &Catalog,
        keys: &[Oid],
        mut read: impl FnMut(Row) -> Option<T>,
    ) -> Vec<T> {
        let table = Relation::open(catalog.table.into(), Lock::BriefAccessShare);
        let keys = catalog.columns.iter().zip(keys).map(|(name, &key)| (*name, Field::Oid(key)));
        let (keys, mut found): (Vec<_>, _) = (keys.collect(), Vec::new());
        memory::scratch(|_| {
            scan(&table, catalog.index.into(), self.0, &keys, |row| found.extend(read(row)))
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

/// A column's name and its value: an OID, a bigint, a UUID, or text in the C collation.
pub type Key<'a> = (&'a str, Field<'a>);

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
    mut visit: impl FnMut(Row),
) {
    let (mut keys, mut scratch) = (scan_keys(table, keys), None);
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

impl Drop for Snapshot {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // SAFETY: registered when this value was made.
            unsafe { pg_sys::UnregisterSnapshot(self.0) }
        }
    }
}
