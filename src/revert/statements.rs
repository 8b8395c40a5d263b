//! The statements that read and write a table's rows, one at a time or in sets.

use super::table::{Filter, Place, Table, Verb, Write};
use crate::pg::prelude::*;
use crate::pg::spi::{Statement, TriggerQueue};
use ledger::past::image::Image;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Target<'a> {
    All,
    Key(&'a Image),
    Place(&'a Place),
    /// By their keys. They hold the values to write too.
    Set(&'a [&'a Image]),
}

impl Table {
    pub fn target<'a>(&self, row: &'a Image, place: Option<&'a Place>) -> Target<'a> {
        place.filter(|_| !self.is_found_by_key(row)).map_or(Target::Key(row), Target::Place)
    }

    /// For a row that `select` or `write` gives.
    pub fn place_of(&self, row: Row) -> Place {
        let extra = self.subject.columns.len();
        self.meet(row.at(extra).oid());
        Place(
            row.at(extra).oid(),
            row.at(extra + 1).output_as_set(&Type::of(types::TIDOID)).to_vec(),
        )
    }

    /// With a queue the rows are locked, and read as they are now.
    pub fn select(&self, queue: Option<&TriggerQueue>, target: Target, visit: impl FnMut(Row)) {
        self.run(
            if queue.is_some() { Verb::Lock } else { Verb::Read },
            None,
            target,
            |statement, parameters| match queue {
                Some(queue) => drop(statement.write(queue, parameters, visit)),
                None => statement.read(parameters, visit),
            },
        );
    }

    /// Gives the number of rows written.
    pub fn write(
        &self,
        queue: &TriggerQueue,
        write: &Write,
        place: Option<&Place>,
        visit: impl FnMut(Row),
    ) -> u64 {
        let (verb, values, target) = match write {
            Write::Insert { values } => (Verb::Insert, Some(values), Target::All),
            Write::Update { row, values } => (Verb::Update, Some(values), self.target(row, place)),
            Write::Delete { row } => (Verb::Delete, None, self.target(row, place)),
        };
        self.run(verb, values, target, |statement, parameters| {
            statement.write(queue, parameters, visit)
        })
    }

    /// Writes the same columns of each row as `model` has.
    pub fn write_set(
        &self,
        queue: &TriggerQueue,
        verb: Verb,
        model: Option<&Image>,
        rows: &[&Image],
    ) -> u64 {
        self.run(verb, model, Target::Set(rows), |statement, parameters| {
            statement.write(queue, parameters, |row| self.meet(row.at(0).oid()))
        })
    }

    fn run<'a, T>(
        &self,
        verb: Verb,
        values: Option<&'a Image>,
        target: Target<'a>,
        body: impl FnOnce(&Statement, &[Field]) -> T,
    ) -> T {
        let (subject, row_type) = (&self.subject, self.subject.table.row_type);
        let field =
            |image: &'a Image, position: usize| subject.columns[position].field(&image.0[position]);
        let positions: Vec<_> =
            values.map(|values| self.written(values).collect()).unwrap_or_default();
        let mut parameters: Vec<_> = values
            .iter()
            .flat_map(|values| positions.iter().map(|&position| field(values, position)))
            .collect();
        let (fields, records, keys): (Vec<Vec<_>>, Vec<_>, Vec<Vec<_>>);
        let filter = match target {
            Target::All => Filter::None,
            Target::Key(row) => {
                parameters.extend(subject.key.iter().map(|&position| field(row, position)));
                Filter::Key
            }
            Target::Place(Place(table, ctid)) => {
                parameters.extend([Field::Oid(*table), Field::Literal(types::TIDOID, ctid)]);
                Filter::Place
            }
            Target::Set(rows) => {
                let is_needed = |position: &usize| {
                    positions.contains(position) || subject.key.contains(position)
                };
                let needed: Vec<_> = (0..subject.columns.len())
                    .map(|position| Some(position).filter(is_needed))
                    .collect();
                fields = rows
                    .iter()
                    .map(|row| {
                        needed
                            .iter()
                            .map(|position| {
                                Field::or_null(*position, |position| field(row, position))
                            })
                            .collect()
                    })
                    .collect();
                records = fields.iter().map(|fields| Field::Record(row_type, fields)).collect();
                keys = self
                    .pruning_key(verb)
                    .iter()
                    .map(|&position| rows.iter().map(|row| field(row, position)).collect())
                    .collect();
                parameters = vec![Field::Array(row_type, &records)];
                parameters.extend(
                    keys.iter()
                        .zip(subject.key_types())
                        .map(|(values, of)| Field::Array(of, values)),
                );
                Filter::Set
            }
        };
        let form = (verb, filter, positions);
        let known = self.statements.borrow().get(&form).cloned();
        let statement = known.unwrap_or_else(|| {
            let statement = Rc::new(self.statement(verb, filter, &form.2));
            self.statements.borrow_mut().insert(form, statement.clone());
            statement
        });
        match filter == Filter::Set && verb != Verb::Insert {
            true => settings::with(&[(c"enable_seqscan", c"off"), (c"jit", c"off")], || {
                body(&statement, &parameters)
            }),
            false => body(&statement, &parameters),
        }
    }

    /// A join alone would open every partition.
    fn pruning_key(&self, verb: Verb) -> &[usize] {
        if self.subject.table.is_partitioned() && verb != Verb::Insert {
            &self.subject.key
        } else {
            &[]
        }
    }

    fn statement(&self, verb: Verb, filter: Filter, positions: &[usize]) -> Statement {
        let subject = &self.subject;
        let mut types: Vec<_> =
            positions.iter().map(|&position| subject.columns[position].data_type.base).collect();
        let next = positions.len() + 1;
        let condition = match filter {
            Filter::Set => return self.statement_for_set(verb, positions),
            Filter::None => "true".into(),
            Filter::Key => {
                types.extend(subject.key_types());
                subject.key_condition(next)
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
        let select = format!("SELECT *, tableoid, ctid FROM {} WHERE {condition}", subject.name);
        let sql = match verb {
            Verb::Read => select,
            Verb::Lock => select + " FOR UPDATE",
            _ => self.sql(verb, &values, &condition) + " RETURNING *, tableoid, ctid",
        };
        match subject.table.is_partitioned() && filter == Filter::Key {
            true => Statement::with_custom_plans(&sql, types),
            false => Statement::new(&sql, types),
        }
    }

    fn statement_for_set(&self, verb: Verb, positions: &[usize]) -> Statement {
        let (subject, table, given) =
            (&self.subject, &self.subject.name, "pg_catalog.unnest($1) given");
        // By way of the base type, so that lengths and domains are checked.
        let value = |position: usize| {
            format!(
                "given.{}::{}",
                self.names[position],
                types::name(subject.columns[position].data_type.base, -1)
            )
        };
        let equals = |position: usize, other: &str| {
            subject.columns[position].equals(&format!("own.{}", self.names[position]), other)
        };
        // In this form it can only be a look-up for each row. Statistics from before the rows came back
        // would otherwise lead to a scan of the table for each chunk.
        let joined = subject
            .key
            .iter()
            .map(|&position| equals(position, &format!("ANY (ARRAY[{}])", value(position))));
        let pruned = self
            .pruning_key(verb)
            .iter()
            .enumerate()
            .map(|(index, &position)| equals(position, &format!("ANY (${})", index + 2)));
        let condition = joined.chain(pruned).collect::<Vec<_>>().join(" AND ");
        let list = |item: &dyn Fn(usize) -> String| {
            positions.iter().map(|&position| item(position)).collect::<Vec<_>>().join(", ")
        };
        let select = format!(
            "SELECT own.*, own.tableoid, own.ctid FROM {table} own, {given} WHERE {condition}"
        );
        let returning = if subject.table.is_partitioned() { " RETURNING tableoid" } else { "" };
        let sql = match verb {
            Verb::Read => select,
            Verb::Lock => select + " FOR UPDATE OF own",
            Verb::Insert => format!(
                "INSERT INTO {table} ({}) OVERRIDING SYSTEM VALUE SELECT {} FROM {given}{returning}",
                list(&|position| self.names[position].clone()),
                list(&value)
            ),
            Verb::Update => format!(
                "UPDATE {table} own SET {} FROM {given} WHERE {condition}",
                list(&|position| format!("{} = {}", self.names[position], value(position)))
            ),
            Verb::Delete => format!("DELETE FROM {table} own USING {given} WHERE {condition}"),
        };
        let elements = [subject.table.row_type]
            .into_iter()
            .chain(subject.key_types().take(self.pruning_key(verb).len()));
        Statement::with_custom_plans(&sql, elements.filter_map(types::array_of).collect())
    }

    pub fn sql(&self, verb: Verb, values: &[(usize, String)], condition: &str) -> String {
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
}
