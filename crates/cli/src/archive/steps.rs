//! The record ids in one part of an archive, for following rows back through their keys.

use super::part::Part;
use anyhow::Result;
use ledger::columns::{Entry, OLD_RECORD_ID, RECORD_ID};
use ledger::entry::Logged;
use ledger::erasure::{Target, Trail};
use ledger::op::Op;
use ledger::table::options::Names;
use ledger::text::from_bytes;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use uuid::Uuid;

pub struct Step {
    /// What is imported happened before what is captured, whatever their seqs say.
    imported_at: Option<i64>,
    pub seq: i64,
    is_insert: bool,
    id: String,
    pub old_id: Option<String>,
}

/// By table, from the newest.
pub struct Steps(BTreeMap<(Uuid, Names), Vec<Step>>);

pub fn text(entry: &Entry, column: usize) -> Option<String> {
    entry.0[column].map(|bytes| from_bytes(bytes).into_owned())
}

impl Steps {
    pub fn of<'a>(part: &Part, tables: impl Iterator<Item = (Uuid, &'a Names)>) -> Result<Self> {
        let mut all: BTreeMap<_, Vec<_>> =
            tables.map(|(id, names)| ((id, names.clone()), Vec::new())).collect();
        let tables: Vec<_> = all
            .keys()
            .cloned()
            .map(|(table_id, names)| Target::Table { table_id, names })
            .collect();
        if !all.is_empty() {
            part.reader.for_each(|entry| {
                let step = |id| Step {
                    imported_at: entry.is_imported().then(|| entry.at()),
                    seq: entry.seq(),
                    is_insert: entry.op() == Some(Op::Insert) && !entry.is_by_ddl(),
                    id,
                    old_id: text(entry, OLD_RECORD_ID),
                };
                for (steps, _) in
                    all.values_mut().zip(&tables).filter(|(_, table)| table.covers(entry))
                {
                    steps.extend(text(entry, RECORD_ID).map(step));
                }
                Ok(())
            })?;
        }
        all.values_mut().for_each(|steps| {
            steps.sort_by_key(|step| {
                Reverse((step.imported_at.is_none(), step.imported_at, step.seq))
            })
        });
        Ok(Self(all))
    }

    /// The entries that are on the trail.
    pub fn follow(&self, table: Uuid, names: &Names, trail: &mut Trail) -> Vec<&Step> {
        let steps = self.0.get(&(table, names.clone())).into_iter().flatten();
        steps
            .filter(|step| trail.follow(step.is_insert, &step.id, step.old_id.as_deref()))
            .collect()
    }
}
