//! Reads a file, or only the row groups that can hold what is wanted.

use super::cells::*;
use super::hint::Hint;
use super::source::Source;
use crate::render::values::{self};
use crate::versions;
use anyhow::{Context, Result, bail, ensure};
use ledger::columns::{self, COUNT, Entry, Kind};
use parquet::bloom_filter::Sbbf;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::file::metadata::KeyValue;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::statistics::Statistics;
use parquet::schema::types::Type;
use std::ops::ControlFlow;
use std::ops::Range;
use std::sync::Arc;

pub struct Reader {
    file: SerializedFileReader<Source>,
    source: Source,
}

/// The Parquet library panics on some damaged files.
fn carefully<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| bail!("the file is damaged"))
}

impl Reader {
    pub fn open(source: Source) -> Result<Self> {
        let reader = carefully(|| Ok(SerializedFileReader::new(source.clone())?))?;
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
        let reader = Self { file: reader, source };
        versions::require_known_format(reader.footer().unwrap_or_default(), &["chain", "version"])?;
        let found = reader.file.metadata().file_metadata().schema().get_fields();
        ensure!(
            found.iter().map(describe).eq(expected.iter().map(describe)),
            "it does not have the log's columns"
        );
        Ok(reader)
    }

    fn note(&self, key: &str) -> Option<&KeyValue> {
        self.file
            .metadata()
            .file_metadata()
            .key_value_metadata()?
            .iter()
            .find(|pair| pair.key == key)
    }

    pub fn footer(&self) -> Option<&str> {
        self.note(FOOTER_KEY)?.value.as_deref()
    }

    pub fn rows(&self) -> u64 {
        self.file.metadata().row_groups().iter().map(|group| group.num_rows() as u64).sum()
    }

    /// Fails too if `search` would miss one of the entries.
    pub fn for_each(&self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
        let read = |index: usize| {
            carefully(|| {
                let group = self.read_group(index, 0..self.size_of(index)?)?;
                (0..COUNT)
                    .try_for_each(|column| self.check_summary(index, column, &group[column]))?;
                Ok(group)
            })
        };
        // The next group is unpacked while this one is visited.
        std::thread::scope(|scope| {
            let (sender, groups) = std::sync::mpsc::sync_channel(0);
            scope.spawn(move || {
                (0..self.file.num_row_groups()).try_for_each(|index| sender.send(read(index)).ok())
            });
            for group in groups {
                let group: Vec<_> = group?;
                (0..group[0].rows()).try_for_each(|row| visit(&entry_in(&group, row)))?;
            }
            Ok(())
        })
    }

    /// Visits the entries that meet every hint.
    pub fn search(
        &self,
        hints: &[Hint],
        is_backward: bool,
        mut visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let in_order = |mut all: Vec<usize>| {
            if is_backward {
                all.reverse();
            }
            all
        };
        for index in in_order((0..self.file.num_row_groups()).collect()) {
            let rows = carefully(|| self.rows_meeting(index, hints))?;
            let Some((&first, &last)) = rows.first().zip(rows.last()) else { continue };
            let group = carefully(|| self.read_group(index, first..last + 1))?;
            for row in in_order(rows) {
                if visit(&entry_in(&group, row - first))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn size_of(&self, group: usize) -> Result<usize> {
        let rows = usize::try_from(self.file.metadata().row_group(group).num_rows());
        rows.ok().filter(|&rows| rows <= 64 * GROUP_ROWS).context("a row group is too large")
    }

    fn summary(&self, group: usize, column: usize) -> Result<Summary> {
        let chunk = self.file.metadata().row_group(group).column(column);
        let shift = epoch_shift(columns::ALL[column].1);
        Ok(Summary {
            is_empty: chunk.statistics().and_then(Statistics::null_count_opt)
                == Some(self.size_of(group)? as u64),
            bounds: match chunk.statistics() {
                Some(Statistics::Int64(numbers)) => {
                    numbers.min_opt().zip(numbers.max_opt()).map(|(least, greatest)| {
                        (least.wrapping_sub(shift), greatest.wrapping_sub(shift))
                    })
                }
                _ => None,
            },
            filter: Sbbf::read_from_column_chunk(chunk, &self.source)?
                .filter(|_| columns::ALL[column].1 == Kind::Text),
        })
    }

    fn check_summary(&self, group: usize, column: usize, cells: &Cells) -> Result<()> {
        let Summary { is_empty, bounds, filter } = self.summary(group, column)?;
        let is_covered = |cell: &[u8]| {
            !is_empty
                && bounds.is_none_or(|(least, greatest)| {
                    Hint::Within(column, least..=greatest).is_met_by(column, cell)
                })
                && filter.as_ref().is_none_or(|filter| may_hold(filter, cell))
        };
        ensure!(
            cells.present().all(is_covered),
            "the statistics of column {} hide an entry",
            columns::ALL[column].0
        );
        Ok(())
    }

    fn rows_meeting(&self, group: usize, hints: &[Hint]) -> Result<Vec<usize>> {
        let mut candidates = Vec::new();
        for hint in hints {
            let mut columns = Vec::new();
            for column in hint.columns() {
                let Summary { is_empty, bounds, filter } = self.summary(group, column)?;
                let may_meet = !is_empty
                    && bounds.is_none_or(|(least, greatest)| {
                        hint.may_be_met_between(column, least, greatest)
                    })
                    && filter.zip(hint.values(column)).is_none_or(|(filter, values)| {
                        values.iter().any(|value| may_hold(&filter, value))
                    });
                columns.extend(may_meet.then_some(column));
            }
            if columns.is_empty() {
                return Ok(Vec::new());
            }
            candidates.push((hint, columns));
        }
        let size = self.size_of(group)?;
        let mut rows: Vec<_> = (0..size).collect();
        for (hint, columns) in candidates {
            if rows.is_empty() {
                break;
            }
            let cells = columns
                .iter()
                .map(|&column| self.read_column(group, column, 0..size))
                .collect::<Result<Vec<_>>>()?;
            rows.retain(|&row| {
                columns.iter().zip(&cells).any(|(&column, cells)| {
                    cells.get(row).is_some_and(|cell| hint.is_met_by(column, cell))
                })
            });
        }
        Ok(rows)
    }

    fn read_group(&self, group: usize, rows: Range<usize>) -> Result<Vec<Cells>> {
        (0..COUNT).map(|column| self.read_column(group, column, rows.clone())).collect()
    }

    fn read_column(&self, group: usize, column: usize, rows: Range<usize>) -> Result<Cells> {
        let ((name, kind), has_strays) = (columns::ALL[column], self.note(STRAYS_KEY).is_some());
        let is_to_end = rows.end == self.size_of(group)?;
        let cells = match self.file.get_row_group(group)?.get_column_reader(column)? {
            ColumnReader::Int64ColumnReader(reader) => {
                read_cells(reader, rows, is_to_end, |number, cells| {
                    cells.push(Some(&number.wrapping_sub(epoch_shift(kind)).to_be_bytes()));
                    Some(())
                })
            }
            ColumnReader::BoolColumnReader(reader) => {
                read_cells(reader, rows, is_to_end, |&value, cells| {
                    cells.push(Some(&[value.into()]));
                    Some(())
                })
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                read_cells(reader, rows, is_to_end, |value, cells| {
                    match kind {
                        Kind::Uuid | Kind::Inet => {
                            cells.push(Some(&values::from_text(kind, value.as_utf8().ok()?)?))
                        }
                        Kind::Text | Kind::Json if has_strays => {
                            cells.push(Some(&ledger::text::to_bytes(value.as_utf8().ok()?)))
                        }
                        _ => cells.push(Some(value.data())),
                    }
                    Some(())
                })
            }
            _ => bail!("it has another type"),
        };
        cells.with_context(|| format!("column {name} cannot be read"))
    }
}

fn read_cells<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: Range<usize>,
    is_to_end: bool,
    push: impl Fn(&T::T, &mut Cells) -> Option<()>,
) -> Result<Cells> {
    let (mut levels, mut values, mut cells) = (Vec::new(), Vec::new(), Cells::default());
    reader.skip_records(rows.start)?;
    let rows = rows.len();
    // One more than there should be: other readers would show a row that the count leaves out.
    reader.read_records(rows + usize::from(is_to_end), Some(&mut levels), None, &mut values)?;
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

/// What a file says of one column of a row group.
struct Summary {
    is_empty: bool,
    bounds: Option<(i64, i64)>,
    filter: Option<Sbbf>,
}

fn may_hold(filter: &Sbbf, text: &[u8]) -> bool {
    filter.check(ledger::text::spelled_out(text).as_bytes())
}

fn entry_in(group: &[Cells], row: usize) -> Entry<'_> {
    Entry::new(std::array::from_fn(|column| group[column].get(row)))
}
