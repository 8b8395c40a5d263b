//! Transactions with their entries counted, wherever those lie.

use super::whole::Log;
use crate::db::condition::Condition;
use crate::db::transactions::Group;
use anyhow::Result;
use ledger::columns::{ACTOR, DB_ROLE, OP, REASON, REQUEST_ID, TABLE_NAME};
use ledger::entry::Logged;
use std::collections::{BTreeMap, BTreeSet};

impl Log<'_> {
    /// The newest before `before` that have a matching row change.
    pub fn newest_transactions(
        &self,
        condition: &Condition,
        before: i64,
        limit: usize,
    ) -> Result<Vec<i64>> {
        let (mut seen, mut position, size) = (BTreeSet::new(), None, 4 * limit);
        loop {
            let mut rest = condition.clone();
            rest.add_row_changes(before, &seen);
            let found = self.newest(rest, position, size)?;
            seen.extend(found.iter().map(|own| own.tx));
            position = found.last().copied().filter(|_| found.len() == size);
            // A transaction has the number of its first entry, so none that is yet to come is above this.
            let certain = seen.range(position.map_or(i64::MIN, |last| last.seq)..).rev();
            if position.is_none() || certain.clone().count() >= limit {
                return Ok(certain.take(limit).copied().collect());
            }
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
