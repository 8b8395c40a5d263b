//! CSV. The header is the first line that has the columns which the mapping needs.

use super::files::{Text, Visit};
use super::layout::Rules;
use super::record::{self, Cell, Record, is_same_name};
use crate::render::output;
use anyhow::{Context, Result, bail, ensure};
use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};
use std::borrow::Cow;
use std::io::{BufRead, Read};

struct Header {
    offset: usize,
    delimiter: u8,
}

fn find_header(text: &mut Text, given: Option<u8>, rules: &Rules) -> Result<Header> {
    const MOST_LINES_ABOVE: usize = 1000;
    let (mut offset, mut best) = (0, None::<(usize, u64, Vec<String>, Vec<String>)>);
    for (number, line) in
        (1..).zip(text.head.split_inclusive(|&byte| byte == text.line_end)).take(MOST_LINES_ABOVE)
    {
        for delimiter in given.map_or(b",;\t|".to_vec(), |given| vec![given]) {
            let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(line);
            let names = reader
                .byte_headers()?
                .iter()
                .map(|name| tidy(&String::from_utf8_lossy(name)).to_string());
            let names: Vec<_> = names.collect();
            let mut distinct: Vec<_> = names.iter().map(String::as_str).collect();
            distinct.sort_unstable();
            distinct.dedup();
            let layout = rules.layout(&distinct);
            let missing =
                layout.map(|layout| rules.missing(|field| layout.has(field))).unwrap_or_default();
            if missing.is_empty() {
                return Ok(Header { offset, delimiter });
            }
            if best.as_ref().is_none_or(|(fewest, _, _, own)| {
                (missing.len(), own.len().min(2)) < (*fewest, names.len().min(2))
            }) {
                best = Some((missing.len(), number, missing, names));
            }
        }
        offset += line.len();
    }
    let (_, line, missing, names) = best.context("the file is empty")?;
    text.record_line = line;
    let names: Vec<_> = names.iter().take(40).map(|name| record::excerpt(name)).collect();
    bail!(
        "there is no header with a column for {}\n\
         This line has {}.\n\
         Say which column is which, as in --map \
         at=COLUMN --map op=COLUMN.",
        missing.join(" and "),
        names.join(", ")
    )
}

fn tidy(cell: &str) -> &str {
    cell.trim_matches(|char: char| char.is_whitespace() || char == '\u{feff}')
}

struct Rows {
    parser: Reader,
    delimiter: u8,
    /// Then nothing is quoted, and spaces count.
    is_mysql: bool,
    raw: Vec<u8>,
    cells: Vec<u8>,
    ends: Vec<usize>,
}

impl Rows {
    /// The next record's cells. The `csv` crate's own reader would take any amount of memory.
    fn next(&mut self, text: &mut Text) -> Result<Option<Vec<&str>>> {
        const UNCLOSED: &str = "a quote is not closed";
        if !text.next_record()? {
            return Ok(None);
        }
        self.raw.clear();
        let (mut length, mut count) = (0, 0);
        loop {
            let buffered = text.bytes.fill_buf()?;
            let is_over = buffered.is_empty();
            let input = if is_over { b"\n" } else { buffered };
            let (result, read, written, ended) =
                self.parser.read_record(input, &mut self.cells[length..], &mut self.ends[count..]);
            (length, count) = (length + written, count + ended);
            if !is_over {
                self.raw.extend_from_slice(&input[..read]);
                text.bytes.consume(read);
            }
            let is_done = result == ReadRecordResult::Record;
            record::require_small(self.raw.len() - usize::from(is_done && !is_over)).map_err(
                |error| {
                    anyhow::anyhow!(
                        "{error}\nIf it should not be, look for a quote that is not closed."
                    )
                },
            )?;
            match result {
                ReadRecordResult::Record => break,
                ReadRecordResult::OutputFull => self.cells.resize(2 * self.cells.len(), 0),
                ReadRecordResult::OutputEndsFull if count > 100_000 => {
                    bail!("it has over 100,000 cells")
                }
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                _ => ensure!(!is_over, UNCLOSED),
            }
        }
        text.passed(&self.raw);
        text.checked(&self.raw)?;
        ensure!(
            self.is_mysql || self.are_quotes_in_place(),
            "{UNCLOSED}, stands after a space, or is not doubled inside a quoted cell"
        );
        let cells = std::str::from_utf8(&self.cells[..length])?;
        let starts = [0].iter().chain(&self.ends);
        Ok(Some(
            starts
                .zip(&self.ends[..count])
                .map(|(&start, &end)| &cells[start..end])
                .map(|cell| if self.is_mysql { cell } else { tidy(cell) })
                .collect(),
        ))
    }

    /// The parser lets text follow a closing quote, and so would join two damaged records.
    fn are_quotes_in_place(&self) -> bool {
        let (mut is_quoted, mut is_closed, mut before) = (false, false, self.delimiter);
        let mut is_blank = true;
        for &byte in &self.raw {
            match byte {
                b'"' if is_quoted => (is_quoted, is_closed) = (false, true),
                b'"' if before == self.delimiter || is_closed => {
                    (is_quoted, is_closed) = (true, false)
                }
                // After spaces, the parser would take a cell's quotes for its text.
                b'"' if is_blank && !is_quoted => return false,
                _ if byte == self.delimiter => is_closed = false,
                _ if is_closed && !byte.is_ascii_whitespace() => return false,
                _ => {}
            }
            (before, is_blank) =
                (byte, !is_quoted && (byte == self.delimiter || is_blank && byte == b' '));
        }
        true
    }
}

fn without_escapes(cell: &str) -> Cow<'_, str> {
    if !cell.contains('\\') {
        return cell.into();
    }
    let parts = cell
        .split("\\\\")
        .map(|part| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\0", "\0"));
    Vec::from_iter(parts).join("\\").into()
}

pub fn read(
    text: &mut Text,
    delimiter: Option<u8>,
    is_mysql: bool,
    rules: &Rules,
    visit: Visit,
) -> Result<()> {
    let Header { offset, delimiter } = find_header(text, delimiter, rules)?;
    let mut above = Vec::new();
    text.bytes.by_ref().take(offset as u64).read_to_end(&mut above)?;
    text.passed(&above);
    // mysql leaves a carriage return in a value as it is.
    let ends_in_lf = text.line_end == b'\n'
        && !text.head[offset..]
            .split(|&byte| byte == b'\n')
            .next()
            .is_some_and(|header| header.ends_with(b"\r"));
    let terminator = if is_mysql && ends_in_lf { Terminator::Any(b'\n') } else { Terminator::CRLF };
    let parser =
        ReaderBuilder::new().delimiter(delimiter).quoting(!is_mysql).terminator(terminator).build();
    let mut rows = Rows {
        parser,
        delimiter,
        is_mysql,
        raw: Vec::new(),
        cells: vec![0; 4096],
        ends: vec![0; 64],
    };
    let names: Vec<_> =
        rows.next(text)?.into_iter().flatten().map(|name| tidy(name).to_string()).collect();
    rules.layout(&Vec::from_iter(names.iter().map(String::as_str)))?;
    if above.iter().any(u8::is_ascii_alphanumeric) {
        output::tell(&format!(
            "The header is on line {}. What stands above it is not imported.",
            text.record_line
        ));
    }
    let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    while let Some(cells) = rows.next(text)? {
        let is_header = cells.len() >= named
            && cells.iter().zip(&names).all(|(cell, name)| is_same_name(cell, name));
        if is_header || cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        ensure!(
            cells.len() >= named && cells[named..].iter().all(|cell| cell.is_empty()),
            "it has {} cells, but the header has {named}",
            cells.len()
        );
        let unescaped: Vec<_> =
            cells.iter().filter(|_| is_mysql).map(|cell| without_escapes(cell)).collect();
        let cell = |place: usize| match cells[place] {
            "NULL" | "\\N" => Cell::Null,
            _ if is_mysql => Cell::Untyped(&unescaped[place]),
            "" => Cell::Null,
            text => Cell::Untyped(text),
        };
        let record: Record = names[..named]
            .iter()
            .enumerate()
            .map(|(place, name)| (name.into(), cell(place)))
            .collect();
        visit(text.record_line, &record)?;
    }
    Ok(())
}
