//! Finds a record under the other keys that its table has had.
//!
//! Each entry that is found tells more of the record's values, and those give its id under another
//! key. Where they do not, entries are looked for that hold the values which are known.

use super::keying::{Keying, Record};
use super::requests::archived_through;
use super::search::Searcher;
use super::utf8;
use crate::citus;
use crate::pg::prelude::*;
use ledger::erasure::{Holding, Source, Trail};
use ledger::past::lineage::Lineage;
use ledger::table::life::Identity;
use std::collections::BTreeSet;

impl Searcher<'_> {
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

    /// Where a logged rewrite computed the key anew: the entries of the one row that got the record's id,
    /// newest first. Others may have had that id before.
    fn life_before_rewrite(&self, record: &Record, index: usize) -> Option<Vec<i64>> {
        const IS_LOGGED: &str = "SELECT seq FROM audit.audit_log
            WHERE seq = $1 AND structure ? 'computed' AND NOT structure ?| '{rekeyed, gap}'";
        let (keying, (after, through)) = (&self.keyings[index], self.keyings[index].bounds());
        let next = self
            .keyings
            .iter()
            .find(|next| next.table == keying.table && next.bounds().0 == through)?;
        spi::number(IS_LOGGED, &[Field::Int(through)]).filter(|_| after >= archived_through())?;
        let id = utf8::stored(&next.record_id(&record.values_at(&next.key, through)?));
        let life = Lineage::new(|id: &[u8]| self.links(index, id)).present_life(&[id]);
        // It may go on before a rebuild.
        life.first().filter(|first| !(first.is_start && first.is_by_ddl))?;
        Some(life.iter().rev().map(|link| link.seq).collect())
    }

    /// Tells whether it could find the record under this keying, or rule it out.
    pub(super) fn settle(&self, record: &mut Record, index: usize) -> bool {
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
        if let Some(life) = self.life_before_rewrite(record, index) {
            self.add_entries(record, index, &life, None);
            return record.settled.insert(index);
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
}
