//! The statements that undo changes to one table: prepared to run, and spelled out for people.

use crate::past::effect::Key;
use crate::past::subject::{Column, Subject};
use crate::pg::prelude::*;
use crate::pg::spi::{Statement, TriggerQueue};
use crate::pg::trigger::kind;
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::Mask;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Table {
    pub subject: Subject,
    /// The columns that are compared, and that tell rows without a key apart.
    pub identity: Mask,
    pub everything: Mask,
    pub has_children: bool,
    pub has_users_triggers: bool,
    pub has_before_update_triggers: bool,
    /// What `overrides` has found, by column and by whether the old value took part.
    pub set_by_trigger: RefCell<HashMap<(usize, bool), bool>>,
    /// Otherwise rows are found by their place.
    is_found_by_key: bool,
    names: Vec<String>,
    statements: RefCell<HashMap<Form, Rc<Statement>>>,
}

/// With the positions of the columns that are written.
type Form = (Verb, Filter, Vec<usize>);

/// Where a row is stored: its table, and its `ctid` as text.
#[derive(Clone)]
pub struct Place(Oid, Vec<u8>);

/// The known cells of `values` are written; `row` is the row as it is before.
pub enum Write {
    Insert { values: Image },
    Update { row: Image, values: Image },
    Delete { row: Image },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Verb {
    Read,
    Lock,
    Insert,
    Update,
    Delete,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Filter {
    None,
    Key,
    Place,
}

#[derive(Clone, Copy)]
pub enum Target<'a> {
    All,
    Key(&'a Image),
    Place(&'a Place),
}

impl Table {
    /// `seq` is that of the first entry to undo.
    pub fn new(subject: Subject, seq: i64) -> Self {
        let now = Snapshot::latest();
        let all = subject
            .members()
            .into_iter()
            .flat_map(|member| catalog::triggers(&now, member.oid, None));
        let triggers: Vec<_> = all
            .filter(|trigger| {
                !trigger.is_internal && trigger.function != extension::capture_function()
            })
            .collect();
        let before_update = kind::ROW | kind::BEFORE | kind::UPDATE;
        let tracked = subject.timeline.era_of(seq).tracked().into_iter().zip(&subject.columns);
        Self {
            identity: tracked
                .map(|(is_tracked, column)| is_tracked && !column.stored.is_generated)
                .collect(),
            everything: vec![true; subject.columns.len()],
            has_children: subject.has_inheritance_children(),
            has_users_triggers: !triggers.is_empty(),
            has_before_update_triggers: triggers
                .iter()
                .any(|trigger| trigger.kind & before_update == before_update),
            is_found_by_key: subject.has_unique_key(true),
            names: subject.columns.iter().map(Column::quoted_name).collect(),
            statements: RefCell::default(),
            set_by_trigger: RefCell::default(),
            subject,
        }
    }

    /// A hash of a hidden key leads to no row.
    pub fn can_look_up(&self, key: &Key) -> bool {
        key.record_id().is_some() && !self.subject.hides_key
    }

    pub fn is_found_by_key(&self, row: &Image) -> bool {
        self.is_found_by_key
            && self
                .subject
                .key
                .iter()
                .all(|&position| matches!(row.0[position], Cell::Known(Some(_))))
    }

    pub fn target<'a>(&self, row: &'a Image, place: Option<&'a Place>) -> Target<'a> {
        place.filter(|_| !self.is_found_by_key(row)).map_or(Target::Key(row), Target::Place)
    }

    /// For a row that `select` or `write` gives.
    pub fn place_of(&self, row: Row) -> Place {
        let extra = self.subject.columns.len();
        Place(
            row.at(extra).oid(),
            row.at(extra + 1).output_as_set(&Type::of(types::TIDOID)).to_vec(),
        )
    }

    /// With a queue the rows are locked, and read as they are now.
    pub fn select(&self, queue: Option<&TriggerQueue>, target: Target, visit: impl FnMut(Row)) {
        let (statement, parameters) =
            self.prepare(if queue.is_some() { Verb::Lock } else { Verb::Read }, None, target);
        match queue {
            Some(queue) => drop(statement.write(queue, &parameters, visit)),
            None => statement.read(&parameters, visit),
        }
    }

    /// Gives the number of rows written.
    pub fn write(
        &self,
        queue: &TriggerQueue,
        write: &Write,
        place: Option<&Place>,
        visit: impl FnMut(Row),
    ) -> u64 {
        let (statement, parameters) = match write {
            Write::Insert { values } => self.prepare(Verb::Insert, Some(values), Target::All),
            Write::Update { row, values } => {
                self.prepare(Verb::Update, Some(values), self.target(row, place))
            }
            Write::Delete { row } => self.prepare(Verb::Delete, None, self.target(row, place)),
        };
        statement.write(queue, &parameters, visit)
    }

    pub fn written<'a>(&'a self, values: &'a Image) -> impl Iterator<Item = usize> + 'a {
        (0..values.0.len()).filter(|&position| {
            values.0[position].known().is_some()
                && !self.subject.columns[position].stored.is_generated
        })
    }

    fn prepare<'a>(
        &self,
        verb: Verb,
        values: Option<&'a Image>,
        target: Target<'a>,
    ) -> (Rc<Statement>, Vec<Field<'a>>) {
        let field = |image: &'a Image, position: usize| {
            self.subject.columns[position].field(&image.0[position])
        };
        let positions: Vec<_> =
            values.map(|values| self.written(values).collect()).unwrap_or_default();
        let mut parameters: Vec<_> = values
            .iter()
            .flat_map(|values| positions.iter().map(|&position| field(values, position)))
            .collect();
        let filter = match target {
            Target::All => Filter::None,
            Target::Key(row) => {
                parameters.extend(self.subject.key.iter().map(|&position| field(row, position)));
                Filter::Key
            }
            Target::Place(Place(table, ctid)) => {
                parameters.extend([Field::Oid(*table), Field::Literal(types::TIDOID, ctid)]);
                Filter::Place
            }
        };
        let mut statements = self.statements.borrow_mut();
        let statement =
            statements.entry((verb, filter, positions)).or_insert_with_key(|(_, _, positions)| {
                Rc::new(self.statement(verb, filter, positions))
            });
        (statement.clone(), parameters)
    }

    fn statement(&self, verb: Verb, filter: Filter, positions: &[usize]) -> Statement {
        let mut types: Vec<_> = positions
            .iter()
            .map(|&position| self.subject.columns[position].data_type.base)
            .collect();
        let next = positions.len() + 1;
        let condition = match filter {
            Filter::None => "true".into(),
            Filter::Key => {
                types.extend(self.subject.key_types());
                self.subject.key_condition(next)
            }
            Filter::Place => {
                types.extend([types::OIDOID, types::TIDOID]);
                format!(
                    "tableoid OPERATOR(pg_catalog.=) ${next} AND ctid OPERATOR(pg_catalog.=) ${}",
                    next + 1
                )
            }
        };
        let values: Vec<_> = positions
            .iter()
            .enumerate()
            .map(|(index, &position)| (position, format!("${}", index + 1)))
            .collect();
        let sql = match verb {
            Verb::Read => {
                format!("SELECT *, tableoid, ctid FROM {} WHERE {condition}", self.subject.name)
            }
            Verb::Lock => format!(
                "SELECT *, tableoid, ctid FROM {} WHERE {condition} FOR UPDATE",
                self.subject.name
            ),
            _ => self.sql(verb, &values, &condition) + " RETURNING *, tableoid, ctid",
        };
        Statement::new(&sql, types)
    }

    fn sql(&self, verb: Verb, values: &[(usize, String)], condition: &str) -> String {
        let table = &self.subject.name;
        let list = |item: &dyn Fn(&str, &str) -> String| {
            values
                .iter()
                .map(|(position, value)| item(&self.names[*position], value))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match verb {
            Verb::Insert if values.is_empty() => format!("INSERT INTO {table} DEFAULT VALUES"),
            Verb::Insert => {
                let has_identity = values
                    .iter()
                    .any(|(position, _)| self.subject.columns[*position].stored.is_always_identity);
                let overriding = if has_identity { " OVERRIDING SYSTEM VALUE" } else { "" };
                format!(
                    "INSERT INTO {table} ({}){overriding} VALUES ({})",
                    list(&|name, _| name.into()),
                    list(&|_, value| value.into())
                )
            }
            Verb::Update => format!(
                "UPDATE {table} SET {} WHERE {condition}",
                list(&|name, value| format!("{name} = {value}"))
            ),
            _ => format!("DELETE FROM {table} WHERE {condition}"),
        }
    }

    /// The same write as a statement that a person can run.
    pub fn describe(&self, write: &Write) -> String {
        let literals = |values: &Image| {
            self.written(values)
                .map(|position| (position, self.literal(values, position)))
                .collect::<Vec<_>>()
        };
        let sql = match write {
            Write::Insert { values } => self.sql(Verb::Insert, &literals(values), ""),
            Write::Update { values, .. } if self.written(values).next().is_none() => {
                return "-- Nothing is left to undo.".into();
            }
            Write::Update { row, values } => {
                self.sql(Verb::Update, &literals(values), &self.describe_row(row))
            }
            Write::Delete { row } => self.sql(Verb::Delete, &[], &self.describe_row(row)),
        };
        sql + ";"
    }

    fn describe_row(&self, row: &Image) -> String {
        let equals = |position: usize| {
            let (name, data_type, value) = (
                &self.names[position],
                &self.subject.columns[position].data_type,
                self.literal(row, position),
            );
            let typed = || format!("{value}::{}", types::name(data_type.base, -1));
            match data_type.class {
                _ if row.0[position] == Cell::Known(None) => format!("{name} IS NULL"),
                Class::Json => format!("{name}::jsonb = {value}"),
                Class::Bool | Class::Integer | Class::Numeric | Class::Text | Class::Moment => {
                    format!("{name} = {value}")
                }
                _ if data_type.equality().is_none() => format!("{name}::text = {}::text", typed()),
                _ if data_type.base != data_type.oid => {
                    format!("{name}::{} = {}", types::name(data_type.base, -1), typed())
                }
                _ => format!("{name} = {}", typed()),
            }
        };
        if self.is_found_by_key(row) {
            return self
                .subject
                .key
                .iter()
                .map(|&position| equals(position))
                .collect::<Vec<_>>()
                .join(" AND ");
        }
        let known = (0..row.0.len())
            .filter(|&position| self.identity[position] && row.0[position].known().is_some());
        let condition =
            known.map(equals).reduce(|all, next| all + " AND " + &next).unwrap_or("true".into());
        format!(
            "(tableoid, ctid) = (SELECT tableoid, ctid FROM {} WHERE {condition} LIMIT 1)",
            self.subject.name
        )
    }

    fn literal(&self, image: &Image, position: usize) -> String {
        let Cell::Known(Some(literal)) = &image.0[position] else { return "NULL".into() };
        let literal = text::decode(literal);
        match self.subject.columns[position].data_type.class {
            Class::Integer if literal.parse::<i64>().is_ok() => literal,
            Class::Bool if literal == "true" || literal == "false" => literal,
            _ => text::quote_literal(&literal),
        }
    }
}
