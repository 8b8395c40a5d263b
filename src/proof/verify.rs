//! `audit.verify`.

use super::canonical::Canonical;
use super::seal;
use crate::log::stored::Stored;
use crate::log::{self, lookup};
use crate::pg::prelude::*;
use ledger::checkpoint::Checkpoint;
use ledger::erasure::{self, Erased};
use ledger::seal::{Damaged, Seal};
use ledger::verify::{Problem, Store, Verifier};
use std::collections::VecDeque;

struct Database<'a> {
    problems: Rows<'a>,
    seals: VecDeque<Result<Seal, Damaged>>,
    next_index: Option<i64>,
    pruned_through: i64,
}

impl Store for Database<'_> {
    fn next_seal(&mut self) -> Option<Result<Seal, Damaged>> {
        const PAGE: &str = "SELECT * FROM audit.spine_seals WHERE first_index \
                  >= $1 ORDER BY first_index LIMIT 200";
        if let Some(index) = self.next_index.filter(|_| self.seals.is_empty()) {
            spi::read(PAGE, &[Field::Int(index)], |row| {
                self.next_index = row.at(0).int().checked_add(1);
                self.seals.push_back(seal::from_row(row));
            });
        }
        self.seals.pop_front()
    }

    fn is_absent(&self, seal: &Seal) -> bool {
        seal.last_seq <= self.pruned_through
    }

    fn erasure(&mut self, seq: i64) -> Option<Erased> {
        let mut erased = None;
        lookup::by_seq(&[seq], |entry| erased = Erased::of(&Canonical::default().of(entry)));
        erased
    }

    fn report(&mut self, problem: Problem) {
        let (first, last) = problem.seqs.unzip();
        self.problems.push([
            Field::Str(&problem.text),
            Field::or_null(first, Field::Int),
            Field::or_null(last, Field::Int),
        ]);
    }
}

pub fn verify(problems: Rows, text: Option<String>) {
    const ALL: &str = "SELECT * FROM audit.audit_log ORDER BY seq";
    const LAST_PRUNE: &str = "SELECT * FROM audit.audit_log WHERE action = 'prune' AND \
              op = 'ADMIN' ORDER BY seq DESC LIMIT 1";
    log::require_whole_log("audit.verify()");

    let checkpoints = text
        .iter()
        .flat_map(|text| Checkpoint::split(text))
        .map(|text| {
            Checkpoint::parse(text).unwrap_or_else(|cause| {
                report!(ERRCODE_INVALID_PARAMETER_VALUE, "the checkpoint cannot be read: {cause}")
                    .hint("Pass the three lines that audit.checkpoint() returned.")
                    .raise()
            })
        })
        .collect();

    // What removes whole segments shows to older snapshots too, so the snapshot comes after the
    // locks.
    Lock::AccessShare.take(extension::relation("spine_seals"));
    Lock::AccessShare.take(extension::log());
    let summary = Snapshot::latest().activate(|| {
        // By the log's own word, which the seals cover, and not by audit.spine_prunes.
        let pruned = |row: Row| erasure::pruned_through(&Canonical::default().of(Stored(row)));
        let pruned_through = spi::one(LAST_PRUNE, &[], pruned).flatten().unwrap_or(0);
        let database = Database {
            problems,
            seals: VecDeque::new(),
            next_index: Some(i64::MIN),
            pruned_through,
        };
        let mut verifier = Verifier::new(database, Some(&seal::origin()), checkpoints);
        let mut canonical = Canonical::default();
        spi::read(ALL, &[], |row| verifier.push(&canonical.of(Stored(row))));
        verifier.finish().0
    });
    report!("checked {} sealed entries; {} are not sealed yet", summary.checked, summary.unsealed)
        .notice();
}
