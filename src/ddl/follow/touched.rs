//! From the objects that a command touched to the tables that may concern us. This runs for all
//! DDL, so it rules out other tables from the server's caches alone.

use super::shadows::Shadows;
use crate::config::rules;
use crate::pg::ddl::{self, AccessKind, Clause, Command, ObjectAccess, Using};
use crate::pg::prelude::*;
use crate::pg::relation::Kind;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

/// A command in progress. They nest: a function or an event trigger may run DDL of its own.
pub struct Frame {
    pub identity: usize,
    pub savepoint: u32,
    pub first_command: u32,
    pub touches: HashSet<ObjectAccess>,
    pub dropped_with_rows: Vec<Oid>,
    pub shadows: Rc<RefCell<Shadows>>,
    /// Only where a schema has a rule.
    pub sources: Option<ddl::copies::Sources>,
}

#[derive(Default)]
pub struct Work {
    pub tables: BTreeMap<u32, Touched>,
    /// Old names, and new ones unless dropped.
    pub schemas: Vec<(String, Option<String>)>,
    pub is_rename: bool,
    pub shadows: Rc<RefCell<Shadows>>,
}

#[derive(Default)]
pub struct Touched {
    pub oid: Oid,
    /// The command is about this table or one of its types, so it is logged even if the table's
    /// shape stays the same.
    pub is_subject: bool,
    pub has_trigger_change: bool,
    /// Columns whose values the command computed anew.
    pub computed: Vec<String>,
    /// Columns whose type changed inside, or whose values went through other types.
    pub rewritten: Vec<String>,
}

impl Work {
    pub fn of(command: &Command, frame: &Frame) -> Self {
        let mut work = Self {
            is_rename: command.is_rename(),
            shadows: frame.shadows.clone(),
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
                    work.add_users_of(touch.object, command.renames_enum_label())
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
        work.add_computed(command, frame);
        work
    }

    /// Goes by what was touched, not by the statement's table: children are rewritten too, and the
    /// USING expression can change what a name means.
    fn add_computed(&mut self, command: &Command, frame: &Frame) {
        for clause in command.clauses() {
            let Clause::Retype { column, using: using @ (Using::Casts | Using::Expression) } =
                clause
            else {
                continue;
            };
            let altered = frame
                .touches
                .iter()
                .filter(|touch| touch.catalog == ddl::RELATIONS && touch.column != 0);
            for touch in altered {
                if let Some(table) = self.tables.get_mut(&touch.object.to_u32()) {
                    table.is_subject = true;
                    match using {
                        Using::Casts => table.rewritten.push(column.clone()),
                        _ => table.computed.push(column.clone()),
                    }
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
        let has_rule =
            || rules::all().keys().any(|name| relation::find_schema(name) == Some(table.schema));
        (table.has_triggers || has_rule()).then(|| self.table(oid))
    }

    fn add_users_of(&mut self, type_oid: Oid, is_rewritten: bool) {
        let now = Snapshot::latest();
        for (oid, number) in catalog::columns_containing(&now, type_oid) {
            if let Some(table) = self.consider(oid) {
                table.is_subject = true;
                let column =
                    catalog::columns(&now, oid).into_iter().find(|column| column.number == number);
                table.rewritten.extend(column.filter(|_| is_rewritten).map(|column| column.name));
            }
        }
    }

    fn add_schema(&mut self, before: &Snapshot, schema: Oid) {
        let now = Snapshot::latest();
        let new = catalog::schema_name(&now, schema);
        if let Some(old) =
            catalog::schema_name(before, schema).filter(|old| Some(old) != new.as_ref())
        {
            self.schemas.push((old, new));
            for table in catalog::tables(&now, Some(schema)) {
                self.consider(table);
            }
        }
    }
}
