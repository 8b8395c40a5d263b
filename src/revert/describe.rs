//! An undo as a statement that a person can run.

use super::table::Verb;
use super::table::{Table, Write};
use crate::pg::prelude::*;
use ledger::past::image::{Cell, Image};

impl Table {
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
