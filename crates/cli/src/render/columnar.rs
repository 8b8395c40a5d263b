//! Entries in Parquet files, one column for each of the log's.

use super::values::{self, UNIX_TO_SERVER_EPOCH};
use crate::versions;
use anyhow::{Context, Result, bail, ensure};
use bytes::Bytes;
use ledger::columns::{self, COUNT, Entry, ID, Kind, SEED};
use parquet::basic::{
    Compression, Encoding, LogicalType, Repetition, TimeUnit, Type as Physical, ZstdLevel,
};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

const FOOTER_KEY: &str = "audit_spine";
/// A row group is held in memory, so both its rows and its bytes are limited.
const GROUP_ROWS: usize = 32_768;
const GROUP_BYTES: usize = 24 << 20;

/// One column of a row group, in the form that is hashed.
#[derive(Default)]
struct Cells {
    bytes: Vec<u8>,
    spans: Vec<Option<Range<usize>>>,
}

impl Cells {
    fn push(&mut self, cell: Option<&[u8]>) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(cell.unwrap_or_default());
        self.spans.push(cell.map(|_| start..self.bytes.len()));
    }

    fn present(&self) -> impl Iterator<Item = &[u8]> {
        self.spans.iter().flatten().map(|span| &self.bytes[span.clone()])
    }
}

/// Ids, addresses and JSON are strings, which every engine reads.
fn parquet_type(name: &str, kind: Kind) -> Result<Arc<Type>> {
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

fn epoch_shift(kind: Kind) -> i64 {
    if kind == Kind::Timestamp { UNIX_TO_SERVER_EPOCH } else { 0 }
}

pub struct Writer<W: Write + Send> {
    file: SerializedFileWriter<W>,
    columns: Vec<(usize, Cells)>,
}

impl<W: Write + Send> Writer<W> {
    pub fn new(out: W, wanted: impl Iterator<Item = usize>) -> Result<Self> {
        let columns: Vec<_> = wanted.map(|column| (column, Cells::default())).collect();
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_statistics_enabled(EnabledStatistics::Chunk);
        let mut fields = Vec::new();
        for (column, (name, kind)) in
            columns.iter().map(|(column, _)| (*column, columns::ALL[*column]))
        {
            fields.push(parquet_type(name, kind)?);
            if matches!(kind, Kind::Integer | Kind::Xid | Kind::Timestamp) {
                properties = properties
                    .set_column_dictionary_enabled(name.into(), false)
                    .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
            } else if kind == Kind::Json || [ID, SEED].contains(&column) {
                properties = properties
                    .set_column_dictionary_enabled(name.into(), false)
                    .set_column_statistics_enabled(name.into(), EnabledStatistics::None);
            }
        }
        let schema = Type::group_type_builder("audit_log").with_fields(fields).build()?;
        Ok(Self {
            file: SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build()))?,
            columns,
        })
    }

    pub fn push(&mut self, entry: &Entry) -> Result<()> {
        let mut bytes = 0;
        for (column, cells) in &mut self.columns {
            match (columns::ALL[*column].1, entry.0[*column]) {
                (kind @ (Kind::Uuid | Kind::Inet), Some(cell)) => {
                    cells.push(Some(values::to_text(kind, cell).as_bytes()))
                }
                (_, cell) => cells.push(cell),
            }
            bytes += cells.bytes.len();
        }
        if bytes >= GROUP_BYTES || self.columns[0].1.spans.len() >= GROUP_ROWS {
            self.write_group()
        } else {
            Ok(())
        }
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for (column, cells) in &mut self.columns {
            let (cells, kind) = (std::mem::take(cells), columns::ALL[*column].1);
            let levels: Vec<i16> = cells.spans.iter().map(|span| span.is_some().into()).collect();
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
                    let bytes = Bytes::from(cells.bytes);
                    let values: Vec<_> = cells
                        .spans
                        .into_iter()
                        .flatten()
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
        if !self.columns[0].1.spans.is_empty() {
            self.write_group()?;
        }
        if let Some(footer) = footer {
            self.file.append_key_value_metadata(KeyValue::new(FOOTER_KEY.into(), footer));
        }
        Ok(self.file.into_inner()?)
    }
}

pub struct Reader(SerializedFileReader<File>);

/// The Parquet library panics on some damaged files.
fn carefully<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| bail!("the file is damaged"))
}

impl Reader {
    pub fn open(file: &File) -> Result<Self> {
        let reader = carefully(|| Ok(SerializedFileReader::new(file.try_clone()?)?))?;
        let expected = columns::ALL
            .iter()
            .map(|&(name, kind)| parquet_type(name, kind))
            .collect::<Result<Vec<_>>>()?;
        let describe = |field: &Arc<Type>| {
            field.is_primitive().then(|| {
                (
                    field.name().to_owned(),
                    field.get_physical_type(),
                    field.get_basic_info().repetition(),
                )
            })
        };
        let reader = Self(reader);
        versions::require_known_format(reader.footer().unwrap_or_default(), "/chain/version")?;
        let found = reader.0.metadata().file_metadata().schema().get_fields();
        ensure!(
            found.iter().map(describe).eq(expected.iter().map(describe)),
            "it does not have the log's columns"
        );
        Ok(reader)
    }

    pub fn footer(&self) -> Option<&str> {
        let pairs = self.0.metadata().file_metadata().key_value_metadata()?;
        pairs.iter().find(|pair| pair.key == FOOTER_KEY)?.value.as_deref()
    }

    pub fn for_each(&self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
        for index in 0..self.0.num_row_groups() {
            let group = carefully(|| self.read_group(index))?;
            for row in 0..group[0].spans.len() {
                visit(&Entry::new(std::array::from_fn(|column| {
                    Some(&group[column].bytes[group[column].spans[row].clone()?])
                })))?;
            }
        }
        Ok(())
    }

    fn read_group(&self, index: usize) -> Result<Vec<Cells>> {
        let group = self.0.get_row_group(index)?;
        let rows = usize::try_from(group.metadata().num_rows())
            .ok()
            .filter(|&rows| rows <= 64 * GROUP_ROWS)
            .context("a row group is too large")?;
        let read = |column: usize| {
            let (name, kind) = columns::ALL[column];
            let cells = match group.get_column_reader(column)? {
                ColumnReader::Int64ColumnReader(reader) => {
                    read_cells(reader, rows, |number, cells| {
                        cells.push(Some(&number.wrapping_sub(epoch_shift(kind)).to_be_bytes()));
                        Some(())
                    })
                }
                ColumnReader::BoolColumnReader(reader) => {
                    read_cells(reader, rows, |&value, cells| {
                        cells.push(Some(&[value.into()]));
                        Some(())
                    })
                }
                ColumnReader::ByteArrayColumnReader(reader) => {
                    read_cells(reader, rows, |value, cells| {
                        match kind {
                            Kind::Uuid | Kind::Inet => {
                                cells.push(Some(&values::from_text(kind, value.as_utf8().ok()?)?))
                            }
                            _ => cells.push(Some(value.data())),
                        }
                        Some(())
                    })
                }
                _ => bail!("it has another type"),
            };
            cells.with_context(|| format!("column {name} cannot be read"))
        };
        (0..COUNT).map(read).collect()
    }
}

fn read_cells<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: usize,
    push: impl Fn(&T::T, &mut Cells) -> Option<()>,
) -> Result<Cells> {
    let (mut levels, mut values, mut cells) = (Vec::new(), Vec::new(), Cells::default());
    // One more than there should be: other readers would show a row that the count leaves out.
    reader.read_records(rows + 1, Some(&mut levels), None, &mut values)?;
    ensure!(levels.len() == rows, "it has {} values for {rows} rows", levels.len());
    let mut values = values.iter();
    for level in levels {
        match level {
            0 => cells.push(None),
            _ => values
                .next()
                .and_then(|value| push(value, &mut cells))
                .context("a value is not of its kind")?,
        }
    }
    Ok(cells)
}
