//! From the objects that a command touched to the tables that may concern us. This runs for all
//! DDL, so it rules out other tables from the server's caches alone.

use super::data::Data;

use crate::config::rules;
use crate::pg::ddl::{self, AccessKind, Clause, Command, Object, ObjectAccess, Using};
use crate::pg::prelude::*;
use crate::pg::relation::Kind;
use crate::pg::rights::{self, CONSTRAINT_CATALOG, POLICY_CATALOG};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

/// A command in progress. They nest: a function or an event trigger may run DDL of its own.
pub struct Frame {
    pub identity: usize,
    pub savepoint: u32,
    pub first_command: u32,
    pub touches: HashSet<ObjectAccess>,
    pub data: Rc<RefCell<Data>>,
    /// Only where a schema has a rule.
    pub sources: Option<ddl::copies::Sources>,
}

#[derive(Default)]
pub struct Work {
    pub tables: BTreeMap<u32, Touched>,
    /// Old names, and new ones unless dropped.
    pub schemas: Vec<(String, String)>,
    pub is_rename: bool,
    /// Then any table may be about to take an audited one's place.
    is_any_name_vacant: bool,
    pub data: Rc<RefCell<Data>>,
    /// A label's old name and its new one.
    pub label: Option<(String, String)>,
}

#[derive(Default)]
pub struct Touched {
    pub oid: Oid,
    /// The command is about this table or one of its types, so it is logged even if the table's
    /// shape stays the same.
    pub is_subject: bool,
    pub has_trigger_change: bool,
    /// Columns that the statement gives a type or an expression.
    pub retyped: BTreeMap<String, Using>,
    /// Columns whose type changed inside.
    pub rewritten: Vec<String>,
    /// Columns that hold a renamed label, alone or in an array.
    pub relabeled: Vec<String>,
}

impl Work {
    pub fn of(command: &Command, frame: &Frame, is_any_name_vacant: bool) -> Self {
        let mut work = Self {
            is_any_name_vacant,
            is_rename: command.is_rename(),
            data: frame.data.clone(),
            label: command.renamed_label(),
            ..Self::default()
        };
        let before = || Snapshot::before(frame.first_command);
        let is_new = |table| {
            frame.touches.contains(&ddl::ObjectAccess {
                catalog: ddl::RELATIONS,
                object: table,
                column: 0,
                kind: AccessKind::Create,
            })
        };
        for touch in &frame.touches {
            match (touch.catalog, touch.kind) {
                (ddl::INHERITANCE, _) => drop(work.table(touch.object)),
                (ddl::TRIGGERS, _) => {
                    let table = catalog::table_of_trigger(&Snapshot::latest(), touch.object);
                    if let Some(table) =
                        table.or_else(|| catalog::table_of_trigger(&before(), touch.object))
                    {
                        work.table(table).has_trigger_change = true;
                    }
                }
                (catalog @ (CONSTRAINT_CATALOG | POLICY_CATALOG), _) => {
                    let at =
                        if touch.kind == AccessKind::Drop { before() } else { Snapshot::latest() };
                    rights::table_of(&at, catalog, touch.object).map(|table| work.consider(table));
                }
                (ddl::RELATIONS, _) => {
                    let Some(touched) = relation::summary(touch.object) else { continue };
                    work.consider(touched.indexed_table.unwrap_or(touch.object));
                    if touch.column != 0
                        && touched.row_type != Oid::INVALID
                        && !is_new(touch.object)
                    {
                        // A new field is simply NULL in older values; any other change alters them.
                        work.add_users_of(touched.row_type, touch.kind != AccessKind::Create);
                    }
                }
                (ddl::TYPES, AccessKind::Alter) => {
                    work.add_users_of(touch.object, work.label.is_some())
                }
                (ddl::SCHEMAS, AccessKind::Alter | AccessKind::Drop) => {
                    work.add_schema(&before(), touch.object)
                }
                _ => {}
            }
        }
        if let Some((oid, clauses)) = command.alteration()
            && let Some(table) = work.consider(oid)
        {
            table.is_subject |=
                !clauses.iter().all(|clause| matches!(clause, Clause::SwitchTrigger));
        }
        work.add_retyped(command, frame);
        work.add_granted(command);
        work
    }

    /// The server tells of no change to grants.
    fn add_granted(&mut self, command: &Command) {
        let mut tables = Vec::new();
        for object in command.granted() {
            match object {
                Object::Table(table) => tables.push(table),
                Object::Schema(name) => tables.extend(
                    relation::find_schema(&name)
                        .into_iter()
                        .flat_map(|schema| catalog::tables(&Snapshot::latest(), Some(schema))),
                ),
                Object::Extension(_) => {}
            }
        }
        if command.tag() == "DROP OWNED" {
            tables = catalog::tables_with_trigger(
                &Snapshot::latest(),
                extension::capture_function(),
                &[""],
            );
        }
        for table in tables
            .into_iter()
            .filter(|&table| relation::summary(table).is_some_and(|it| it.has_triggers))
        {
            self.consider(table);
        }
    }

    /// Goes by what was touched, not by the statement's table: children are rewritten too, and the
    /// USING expression can change what a name means.
    fn add_retyped(&mut self, command: &Command, frame: &Frame) {
        for clause in command.clauses() {
            let Clause::Retype { column, using } = clause else {
                continue;
            };
            let altered = frame
                .touches
                .iter()
                .filter(|touch| touch.catalog == ddl::RELATIONS && touch.column != 0);
            for touch in altered {
                if let Some(table) = self.tables.get_mut(&touch.object.to_u32()) {
                    table.is_subject = true;
                    table.retyped.insert(column.clone(), using);
                }
            }
        }
    }

    fn table(&mut self, oid: Oid) -> &mut Touched {
        self.tables.entry(oid.to_u32()).or_insert_with(|| Touched { oid, ..Touched::default() })
    }

    /// Adds the relation if it could be audited, or has to be.
    fn consider(&mut self, oid: Oid) -> Option<&mut Touched> {
        let table = relation::summary(oid).filter(|table| {
            matches!(table.kind, Kind::Table | Kind::Partitioned | Kind::Foreign)
        })?;
        let has_rule = || {
            let name = catalog::schema_name(&Snapshot::latest(), table.schema);
            name.is_some_and(|name| rules::in_effect(&rules::all(), &name).is_some())
        };
        (table.has_triggers || self.is_any_name_vacant || has_rule()).then(|| self.table(oid))
    }

    fn add_users_of(&mut self, type_oid: Oid, is_rewritten: bool) {
        let now = Snapshot::latest();
        for (oid, number) in catalog::columns_containing(&now, type_oid) {
            if let Some(table) = self.consider(oid) {
                table.is_subject = true;
                let column =
                    catalog::columns(&now, oid).into_iter().find(|column| column.number == number);
                if let Some(column) = column.filter(|_| is_rewritten) {
                    let is_label = Type::of(column.type_oid).element().is_enum;
                    if is_label { &mut table.relabeled } else { &mut table.rewritten }
                        .push(column.name);
                }
            }
        }
    }

    fn add_schema(&mut self, before: &Snapshot, schema: Oid) {
        let now = Snapshot::latest();
        let names = catalog::schema_name(before, schema).zip(catalog::schema_name(&now, schema));
        if let Some(names) = names.filter(|(old, new)| old != new) {
            self.schemas.push(names);
            for table in catalog::tables(&now, Some(schema)) {
                self.consider(table);
            }
        }
    }
}
