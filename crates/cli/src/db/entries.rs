//! Reads entries, in the form that is hashed.

use super::condition::{Condition, array};
use super::cursor::Cursor;
use super::database::{Database, NO_PARAMETERS};
use super::libpq::Row;
use anyhow::Result;
use ledger::columns::{self, COUNT, Entry, Kind, Owned};
use std::borrow::Cow;

pub enum Selection<'a> {
    /// By `seq`, as is the next.
    Matching(&'a Condition),
    Between(i64, i64),

    /// By time if the condition has one, else by `seq`.
    NewestFirst(&'a Condition),
    /// By time.
    InOrderOfTime(&'a Condition),
    /// `history` or `activity`, a table, and a value for each key column.
    Record(&'static str, &'a str, &'a [String]),
}

/// The parameters of a key's values, which follow one other.
pub(super) fn key_parameters(key: &[String]) -> String {
    (0..key.len()).map(|index| format!(", ${}::text", index + 2)).collect()
}

impl Database {
    /// The log's columns by name, so that one which a later version adds changes nothing here.
    pub(super) fn entry_columns(&self) -> String {
        let select = |(name, kind): (&str, Kind)| match kind {
            Kind::Text | Kind::Json => self.text_column(name),
            _ => name.into(),
        };
        columns::ALL.map(select).join(", ")
    }

    /// Selects logged text so that no character in it can fail the query. `decode` reads it.
    pub(super) fn text_column(&self, name: &str) -> String {
        match self.transcoder {
            Some(_) => format!("pg_catalog.convert_to({name}::pg_catalog.text, 'SQL_ASCII')"),
            None => name.into(),
        }
    }

    pub fn decode(&self, text: &[u8]) -> Result<String> {
        let converted = self.transcoder.as_ref().map(|from| from.to_utf8(text)).transpose()?;
        Ok(String::from_utf8_lossy(converted.as_deref().unwrap_or(text)).into())
    }

    /// Gives `visit` a row that starts with `entry_columns`, in the form that is hashed.
    pub(super) fn with_entry<T>(&self, row: Row, visit: impl FnOnce(&Entry) -> T) -> Result<T> {
        let mut cells = [const { None }; COUNT];
        for (column, cell) in cells.iter_mut().enumerate() {
            let Some(bytes) = row.bytes(column) else { continue };
            *cell = Some(match (columns::ALL[column].1, bytes, &self.transcoder) {
                // The first byte is a version.
                (Kind::Json, [_, text @ ..], None) => Cow::Borrowed(text),
                (Kind::Json, text, Some(from)) if !text.is_ascii() => {
                    Cow::Owned(ledger::json::with_utf8_key_order(&from.to_utf8(text)?))
                }
                (Kind::Text, text, Some(from)) if !text.is_ascii() => {
                    Cow::Owned(from.to_utf8(text)?)
                }
                (Kind::Inet, [_family, bits, _is_cidr, _length, address @ ..], _) => {
                    Cow::Owned([&[*bits], address].concat())
                }
                _ => Cow::Borrowed(bytes),
            });
        }
        Ok(visit(&Entry::new(cells.each_ref().map(Option::as_deref))))
    }

    /// For a few entries. `from` is the rest of the query.
    pub(super) fn entries<T>(
        &self,
        from: &str,
        parameters: &[impl AsRef<str>],
        mut convert: impl FnMut(&Entry) -> T,
    ) -> Result<Vec<T>> {
        let rows =
            self.query(&format!("SELECT {} FROM {from}", self.entry_columns()), parameters)?;
        rows.iter().map(|row| self.with_entry(row, &mut convert)).collect()
    }

    pub fn find_entry<T>(&self, seq: i64, convert: impl FnMut(&Entry) -> T) -> Result<Option<T>> {
        Ok(self.entries("audit.audit_log WHERE seq = $1", &[seq.to_string()], convert)?.pop())
    }

    /// For any number of entries. Needs a transaction.
    pub fn for_each_entry(
        &self,
        selection: Selection,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<()> {
        let mut rows = self.open_entries(selection)?;
        while let Some(row) = rows.next_row()? {
            self.with_entry(row, &mut visit)??;
        }
        self.run("CLOSE entries").map(drop)
    }

    /// As `for_each_entry`, for a reader of several databases. The cursor stays open.
    pub fn iterate(
        &self,
        selection: Selection,
    ) -> Result<impl Iterator<Item = Result<Owned>> + use<'_>> {
        let mut rows = self.open_entries(selection)?;
        Ok(std::iter::from_fn(move || {
            Some(
                rows.next_row()
                    .transpose()?
                    .and_then(|row| self.with_entry(row, |entry| entry.into())),
            )
        }))
    }

    fn open_entries(&self, selection: Selection) -> Result<Cursor<'_>> {
        let by_seq = |condition: &str| format!("audit.audit_log WHERE {condition} ORDER BY seq");
        let (from, parameters) = match selection {
            Selection::Matching(condition) => {
                (by_seq(&condition.sql()), condition.parameters.clone())
            }
            Selection::Between(first, last) => {
                (by_seq("seq BETWEEN $1 AND $2"), vec![first.to_string(), last.to_string()])
            }

            Selection::NewestFirst(condition) => {
                let order = if condition.is_by_time() { "at DESC, seq DESC" } else { "seq DESC" };
                (
                    format!("audit.audit_log WHERE {} ORDER BY {order}", condition.sql()),
                    condition.parameters.clone(),
                )
            }
            Selection::InOrderOfTime(condition) => (
                format!("audit.audit_log WHERE {} ORDER BY at, seq", condition.sql()),
                condition.parameters.clone(),
            ),
            Selection::Record(function, table, key) => (
                format!("audit.{function}($1::regclass{})", key_parameters(key)),
                [&[table.into()], key].concat(),
            ),
        };
        self.cursor("entries", &format!("SELECT {} FROM {from}", self.entry_columns()), &parameters)
    }

    /// Visits the entries in the order given, until they have passed `most_bytes`. Gives how many of
    /// `seqs` it has dealt with.
    pub fn fetch(
        &self,
        seqs: &[i64],
        most_bytes: usize,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<usize> {
        // The second condition spares planning for the segments that have none of them.
        let sql = format!(
        "SELECT {}, place FROM unnest($1::bigint[]) WITH ORDINALITY wanted (number, place),
           LATERAL (SELECT * FROM audit.audit_log WHERE seq = number AND seq = ANY ($1) OFFSET 0) found",
        self.entry_columns()
    );
        // Few at a time under a limit, since one entry can be very large.
        let at_once = if most_bytes > 1 << 40 { 500 } else { 25 };
        let mut bytes = 0;
        for (index, some) in seqs.chunks(at_once).enumerate() {
            for row in self.query(&sql, &[array(some)])?.iter() {
                self.with_entry(row, |entry| {
                    bytes += entry.0.iter().flatten().map(|cell| cell.len()).sum::<usize>();
                    visit(entry)
                })??;
                if bytes > most_bytes {
                    return Ok(index * at_once + row.integer(COUNT).unwrap_or(1) as usize);
                }
            }
        }
        Ok(seqs.len())
    }

    /// The lowest `seq` that may not be settled.
    pub fn horizon(&self) -> Result<i64> {
        Ok(self.number("SELECT audit.spine_horizon()", NO_PARAMETERS)?.unwrap_or(1))
    }

    pub fn feed(&self, after: i64, limit: usize) -> Result<Vec<Owned>> {
        self.entries(&format!("audit.feed({after}, {limit})"), NO_PARAMETERS, |entry| entry.into())
    }

    /// Each `seq` of the feed, and whether its entry matches. The others move the position too.
    pub fn feed_matches(
        &self,
        after: i64,
        limit: usize,
        condition: &Condition,
    ) -> Result<Vec<(i64, bool)>> {
        let rows = self.query(
            &format!("SELECT seq, {} FROM audit.feed({after}, {limit})", condition.sql()),
            &condition.parameters,
        )?;
        Ok(rows.iter().filter_map(|row| Some((row.integer(0)?, row.is_true(1)))).collect())
    }
}
