//! What nearly every module above this one uses.

pub use super::field::Field;
pub use super::jsonb::{Item, Jsonb, JsonbBuf};
pub use super::relation::{Lock, Relation};
pub use super::row::Row;
pub use super::rows::Rows;
pub use super::snapshot::Snapshot;
pub use super::types::{Class, Type};
pub use super::value::Value;
pub use super::{
    Oid, catalog, error, extension, input, memory, relation, roles, session, settings, spi, text,
    transaction, types,
};
pub use ledger::entry::Logged;
pub use ledger::op::Op;
