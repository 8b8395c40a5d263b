//! What reading and writing agree on.

use crate::render::values::UNIX_TO_SERVER_EPOCH;
use anyhow::Result;
use ledger::columns::Kind;
use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::schema::types::Type;
use std::ops::Range;
use std::sync::Arc;

pub const FOOTER_KEY: &str = "audit_spine";
/// It is there if some text was no UTF-8, and so stands as `ledger::text` spells it.
pub const STRAYS_KEY: &str = "audit_spine_strays";
/// A row group is held in memory, so both its rows and its bytes are limited.
pub const GROUP_ROWS: usize = 32_768;
pub const GROUP_BYTES: usize = 24 << 20;

const NULL: usize = 1 << (usize::BITS - 1);

/// One column of a row group, in the form that is hashed.
#[derive(Default)]
pub struct Cells {
    pub bytes: Vec<u8>,
    /// Where each ends, with `NULL` for one that has no value.
    ends: Vec<usize>,
}

impl Cells {
    #[inline]
    pub fn push(&mut self, cell: Option<&[u8]>) {
        self.bytes.extend_from_slice(cell.unwrap_or_default());
        self.ends.push(self.bytes.len() | if cell.is_some() { 0 } else { NULL });
    }

    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn span(&self, row: usize) -> Option<Range<usize>> {
        let end = Some(self.ends[row]).filter(|end| end & NULL == 0)?;
        Some(row.checked_sub(1).map_or(0, |previous| self.ends[previous] & !NULL)..end)
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<&[u8]> {
        Some(&self.bytes[self.span(row)?])
    }

    pub fn present(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.rows()).filter_map(|row| self.get(row))
    }
}

/// Ids, addresses and JSON are strings, which every engine reads.
pub fn parquet_type(name: &str, kind: Kind) -> Result<Arc<Type>> {
    let (physical, logical) = match kind {
        Kind::Integer | Kind::Xid => (Physical::INT64, None),
        Kind::Timestamp => (Physical::INT64, Some(LogicalType::timestamp(true, TimeUnit::MICROS))),
        Kind::Bool => (Physical::BOOLEAN, None),
        Kind::Bytes => (Physical::BYTE_ARRAY, None),
        Kind::Uuid | Kind::Inet | Kind::Text | Kind::Json => {
            (Physical::BYTE_ARRAY, Some(LogicalType::String))
        }
    };
    Ok(Arc::new(
        Type::primitive_type_builder(name, physical)
            .with_repetition(Repetition::OPTIONAL)
            .with_logical_type(logical)
            .build()?,
    ))
}

pub fn epoch_shift(kind: Kind) -> i64 {
    if kind == Kind::Timestamp { UNIX_TO_SERVER_EPOCH } else { 0 }
}
