//! Rows on their way into the temporary table. Each COPY takes only so many that the place of a row
//! which the server refuses can be remembered.

use super::fields::{Field, Fields};
use super::input::{Input, Place};
use crate::db::{CopyIn, Database, Refusal};
use anyhow::Result;

#[derive(Default)]
pub struct Batch<'a> {
    copy: Option<CopyIn<'a>>,
    /// In COPY's text format.
    unsent: Vec<u8>,
    places: Vec<Place>,
}

impl<'a> Batch<'a> {
    pub fn push(&mut self, place: Place, key: Option<&str>, fields: &Fields) {
        let out = &mut self.unsent;
        self.places.push(place);
        out.extend_from_slice(format!("{}\t{}", place.file, place.line).as_bytes());
        for text in [key].into_iter().chain(Field::stored().map(|field| fields[field].as_deref())) {
            out.push(b'\t');
            let Some(text) = text else {
                out.extend_from_slice(b"\\N");
                continue;
            };
            for byte in text.bytes() {
                match byte {
                    b'\\' => out.extend_from_slice(b"\\\\"),
                    b'\t' => out.extend_from_slice(b"\\t"),
                    b'\n' => out.extend_from_slice(b"\\n"),
                    b'\r' => out.extend_from_slice(b"\\r"),
                    _ => out.push(byte),
                }
            }
        }
        out.push(b'\n');
    }

    pub fn send_if_full(&mut self, database: &'a Database, input: &Input) -> Result<()> {
        match () {
            _ if self.places.len() >= 100_000 => self.finish(database, input),
            _ if self.unsent.len() >= 1 << 16 => self.send(database),
            _ => Ok(()),
        }
    }

    fn send(&mut self, database: &'a Database) -> Result<()> {
        let mut copy = self.copy.take().map_or_else(|| database.copy_to_staging(), Ok)?;
        copy.send(&self.unsent)?;
        self.unsent.clear();
        self.copy = Some(copy);
        Ok(())
    }

    pub fn finish(&mut self, database: &'a Database, input: &Input) -> Result<()> {
        self.send(database)?;
        let places = std::mem::take(&mut self.places);
        self.copy.take().map_or(Ok(()), CopyIn::finish).map_err(|error| {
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
                Some(input.describe(*places.get(line.checked_sub(1)?)?))
            };
            let place = place().unwrap_or("the database cannot store one of the values".into());
            error.context(place)
        })
    }
}
