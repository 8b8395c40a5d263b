//! Carries erasures into the archive.
//!
//! Every change to a file follows an `erase` entry in the log. For entries that have been pruned
//! the database can only leave a request, so those are first looked up here and then logged.

use super::part::{Draft, Part};
use super::store::{PartName, Shelf, Store};
use crate::db::Database;
use crate::db::archives::ErasureRequest;
use crate::render::values;
use anyhow::{Result, anyhow};
use ledger::columns::{
    ACTOR, AT, Entry, Kind, OLD_RECORD_ID, OP, RECORD_ID, SOURCE, TABLE_ID, TABLE_NAME,
};
use ledger::erasure::{self, BATCH, Erased, Request, Target};
use std::collections::{BTreeMap, BTreeSet};

struct Search {
    id: String,
    request: Request,
    through_seq: i64,
    /// For a row: its entries in the part at hand.
    on_trail: BTreeSet<i64>,
}

/// Logs an `erase` entry for what each open request means in this archive, and closes it.
pub fn answer_requests(database: &Database, store: &Store, shelf: &Shelf) -> Result<()> {
    let search = |ErasureRequest { id, request, through_seq }| Search {
        id,
        request,
        through_seq,
        on_trail: BTreeSet::new(),
    };
    let mut searches: Vec<_> =
        database.erasure_requests(&store.location)?.into_iter().map(search).collect();
    // From the newest, because a row is followed back through its keys.
    for name in shelf.parts.iter().rev() {
        let mut concerned: Vec<_> =
            searches.iter_mut().filter(|search| search.concerns(name)).collect();
        if concerned.is_empty() {
            continue;
        }
        let part = Part::fetch(store, name)?;
        follow_trails(&part, &mut concerned)?;
        let mut found = vec![Vec::new(); concerned.len()];
        let account = |search: &Search, found: &mut Vec<_>| {
            database.answer_request(&search.id, &store.location, &Erased::new(found.drain(..)))
        };
        part.reader.for_each(|entry| {
            for (search, found) in
                concerned.iter().zip(&mut found).filter(|(search, _)| search.matches(entry))
            {
                found.extend(
                    Some((entry.seq(), search.request.wanted.fields_in(entry)))
                        .filter(|(_, fields)| !fields.is_empty()),
                );
                if found.len() == BATCH {
                    account(search, found)?;
                }
            }
            Ok(())
        })?;
        concerned
            .iter()
            .zip(&mut found)
            .filter(|(_, found)| !found.is_empty())
            .try_for_each(|(search, found)| account(search, found))?;
    }
    searches.iter().try_for_each(|search| database.close_request(&search.id, &store.location))
}

impl Search {
    fn concerns(&self, part: &PartName) -> bool {
        match &self.request.target {
            Target::Seqs(seqs) => {
                seqs.iter().any(|seq| (part.first_seq..=part.last_seq).contains(seq))
            }
            _ => part.first_seq <= self.through_seq,
        }
    }

    fn matches(&self, entry: &Entry) -> bool {
        let has = |column: usize, text: &String| entry.0[column] == Some(text.as_bytes());
        match &self.request.target {
            Target::Seqs(seqs) => seqs.contains(&entry.seq()),
            Target::Actor(actor) => has(ACTOR, actor),
            Target::Named { entity, record_id } => {
                has(TABLE_NAME, entity)
                    && (has(RECORD_ID, record_id) || has(OLD_RECORD_ID, record_id))
            }
            Target::Row { .. } => self.on_trail.contains(&entry.seq()),
        }
    }
}

fn follow_trails(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    // By the table's id or, where an imported entry has none, by its name.
    let tables_of = |search: &&mut Search| -> Vec<Vec<u8>> {
        let Target::Row { table_id, names, .. } = &search.request.target else { return Vec::new() };
        let names = names.iter().map(|name| name.as_bytes().to_vec());
        values::from_text(Kind::Uuid, table_id).into_iter().chain(names).collect()
    };
    let mut by_table: BTreeMap<_, Vec<_>> =
        searches.iter().flat_map(tables_of).map(|table| (table, Vec::new())).collect();
    if by_table.is_empty() {
        return Ok(());
    }
    part.reader.for_each(|entry| {
        let text = |column: usize| {
            entry.0[column].map(|bytes| String::from_utf8_lossy(bytes).into_owned())
        };
        let is_imported = entry.0[SOURCE].is_some() && entry.0[OP] != Some(b"EVENT");
        let table = entry.0[TABLE_ID].or(entry.0[TABLE_NAME].filter(|_| is_imported));
        if let Some((rows, id)) =
            table.and_then(|table| by_table.get_mut(table)).zip(text(RECORD_ID))
        {
            // What is imported happened before what is captured, whatever their seqs say.
            let place = (!is_imported, entry.integer(AT).filter(|_| is_imported), entry.seq());
            rows.push((place, entry.0[OP] == Some(b"INSERT"), id, text(OLD_RECORD_ID)));
        }
        Ok(())
    })?;
    for search in searches {
        let mut rows: Vec<_> =
            tables_of(search).iter().flat_map(|table| &by_table[table]).collect();
        rows.sort_by_key(|(place, ..)| std::cmp::Reverse(*place));
        if let Target::Row { trail, .. } = &mut search.request.target {
            rows.retain(|(_, is_insert, id, old_id)| {
                trail.follow(*is_insert, id, old_id.as_deref())
            });
            search.on_trail = rows.iter().map(|((.., seq), ..)| *seq).collect();
        }
    }
    Ok(())
}

/// The part with these erasures applied; `None` if they change nothing in it.
pub fn apply(
    database: &Database,
    store: &Store,
    name: &PartName,
    erasures: &[(i64, Erased)],
) -> Result<Option<Part>> {
    let mut by_seq: BTreeMap<i64, Vec<_>> = BTreeMap::new();
    for (by, erased) in erasures {
        let inside = erased.seqs().filter(|seq| (name.first_seq..=name.last_seq).contains(seq));
        inside.for_each(|seq| by_seq.entry(seq).or_default().push((*by, erased.fields_of(seq))));
    }
    if by_seq.is_empty() {
        return Ok(None);
    }
    let (old, mut draft, mut has_changed) = (Part::fetch(store, name)?, Draft::new()?, false);
    old.reader.for_each(|entry| {
        let mut latest: Option<ledger::columns::Owned> = None;
        for (by, fields) in by_seq.get(&entry.seq()).into_iter().flatten() {
            let blanked = erasure::blank(
                &latest.as_ref().map_or(*entry, |latest| latest.as_entry()),
                fields,
                *by,
            );
            latest = blanked
                .map_err(|_| anyhow!("entry {} in {} is damaged", entry.seq(), name.path))?
                .or(latest);
        }
        has_changed |= latest.is_some();
        draft.push(&latest.as_ref().map_or(*entry, |latest| latest.as_entry()))
    })?;
    has_changed
        .then(|| draft.finish(old.footer.chain.clone(), &old.footer.erasures, database))
        .transpose()
}
