//! Tables: finding, opening and scanning them.

pub use super::locks::Lock;
use super::oid::valid;
use super::types::Type;
use super::value::Value;
use super::{Oid, descriptor, error, memory, text};
use pgrx::pg_sys;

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

    /// Without waiting: `None` also if someone has a conflicting lock.
    pub fn open_if_free(oid: Oid, lock: Lock) -> Option<Self> {
        lock.briefly_if_free(&[oid], || Self::try_open(oid, lock)).flatten()
    }

    pub fn oid(&self) -> Oid {
        // SAFETY: the relation is open.
        unsafe { (*self.0).rd_id }
    }

    pub(super) fn lock(&self) -> Lock {
        self.1
    }

    pub fn indexes(&self) -> Vec<Oid> {
        // SAFETY: the relation is open, and the list is a copy that holds OIDs.
        unsafe { pgrx::PgList::<()>::from_pg(pg_sys::RelationGetIndexList(self.0)) }
            .iter_oid()
            .collect()
    }

    /// Whether it is stored the ordinary way, and survives a crash.
    pub fn is_logged_heap(&self) -> bool {
        self.is_heap() && self.class().relpersistence as u8 == pg_sys::RELPERSISTENCE_PERMANENT
    }

    pub fn is_heap(&self) -> bool {
        self.class().relam == pg_sys::HEAP_TABLE_AM_OID
    }

    pub(super) fn class(&self) -> &pg_sys::FormData_pg_class {
        // SAFETY: the relation is open.
        unsafe { &*(*self.0).rd_rel }
    }

    pub(super) fn attributes(&self) -> &[pg_sys::FormData_pg_attribute] {
        // SAFETY: the relation is open and locked, so its columns stay as they are.
        unsafe { descriptor::attributes((*self.0).rd_att) }
    }

    /// Whether this session can scan it: partitioned and foreign tables have no storage, and
    /// another session's temporary table is out of reach.
    pub(super) fn has_own_rows(&self) -> bool {
        let is_temporary = self.class().relpersistence as u8 == pg_sys::RELPERSISTENCE_TEMP;
        // SAFETY: the relation is open.
        self.class().relkind as u8 == pg_sys::RELKIND_RELATION
            && (!is_temporary || unsafe { (*self.0).rd_islocaltemp })
    }

    pub fn pages(&self) -> u32 {
        assert!(self.has_own_rows());
        // SAFETY: the relation is open, and has storage.
        unsafe { pg_sys::RelationGetNumberOfBlocksInFork(self.0, pg_sys::ForkNumber::MAIN_FORKNUM) }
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

    /// Whether an index has all of its table's rows.
    pub fn is_valid_index(&self) -> bool {
        // SAFETY: the relation is open, and only an index has that row.
        unsafe { (*self.0).rd_index.as_ref() }.is_some_and(|facts| facts.indisvalid)
    }
}

impl Drop for Relation {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let release = if self.1 == Lock::BriefAccessShare {
                self.1.mode()
            } else {
                pg_sys::NoLock as i32
            };
            // SAFETY: opened when this value was made.
            unsafe { pg_sys::relation_close(self.0, release) }
        }
    }
}

pub fn missing(oid: Oid) -> ! {
    report!(ERRCODE_UNDEFINED_TABLE, "relation with OID {} does not exist", oid.to_u32())
        .hint("It may have been dropped meanwhile.")
        .raise()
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
    const NO_SUCH_NAME: [error::PgSqlErrorCode; 4] = [
        error::ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION,
        error::ERRCODE_INVALID_SCHEMA_NAME,
        error::ERRCODE_FEATURE_NOT_SUPPORTED,
        error::ERRCODE_DATA_EXCEPTION,
    ];
    let regclass = Type::of(pg_sys::REGCLASSOID);
    let look_up =
        || memory::scratch(|memory| Value::parse_as_set(name, &regclass, -1, memory).oid());
    let found = match super::transaction::attempt(true, look_up) {
        // The name has a schema that the caller may not use, and so does not depend on the path.
        Err(failure) if failure.is(error::ERRCODE_INSUFFICIENT_PRIVILEGE) => {
            super::transaction::attempt(true, || super::roles::as_superuser(look_up))
        }
        found => found,
    };
    match found {
        Ok(oid) => Some(oid).filter(|_| !name.iter().all(u8::is_ascii_digit)).and_then(valid),
        Err(failure) if failure.is_any(&NO_SUCH_NAME) => None,
        Err(failure) => failure.raise(),
    }
}

pub fn name(relation: Oid) -> Option<String> {
    // SAFETY: gives null or a new C string.
    unsafe { text::borrow(pg_sys::get_rel_name(relation)) }.map(text::decode)
}

/// As `name`, but allocates nothing.
pub fn has_name(relation: Oid, test: impl FnOnce(&[u8]) -> bool) -> bool {
    class(relation).is_some_and(|class| {
        // SAFETY: a name ends with a NUL inside its buffer.
        test(unsafe { text::borrow(class.relname.data.as_ptr()) }.unwrap_or_default())
    })
}

fn class(relation: Oid) -> Option<pg_sys::FormData_pg_class> {
    let cache = pg_sys::SysCacheIdentifier::RELOID as i32;
    // SAFETY: the cached row is copied before it is released.
    unsafe {
        let row = pg_sys::SearchSysCache1(cache, relation.into()).as_mut()?;
        let class = *pg_sys::GETSTRUCT(row).cast::<pg_sys::FormData_pg_class>();
        pg_sys::ReleaseSysCache(row);
        Some(class)
    }
}

/// Makes every session read its definition again.
pub fn invalidate(relation: Oid) {
    // SAFETY: fails cleanly if it is gone.
    unsafe { pg_sys::CacheInvalidateRelcacheByRelid(relation) }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Table,
    Partitioned,
    Foreign,
    Index,
    Sequence,
    Other,
}

impl Kind {
    pub(super) fn of(relkind: u8) -> Self {
        match relkind {
            pg_sys::RELKIND_RELATION => Self::Table,
            pg_sys::RELKIND_PARTITIONED_TABLE => Self::Partitioned,
            pg_sys::RELKIND_FOREIGN_TABLE => Self::Foreign,
            pg_sys::RELKIND_INDEX | pg_sys::RELKIND_PARTITIONED_INDEX => Self::Index,
            pg_sys::RELKIND_SEQUENCE => Self::Sequence,
            _ => Self::Other,
        }
    }
}

/// Enough to rule a relation out without searching the catalogs.
pub struct Summary {
    pub kind: Kind,
    pub schema: Oid,
    pub row_type: Oid,
    /// May stay true after the last trigger is gone.
    pub has_triggers: bool,
    pub indexed_table: Option<Oid>,
    /// As last counted by VACUUM, ANALYZE or CREATE INDEX.
    pub rows: i64,
}

pub fn summary(relation: Oid) -> Option<Summary> {
    let class = class(relation)?;
    let kind = Kind::of(class.relkind as u8);
    // SAFETY: a catalog look-up.
    let table = || valid(unsafe { pg_sys::IndexGetRelation(relation, true) });
    Some(Summary {
        kind,
        schema: class.relnamespace,
        row_type: class.reltype,
        has_triggers: class.relhastriggers,
        indexed_table: (kind == Kind::Index).then(table).flatten(),
        rows: class.reltuples.max(0.0) as i64,
    })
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
