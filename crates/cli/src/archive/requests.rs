//! For entries that have been pruned, the database can only leave a request. They are looked up
//! here, and logged as erased.

use super::part::Part;
use super::steps::{Steps, text};
use super::store::{PartName, Shelf, Store};
use crate::db::Database;
use crate::db::archives::ErasureRequest;
use crate::render::columnar::{Hint, Reader};
use anyhow::Result;
use ledger::columns::AT;
use ledger::columns::{Entry, OLD_RECORD_ID, RECORD_ID};
use ledger::erasure::{BATCH, Erased, Holding, Order, Source, Target, Trail};
use ledger::table::options::Names;
use std::collections::btree_map::Entry::{Occupied, Vacant};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use uuid::Uuid;

struct Search {
    asked: ErasureRequest,
    /// For rows, by the key that each is followed back from.
    trails: BTreeMap<String, Trail>,
    /// The entries on those, and those that hold the values and have no key.
    seqs: BTreeSet<i64>,
}

#[derive(Default)]
pub struct Outcome {
    /// Entries that version 1 of the encoding keeps something of.
    pub kept: u64,
    /// Why some requests stay open.
    pub doubts: BTreeSet<String>,
}

/// Logs an `erase` entry for what each open request means in this archive, and closes it.
pub fn answer(database: &Database, store: &Store, shelf: &Shelf) -> Result<Outcome> {
    let (mut outcome, mut seen, mut continued) =
        (Outcome::default(), BTreeSet::new(), BTreeMap::new());
    // The children that one round finds have children of their own.
    loop {
        let requests = database.erasure_requests(&store.location)?.into_iter();
        let mut searches: Vec<_> =
            requests.filter(|asked| seen.insert(asked.id.clone())).map(Search::new).collect();
        if searches.is_empty() {
            return Ok(outcome);
        }
        for_each_part(
            store,
            shelf,
            &mut searches,
            |search| search.holding().is_some_and(|holding| !holding.sources.is_empty()),
            learn_values,
        )?;
        for_each_part(
            store,
            shelf,
            &mut searches,
            |search| search.holding().is_some(),
            find_holders,
        )?;
        let mut unfinished = BTreeSet::new();
        for search in &searches {
            let Some(sequel) = search.holding().and_then(|holding| holding.sequel.as_ref()) else {
                continue;
            };
            for id in search.trails.keys() {
                let order = Order::Record(sequel.clone(), id.clone());
                let done = match continued.entry(serde_json::to_string(&order)?) {
                    Occupied(known) => known.into_mut(),
                    Vacant(new) => new.insert(database.erase_further(&search.asked.id, &order)?),
                };
                if let Err(cause) = done {
                    outcome.doubts.insert(cause.clone());
                    unfinished.insert(search.asked.id.clone());
                }
            }
        }
        // Those keep the values by which the next run finds the same doubt.
        searches.retain(|search| !unfinished.contains(&search.asked.id));
        for_each_part(
            store,
            shelf,
            &mut searches,
            |_| true,
            |part, searches| {
                follow_trails(part, searches)?;
                outcome.kept += account(database, store, part, searches)?;
                Ok(())
            },
        )?;
        for search in &searches {
            database.close_request(&search.asked.id, &store.location)?;
        }
    }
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
        // Expiries come every hour, and each concerns few files.
        let times = |search: &&mut Search| match search.target() {
            Target::Expired { since, until, .. } => Some(Hint::Within(AT, *since..=*until)),
            _ => None,
        };
        let mut is_needed = false;
        for hint in concerned.iter().map(times) {
            is_needed = is_needed
                || hint.map_or(Ok(true), |hint| {
                    anyhow::Ok(
                        Reader::open(store.source(&name.path)?)?
                            .search(&[hint], false, |_| Ok(ControlFlow::Break(())))?
                            .is_break(),
                    )
                })?;
        }
        if is_needed {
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

    fn holding(&self) -> Option<&Holding> {
        if let Target::Holding(holding) = self.target() { Some(holding) } else { None }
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

/// Follows each source's row, and adds what its entries had in the columns that are looked for.
fn learn_values(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    let steps = Steps::of(
        part,
        searches
            .iter()
            .filter_map(|search| search.holding())
            .flat_map(|holding| &holding.sources)
            .map(|source| (source.table_id, &source.names)),
    )?;
    let mut on_trail: BTreeMap<i64, Vec<_>> = BTreeMap::new();
    for (index, search) in searches.iter_mut().enumerate() {
        let Target::Holding(holding) = &mut search.asked.request.target else { continue };
        let mut position = 0;
        while let Some(source) = holding.sources.get_mut(position) {
            let own = steps.follow(source.table_id, &source.names, &mut source.trail);
            own.iter().for_each(|step| {
                on_trail.entry(step.seq).or_default().push((index, source.clone()))
            });
            // The tables that this one was rebuilt from come after it, and had the row under its former keys.
            let (table, has_same_key) = (source.table_id, source.has_same_key);
            for id in own.iter().filter_map(|step| step.old_id.as_ref()).filter(|_| has_same_key) {
                let mut tables = BTreeSet::from([table]);
                for older in (position + 1..holding.sources.len()).rev() {
                    let heir = &holding.sources[older];
                    if heir.has_same_key && tables.insert(heir.table_id) {
                        holding.sources.insert(
                            older,
                            Source { trail: Trail::new(id.clone()), ..heir.clone() },
                        );
                    }
                }
            }
            position += 1;
        }
    }
    let mut learned = Vec::new();
    part.reader.for_each(|entry| {
        for (index, source) in on_trail.get(&entry.seq()).into_iter().flatten() {
            let ids = [RECORD_ID, OLD_RECORD_ID]
                .into_iter()
                .filter_map(|column| text(entry, column))
                .filter(|_| source.has_same_key);
            learned.push((*index, Vec::from_iter(ids), Vec::from_iter(source.values_in(entry))));
        }
        Ok(())
    })?;
    for (index, mut ids, values) in learned.into_iter().rev() {
        let Search { asked, trails, .. } = &mut *searches[index];
        let Target::Holding(holding) = &mut asked.request.target else { continue };
        ids.extend(
            values
                .iter()
                .filter(|(values, _)| values.len() == 1)
                .map(|(values, _)| values[0].clone()),
        );
        trails.extend(
            ids.into_iter().filter(|_| holding.is_key).map(|id| (id.clone(), Trail::new(id))),
        );
        holding.values.extend(values);
    }
    Ok(())
}

fn find_holders(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    let matchers: Vec<_> =
        searches.iter().filter_map(|search| Some(search.holding()?.matcher())).collect();
    part.reader.for_each(|entry| {
        for (search, _) in searches.iter_mut().zip(&matchers).filter(|(_, holds)| holds(entry)) {
            match text(entry, RECORD_ID) {
                Some(id) => drop(search.trails.insert(id.clone(), Trail::new(id))),
                None => drop(search.seqs.insert(entry.seq())),
            }
        }
        Ok(())
    })
}

fn follow_trails(part: &Part, searches: &mut [&mut Search]) -> Result<()> {
    let steps = Steps::of(part, searches.iter().filter_map(|search| table_of(search.target())))?;
    for Search { asked, trails, seqs } in searches.iter_mut().map(|search| &mut **search) {
        let Some((id, names)) = table_of(&asked.request.target) else { continue };
        seqs.extend(
            trails
                .values_mut()
                .flat_map(|trail| steps.follow(id, names, trail))
                .map(|step| step.seq),
        );
    }
    Ok(())
}

fn table_of(target: &Target) -> Option<(Uuid, &Names)> {
    match target {
        Target::Row { table_id, names, .. } | Target::Holding(Holding { table_id, names, .. }) => {
            Some((*table_id, names))
        }
        _ => None,
    }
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
