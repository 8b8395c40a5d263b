//! What each segment holds, found from its indexes and seals without reading it through.

use crate::log::segments::Segment;
use crate::log::{self, horizon, rotation};
use crate::pg::prelude::*;
use crate::pg::spi::Statement;

pub struct Summary {
    pub segment: Segment,
    pub first_seq: Option<i64>,
    pub last_seq: Option<i64>,
    pub first_at: Option<i64>,
    pub last_at: Option<i64>,
    pub entries: i64,
    pub bytes: i64,
    /// No entry can be added to it any more, and all that it has are sealed.
    pub is_sealed: bool,
    pub is_archived: bool,
}

impl Summary {
    /// `horizon` was found before this call.
    pub fn of(segment: Segment, horizon: i64) -> Option<Self> {
        // The planner's work on the whole log would grow with the other segments.
        let facts = include_str!("segment_facts.sql").replace("audit.audit_log", &segment.name());
        let _still_there = Relation::try_open(segment.oid, Lock::BriefAccessShare)?;
        let parameters = [
            Field::Int(segment.start()),
            Field::Int(segment.end()),
            Field::Oid(segment.oid),
            Field::Int(segment.number),
        ];
        let read = || {
            let ((first_at, last_at), mut found) = (times(segment), None);
            spi::read_built(&facts, &parameters, |row| {
                let [first_seq, last_seq, sealed, unsealed, bytes] =
                    std::array::from_fn(|column| row.get(column).map(|value| value.int()));
                found = Some(Self {
                    segment,
                    first_seq,
                    last_seq,
                    first_at,
                    last_at,
                    entries: sealed.unwrap_or(0) + unsealed.unwrap_or(0),
                    bytes: bytes.unwrap_or(0),
                    is_sealed: unsealed == Some(0) && segment.end() <= horizon,
                    is_archived: row.at(5).bool(),
                });
            });
            found
        };
        roles::as_superuser(|| Snapshot::latest().activate(read))
    }

    /// As `last_at`, but exact: an entry that was held back has a higher `seq` than later ones.
    pub fn latest(&self) -> Option<i64> {
        let sql = format!("SELECT max(at) FROM {} WHERE source IS NULL", self.segment.name());
        let mut latest = None;
        let read = || {
            Statement::new(&sql, Vec::new()).read(&[], |row| latest = row.get(0).map(|at| at.int()))
        };
        roles::as_superuser(|| Snapshot::latest().activate(read));
        latest.max(self.last_at)
    }
}

/// When it was first and last written to.
fn times(segment: Segment) -> (Option<i64>, Option<i64>) {
    let mut times = (None, None);
    let statement = Statement::new(
        &format!(
            "SELECT (SELECT audit.spine_written(l::audit.audit_log) FROM {0} l ORDER BY seq LIMIT 1),
               (SELECT audit.spine_written(l::audit.audit_log) FROM {0} l ORDER BY seq DESC LIMIT 1)",
            segment.name()
        ),
        Vec::new(),
    );
    statement
        .read(&[], |row| times = (row.get(0).map(|at| at.int()), row.get(1).map(|at| at.int())));
    times
}

/// The time of the current segment's oldest entry.
pub fn current_since() -> Option<i64> {
    let current = rotation::in_use().pop()?;
    roles::as_superuser(|| Snapshot::latest().activate(|| times(current).0))
}

/// The rows of `audit.segments`.
pub fn list(mut rows: Rows) {
    log::require_whole_log("audit.segments");
    let segments = rotation::in_use();
    let current = segments.last().map(|segment| segment.number);
    let horizon = horizon::here();
    for summary in segments.into_iter().filter_map(|segment| Summary::of(segment, horizon)) {
        rows.push([
            Field::Int(summary.segment.number),
            Field::Str(&summary.segment.name()),
            Field::or_null(summary.first_seq, Field::Int),
            Field::or_null(summary.last_seq, Field::Int),
            Field::or_null(summary.first_at, Field::Timestamp),
            Field::or_null(summary.last_at, Field::Timestamp),
            Field::Int(summary.entries),
            Field::Int(summary.bytes),
            Field::Bool(summary.is_sealed),
            Field::Bool(summary.is_archived),
            Field::Bool(Some(summary.segment.number) == current),
        ]);
    }
}
