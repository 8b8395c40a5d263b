//! Views of the database at one moment, and reading the catalogs through them.

use super::field::Field;
use super::relation::{Lock, Relation};
use super::row::{self, Row};
use super::{Oid, memory};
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

    /// What `read` makes of each catalog row whose searched columns, all OIDs, equal `keys`.
    pub fn search<T>(
        &self,
        catalog: &Catalog,
        keys: &[Oid],
        mut read: impl FnMut(Row) -> Option<T>,
    ) -> Vec<T> {
        let table = Relation::open(catalog.table.into(), Lock::Brief);
        let keys = catalog.columns.iter().zip(keys).map(|(name, &key)| (*name, Field::Oid(key)));
        let mut found = Vec::new();
        scan(&table, catalog.index.into(), self.0, keys, |row| found.extend(read(row)));
        found
    }
}

/// The row with these texts, by their unique index in the C collation. It sees all that is
/// committed, and this command's own writes too.
pub fn find_at_once<T>(
    table: &Relation,
    index: Oid,
    key: [(&str, &[u8]); 2],
    read: impl Fn(Row) -> T,
) -> Option<T> {
    let (keys, mut found) = (key.into_iter().map(|(name, text)| (name, Field::Text(text))), None);
    scan(table, index, &raw mut pg_sys::SnapshotSelfData, keys, |row| found = Some(read(row)));
    found
}

fn scan<'a>(
    table: &Relation,
    index: Oid,
    snapshot: pg_sys::Snapshot,
    keys: impl Iterator<Item = (&'a str, Field<'a>)>,
    mut visit: impl FnMut(Row),
) {
    let scan_key = |(name, value): (&str, Field)| {
        let mut key = pg_sys::ScanKeyData::default();
        let number = row::position(table.attributes(), name) as i16 + 1;
        let equals = if let Field::Oid(_) = value { pg_sys::F_OIDEQ } else { pg_sys::F_TEXTEQ };
        let strategy = pg_sys::BTEqualStrategyNumber as u16;
        // SAFETY: fills in the key, with the function that compares values of this type.
        unsafe { pg_sys::ScanKeyInit(&mut key, number, strategy, equals.into(), value.datum()) };
        key
    };
    memory::scratch(|| {
        let mut keys: Vec<_> = keys.map(scan_key).collect();
        let (is_indexed, count) = (index != Oid::INVALID, keys.len() as i32);
        // SAFETY: the table is open, and each tuple is read before the scan moves on.
        unsafe {
            let scan = pg_sys::systable_beginscan(
                table.0,
                index,
                is_indexed,
                snapshot,
                count,
                keys.as_mut_ptr(),
            );
            while let Some(tuple) = pg_sys::systable_getnext(scan).as_mut() {
                visit(Row::of_tuple(tuple, (*table.0).rd_att));
            }
            pg_sys::systable_endscan(scan);
        }
    });
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        if !super::unwinding() {
            // SAFETY: registered when this value was made.
            unsafe { pg_sys::UnregisterSnapshot(self.0) }
        }
    }
}
