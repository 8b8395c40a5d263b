//! What a column takes its values from: foreign keys, and generation expressions.

use super::scan::Catalog;
use super::snapshot::Snapshot;
use super::value::Value;
use super::{Oid, catalog, ddl, relation, text};

pub(super) const CONSTRAINT: Catalog = Catalog(Oid::from_u32(2606), 2667, &["oid"]);
pub(super) const CONSTRAINTS: Catalog = Catalog(Oid::from_u32(2606), 2665, &["conrelid"]);
const DEFAULTS: Catalog = Catalog(Oid::from_u32(2604), 2656, &["adrelid"]);
const RULES: Catalog = Catalog(Oid::from_u32(2618), 2693, &["ev_class"]);

#[derive(Clone)]
pub struct ForeignKey {
    pub table: Oid,
    pub columns: Vec<String>,
    pub parent: Oid,
    pub parent_columns: Vec<String>,
    /// The parent's unique index.
    pub(super) index: Oid,
    /// Each compares a parent's column with the table's.
    pub operators: Vec<Oid>,
    pub on_delete: Action,
    pub on_update: Action,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    None,
    Restrict,
    Cascade,
    /// SET NULL or SET DEFAULT.
    Set,
}

/// As they were declared, without the copies that partitions get.
fn search(at: &Snapshot, catalog: &Catalog, key: Oid) -> Vec<ForeignKey> {
    at.search(catalog, &[key], |row| {
        let is_declared = row.named("conparentid").oid() == Oid::INVALID;
        (row.named("contype").int() as u8 == b'f' && is_declared).then_some(())?;
        let [table, parent] = ["conrelid", "confrelid"].map(|name| row.named(name).oid());
        let list = |name| row.named(name).elements().iter().flatten();
        let names = |table, numbers| {
            let columns = catalog::columns(at, table);
            let name = |number: Value| {
                Some(
                    columns
                        .iter()
                        .find(|column| i64::from(column.number) == number.int())?
                        .name
                        .clone(),
                )
            };
            list(numbers).map(name).collect::<Option<_>>()
        };
        #[cfg(feature = "pg18")]
        let is_enforced = row.named("conenforced").bool();
        #[cfg(not(feature = "pg18"))]
        let is_enforced = true;
        let action = |name| match row.named(name).int() as u8 {
            b'r' if is_enforced => Action::Restrict,
            b'c' if is_enforced => Action::Cascade,
            b'n' | b'd' if is_enforced => Action::Set,
            _ => Action::None,
        };
        Some(ForeignKey {
            on_delete: action("confdeltype"),
            on_update: action("confupdtype"),
            table,
            columns: names(table, "conkey")?,
            parent,
            parent_columns: names(parent, "confkey")?,
            index: row.named("conindid").oid(),
            operators: list("conpfeqop").map(Value::oid).collect(),
        })
    })
}

pub fn from(at: &Snapshot, table: Oid) -> Vec<ForeignKey> {
    search(at, &CONSTRAINTS, table)
}

pub fn to(at: &Snapshot, parent: Oid) -> Vec<ForeignKey> {
    let mut constraints = at.search(&catalog::DEPENDENTS, &[ddl::RELATIONS, parent], |row| {
        (row.named("classid").oid() == CONSTRAINT.0).then(|| row.named("objid").oid())
    });
    constraints.sort_by_key(|oid| oid.to_u32());
    constraints.dedup();
    let keys = constraints.into_iter().flat_map(|oid| search(at, &CONSTRAINT, oid));
    keys.filter(|key| key.parent == parent).collect()
}

impl ForeignKey {
    /// Each column, with the parent's that it refers to.
    pub fn pairs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.columns.iter().zip(&self.parent_columns)
    }
}

/// A stored expression or query. Its text is alike in all versions, unlike its structs.
#[derive(Clone)]
pub struct NodeTree(pub(super) String);

impl NodeTree {
    fn numbers(&self, field: &'static str) -> impl Iterator<Item = i64> {
        self.0.split(field).skip(1).filter_map(|rest| rest.split([' ', '}']).next()?.parse().ok())
    }

    /// Whether it reads the column of this number in some table, or a whole row.
    pub fn may_read(&self, column: i16) -> bool {
        self.numbers(" :varattno ").any(|number| number == 0 || number == i64::from(column))
    }

    pub fn relations(&self) -> impl Iterator<Item = Oid> {
        self.numbers(" :relid ").map(|number| Oid::from(number as u32))
    }
}

/// By the column's number. A generated column's expression is one of them.
pub fn defaults(at: &Snapshot, table: Oid) -> Vec<(i16, NodeTree)> {
    at.search(&DEFAULTS, &[table], |row| {
        Some((row.named("adnum").int() as i16, NodeTree(text::decode(row.named("adbin").bytes()))))
    })
}

/// None unless it is a view.
pub fn definitions(at: &Snapshot, view: Oid) -> Vec<NodeTree> {
    at.search(&RULES, &[view], |row| Some(NodeTree(text::decode(row.named("ev_action").bytes()))))
}

/// The sequences that fill the column, by its default or as its identity.
pub fn sequences(at: &Snapshot, table: Oid, number: i16) -> Vec<Oid> {
    let dependents = at.search(&catalog::DEPENDENTS, &[ddl::RELATIONS, table], |row| {
        let is_of_column = row.named("refobjsubid").int() == i64::from(number);
        is_of_column.then(|| (row.named("classid").oid(), row.named("objid").oid()))
    });
    let relations = dependents.into_iter().flat_map(|(catalog, object)| match catalog {
        ddl::RELATIONS => vec![object],
        _ if catalog == DEFAULTS.0 => catalog::relations_just_above(catalog, object),
        _ => Vec::new(),
    });
    let mut sequences: Vec<_> = relations
        .filter(|&oid| relation::summary(oid).is_some_and(|it| it.kind == relation::Kind::Sequence))
        .collect();
    sequences.sort_by_key(|oid| oid.to_u32());
    sequences.dedup();
    sequences
}
