//! The system catalogs, read under any snapshot: that is how the end of a DDL command can still
//! see a table as it was at the start.

use super::relation::{self, Kind};
use super::scan::Catalog;
use super::snapshot::Snapshot;
use super::trigger::Firing;
use super::{Oid, ddl, text, types};
use pgrx::pg_sys;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

pub(super) const CLASS: Catalog =
    Catalog(pg_sys::RelationRelationId, pg_sys::ClassOidIndexId, &["oid"]);
const CLASS_BY_SCHEMA: Catalog = Catalog(pg_sys::RelationRelationId, NO_INDEX, &["relnamespace"]);
const NAMESPACE: Catalog =
    Catalog(pg_sys::NamespaceRelationId, pg_sys::NamespaceOidIndexId, &["oid"]);
const TYPE: Catalog = Catalog(pg_sys::TypeRelationId, pg_sys::TypeOidIndexId, &["oid"]);
pub(super) const ATTRIBUTES: Catalog =
    Catalog(pg_sys::AttributeRelationId, pg_sys::AttributeRelidNumIndexId, &["attrelid"]);
const EVENT_TRIGGER: Catalog =
    Catalog(pg_sys::EventTriggerRelationId, pg_sys::EventTriggerOidIndexId, &["oid"]);
const INDEXES: Catalog =
    Catalog(pg_sys::IndexRelationId, pg_sys::IndexIndrelidIndexId, &["indrelid"]);
const TRIGGER: Catalog = Catalog(pg_sys::TriggerRelationId, pg_sys::TriggerOidIndexId, &["oid"]);
const TRIGGERS: Catalog =
    Catalog(pg_sys::TriggerRelationId, pg_sys::TriggerRelidNameIndexId, &["tgrelid"]);
const TRIGGERS_BY_FUNCTION: Catalog = Catalog(pg_sys::TriggerRelationId, NO_INDEX, &["tgfoid"]);
const FUNCTION: Catalog =
    Catalog(pg_sys::ProcedureRelationId, pg_sys::ProcedureOidIndexId, &["oid"]);
// pgrx has no names for the rest.
const PARENTS: Catalog = Catalog(ddl::INHERITANCE, 2680, &["inhrelid"]);
const CHILDREN: Catalog = Catalog(ddl::INHERITANCE, 2187, &["inhparent"]);
pub(super) const DEPENDENTS: Catalog =
    Catalog(Oid::from_u32(2608), 2674, &["refclassid", "refobjid"]);
const DEPENDENCIES: Catalog = Catalog(Oid::from_u32(2608), 2673, &["classid", "objid"]);
pub(super) const POLICIES: Catalog = Catalog(Oid::from_u32(3256), 3258, &["polrelid"]);
const NO_INDEX: u32 = 0;

#[derive(Clone, PartialEq)]
pub struct Table {
    pub oid: Oid,
    pub schema_oid: Oid,
    pub schema: String,
    pub name: String,
    pub kind: Kind,
    persistence: u8,
    pub is_partition: bool,
    pub owner: Oid,
    pub row_type: Oid,
    /// Changes when the table is truncated or rewritten.
    pub file: Oid,
}

impl Table {
    pub fn qualified_name(&self) -> String {
        text::qualified_name(&self.schema, &self.name)
    }

    pub fn is_partitioned(&self) -> bool {
        self.kind == Kind::Partitioned
    }

    pub fn is_foreign(&self) -> bool {
        self.kind == Kind::Foreign
    }

    pub fn is_unlogged(&self) -> bool {
        self.persistence == pg_sys::RELPERSISTENCE_UNLOGGED
    }

    /// A table that outlives the session and holds its rows here.
    pub fn is_lasting_table(&self) -> bool {
        matches!(self.kind, Kind::Table | Kind::Partitioned)
            && self.persistence != pg_sys::RELPERSISTENCE_TEMP
    }
}

#[derive(Clone, PartialEq)]
pub struct Column {
    pub number: i16,
    pub name: String,
    pub type_oid: Oid,
    pub modifier: i32,
    pub is_generated: bool,
    pub is_virtual: bool,
    pub is_always_identity: bool,
}

impl AsRef<str> for Column {
    fn as_ref(&self) -> &str {
        &self.name
    }
}

impl Column {
    /// Its place in a row.
    pub fn index(&self) -> usize {
        self.number as usize - 1
    }
}

#[derive(Clone, PartialEq)]
pub struct Trigger {
    pub oid: Oid,
    pub name: String,
    pub function: Oid,
    /// As `pg_trigger.tgtype`.
    pub kind: i16,
    pub firing: Firing,
    pub argument: String,
    /// It has a WHEN clause or a column list, or can be deferred.
    pub is_conditional: bool,
    /// Stands for the first two.
    pub condition: Option<u32>,
    pub is_internal: bool,
}

/// A valid unique index on plain columns.
pub struct UniqueIndex {
    pub columns: Vec<i16>,
    pub is_primary: bool,
    pub is_replica_identity: bool,
    pub is_immediate: bool,
}

pub fn table(at: &Snapshot, oid: Oid) -> Option<Table> {
    let mut found = at.search(&CLASS, &[oid], |row| {
        Some(Table {
            oid,
            schema_oid: row.named("relnamespace").oid(),
            schema: String::new(),
            name: row.named("relname").string(),
            kind: Kind::of(row.named("relkind").int() as u8),
            persistence: row.named("relpersistence").int() as u8,
            is_partition: row.named("relispartition").bool(),
            owner: row.named("relowner").oid(),
            row_type: row.named("reltype").oid(),
            file: row.named("relfilenode").oid(),
        })
    });
    let table = found.pop()?;
    Some(Table { schema: schema_name(at, table.schema_oid)?, ..table })
}

pub fn schemas(at: &Snapshot) -> Vec<(Oid, String)> {
    at.search(&NAMESPACE, &[], |row| Some((row.named("oid").oid(), row.named("nspname").string())))
}

pub fn schema_owner(at: &Snapshot, schema: Oid) -> Option<Oid> {
    at.search(&NAMESPACE, &[schema], |row| Some(row.named("nspowner").oid())).pop()
}

pub fn schema_name(at: &Snapshot, schema: Oid) -> Option<String> {
    at.search(&NAMESPACE, &[schema], |row| Some(row.named("nspname").string())).pop()
}

/// The ordinary and partitioned tables of one schema, or of all.
pub fn tables(at: &Snapshot, schema: Option<Oid>) -> Vec<Oid> {
    let mut tables = at.search(&CLASS_BY_SCHEMA, schema.as_slice(), |row| {
        matches!(Kind::of(row.named("relkind").int() as u8), Kind::Table | Kind::Partitioned)
            .then(|| row.named("oid").oid())
    });
    tables.sort_by_key(|oid| oid.to_u32());
    tables
}

pub fn columns(at: &Snapshot, table: Oid) -> Vec<Column> {
    at.search(&ATTRIBUTES, &[table], |row| {
        let number = row.named("attnum").int() as i16;
        (number > 0 && !row.named("attisdropped").bool()).then(|| {
            let generated = row.named("attgenerated").int() as u8;
            Column {
                number,
                name: row.named("attname").string(),
                type_oid: row.named("atttypid").oid(),
                modifier: row.named("atttypmod").int() as i32,
                is_generated: generated != 0,
                is_virtual: generated != 0 && generated != pg_sys::ATTRIBUTE_GENERATED_STORED,
                is_always_identity: row.named("attidentity").int() as u8
                    == pg_sys::ATTRIBUTE_IDENTITY_ALWAYS,
            }
        })
    })
}

/// The column's type by the name that it had at the snapshot.
pub fn type_name(at: &Snapshot, column: &Column) -> String {
    let stored_name = |at: &Snapshot| {
        let read = |row: crate::pg::row::Row| {
            Some((row.named("typnamespace").oid(), row.named("typname").string()))
        };
        let (schema, name) = at.search(&TYPE, &[column.type_oid], read).pop()?;
        Some(text::qualified_name(&schema_name(at, schema)?, &name))
    };
    if !types::is_built_in(column.type_oid)
        && let Some(then) = stored_name(at)
        && stored_name(&Snapshot::latest()).as_ref() != Some(&then)
    {
        return then;
    }
    types::name(column.type_oid, column.modifier)
}

pub fn unique_indexes(at: &Snapshot, table: Oid) -> Vec<UniqueIndex> {
    at.search(&INDEXES, &[table], |row| {
        let columns =
            row.named("indkey").elements().iter().flatten().map(|number| number.int() as i16);
        let columns: Vec<_> = columns.take(row.named("indnkeyatts").int() as usize).collect();
        let is_primary = row.named("indisprimary").bool();
        // A partitioned table's primary key is invalid while a restore attaches its parts.
        let is_usable =
            row.named("indisunique").bool() && (is_primary || row.named("indisvalid").bool());
        (is_usable && !columns.contains(&0) && row.optional("indpred").is_none()).then(|| {
            UniqueIndex {
                columns,
                is_primary,
                is_replica_identity: row.named("indisreplident").bool(),
                is_immediate: row.named("indimmediate").bool(),
            }
        })
    })
}

/// The columns of the primary key, else of the replica identity index.
pub fn key(at: &Snapshot, table: Oid) -> Vec<String> {
    let indexes = unique_indexes(at, table);
    let primary = indexes.iter().find(|index| index.is_primary);
    let Some(index) = primary.or(indexes.iter().find(|index| index.is_replica_identity)) else {
        return Vec::new();
    };
    let columns = columns(at, table);
    let name =
        |number: &i16| Some(columns.iter().find(|column| column.number == *number)?.name.clone());
    index.columns.iter().filter_map(name).collect()
}

/// A row-security policy that applies to SELECT.
pub struct Policy {
    pub is_permissive: bool,
    pub is_always_true: bool,
    /// No OID stands for everyone.
    pub roles: Vec<Oid>,
}

pub fn read_policies(at: &Snapshot, table: Oid) -> Vec<Policy> {
    at.search(&POLICIES, &[table], |row| {
        let condition =
            row.optional("polqual").map(|tree| text::decode(tree.bytes())).unwrap_or_default();
        matches!(row.named("polcmd").int() as u8, b'r' | b'*').then(|| Policy {
            is_permissive: row.named("polpermissive").bool(),
            is_always_true: condition.starts_with("{CONST ")
                && condition.contains(":constvalue 1 [ 1 "),
            roles: row
                .named("polroles")
                .elements()
                .iter()
                .flatten()
                .map(|role| role.oid())
                .collect(),
        })
    })
}

pub fn table_of_trigger(at: &Snapshot, trigger: Oid) -> Option<Oid> {
    at.search(&TRIGGER, &[trigger], |row| Some(row.named("tgrelid").oid())).pop()
}

/// A table's triggers, or with `function` only those that call it.
pub fn triggers(at: &Snapshot, table: Oid, function: Option<Oid>) -> Vec<Trigger> {
    at.search(&TRIGGERS, &[table], |row| {
        let own_function = row.named("tgfoid").oid();
        function.is_none_or(|wanted| wanted == own_function).then(|| Trigger {
            oid: row.named("oid").oid(),
            name: row.named("tgname").string(),
            function: own_function,
            kind: row.named("tgtype").int() as i16,
            firing: Firing::of(row.named("tgenabled").int() as u8),
            argument: text::decode(
                row.named("tgargs").bytes().split(|&byte| byte == 0).next().unwrap_or_default(),
            ),
            is_conditional: row.optional("tgqual").is_some()
                || row.named("tgattr").elements().len() > 0
                || row.named("tgdeferrable").bool(),
            condition: {
                let columns =
                    row.named("tgattr").elements().iter().flatten().map(|number| number.int());
                let parts =
                    (row.optional("tgqual").map(|tree| tree.bytes()), columns.collect::<Vec<_>>());
                (parts != (None, Vec::new()))
                    .then(|| BuildHasherDefault::<DefaultHasher>::new().hash_one(parts) as u32)
            },
            is_internal: row.named("tgisinternal").bool(),
        })
    })
}

/// The tables that have a trigger on `function` whose argument contains one of the texts, oldest
/// first.
pub fn tables_with_trigger(at: &Snapshot, function: Oid, texts: &[&str]) -> Vec<Oid> {
    let mut tables = at.search(&TRIGGERS_BY_FUNCTION, &[function], |row| {
        let arguments = String::from_utf8_lossy(row.named("tgargs").bytes());
        texts.iter().any(|text| arguments.contains(text)).then(|| row.named("tgrelid").oid())
    });
    tables.sort_by_key(|table| table.to_u32());
    tables.dedup();
    tables
}

/// The argument of each trigger on `function`.
pub fn trigger_arguments(at: &Snapshot, function: Oid) -> Vec<String> {
    at.search(&TRIGGERS_BY_FUNCTION, &[function], |row| {
        Some(text::decode(row.named("tgargs").bytes().split(|&byte| byte == 0).next()?))
    })
}

/// In the order in which they were declared.
pub fn parents(at: &Snapshot, table: Oid) -> Vec<Oid> {
    at.search(&PARENTS, &[table], |row| Some(row.named("inhparent").oid()))
}

pub fn children(at: &Snapshot, table: Oid) -> Vec<Oid> {
    at.search(&CHILDREN, &[table], |row| Some(row.named("inhrelid").oid()))
}

/// An interrupted DETACH CONCURRENTLY has taken its rows from the parent, but left it a child.
pub fn is_half_detached(at: &Snapshot, table: Oid) -> bool {
    at.search(&PARENTS, &[table], |row| Some(row.named("inhdetachpending").bool())).contains(&true)
}

/// The table and all below it, each once and after one of its parents. `visit` sees each before
/// its children are looked up, so it can lock it; what it rejects is left out with its subtree.
pub fn tree(at: impl Fn() -> Snapshot, top: Oid, mut visit: impl FnMut(Oid) -> bool) -> Vec<Oid> {
    let (mut members, mut seen) = (Vec::new(), std::collections::HashSet::from([top]));
    let mut waiting = std::collections::VecDeque::from([top]);
    while let Some(table) = waiting.pop_front() {
        if visit(table) {
            members.push(table);
            waiting.extend(children(&at(), table).into_iter().filter(|&child| seen.insert(child)));
        }
    }
    members
}

/// The whole `tree` as it is now, without locking it.
pub fn members(top: Oid) -> Vec<Oid> {
    tree(Snapshot::latest, top, |_| true)
}

pub fn has_trigger_on(at: &Snapshot, function: Oid) -> bool {
    let is_trigger =
        |row: crate::pg::row::Row| (row.named("classid").oid() == ddl::TRIGGERS).then_some(());
    !at.search(&DEPENDENTS, &[FUNCTION.0, function], is_trigger).is_empty()
}

/// The relations that an object itself depends on.
pub(super) fn relations_just_above(catalog: Oid, object: Oid) -> Vec<Oid> {
    Snapshot::latest().search(&DEPENDENCIES, &[catalog, object], |row| {
        (row.named("refclassid").oid() == ddl::RELATIONS).then(|| row.named("refobjid").oid())
    })
}

/// Also through others: an index's table, a TOAST table's.
pub fn relations_above(catalog: Oid, object: Oid) -> Vec<Oid> {
    let above = relations_just_above;
    let (mut found, mut done) = (above(catalog, object), 0);
    while let Some(&relation) = found.get(done) {
        done += 1;
        let new: Vec<_> = above(ddl::RELATIONS, relation)
            .into_iter()
            .filter(|oid| !found.contains(oid))
            .collect();
        found.extend(new);
    }
    found
}

/// The columns, by table and number, whose values contain the type: also through domains,
/// arrays, ranges and composites.
pub fn columns_containing(at: &Snapshot, type_oid: Oid) -> Vec<(Oid, i16)> {
    let (mut columns, mut types, mut done) = (Vec::new(), vec![type_oid], 0);
    while let Some(&current) = types.get(done) {
        done += 1;
        let read = |row: crate::pg::row::Row| {
            Some((
                row.named("classid").oid(),
                row.named("objid").oid(),
                row.named("objsubid").int() as i16,
            ))
        };
        for (catalog, object, number) in at.search(&DEPENDENTS, &[ddl::TYPES, current], read) {
            let containing = if catalog == ddl::RELATIONS && number > 0 {
                columns.push((object, number));
                table(at, object).map(|table| table.row_type)
            } else {
                (catalog == ddl::TYPES).then_some(object)
            };
            types.extend(containing.filter(|containing| !types.contains(containing)));
        }
    }
    columns
}

/// A function's source and owner.
pub fn function(at: &Snapshot, oid: Oid) -> Option<(String, Oid)> {
    at.search(&FUNCTION, &[oid], |row| {
        Some((row.named("prosrc").string(), row.named("proowner").oid()))
    })
    .pop()
}

pub fn is_event_trigger_always_on(at: &Snapshot, oid: Oid) -> bool {
    at.search(&EVENT_TRIGGER, &[oid], |row| Some(Firing::of(row.named("evtenabled").int() as u8)))
        == [Firing::Always]
}

/// The table as it is now.
pub fn require_table(oid: Oid) -> Table {
    table(&Snapshot::latest(), oid).unwrap_or_else(|| relation::missing(oid))
}
