//! Fetches the entries that a search has found.

use super::failure::Failure;
use super::parameters::Paging;
use super::reader::Reader;
use super::schema;
use crate::db::Names;
use anyhow::Result;
use ledger::columns::{ACTION, ACTOR, Owned};

pub struct Page {
    pub entries: Vec<schema::Entry>,
    pub seqs: Vec<i64>,
    pub actors: Names,
    /// How many of the wanted entries fit.
    pub taken: usize,
    /// Whether it has nothing but the events that log the viewer's own reads.
    pub is_only_reads: bool,
}

/// `actors` are further ones to name.
pub fn read(reader: &Reader, seqs: &[i64], mut actors: Vec<String>) -> Result<Page> {
    let mut found = Vec::new();
    let taken = reader.log.fetch(seqs, 8 << 20, |entry| {
        actors.extend(entry.0[ACTOR].map(|actor| String::from_utf8_lossy(actor).into()));
        found.push(Owned::from(entry));
        Ok(())
    })?;
    let (found, shown) = (found.iter().map(Owned::as_entry), |entry| {
        schema::Entry::new(&entry, reader.hidden_paths(&entry)?)
    });
    Ok(Page {
        is_only_reads: found.clone().all(|entry| {
            entry.is_event() && entry.0[ACTION].is_some_and(|action| action.starts_with(b"viewer."))
        }),
        seqs: found.clone().map(|entry| entry.seq()).collect(),
        entries: found.map(shown).collect::<Result<_>>()?,
        actors: reader.names_of(actors)?,
        taken,
    })
}

#[derive(serde::Deserialize, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Around {
    /// In place of a cursor: the page that has this entry
    around: Option<i64>,
}

/// A page of these entries, with its own cursor if `around` chose it, and that of the next.
pub fn after_cursor(
    reader: &Reader,
    seqs: &[i64],
    paging: &Paging,
    around: &Around,
    actors: Vec<String>,
) -> Result<(Page, [Option<String>; 2]), Failure> {
    let (limit, place_of) =
        (paging.limit()?, |wanted: i64| seqs.iter().position(|seq| *seq == wanted));
    let chosen =
        around.around.and_then(place_of).and_then(|place| (place / limit * limit).checked_sub(1));
    let shown = paging.cursor(|cursor| place_of(cursor.parse().ok()?))?.or(chosen);
    let rest = &seqs[shown.map_or(0, |last| last + 1)..];
    let page = read(reader, &rest[..limit.min(rest.len())], actors)?;
    let next = (page.taken < rest.len()).then(|| rest[page.taken - 1].to_string());
    Ok((page, [shown.map(|last| seqs[last].to_string()), next]))
}
