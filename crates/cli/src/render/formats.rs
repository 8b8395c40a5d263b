//! Entries as a CSV, JSON Lines or Parquet file.

use super::{columnar, entries, output, values};
use anyhow::Result;
use ledger::columns::{self, Entry, Kind};
use std::io::{BufWriter, Write};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Csv,
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    Parquet,
}

/// A spreadsheet runs a cell that starts like a formula. The apostrophe is its own mark for text;
/// text that already starts with one gets another, so that taking one off always restores it.
fn as_text(cell: String) -> String {
    let is_formula = cell.starts_with(['\t', '\r', '\n', '\''])
        || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell }
}

impl Format {
    /// `for_each` hands over the entries.
    pub fn write(
        self,
        out: impl Write + Send,
        for_each: impl FnOnce(&mut dyn FnMut(&Entry) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let mut out = BufWriter::new(out);
        match self {
            Self::Jsonl => for_each(&mut |entry| {
                Ok(writeln!(out, "{}", output::printable(&entries::to_json(entry)))?)
            })?,
            Self::Parquet => {
                let mut writer = columnar::Writer::new(&mut out, entries::shown_columns())?;
                let mut group = columnar::Group::new(entries::shown_columns());
                for_each(&mut |entry| group.push(entry).map_or(Ok(()), |full| writer.write(full)))?;
                writer.write(group)?;
                writer.finish(None)?;
            }
            Self::Csv => {
                // Without this mark, Excel does not read UTF-8.
                out.write_all("\u{feff}".as_bytes())?;
                // Quoted, so that a spreadsheet which splits at semicolons finds none to split at.
                let mut writer = csv::WriterBuilder::new()
                    // It searches the rest of a cell again each time the buffer fills.
                    .buffer_capacity(4 << 20)
                    .quote_style(csv::QuoteStyle::Always)
                    .terminator(csv::Terminator::CRLF)
                    .from_writer(&mut out);
                writer
                    .write_record(entries::shown_columns().map(|column| columns::ALL[column].0))?;
                for_each(&mut |entry| {
                    let cell = |column: usize| match (columns::ALL[column].1, entry.0[column]) {
                        (kind @ (Kind::Text | Kind::Json), Some(bytes)) => {
                            as_text(values::to_text(kind, bytes))
                        }
                        (kind, bytes) => {
                            bytes.map(|bytes| values::to_text(kind, bytes)).unwrap_or_default()
                        }
                    };
                    Ok(writer.write_record(entries::shown_columns().map(cell))?)
                })?;
                writer.flush()?;
            }
        }
        Ok(out.flush()?)
    }
}
