//! Finds one record's entries, and notes the values that lead to more of them.

use super::family::Family;
use super::keying::{Keying, Record};
use super::live::Finder;
use super::requests::entries_named;
use super::utf8;
use crate::config::hasher::Hasher;
use crate::encode::key;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use crate::proof::canonical::Canonical;
use ledger::columns::{Entry, NEW_VALUES, OLD_RECORD_ID, OLD_VALUES, RECORD_ID, UNCHANGED};
use ledger::erasure::{Holding, Trail};
use ledger::json::{self, Json};
use ledger::past::lineage::{Lineage, Link};
use ledger::table::life::Identity;
use std::collections::BTreeSet;

/// What stays the same from record to record.
pub struct Searcher<'a> {
    pub family: &'a Family,
    /// Today's is the first.
    pub keyings: Vec<Keying<'a>>,
    /// The columns whose values are noted.
    noted: BTreeSet<Identity>,
    /// For each keying whose key the table still has.
    finders: Vec<Option<Finder>>,
    /// Of `noted`, those that the table still has.
    present: Vec<Identity>,
    hasher: Option<Hasher>,
}

impl<'a> Searcher<'a> {
    /// `also` are further columns of today's table whose values are needed.
    pub fn new(family: &'a Family, also: impl IntoIterator<Item = Identity>) -> Self {
        let mut keyings: Vec<Keying> = Vec::new();
        for (table, life) in family.lives.iter().enumerate() {
            for stretch in life.stretches.iter().rev() {
                let key = life.key_in(stretch);
                match keyings.iter_mut().find(|known| known.table == table && known.key == key) {
                    Some(known) => known.stretches.insert(0, stretch),
                    None => keyings.push(Keying { table, life, key, stretches: vec![stretch] }),
                }
            }
        }
        let noted: BTreeSet<_> =
            keyings.iter().flat_map(|keying| keying.key.clone()).chain(also).collect();
        let todays = keyings
            .first()
            .into_iter()
            .flat_map(|today| today.life.columns_in(today.stretches[today.stretches.len() - 1]));
        let present: Vec<_> =
            todays.map(|(_, column)| column).filter(|column| noted.contains(column)).collect();
        let finder = |keying: &Keying| {
            let table = family
                .table
                .filter(|_| keying.key.iter().all(|column| present.contains(column)))?;
            let [by, wanted] = [&keying.key, &present]
                .map(|columns| columns.iter().map(|column| &column.name).collect::<Vec<_>>());
            Finder::new(table, &by, &wanted)
        };
        let hasher = family
            .stretches()
            .any(|(.., stretch)| stretch.hides_key)
            .then(Hasher::load_to_search)
            .flatten();
        Self {
            family,
            finders: keyings.iter().map(finder).collect(),
            keyings,
            noted,
            present,
            hasher,
        }
    }

    /// `todays` is the id as today's key would spell what was `given`. If no record has it, then
    /// `given` may be an id from the time of another key.
    pub fn find(&self, todays: Option<&str>, given: &str) -> Record {
        let seeds = (0..self.keyings.len())
            .map(|keying| (keying, todays.filter(|_| keying == 0).unwrap_or(given)));
        let seeds: Vec<_> =
            seeds.filter(|(keying, id)| self.keyings[*keying].accepts(id)).collect();
        let is_found = |&(keying, id): &(usize, &str)| {
            let mut record = Record::default();
            self.add_id(&mut record, keying, id);
            record.is_found()
        };
        let found =
            if let [only] = seeds[..] { Some(only) } else { seeds.iter().copied().find(is_found) };
        let (keying, id) = found.or(seeds.first().copied()).unwrap_or((0, given));
        self.find_under(keying, id)
    }

    /// The `seq`, keying and record id of each entry that holds the values.
    pub fn holding(
        &self,
        holding: &Holding,
        after: i64,
        through: i64,
    ) -> Vec<(i64, usize, Option<String>)> {
        let (holds, mut canonical, mut found) =
            (holding.matcher(), Canonical::default(), Vec::new());
        entries_named(&holding.names, after, through, |entry| {
            let is_its =
                |keying: &Keying| keying.life.id == holding.table_id && keying.has(entry.seq());
            if holds(&canonical.of(entry))
                && let Some(keying) = self.keyings.iter().position(is_its)
            {
                found.push((entry.seq(), keying, entry.record_id().map(utf8::text)));
            }
        });
        found
    }

    /// For a record of which only this id is known.
    pub fn find_under(&self, keying: usize, id: &str) -> Record {
        let mut record = Record { asked_under: keying, ..Record::default() };
        self.add_id(&mut record, keying, id);
        while (0..self.keyings.len())
            .any(|keying| !record.settled.contains(&keying) && self.settle(&mut record, keying))
        {
        }
        record
    }

    pub(super) fn links(&self, index: usize, id: &[u8]) -> Vec<Link> {
        let (keying, mut links) = (&self.keyings[index], Vec::new());
        let names: Vec<_> =
            self.family.names_of(keying.life).iter().map(|name| utf8::stored_name(name)).collect();
        lookup::naming(&names, id, |entry| {
            let is_own = match entry.table_id() {
                Some(table) => {
                    table == keying.life.id && (entry.is_imported() || keying.has(entry.seq()))
                }
                None => entry.table_name().is_some_and(|name| names.contains(&text::decode(name))),
            };
            links.extend(is_own.then(|| Link::new(entry, Some(id))));
        });
        links
    }

    pub(super) fn add_id(&self, record: &mut Record, index: usize, id: &str) {
        let Some(keying) =
            self.keyings.get(index).filter(|_| !record.trails.contains_key(&(index, id.into())))
        else {
            return;
        };
        record.settled.extend((!keying.key.is_empty()).then_some(index));
        let time = (keying.bounds().1.saturating_sub(1), false);
        record.note_id(&keying.key, time, id.as_bytes());
        let mut clear = utf8::stored(id);
        key::shorten(&mut clear);
        let hashed = self.hasher.as_ref().map(|hasher| {
            let mut id = clear.clone();
            hasher.conceal(&mut id);
            id
        });
        for id in [clear].into_iter().chain(hashed) {
            let history = Lineage::new(|id: &[u8]| self.links(index, id)).history(&id);
            let mut trail = Trail::new(utf8::text(&id));
            self.add_entries(
                record,
                index,
                &history.iter().rev().map(|link| link.seq).collect::<Vec<_>>(),
                Some(&mut trail),
            );
            record.trails.insert((index, utf8::text(&id)), trail);
        }
        let known = self.finders[index].as_ref().zip(record.values_at(&keying.key, time.0));
        for row in known.map(|(finder, values)| finder.rows(&values)).unwrap_or_default() {
            record.is_in_table = true;
            for (column, value) in self.present.iter().zip(row) {
                value.inspect(|value| record.note(column, (i64::MAX, true), value.as_bytes()));
            }
        }
    }

    pub(super) fn add_entries(
        &self,
        record: &mut Record,
        index: usize,
        newest_first: &[i64],
        mut trail: Option<&mut Trail>,
    ) {
        let mut canonical = Canonical::default();
        lookup::by_seq(newest_first, |stored: Stored| {
            if let Some(trail) = &mut trail {
                let (id, old_id) = (
                    utf8::text(stored.record_id().unwrap_or_default()),
                    stored.old_record_id().map(utf8::text),
                );
                trail.follow(
                    stored.op() == Some(Op::Insert) && !stored.is_by_ddl(),
                    &id,
                    old_id.as_deref(),
                );
            }
            record.entries.insert(stored.seq(), index);
            if stored.table_id().is_some() && !stored.is_imported() {
                self.learn(record, &self.keyings[index], &canonical.of(stored));
            }
        });
    }

    fn learn(&self, record: &mut Record, keying: &Keying, entry: &Entry) {
        let seq = entry.seq();
        if entry.changes_a_row() || entry.op() == Some(Op::Snapshot) {
            let (before, after) = (
                (seq, entry.op() != Some(Op::Insert)),
                (seq, matches!(entry.op(), Some(Op::Insert | Op::Update | Op::Snapshot))),
            );
            record.first = record.first.into_iter().chain([before]).min();
            record.last = record.last.max(Some(after));
        }
        for (column, is_after) in [(OLD_RECORD_ID, false), (RECORD_ID, true)] {
            entry.0[column].inspect(|id| record.note_id(&keying.key, (seq, is_after), id));
        }
        let columns = keying
            .life
            .stretch_of(seq)
            .into_iter()
            .flat_map(|stretch| keying.life.columns_in(stretch));
        for (name, column) in columns.filter(|(_, column)| self.noted.contains(column)) {
            for (side, is_after) in [(UNCHANGED, false), (OLD_VALUES, false), (NEW_VALUES, true)] {
                let value = entry.json(side).and_then(|values| values.get(name.as_bytes()));
                value
                    .filter(|value| *value != Json::NULL)
                    .inspect(|value| record.note(&column, (seq, is_after), &json::plain(value.0)));
            }
        }
    }
}
