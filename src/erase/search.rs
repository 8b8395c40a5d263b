//! Finds one record's entries, under every key that its table has had.
//!
//! Each entry that is found tells more of the record's values, and those give its id under another
//! key. Where they do not, entries are looked for that hold the values which are known.

use super::family::Family;
use super::keying::{Keying, Record};
use super::live::Finder;
use super::requests::{archived_through, entries_named};
use super::utf8;
use crate::citus;
use crate::config::hasher::Hasher;
use crate::encode::key;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use crate::proof::canonical::Canonical;
use ledger::columns::{Entry, NEW_VALUES, OLD_RECORD_ID, OLD_VALUES, RECORD_ID, UNCHANGED};
use ledger::erasure::{Holding, Source, Trail};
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
        let hasher =
            family.stretches().any(|(.., stretch)| stretch.hides_key).then(Hasher::load).flatten();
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

    /// For an archive, which can tell further values of these columns from the record's pruned entries.
    pub fn sources(&self, record: &Record, columns: &[Identity]) -> Vec<Source> {
        let source = |((keying, _), trail): (&(usize, String), &Trail)| {
            let Keying { life, key, .. } = &self.keyings[*keying];
            let names: Vec<_> = columns.iter().map(|column| life.names_of(column)).collect();
            let is_usable = !names.is_empty()
                && names.iter().all(|names| !names.is_empty())
                && !life.id.is_nil();
            is_usable.then(|| Source {
                table_id: life.id,
                names: self.family.names_of(life),
                trail: trail.clone(),
                columns: names,
                has_same_key: key == columns,
            })
        };
        record.trails.iter().filter_map(source).collect()
    }

    /// Where the entries that lead from one key to another are pruned, only an archive knows the id.
    pub fn leave_to_archives(&self, record: &mut Record) {
        let archived = if self.keyings.len() > 1 { archived_through() } else { 0 };
        for (index, keying) in self
            .keyings
            .iter()
            .enumerate()
            .filter(|(_, keying)| archived > 0 && keying.bounds().0 < archived)
        {
            let others = record
                .trails
                .iter()
                .filter(|((own, _), _)| *own != index)
                .map(|(id, trail)| (id.clone(), trail.clone()));
            let sources = self
                .sources(&Record { trails: others.collect(), ..Record::default() }, &keying.key);
            // The two keys stood side by side in some rows, or are the same.
            let is_beside = |&(other, _): &(usize, String)| {
                let other = &self.keyings[other];
                other.stretches.iter().any(|stretch| {
                    keying
                        .key
                        .iter()
                        .all(|column| other.life.columns_in(stretch).any(|(_, own)| own == *column))
                })
            };
            if index != record.asked_under
                && !sources.is_empty()
                && !record.was_absent_from(keying.bounds())
                && record.trails.keys().filter(|(own, _)| *own != index).any(is_beside)
            {
                let columns =
                    keying.key.iter().map(|column| keying.life.names_of(column)).collect();
                let (table_id, names) = (keying.life.id, self.family.names_of(keying.life));
                record.holdings.push((
                    index,
                    Holding {
                        table_id,
                        names,
                        columns,
                        sources,
                        is_key: true,
                        ..Holding::default()
                    },
                ));
                record.settled.insert(index);
            }
        }
    }

    /// Fails unless every entry has been found.
    pub fn require_complete(&self, record: &Record) {
        for (_, keying) in
            self.keyings.iter().enumerate().filter(|(keying, _)| !record.settled.contains(keying))
        {
            let is_namesake = !keying.life.resembles(&self.family.lives[0]) && keying.table > 0;
            if !record.was_absent_from(keying.bounds())
                && !is_namesake
                && !keying.life.id.is_nil()
                && self.may_have_rows(keying)
            {
                self.family
                    .doubt("it once had another key, or none, and nothing tells which of its rows this record was")
                    .hint("Find the entries with audit.history_for() and call audit.erase_entries(), or call audit.erase_matching().")
                    .raise();
            }
        }
    }

    fn may_have_rows(&self, keying: &Keying) -> bool {
        const ANY: &str = "SELECT seq FROM audit.audit_log WHERE table_id = $1 AND seq > $2 AND seq <= $3
            AND op NOT IN ('DDL', 'ADMIN') AND source IS NULL AND coalesce(old_values, new_values) IS NOT NULL LIMIT 1";
        let is_distributed = self.family.table.is_some_and(citus::is_distributed);
        keying.stretches.iter().any(|stretch| {
            let parameters = [
                Field::Uuid(&keying.life.id),
                Field::Int(stretch.after),
                Field::Int(stretch.through),
            ];
            !stretch.is_brief && (is_distributed || stretch.after < archived_through())
                || spi::number(ANY, &parameters).is_some()
        })
    }

    /// Tells whether it could find the record under this keying, or rule it out.
    fn settle(&self, record: &mut Record, index: usize) -> bool {
        let keying = &self.keyings[index];
        let (after, through) = keying.bounds();
        let ids = [
            record.values_at(&keying.key, through).map(|values| keying.record_id(&values)),
            record.hash_at(&keying.key, through),
        ];
        if ids.iter().any(Option::is_some) {
            ids.iter().flatten().for_each(|id| self.add_id(record, index, id));
            record.settled.insert(index);
            return true;
        }
        if record.was_absent_from((after, through)) {
            return false;
        }
        // The key may have changed its type, and kept its text.
        let names = |keying: &Keying| {
            keying.key.iter().map(|column| column.name.clone()).collect::<Vec<_>>()
        };
        let is_recast = |other: &Keying| {
            names(other) == names(keying)
                && other.key.iter().zip(&keying.key).any(|(a, b)| a.kind != b.kind)
        };
        let mut recast = record.trails.keys().filter(|(other, _)| is_recast(&self.keyings[*other]));
        if let Some((_, id)) =
            recast.find(|(_, id)| !self.links(index, &utf8::stored(id)).is_empty()).cloned()
        {
            self.add_id(record, index, &id);
            return true;
        }
        let columns: BTreeSet<_> = keying
            .stretches
            .iter()
            .flat_map(|stretch| keying.life.columns_in(stretch))
            .map(|(_, column)| column)
            .collect();
        let mut usable = self
            .keyings
            .iter()
            .filter(|other| other.key.iter().all(|column| columns.contains(column)));
        let Some((key, values)) =
            usable.find_map(|other| Some((&other.key, record.values_at(&other.key, through)?)))
        else {
            return false;
        };
        let holding = Holding {
            table_id: keying.life.id,
            names: self.family.names_of(keying.life),
            columns: key.iter().map(|column| keying.life.names_of(column)).collect(),
            values: vec![(values, i64::MAX)],
            ..Holding::default()
        };
        let found = self.holding(&holding, after, through);
        let found: Vec<_> = found.into_iter().filter(|(_, keying, _)| *keying == index).collect();
        // Without a key, every entry has the whole row.
        let is_whole =
            keying.key.is_empty() && !self.family.table.is_some_and(citus::is_distributed);
        if found.is_empty() && !is_whole {
            return false;
        }
        for (seq, _, id) in found {
            match id {
                Some(id) => self.add_id(record, index, &id),
                None => self.add_entries(record, index, &[seq], None),
            }
        }
        record
            .holdings
            .extend((is_whole && after < archived_through()).then_some((index, holding)));
        record.settled.insert(index);
        true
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

    fn links(&self, index: usize, id: &[u8]) -> Vec<Link> {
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

    fn add_id(&self, record: &mut Record, index: usize, id: &str) {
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

    fn add_entries(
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
                trail.follow(stored.op() == Some(Op::Insert), &id, old_id.as_deref());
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
