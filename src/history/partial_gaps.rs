//! A gap that a partition left covers only its own rows. This tells whether a record can be one.
//!
//! It relies on a unique key, which always holds the columns that the table is partitioned by.

use crate::ddl::tree;
use crate::log::stored::Stored;
use crate::past::limits::{end_of, too_early};
use crate::past::subject::Subject;
use crate::pg::prelude::*;
use ledger::table::change::{Gap, Scope};
use ledger::table::timeline::Event;

#[derive(Default)]
pub struct PartialGaps<'a> {
    /// Oldest first.
    gaps: Vec<(&'a Event, &'a Gap)>,
    /// The record's changes since the moment: `seq`, and whether a row came or went.
    changes: Vec<(i64, bool)>,
}

impl<'a> PartialGaps<'a> {
    pub fn among(events: &'a [Event]) -> Self {
        let gaps = events.iter().filter_map(|event| Some((event, event.change.gap.as_ref()?)));
        Self { gaps: gaps.collect(), changes: Vec::new() }
    }

    pub fn note(&mut self, entry: Stored) {
        if !self.gaps.is_empty() {
            self.changes.push((
                entry.seq(),
                entry.op() != Some(Op::Update) || entry.old_record_id().is_some(),
            ));
        }
    }

    /// Fails unless the record was outside all of them. `existed` is what undoing its changes says.
    pub fn require_outside(&self, subject: &Subject, key: &[Option<Value>], existed: bool) {
        let mut partition = None;
        if self.gaps.iter().any(|(_, gap)| gap.scope != Scope::Left) {
            subject.select("tableoid", Some(key), |row| partition = Some(row.at(0).oid()));
        }
        let above = std::iter::successors(partition, |&child| {
            catalog::parents(&Snapshot::latest(), child).pop()
        });
        let bounds: Vec<_> = above.filter_map(tree::digest_of_bounds).collect();
        let is_outside = |(event, gap): &(&Event, &Gap)| match &gap.scope {
            // Had it left with the partition, there would be no row to undo changes on.
            Scope::Left => existed || self.changes.iter().any(|&(seq, _)| seq < self.gaps[0].0.seq),
            Scope::Joined(digest) => {
                !bounds.contains(digest)
                    && !self.changes.iter().any(|&(seq, is_whole)| is_whole && seq > event.seq)
            }
            Scope::Table => false,
        };
        if !self.gaps.iter().all(is_outside) {
            self.refuse_if_any(subject);
        }
    }

    pub fn refuse_if_any(&self, subject: &Subject) {
        if let Some((event, gap)) = self.gaps.last() {
            too_early(subject, &gap.cause, end_of(event.tx).max(event.at)).raise();
        }
    }
}
