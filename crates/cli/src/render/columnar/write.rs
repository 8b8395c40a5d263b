//! Writes a file, a row group at a time.

use super::cells::*;
use crate::render::values::{self};
use anyhow::{Context, Result};
use bytes::Bytes;
use ledger::columns::{self, Entry, ID, Kind, SEED};
use ledger::columns::{OLD_RECORD_ID, RECORD_ID, STRUCTURE};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::BloomFilterPosition;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use std::io::Write;
use std::sync::Arc;

pub struct Writer<W: Write + Send> {
    file: SerializedFileWriter<W>,
    has_strays: bool,
}

/// The entries for a row group.
pub struct Group {
    columns: Vec<(usize, Cells)>,
    has_strays: bool,
}

impl<W: Write + Send> Writer<W> {
    pub fn new(out: W, wanted: impl Iterator<Item = usize>) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_bloom_filter_position(BloomFilterPosition::End)
            .set_statistics_enabled(EnabledStatistics::Chunk);
        let mut fields = Vec::new();
        for (column, (name, kind)) in wanted.map(|column| (column, columns::ALL[column])) {
            fields.push(parquet_type(name, kind)?);
            if matches!(kind, Kind::Integer | Kind::Xid | Kind::Timestamp) {
                properties = properties
                    .set_column_dictionary_enabled(name.into(), false)
                    .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
            } else if [RECORD_ID, OLD_RECORD_ID].contains(&column) {
                properties = properties
                    .set_column_bloom_filter_fpp(name.into(), 0.002)
                    .set_column_bloom_filter_max_ndv(name.into(), GROUP_ROWS as u64);
            } else if kind == Kind::Json && column != STRUCTURE || [ID, SEED].contains(&column) {
                properties = properties
                    .set_column_dictionary_enabled(name.into(), false)
                    .set_column_statistics_enabled(name.into(), EnabledStatistics::None);
            }
        }
        let schema = Type::group_type_builder("audit_log").with_fields(fields).build()?;
        Ok(Self {
            file: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build()))?,
            has_strays: false,
        })
    }

    pub fn write(&mut self, Group { columns, has_strays }: Group) -> Result<()> {
        if columns[0].1.rows() == 0 {
            return Ok(());
        }
        self.has_strays |= has_strays;
        let mut group = self.file.next_row_group()?;
        for (column, mut cells) in columns {
            let kind = columns::ALL[column].1;
            let levels: Vec<i16> =
                (0..cells.rows()).map(|row| cells.span(row).is_some().into()).collect();
            let mut writer = group.next_column()?.context("the schema has every column")?;
            match kind {
                Kind::Integer | Kind::Xid | Kind::Timestamp => {
                    let number = |cell: &[u8]| {
                        Ok(i64::from_be_bytes(cell.try_into()?).wrapping_add(epoch_shift(kind)))
                    };
                    writer.typed::<Int64Type>().write_batch(
                        &cells.present().map(number).collect::<Result<Vec<_>>>()?,
                        Some(&levels),
                        None,
                    )?
                }
                Kind::Bool => writer.typed::<BoolType>().write_batch(
                    &cells.present().map(|cell| cell != [0]).collect::<Vec<_>>(),
                    Some(&levels),
                    None,
                )?,
                _ => {
                    let bytes = Bytes::from(std::mem::take(&mut cells.bytes));
                    let values: Vec<_> = (0..cells.rows())
                        .filter_map(|row| cells.span(row))
                        .map(|span| ByteArray::from(bytes.slice(span)))
                        .collect();
                    writer.typed::<ByteArrayType>().write_batch(&values, Some(&levels), None)?
                }
            };
            writer.close()?;
        }
        Ok(group.close().map(drop)?)
    }

    pub fn finish(mut self, footer: Option<String>) -> Result<W> {
        if self.has_strays {
            self.file.append_key_value_metadata(KeyValue::new(STRAYS_KEY.into(), None));
        }
        if let Some(footer) = footer {
            self.file.append_key_value_metadata(KeyValue::new(FOOTER_KEY.into(), footer));
        }
        Ok(self.file.into_inner()?)
    }
}

impl Group {
    pub fn new(wanted: impl Iterator<Item = usize>) -> Self {
        Self {
            columns: wanted.map(|column| (column, Cells::default())).collect(),
            has_strays: false,
        }
    }

    /// Gives the group once it is full, and starts the next.
    pub fn push(&mut self, entry: &Entry) -> Option<Self> {
        let mut bytes = 0;
        for (column, cells) in &mut self.columns {
            match (columns::ALL[*column].1, entry.0[*column]) {
                (kind @ (Kind::Uuid | Kind::Inet), Some(cell)) => {
                    cells.push(Some(values::to_text(kind, cell).as_bytes()))
                }
                (Kind::Text | Kind::Json, Some(cell)) if !cell.is_ascii() => {
                    let text = ledger::text::spelled_out(cell);
                    self.has_strays |= text.len() != cell.len();
                    cells.push(Some(text.as_bytes()))
                }
                (_, cell) => cells.push(cell),
            }
            bytes += cells.bytes.len();
        }
        let is_full = bytes >= GROUP_BYTES || self.columns[0].1.rows() >= GROUP_ROWS;
        is_full.then(|| {
            let next = Self::new(self.columns.iter().map(|(column, _)| *column));
            std::mem::replace(self, next)
        })
    }
}
