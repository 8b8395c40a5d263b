//! Rows on their way into the temporary table. Only so many are sent at a time that the place of a row
//! which the server refuses can be remembered.

use super::fields::{Field, Fields};
use super::input::{Input, Place};
use crate::db::{Database, Refusal};
use anyhow::Result;
use std::io::Write;

#[derive(Default)]
pub struct Batch {
    /// In COPY's text format.
    unsent: Vec<u8>,
    places: Vec<Place>,
    /// Those of the rows that the server is reading.
    sent: Vec<Place>,
}

impl Batch {
    /// `key` is for a log without ids.
    pub fn push(&mut self, place: Place, key: Option<&str>, fields: &Fields) -> Result<()> {
        let out = &mut self.unsent;
        self.places.push(place);
        write!(out, "{}\t{}", place.file, place.line)?;
        for text in [key].into_iter().chain(Field::stored().map(|field| fields[field].as_deref())) {
            out.push(b'\t');
            let Some(mut rest) = text.map(str::as_bytes) else {
                out.extend_from_slice(b"\\N");
                continue;
            };
            while let Some(at) =
                rest.iter().position(|byte| matches!(byte, b'\\' | b'\t' | b'\n' | b'\r'))
            {
                out.extend_from_slice(&rest[..at]);
                out.extend_from_slice(match rest[at] {
                    b'\\' => b"\\\\",
                    b'\t' => b"\\t",
                    b'\n' => b"\\n",
                    _ => b"\\r",
                });
                rest = &rest[at + 1..];
            }
            out.extend_from_slice(rest);
        }
        out.push(b'\n');
        Ok(())
    }

    /// So much fits the socket's buffer, and the server reads it while the next rows are made.
    pub fn send_if_full(&mut self, database: &Database, input: &Input) -> Result<()> {
        if self.unsent.len() >= 100 << 10 { self.send(database, input) } else { Ok(()) }
    }

    fn send(&mut self, database: &Database, input: &Input) -> Result<()> {
        self.confirm(database, input)?;
        database.copy_to_staging(&self.unsent)?;
        self.unsent.clear();
        self.sent = std::mem::take(&mut self.places);
        Ok(())
    }

    pub fn finish(&mut self, database: &Database, input: &Input) -> Result<()> {
        self.send(database, input)?;
        self.confirm(database, input)
    }

    /// If the server has refused a row, that is also why whatever came after it failed.
    pub fn confirm(&self, database: &Database, input: &Input) -> Result<()> {
        database.confirm_copy().map_err(|error| {
            // In any language, the first number after the table's name is the line.
            let place = || {
                let (_, rest) = error
                    .downcast_ref::<Refusal>()?
                    .context
                    .as_ref()?
                    .split_once("audit_spine_import")?;
                let line: usize = rest
                    .split(|char: char| !char.is_ascii_digit())
                    .find_map(|digits| digits.parse().ok())?;
                Some(input.describe(*self.sent.get(line.checked_sub(1)?)?))
            };
            let place = place().unwrap_or("the database cannot store one of the values".into());
            error.context(place)
        })
    }
}
