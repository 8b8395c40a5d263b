//! Transactions with their entries counted, wherever those lie.

use super::whole::Log;
use crate::db::condition::Condition;
use crate::db::search::Position;
use crate::db::transactions::Group;
use anyhow::Result;
use ledger::columns::{ACTOR, DB_ROLE, OP, REASON, REQUEST_ID, TABLE_NAME};
use ledger::entry::Logged;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

/// Where a list of transactions goes on: with those below `tx`, whose entries come after `entry`.
#[derive(Clone, Copy)]
pub struct Continuation {
    tx: i64,
    entry: Position,
}

impl Continuation {
    pub fn to_cursor(self) -> String {
        format!("{}_{}", self.tx, self.entry.to_cursor())
    }

    pub fn from_cursor(cursor: &str) -> Option<Self> {
        let (tx, entry) = cursor.split_once('_')?;
        Some(Self { tx: tx.parse().ok()?, entry: Position::from_cursor(entry)? })
    }
}

impl Log<'_> {
    /// The newest that have a matching row change. Passing a bulk change takes time, so after the
    /// deadline one is enough.
    pub fn newest_transactions(
        &self,
        condition: &Condition,
        from: Option<Continuation>,
        limit: usize,
        deadline: Instant,
    ) -> Result<(Vec<i64>, Option<Continuation>)> {
        let (before, mut position) =
            (from.map_or(i64::MAX, |from| from.tx), from.map(|from| from.entry));
        let (mut seen, mut newest, mut size) = (BTreeSet::new(), Vec::new(), 4 * limit);
        loop {
            let mut rest = condition.clone();
            rest.add_row_changes(before, &seen);
            let found = self.newest(rest, position, size)?;
            position = found.last().copied().filter(|_| found.len() == size);
            newest.extend(found.into_iter().filter(|own| seen.insert(own.tx)));
            // A transaction has the number of its first entry, so none that is yet to come is above this.
            let certain = seen.range(position.map_or(i64::MIN, |last| last.seq)..).rev();
            let listed: Vec<_> = certain.take(limit).copied().collect();
            let next = listed.last().and_then(|&tx| {
                let own = newest.iter().find(|own| own.tx < tx)?;
                Some(Continuation { tx, entry: Position { seq: own.seq + 1, ..*own } })
            });
            let is_enough = listed.len() == limit || Instant::now() >= deadline;
            if position.is_none() || is_enough && next.is_some() {
                return Ok((listed, next));
            }
            size = (4 * size).min(8_000);
        }
    }

    /// In the order of their first entries.
    pub fn groups_of(&self, txs: &[i64]) -> Result<Vec<Group>> {
        let mut archived = BTreeMap::<_, Group>::new();
        let mut pruned = Condition::default();
        pruned.add_any("tx", txs.iter().filter(|&&tx| self.is_pruned(tx)));
        if !pruned.hints.is_empty() {
            self.for_each_archived(&pruned, |entry| {
                let texts = [TABLE_NAME, OP, ACTOR, DB_ROLE, REQUEST_ID, REASON].map(|column| {
                    entry.0[column].map(|text| String::from_utf8_lossy(text).into_owned())
                });
                let group = archived
                    .entry((entry.tx(), entry.is_imported(), texts.clone()))
                    .or_insert_with(|| {
                        Group::new(
                            [entry.tx(), 0, entry.seq(), entry.at(), entry.at()],
                            entry.table_id(),
                            entry.is_imported(),
                            texts,
                        )
                    });
                group.count += 1;
                (group.first_at, group.last_at) =
                    (group.first_at.min(entry.at()), group.last_at.max(entry.at()));
                Ok(())
            })?;
        }
        let mut all =
            self.database.map(|database| database.groups_of(txs)).transpose()?.unwrap_or_default();
        all.extend(archived.into_values());
        all.sort_by_key(|group| group.first_seq);
        Ok(all)
    }
}
