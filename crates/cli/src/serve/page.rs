//! Fetches the entries that a search has found.

use super::failure::Failure;
use super::parameters::Paging;
use super::reader::Reader;
use super::schema;
use crate::db::Names;
use anyhow::Result;
use ledger::columns::ACTOR;

pub struct Page {
    pub entries: Vec<schema::Entry>,
    pub actors: Names,
    /// How many of the wanted entries fit.
    pub taken: usize,
}

/// `actors` are further ones to name.
pub fn read(reader: &Reader, seqs: &[i64], mut actors: Vec<String>) -> Result<Page> {
    let mut entries = Vec::new();
    let taken = reader.log.fetch(seqs, 8 << 20, |entry| {
        actors.extend(entry.0[ACTOR].map(|actor| String::from_utf8_lossy(actor).into()));
        entries.push(schema::Entry::new(entry)?);
        Ok(())
    })?;
    Ok(Page { entries, actors: reader.names_of(actors)?, taken })
}

/// A page of these entries, and the cursor of the next.
pub fn after_cursor(
    reader: &Reader,
    seqs: &[i64],
    paging: &Paging,
    limit: usize,
    actors: Vec<String>,
) -> Result<(Page, Option<String>), Failure> {
    let shown = paging.cursor(|cursor| seqs.iter().position(|seq| Ok(*seq) == cursor.parse()))?;
    let rest = &seqs[shown.map_or(0, |last| last + 1)..];
    let page = read(reader, &rest[..limit.min(rest.len())], actors)?;
    let next = (page.taken < rest.len()).then(|| rest[page.taken - 1].to_string());
    Ok((page, next))
}
