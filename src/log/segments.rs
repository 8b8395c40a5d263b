//! The log's partitions. Each takes a fixed, wide range of `seq`, so a writer finds its segment
//! from its number alone, and nothing has to run in time.

use crate::config::own_ddl;
use crate::pg::prelude::*;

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
        format!("{}.{PREFIX}{:06}", extension::SCHEMA, self.number)
    }

    /// One of the indexes that `sql/log.sql` makes, by the end of its name.
    pub fn index(self, suffix: &str) -> Option<Oid> {
        relation::find(extension::SCHEMA, &format!("{PREFIX}{:06}_{suffix}", self.number))
    }

    pub fn is_empty(self) -> bool {
        Relation::try_open(self.oid, Lock::BriefAccessShare)
            .is_none_or(|segment| segment.is_empty())
    }
}

pub fn number_in(name: &str) -> Option<i64> {
    name.strip_prefix(PREFIX)?.parse().ok()
}

/// Oldest first.
pub fn all() -> Vec<Segment> {
    seen_by(&Snapshot::latest())
}

/// Those that every session can write to.
pub fn committed() -> Vec<Segment> {
    seen_by(&Snapshot::before(0))
}

fn seen_by(at: &Snapshot) -> Vec<Segment> {
    let partitions = catalog::children(at, extension::log());
    let segment = |oid| Some(Segment { oid, number: number_in(&relation::name(oid)?)? });
    let mut segments: Vec<_> = partitions.into_iter().filter_map(segment).collect();
    segments.sort_by_key(|segment| segment.number);
    segments
}

/// Whether pruning or a reset has taken entries away between the two snapshots.
pub fn were_removed(earlier: &Snapshot, later: &Snapshot) -> bool {
    let [before, after] = [earlier, later].map(|at| catalog::children(at, extension::log()));
    // A reset gives each of the extension's tables a new file.
    let file = |at| catalog::table(at, extension::relation("spine_prunes")).map(|table| table.file);
    before != after && before.iter().any(|segment| !after.contains(segment))
        || file(earlier) != file(later)
}

/// Only the last segment is a spare. So committing a new one closes all but the last two, even if
/// the transaction was prepared and its session is long gone.
pub fn start_of_current() -> i64 {
    committed().iter().rev().nth(1).map_or(0, |current| current.start())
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
    Lock::ShareUpdateExclusive.take(extension::log());
    for number in missing() {
        let statement = format!("SELECT audit.spine_add_segment({number}::int8, {WIDTH}::int8)");
        own_ddl::run(&statement);
    }
}

/// The highest `seq` whose entries have been dropped; 0 if none have.
pub fn pruned_through() -> i64 {
    const THROUGH: &str = "SELECT coalesce(max(through_seq), 0) FROM \
              audit.spine_prunes WHERE earliest IS NOT NULL";
    roles::as_superuser(|| spi::number(THROUGH, &[])).unwrap_or(0)
}

pub fn mention_pruning(through: i64) {
    if through > 0 {
        report!("older entries may have been pruned: the log starts after seq {through}").notice();
    }
}
