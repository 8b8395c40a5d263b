//! For entries that have been pruned, the database can only leave a request. They are looked up
//! here, and logged as erased.

use super::part::Part;
use super::store::{PartName, Shelf, Store};
use crate::db::Database;
use crate::db::archives::ErasureRequest;
use anyhow::Result;
use ledger::columns::{Entry, OLD_RECORD_ID, RECORD_ID};
use ledger::entry::Logged;
use ledger::erasure::text::from_bytes;
use ledger::erasure::{BATCH, Erased, Holding, Target, Trail};
use ledger::op::Op;
use std::collections::{BTreeMap, BTreeSet};

struct Search {
    asked: ErasureRequest,
    /// For rows, by the key that each is followed back from.
    trails: BTreeMap<String, Trail>,
    /// The entries on those, and those that hold the values and have no key.
    seqs: BTreeSet<i64>,
}

/// Logs an `erase` entry for what each open request means in this archive, and closes it. Gives the
/// number of entries that version 1 of the encoding keeps something of.
pub fn answer(database: &Database, store: &Store, shelf: &Shelf) -> Result<u64> {
    let (mut kept, mut descended) = (0, BTreeSet::new());
    // The children that one round finds have children of their own.
    while let requests @ [_, ..] = &database.erasure_requests(&store.location)?[..] {
        let mut searches: Vec<_> = requests.iter().cloned().map(Search::new).collect();
        let is_holding = |search: &Search| matches!(search.target(), Target::Holding(_));
        for_each_part(store, shelf, &mut searches, is_holding, find_holders)?;
        for search in &searches {
            let Target::Holding(Holding { descend: Some((table, columns)), .. }) = search.target()
            else {
                continue;
            };
            for id in
                search.trails.keys().filter(|&id| descended.insert((table.clone(), id.clone())))
            {
                database.erase_with_children(&search.asked.id, table, id, columns.as_ref())?;
            }
        }
        for_each_part(
            store,
            shelf,
            &mut searches,
            |_| true,
            |part, searches| {
                follow_trails(part, searches)?;
                kept += account(database, store, part, searches)?;
                Ok(())
            },
        )?;
        searches
            .iter()
            .try_for_each(|search| database.close_request(&search.asked.id, &store.location))?;
    }
    Ok(kept)
}

/// From the newest, because a row is followed back through its keys.
fn for_each_part(
    store: &Store,
    shelf: &Shelf,
    searches: &mut [Search],
    wanted: impl Fn(&Search) -> bool,
    mut visit: impl FnMut(&Part, &mut [&mut Search]) -> Result<()>,
) -> Result<()> {
    for name in shelf.parts.iter().rev() {
        let mut concerned: Vec<_> =
            searches.iter_mut().filter(|search| wanted(search) && search.concerns(name)).collect();
        if !concerned.is_empty() {
            visit(&Part::fetch(store, name)?, &mut concerned)?;
        }
    }
    Ok(())
}

impl Search {
    fn new(asked: ErasureRequest) -> Self {
        let trails = match &asked.request.target {
            Target::Row { trail, .. } => BTreeMap::from([(String::new(), trail.clone())]),
            _ => BTreeMap::new(),
        };
        Self { asked, trails, seqs: BTreeSet::new() }
    }

    fn target(&self) -> &Target {
        &self.asked.request.target
    }

    fn concerns(&self, part: &PartName) -> bool {
        match self.target() {
            Target::Seqs(seqs) => {
                seqs.iter().any(|seq| (part.first_seq..=part.last_seq).contains(seq))
            }
            _ => part.first_seq <= self.asked.through_seq,
        }
    }

    fn matches(&self, entry: &Entry) -> bool {
        match self.target() {
            Target::Row { .. } | Target::Holding(_) => self.seqs.contains(&entry.seq()),
            target => target.covers(entry),
        }
    }
}

fn text(entry: &Entry, column: usize) -> Option<String> {
    entry.0[column].map(|bytes| from_bytes(bytes).into_owned())
}

fn find_holders(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    let matcher = |search: &&mut Search| match search.target() {
        Target::Holding(holding) => Some(holding.matcher()),
        _ => None,
    };
    let matchers: Vec<_> = searches.iter().map(matcher).collect();
    part.reader.for_each(|entry| {
        for (search, _) in searches
            .iter_mut()
            .zip(&matchers)
            .filter(|(_, holds)| holds.as_ref().is_some_and(|holds| holds(entry)))
        {
            match text(entry, RECORD_ID) {
                Some(id) => drop(search.trails.insert(id.clone(), Trail::new(id))),
                None => drop(search.seqs.insert(entry.seq())),
            }
        }
        Ok(())
    })
}

fn follow_trails(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    let mut by_table: BTreeMap<_, (Target, Vec<_>)> = BTreeMap::new();
    let table_of = |search: &Search| match search.target() {
        Target::Row { table_id, names, .. } | Target::Holding(Holding { table_id, names, .. }) => {
            Some((*table_id, names.clone()))
        }
        _ => None,
    };
    for (table_id, names) in searches.iter().filter_map(|search| table_of(search)) {
        by_table.insert((table_id, names.clone()), (Target::Table { table_id, names }, Vec::new()));
    }
    if by_table.is_empty() {
        return Ok(());
    }
    part.reader.for_each(|entry| {
        for (_, rows) in by_table.values_mut().filter(|(table, _)| table.covers(entry)) {
            // What is imported happened before what is captured, whatever their seqs say.
            let place =
                (!entry.is_imported(), entry.is_imported().then(|| entry.at()), entry.seq());
            let is_insert = entry.op() == Some(Op::Insert);
            rows.extend(
                text(entry, RECORD_ID).map(|id| (place, is_insert, id, text(entry, OLD_RECORD_ID))),
            );
        }
        Ok(())
    })?;
    by_table
        .values_mut()
        .for_each(|(_, rows)| rows.sort_by_key(|(place, ..)| std::cmp::Reverse(*place)));
    for search in searches {
        let Some((_, rows)) = table_of(search).and_then(|table| by_table.get(&table)) else {
            continue;
        };
        for trail in search.trails.values_mut() {
            let own = rows.iter().filter(|(_, is_insert, id, old_id)| {
                trail.follow(*is_insert, id, old_id.as_deref())
            });
            search.seqs.extend(own.map(|((.., seq), ..)| *seq));
        }
    }
    Ok(())
}

fn account(
    database: &Database,
    store: &Store,
    part: &Part,
    searches: &[&mut Search],
) -> Result<u64> {
    let (mut found, mut kept) = (vec![Vec::new(); searches.len()], 0);
    let log = |search: &Search, found: &mut Vec<_>| {
        database.answer_request(&search.asked.id, &store.location, &Erased::new(found.drain(..)))
    };
    part.reader.for_each(|entry| {
        for (search, found) in
            searches.iter().zip(&mut found).filter(|(search, _)| search.matches(entry))
        {
            let own = search
                .asked
                .request
                .wanted
                .find_in(entry, part.footer.chain.version_of(entry.seq()));
            kept += u64::from(own.falls_short);
            found.extend((!own.fields.is_empty()).then_some((entry.seq(), own.fields)));
            if found.len() == BATCH {
                log(search, found)?;
            }
        }
        Ok(())
    })?;
    let mut unlogged = searches.iter().zip(&mut found).filter(|(_, found)| !found.is_empty());
    unlogged.try_for_each(|(search, found)| log(search, found)).and(Ok(kept))
}
