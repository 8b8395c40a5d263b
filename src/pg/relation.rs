//! Tables: finding, locking and scanning them.

use super::error::{self, report};
use super::memory::Scratch;
use super::row::{self, Row};
use super::snapshot::Snapshot;
use super::{Oid, text};
use pgrx::pg_sys;
use std::ops::ControlFlow;

/// All but `Brief` are held until the transaction ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Lock {
    /// A reader's lock, until the relation is closed.
    Brief,
    Read,
    Write,
    /// Keeps out other maintenance, but no reader or writer.
    Maintenance,
    Share,
    /// Keeps out writers and itself.
    Change,
    Exclusive,
}

impl Lock {
    fn mode(self) -> i32 {
        (match self {
            Self::Brief | Self::Read => pg_sys::AccessShareLock,
            Self::Write => pg_sys::RowExclusiveLock,
            Self::Maintenance => pg_sys::ShareUpdateExclusiveLock,
            Self::Share => pg_sys::ShareLock,
            Self::Change => pg_sys::ShareRowExclusiveLock,
            Self::Exclusive => pg_sys::AccessExclusiveLock,
        }) as i32
    }

    /// Takes all or none, without waiting.
    pub fn try_take_all(self, relations: &[Oid]) -> bool {
        // SAFETY: any OID can be locked, and only what was just taken is released.
        unsafe {
            let taken = relations
                .iter()
                .take_while(|&&relation| pg_sys::ConditionalLockRelationOid(relation, self.mode()))
                .count();
            if taken < relations.len() {
                relations[..taken]
                    .iter()
                    .for_each(|&relation| pg_sys::UnlockRelationOid(relation, self.mode()));
            }
            taken == relations.len()
        }
    }

    pub fn take(self, relation: Oid) {
        // SAFETY: any OID can be locked.
        unsafe { pg_sys::LockRelationOid(relation, self.mode()) }
    }
}

/// Takes turns on an object until the transaction ends, without keeping anyone from using it.
pub fn take_turn(catalog: Oid, object: Oid) {
    // SAFETY: any object can be locked. Sub-object 1 is a tag that the server does not use here.
    unsafe { pg_sys::LockDatabaseObject(catalog, object, 1, pg_sys::ExclusiveLock as i32) }
}

/// Waits for those who are creating tables in the schema, and makes later ones wait.
pub fn lock_schema(schema: Oid) {
    // SAFETY: any object can be locked.
    unsafe {
        pg_sys::LockDatabaseObject(pg_sys::NamespaceRelationId, schema, 0, Lock::Exclusive.mode())
    }
}

pub struct Relation(pub(super) pg_sys::Relation, Lock);

impl Relation {
    pub fn open(oid: Oid, lock: Lock) -> Self {
        Self::try_open(oid, lock).unwrap_or_else(|| missing(oid))
    }

    pub fn try_open(oid: Oid, lock: Lock) -> Option<Self> {
        // SAFETY: gives null for a relation that does not exist.
        let relation = unsafe { pg_sys::try_relation_open(oid, lock.mode()) };
        (!relation.is_null()).then(|| Self(relation, lock))
    }

    pub(super) fn class(&self) -> &pg_sys::FormData_pg_class {
        // SAFETY: the relation is open.
        unsafe { &*(*self.0).rd_rel }
    }

    pub(super) fn attributes(&self) -> &[pg_sys::FormData_pg_attribute] {
        // SAFETY: the relation is open and locked, so its columns stay as they are.
        unsafe { row::attributes((*self.0).rd_att) }
    }

    /// Whether this session can scan it: partitioned and foreign tables have no storage, and
    /// another session's temporary table is out of reach.
    fn has_own_rows(&self) -> bool {
        let is_temporary = self.class().relpersistence as u8 == pg_sys::RELPERSISTENCE_TEMP;
        // SAFETY: the relation is open.
        self.class().relkind as u8 == pg_sys::RELKIND_RELATION
            && (!is_temporary || unsafe { (*self.0).rd_islocaltemp })
    }

    /// Visits the rows stored in this very table, whatever the caller's rights.
    pub fn scan(&self, snapshot: &Snapshot, mut visit: impl FnMut(Row) -> ControlFlow<()>) {
        if !self.has_own_rows() {
            return;
        }
        let mut scratch = Scratch::new();
        // SAFETY: the slot is of the table's own kind, and each row is read before the next.
        unsafe {
            let slot = pg_sys::table_slot_create(self.0, std::ptr::null_mut());
            let scan = pg_sys::table_beginscan(self.0, snapshot.0, 0, std::ptr::null_mut());
            while pg_sys::table_scan_getnextslot(
                scan,
                pg_sys::ScanDirection::ForwardScanDirection,
                slot,
            ) && scratch.run(|| visit(Row::of_slot(slot))).is_continue()
            {}
            pg_sys::table_endscan(scan);
            pg_sys::ExecDropSingleTupleTableSlot(slot);
        }
    }

    pub fn is_empty(&self) -> bool {
        let mut empty = true;
        self.scan(&Snapshot::latest(), |_| {
            empty = false;
            ControlFlow::Break(())
        });
        empty
    }

    /// Whether this transaction made it.
    pub fn is_new(&self) -> bool {
        // SAFETY: the relation is open.
        unsafe { (*self.0).rd_createSubid != 0 }
    }

    /// The table's file, unless it is so new that TRUNCATE would empty it in place.
    pub fn replaceable_file(&self) -> Option<Oid> {
        // SAFETY: the relation is open.
        let relation = unsafe { &*self.0 };
        #[cfg(any(feature = "pg14", feature = "pg15"))]
        let made_in = [relation.rd_createSubid, relation.rd_newRelfilenodeSubid];
        #[cfg(not(any(feature = "pg14", feature = "pg15")))]
        let made_in = [relation.rd_createSubid, relation.rd_newRelfilelocatorSubid];
        (!made_in.contains(&super::transaction::savepoint_id())).then_some(self.class().relfilenode)
    }

    /// The highest value in a first column that is the bigint primary key, committed or not.
    pub fn highest_key(&self) -> Option<i64> {
        use pg_sys::ScanDirection::BackwardScanDirection;
        // SAFETY: listing the indexes fills in the primary key's.
        let primary = unsafe {
            pg_sys::list_free(pg_sys::RelationGetIndexList(self.0));
            (*self.0).rd_pkindex
        };
        let index = Self::try_open(primary, Lock::Brief)?;
        // SAFETY: both are open, and the tuple is read before the scan ends.
        unsafe {
            let any = &raw mut pg_sys::SnapshotAnyData;
            let scan =
                pg_sys::systable_beginscan_ordered(self.0, index.0, any, 0, std::ptr::null_mut());
            let last = pg_sys::systable_getnext_ordered(scan, BackwardScanDirection).as_mut();
            let highest = last.map(|tuple| Row::of_tuple(tuple, (*self.0).rd_att).at(0).int());
            pg_sys::systable_endscan_ordered(scan);
            highest
        }
    }
}

impl Drop for Relation {
    fn drop(&mut self) {
        if !super::unwinding() {
            let release = if self.1 == Lock::Brief { self.1.mode() } else { pg_sys::NoLock as i32 };
            // SAFETY: opened when this value was made.
            unsafe { pg_sys::relation_close(self.0, release) }
        }
    }
}

pub fn missing(oid: Oid) -> ! {
    report(error::UNDEFINED_TABLE, format!("relation with OID {} does not exist", oid.to_u32()))
        .hint("It may have been dropped meanwhile.")
        .raise()
}

pub(super) fn valid(oid: Oid) -> Option<Oid> {
    (oid != Oid::INVALID).then_some(oid)
}

pub fn find_schema(name: &str) -> Option<Oid> {
    // SAFETY: a look-up by C string.
    valid(unsafe { pg_sys::get_namespace_oid(text::c_string(name).as_ptr(), true) })
}

pub fn search_path() -> Vec<Oid> {
    // SAFETY: gives a new list of OIDs.
    unsafe { pgrx::PgList::<()>::from_pg(pg_sys::fetch_search_path(false)) }.iter_oid().collect()
}

pub fn find(schema: &str, name: &str) -> Option<Oid> {
    let schema = find_schema(schema)?;
    // SAFETY: a look-up by C string.
    valid(unsafe { pg_sys::get_relname_relid(text::c_string(name).as_ptr(), schema) })
}

/// A table by its SQL name and the search path, whatever the caller's rights;
/// `None` also if the text is no such name.
pub fn resolve(name: &[u8]) -> Option<Oid> {
    let look_up = || super::types::Type::of(pg_sys::REGCLASSOID).parse_as_typed(name, -1).oid();
    let found = match super::transaction::attempt(true, look_up) {
        // The name has a schema that the caller may not use, and so does not depend on the path.
        Err(failure) if failure.is(error::INSUFFICIENT_PRIVILEGE) => {
            super::transaction::attempt(true, || super::roles::as_superuser(look_up))
        }
        found => found,
    };
    match found {
        Ok(oid) => Some(oid).filter(|_| !name.iter().all(u8::is_ascii_digit)).and_then(valid),
        Err(failure) if ["42", "3F", "0A", "22"].iter().any(|class| failure.is(class)) => None,
        Err(failure) => failure.rethrow(),
    }
}

pub fn name(relation: Oid) -> Option<String> {
    // SAFETY: gives null or a new C string.
    unsafe { text::borrow(pg_sys::get_rel_name(relation)) }.map(text::decode)
}

/// Enough to rule a relation out without searching the catalogs.
pub struct Summary {
    /// As `pg_class.relkind`.
    pub kind: u8,
    pub schema: Oid,
    pub row_type: Oid,
    /// May stay true after the last trigger is gone.
    pub has_triggers: bool,
    pub indexed_table: Option<Oid>,
}

pub fn summary(relation: Oid) -> Option<Summary> {
    // SAFETY: the cached pg_class row is copied before it is released.
    unsafe {
        let row =
            pg_sys::SearchSysCache1(pg_sys::SysCacheIdentifier::RELOID as i32, relation.into())
                .as_mut()?;
        let class = &*pg_sys::GETSTRUCT(row).cast::<pg_sys::FormData_pg_class>();
        let (kind, schema, row_type, has_triggers) =
            (class.relkind as u8, class.relnamespace, class.reltype, class.relhastriggers);
        pg_sys::ReleaseSysCache(row);
        let indexed_table = matches!(kind, b'i' | b'I')
            .then(|| pg_sys::IndexGetRelation(relation, true))
            .and_then(valid);
        Some(Summary { kind, schema, row_type, has_triggers, indexed_table })
    }
}

/// The table whose row type this is.
pub fn of_row_type(row_type: Oid) -> Option<Oid> {
    // SAFETY: a catalog look-up.
    valid(unsafe { pg_sys::get_typ_typrelid(row_type) })
}

pub fn is_part_of_extension(relation: Oid) -> bool {
    // SAFETY: a catalog look-up.
    valid(unsafe { pg_sys::getExtensionOfObject(pg_sys::RelationRelationId, relation) }).is_some()
}

/// A function without arguments, found without regard to the caller's rights.
pub fn find_function(schema: &str, name: &str) -> Option<Oid> {
    let (schema, name) = (find_schema(schema)?, text::c_string(name));
    let cache = pg_sys::SysCacheIdentifier::PROCNAMEARGSNSP as i32;
    // SAFETY: that cache's keys are a name, a vector of argument types and a schema.
    valid(unsafe {
        let arguments = pg_sys::buildoidvector(std::ptr::null(), 0);
        pg_sys::GetSysCacheOid(
            cache,
            1,
            name.as_ptr().into(),
            arguments.into(),
            schema.into(),
            0.into(),
        )
    })
}
