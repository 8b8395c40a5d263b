//! What `audit.erase` will do. All is found before anything is erased, so that a doubt leaves the log
//! as it is.

use super::children::{self, Key, Parents};
use super::eraser::Eraser;
use super::family::Family;
use super::keying::Record;
use super::requests::archived_through;
use super::search::Searcher;
use super::{bulk, utf8};
use crate::citus;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::columns::ID;
use ledger::erasure::{Holding, Request, Sequel, Target, Wanted};
use ledger::table::options::Names;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

#[derive(Default)]
pub struct Plan {
    columns: Option<Names>,
    has_children: bool,
    entries: BTreeMap<i64, Rc<Wanted>>,
    for_archives: Vec<Request>,
    for_workers: Vec<Request>,
    /// By table, keying and id.
    done: BTreeSet<(String, usize, String)>,
    /// The tables whose children have been looked for at all.
    visited: Names,
    waiting: VecDeque<(Key, Parents)>,
    /// The tables in which a row is still there.
    lasting: Names,
    /// Of `columns`, those that one of the tables has had.
    known: Names,
}

impl Plan {
    pub fn new(columns: Option<Names>, has_children: bool) -> Self {
        Self { columns, has_children, ..Self::default() }
    }

    pub fn searcher<'a>(&self, family: &'a Family) -> (Searcher<'a>, Vec<Key>) {
        let keys = if self.has_children { children::keys_to(family) } else { Vec::new() };
        (Searcher::new(family, keys.iter().flat_map(|key| key.parent_columns.clone())), keys)
    }

    pub fn add_with_children(&mut self, searcher: &Searcher, keys: &[Key], record: Record) {
        self.add(searcher, keys, [record].into_iter(), false);
        while let Some((key, parents)) = self.waiting.pop_front() {
            memory::scratch(|_| self.add_children(&key, &parents));
        }
    }

    pub fn require_known_columns(&self) {
        if self.for_workers.is_empty() {
            bulk::require_known(
                self.columns.as_ref(),
                &Vec::from_iter(self.entries.keys().copied()),
                self.known.clone(),
            );
        }
    }

    pub fn warn_of_rows(&self) {
        for table in &self.lasting {
            report!("the row still exists in {}", utf8::stored_name(table))
                .hint(
                    "Changing or deleting it will log its values again. Do that first, then erase.",
                )
                .warn();
        }
    }

    pub fn carry_out(self, eraser: &mut Eraser) {
        self.for_workers.iter().for_each(|request| eraser.on_workers(request));
        self.for_archives.iter().for_each(|request| eraser.pass_to_archives(request));
        let seqs = Vec::from_iter(self.entries.keys().copied());
        lookup::by_seq(&seqs, |entry| eraser.add(entry, &self.entries[&entry.seq()]));
    }

    /// For each keying.
    fn wanted(&mut self, searcher: &Searcher) -> Vec<Rc<Wanted>> {
        let has_had = |name: &&String| searcher.family.lives.iter().any(|life| life.has_had(name));
        self.known.extend(self.columns.iter().flatten().filter(has_had).cloned());
        let wanted = searcher.family.wanted(self.columns.as_ref());
        let keyings = searcher.keyings.iter();
        keyings
            .map(|keying| {
                Wanted::All(
                    keying.stretches.iter().map(|stretch| wanted(keying.table, stretch)).collect(),
                )
                .into()
            })
            .collect()
    }

    fn sequel(&self, family: &Family, is_traced: bool) -> Option<Sequel> {
        Some(Sequel {
            table: family.name().clone(),
            columns: self.columns.clone(),
            has_children: self.has_children,
            is_traced,
        })
    }

    /// `has_unknown`: there may have been further records, which the log cannot tell.
    fn add(
        &mut self,
        searcher: &Searcher,
        keys: &[Key],
        records: impl Iterator<Item = Record>,
        has_unknown: bool,
    ) {
        let (family, wanted) = (searcher.family, self.wanted(searcher));
        let mut parents = vec![Parents { has_unknown, ..Parents::default() }; keys.len()];
        let request = |keying: usize, target| Request { target, wanted: (*wanted[keying]).clone() };
        let (has_workers, has_archives) = (citus::has_workers(), archived_through() > 0);
        for mut record in records {
            searcher.leave_to_archives(&mut record);
            searcher.require_complete(&record);
            keys.iter()
                .zip(&mut parents)
                .for_each(|(key, parents)| parents.add(searcher, &record, key, has_archives));
            let is_logged = !record.entries.is_empty()
                || has_workers
                || has_archives && !family.lives[0].id.is_nil();
            self.lasting.extend((record.is_in_table && is_logged).then(|| family.name().clone()));
            self.entries.extend(
                record.entries.into_iter().map(|(seq, keying)| (seq, wanted[keying].clone())),
            );
            for (keying, holding) in record.holdings {
                // Today's entries may still be in the log.
                let sequel = self.sequel(family, true).filter(|_| keying == 0 && holding.is_key);
                self.for_archives
                    .push(request(keying, Target::Holding(Holding { sequel, ..holding })));
            }
            for ((keying, id), trail) in record.trails {
                let life = searcher.keyings[keying].life;
                let row = request(
                    keying,
                    Target::Row { table_id: life.id, names: family.names_of(life), trail },
                );
                if has_workers {
                    self.for_workers.extend(on_workers(&row, &id));
                }
                self.for_archives.extend(has_archives.then_some(row));
                self.done.insert((family.name().clone(), keying, id));
            }
        }
        let is_first = self.visited.insert(family.name().clone());
        let is_due = |parents: &Parents| {
            !parents.values.is_empty()
                || !parents.sources.is_empty()
                || parents.has_unknown && is_first
        };
        self.waiting
            .extend(keys.iter().cloned().zip(parents).filter(|(_, parents)| is_due(parents)));
    }

    fn add_children(&mut self, key: &Key, parents: &Parents) {
        let family = key.family();
        let (searcher, keys) = self.searcher(&family);
        let (children, wanted) = (children::find(&searcher, key, parents), self.wanted(&searcher));
        self.entries.extend(
            children.entries.into_iter().map(|(seq, keying)| (seq, wanted[keying].clone())),
        );
        for (table, holding) in children.holdings.into_iter().enumerate() {
            let own =
                searcher.keyings.iter().zip(&wanted).filter(|(keying, _)| keying.table == table);
            let wanted = Wanted::All(own.map(|(_, wanted)| (**wanted).clone()).collect());
            self.for_archives.push(Request {
                target: Target::Holding(Holding { sequel: self.sequel(&family, false), ..holding }),
                wanted,
            });
        }
        let is_new = |(keying, id): &(usize, String)| {
            self.done.insert((family.name().clone(), *keying, id.clone()))
        };
        let new: Vec<_> = children.records.into_iter().filter(is_new).collect();
        let records =
            new.iter().map(|(keying, id)| memory::scratch(|_| searcher.find_under(*keying, id)));
        self.add(&searcher, &keys, records, family.lives[0].id.is_nil());
    }
}

/// A shard that has moved leaves a row's entries on several nodes, so its keys are followed here.
fn on_workers(row: &Request, id: &str) -> Vec<Request> {
    const ON_ALL_NODES: &str = "SELECT * FROM audit.spine_cluster_history($1, $2, $3)";
    let Target::Row { table_id, names, mut trail } = row.target.clone() else { return Vec::new() };
    let stored: Vec<_> = names.iter().map(|name| utf8::stored_name(name)).collect();
    let parameters = [Field::Uuid(&table_id), Field::Strs(&stored), Field::Text(&utf8::stored(id))];
    let (entries, steps): (BTreeSet<_>, Vec<_>) = spi::collect(ON_ALL_NODES, &parameters, |row| {
        let ids =
            [Stored(row).record_id(), Stored(row).old_record_id()].map(|id| id.map(utf8::text));
        ((Stored(row).seq(), row.at(ID).uuid()), (Stored(row).op() == Some(Op::Insert), ids))
    })
    .into_iter()
    .unzip();
    for (is_insert, [id, old_id]) in steps.into_iter().rev() {
        trail.follow(is_insert, &id.unwrap_or_default(), old_id.as_deref());
    }
    let events =
        names.iter().map(|name| Target::Named { entity: name.clone(), record_id: id.into() });
    let targets = [Target::Entries(entries), Target::Row { table_id, names: names.clone(), trail }]
        .into_iter()
        .chain(events);
    targets.map(|target| Request { target, wanted: row.wanted.clone() }).collect()
}
