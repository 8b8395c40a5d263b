//! An entry as it is read back: a row that starts with all the log's columns.

use super::entry::Op;
use crate::pg::field::Field;
use crate::pg::jsonb::{Item, Jsonb};
use crate::pg::row::Row;
use crate::pg::value::Value;
use crate::pg::{Oid, types};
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

/// One side of a change: its JSON, and the exact text of some of the values.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub values: Item<'a>,
    pub exact: Item<'a>,
    erased: Option<Item<'a>>,
}

impl Side<'_> {
    pub fn is_erased(&self, name: &[u8]) -> bool {
        self.erased.is_some_and(|fields| {
            fields.get(&[ledger::leaf::VALUE.as_bytes(), name].concat()).is_some()
        })
    }
}

impl<'a> Stored<'a> {
    pub fn bytes(self, column: usize) -> Option<&'a [u8]> {
        self.0.get(column).map(Value::bytes)
    }

    pub fn json(self, column: usize) -> Option<Item<'a>> {
        Some(self.0.get(column)?.jsonb().root())
    }

    /// The commitments of the erased fields, by name.
    pub fn erased_fields(self) -> Option<Item<'a>> {
        self.json(ERASURE)?.get(b"commitments")
    }

    /// Erasing every value leaves the column NULL, but the change still had that side.
    fn side(self, values: usize, exact: usize, ops: &[Op]) -> Option<Side<'a>> {
        let erased = self.erased_fields();
        let is_blank = || erased.is_some() && self.op().is_some_and(|op| ops.contains(&op));
        let has_values = || {
            erased
                .into_iter()
                .flat_map(Item::members)
                .any(|(name, _)| name.starts_with(ledger::leaf::VALUE.as_bytes()))
        };
        let values =
            self.json(values).or_else(|| (is_blank() && has_values()).then_some(Item::Null))?;
        Some(Side { values, exact: self.json(exact).unwrap_or(Item::Null), erased })
    }

    pub fn seq(self) -> i64 {
        self.0.at(SEQ).int()
    }

    pub fn id(self) -> Uuid {
        self.0.at(ID).uuid()
    }

    pub fn at(self) -> i64 {
        self.0.at(AT).int()
    }

    pub fn tx(self) -> i64 {
        self.0.at(TX).int()
    }

    pub fn op(self) -> Option<Op> {
        Op::named(self.bytes(OP)?)
    }

    pub fn table_name(self) -> Option<&'a [u8]> {
        self.bytes(TABLE_NAME)
    }

    pub fn table_id(self) -> Option<Uuid> {
        self.0.get(TABLE_ID).map(Value::uuid)
    }

    pub fn record_id(self) -> Option<&'a [u8]> {
        self.bytes(RECORD_ID)
    }

    pub fn old_record_id(self) -> Option<&'a [u8]> {
        self.bytes(OLD_RECORD_ID)
    }

    pub fn before(self) -> Option<Side<'a>> {
        self.side(OLD_VALUES, OLD_EXACT, &[Op::Update, Op::Delete, Op::Truncate])
    }

    pub fn after(self) -> Option<Side<'a>> {
        self.side(NEW_VALUES, NEW_EXACT, &[Op::Insert, Op::Update, Op::Snapshot])
    }

    pub fn unchanged(self) -> Option<Side<'a>> {
        self.side(UNCHANGED, OLD_EXACT, &[])
    }

    pub fn actor(self) -> Option<&'a [u8]> {
        self.bytes(ACTOR)
    }

    pub fn is_imported(self) -> bool {
        self.0.get(SOURCE).is_some()
    }

    pub fn step(self) -> i64 {
        self.0.at(STEP).int()
    }

    pub fn prior_step(self) -> Option<i64> {
        self.0.get(PRIOR_STEP).map(Value::int)
    }

    pub fn cause_step(self) -> Option<i64> {
        self.0.get(CAUSE_STEP).map(Value::int)
    }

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
