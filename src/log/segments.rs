//! The log's partitions. Each takes a fixed, wide range of `seq`, so a writer finds its segment
//! from its number alone, and nothing has to run in time.

use super::guard;
use super::stored::COLUMN_TYPES;
use crate::pg::appender::Appender;
use crate::pg::error::{self, report};
use crate::pg::relation::{self, Lock, Relation};
use crate::pg::snapshot::Snapshot;
use crate::pg::spi::Query;
use crate::pg::{Oid, roles, sequence, spi};
use crate::{catalog, own_ddl};

use std::rc::Rc;

pub const WIDTH: i64 = ledger::SEGMENT_WIDTH;
const PREFIX: &str = "audit_log_";

#[derive(Clone, Copy)]
pub struct Segment {
    pub oid: Oid,
    pub number: i64,
}

impl Segment {
    pub fn start(self) -> i64 {
        self.number * WIDTH
    }

    pub fn end(self) -> i64 {
        self.start() + WIDTH
    }

    pub fn name(self) -> String {
        format!("{}.{PREFIX}{:06}", crate::SCHEMA, self.number)
    }

    pub fn is_empty(self) -> bool {
        Relation::try_open(self.oid, Lock::Brief).is_none_or(|segment| segment.is_empty())
    }
}

pub fn number_in(name: &str) -> Option<i64> {
    name.strip_prefix(PREFIX)?.parse().ok()
}

/// Oldest first.
pub fn all() -> Vec<Segment> {
    let partitions = catalog::children(&Snapshot::latest(), super::table());
    let segment = |oid| Some(Segment { oid, number: number_in(&relation::name(oid)?)? });
    let mut segments: Vec<_> = partitions.into_iter().filter_map(segment).collect();
    segments.sort_by_key(|segment| segment.number);
    segments
}

/// Whether pruning or a reset has taken entries away between the two snapshots.
pub fn were_removed(earlier: &Snapshot, later: &Snapshot) -> bool {
    let [before, after] = [earlier, later].map(|at| catalog::children(at, super::table()));
    // A reset gives each of the extension's tables a new file.
    let file = |at| catalog::table(at, super::own_relation("spine_prunes")).map(|table| table.file);
    before != after && before.iter().any(|segment| !after.contains(segment))
        || file(earlier) != file(later)
}

pub fn sequence() -> Oid {
    super::own_relation("audit_log_seq")
}

/// The lowest number that a writer can still draw. It trusts the sequence only as far as the log
/// agrees, since a restore can leave it anywhere.
pub fn next_number(segments: &[Segment]) -> i64 {
    Lock::Read.take(sequence());
    let highest_key =
        |segment: &Segment| Relation::try_open(segment.oid, Lock::Brief)?.highest_key();
    let stored = segments.iter().rev().find_map(highest_key).unwrap_or(0);
    // Segments but no numbers: a restored schema. The spare keeps clear of data to come.
    let drawn = sequence::last(sequence()).or(segments.last().map(|spare| spare.start() - 1));
    drawn.unwrap_or(0).max(stored) + 1
}

/// Where a writer puts its entries until it draws `end` or beyond.
pub struct Target {
    pub appender: Rc<Appender>,
    pub sequence: Oid,
    pub floor: i64,
    pub end: i64,
}

/// `None` if things changed meanwhile, or a segment had to be made first.
pub fn target() -> Option<Target> {
    let sequence = sequence();
    Lock::Write.take(sequence);
    let segments = all();
    let next = next_number(&segments);
    if sequence::last(sequence).is_none() && !segments.is_empty() {
        guard::lifted(|| {
            spi::run("INSERT INTO audit.spine_restarts SELECT at FROM audit.spine_beginning")
        });
    }
    let Some(segment) = segments.iter().find(|segment| next < segment.end()) else {
        // Marks the sequence as used, so that the new segments do not look restored.
        if sequence::last(sequence).is_none() {
            sequence::draw(sequence, 0, true);
        }
        create(&[next / WIDTH, next / WIDTH + 1]);
        return None;
    };
    Relation::try_open(segment.oid, Lock::Write)?;
    let appender = Appender::new(segment.oid, &COLUMN_TYPES).unwrap_or_else(|| {
        report(error::WRONG_STATE, format!("{} does not have the log's columns", segment.name()))
            .hint("The log's columns and storage must stay as the extension made them.")
            .raise()
    });
    Some(Target {
        appender: appender.into(),
        sequence,
        floor: next.max(segment.start()),
        end: segment.end(),
    })
}

/// Keeps an empty segment ahead of the current one, so that no writer has to make it.
pub fn keep_spare() {
    Lock::Write.take(sequence());
    if let Some(last) = sequence::last(sequence()) {
        create(&[last / WIDTH + 1]);
    }
}

/// Segments are made at run time because pg_dump cannot handle one that belongs to an extension.
pub fn create(numbers: &[i64]) {
    let missing = || {
        let highest = all().last().map_or(-1, |segment| segment.number);
        numbers.iter().filter(move |&&number| number > highest)
    };
    if missing().next().is_none() {
        return;
    }
    Lock::Maintenance.take(super::table());
    for number in missing() {
        let statement = format!("SELECT audit.spine_add_segment({number}::int8, {WIDTH}::int8)");
        own_ddl::run(&statement);
    }
}

/// The highest `seq` whose entries have been dropped; 0 if none have.
pub fn pruned_through() -> i64 {
    const THROUGH: Query = Query {
        sql: "SELECT coalesce(max(through_seq), 0) FROM \
              audit.spine_prunes WHERE earliest IS NOT NULL",
        types: &[],
    };
    roles::as_superuser(|| THROUGH.collect(&[], |row| row.at(0).int())).pop().unwrap_or(0)
}

pub fn mention_pruning(through: i64) {
    if through > 0 {
        report(
            error::SUCCESS,
            format!("older entries may have been pruned: the log starts after seq {through}"),
        )
        .notice();
    }
}
