//! An entry as it is read back: a row that starts with all the log's columns.

use crate::pg::prelude::*;
use ledger::columns::{self, *};
use uuid::Uuid;

/// As `sql/log.sql` declares them.
pub const COLUMN_TYPES: [Oid; COUNT] = {
    let (mut types, mut column) = ([Oid::INVALID; COUNT], 0);
    while column < COUNT {
        types[column] = match columns::ALL[column].1 {
            Kind::Integer => types::INT8OID,
            Kind::Xid => types::XID8OID,
            Kind::Timestamp => types::TIMESTAMPTZOID,
            Kind::Bool => types::BOOLOID,
            Kind::Uuid => types::UUIDOID,
            Kind::Text => types::TEXTOID,
            Kind::Json => types::JSONBOID,
            Kind::Inet => types::INETOID,
            Kind::Bytes => types::BYTEAOID,
        };
        column += 1;
    }
    types
};

#[derive(Clone, Copy)]
pub struct Stored<'a>(pub Row<'a>);

impl<'a> Logged<'a> for Stored<'a> {
    type Json = Item<'a>;

    fn text(self, column: usize) -> Option<&'a [u8]> {
        self.0.get(column).map(Value::bytes)
    }

    fn number(self, column: usize) -> Option<i64> {
        self.0.get(column).map(Value::int)
    }

    fn json(self, column: usize) -> Option<Item<'a>> {
        Some(self.0.get(column)?.jsonb().root())
    }

    fn uuid(self, column: usize) -> Option<Uuid> {
        self.0.get(column).map(Value::uuid)
    }

    fn is_erased(self) -> bool {
        self.0.get(ERASED).is_some_and(Value::bool)
    }
}

impl<'a> Stored<'a> {
    pub fn structure(self) -> Option<Jsonb<'a>> {
        self.0.get(STRUCTURE).map(Value::jsonb)
    }

    /// The query's first column after the log's own.
    pub fn extra(self) -> Value<'a> {
        self.0.at(COUNT)
    }

    pub fn fields(self) -> impl Iterator<Item = Field<'a>> {
        self.0.iter().take(COUNT).map(|value| Field::or_null(value, Field::Value))
    }
}
