//! `audit.prune`: drops the oldest segments. Their seals stay, so every checkpoint still holds.

use super::blockers;
use super::summary::Summary;
use crate::config::{own_ddl, policy};
use crate::log::{self, commits, guard, horizon, rotation};
use crate::pg::prelude::*;
use crate::pg::types::TIMESTAMPTZOID;
use crate::{erase, proof};
use serde_json::json;

/// Each takes some twenty locks until the transaction ends, and the server has room for only so many.
const MOST_AT_ONCE: usize = 100;

/// Gives the number of entries dropped.
pub fn drop_segments(before: i64) -> i64 {
    const KEEP_STRUCTURE: &str = include_str!("keep_structures.sql");
    // A transaction that began in these segments may have ended in a later one.
    const RECORD: &str = "INSERT INTO audit.spine_prunes SELECT $1, greatest($2, max(at)) \
              FROM audit.audit_log WHERE tx BETWEEN 0 AND $1 AND seq > $1";
    // No erasure would find these samples of pruned entries.
    const FORGET_SAMPLES: &str =
        "DELETE FROM pg_statistic WHERE starelid = 'audit.audit_log'::regclass";
    proof::seal::lock_seals();
    // An erasure in progress must find its entries either here or among the pruned.
    erase::lock_erasures();
    rotation::complete();
    let (first_look, obstacle) = doomed(before);
    obstacle.inspect(|cause| report!("an old segment is not pruned").detail(cause).notice());
    if first_look.is_empty() {
        return 0;
    }
    // A consumer that is being registered counts too.
    lock(Lock::Share, &[extension::relation("spine_consumers")]);
    let (doomed, _) = doomed(before);
    let Some(last) = doomed.last() else { return 0 };
    let (through, entries) =
        (last.segment.end() - 1, doomed.iter().map(|summary| summary.entries).sum());
    let names: Vec<_> = doomed.iter().map(|summary| summary.segment.name()).collect();
    let last_at = doomed.iter().filter_map(Summary::latest).max();
    let last_at = last_at.max(last_at.and(commits::last_among(0, through)));
    commits::forget_through(through);
    guard::bypassed(|| {
        spi::write(KEEP_STRUCTURE, &[Field::Int(through)]);
        let last_at = last_at.map_or(Field::NullOf(TIMESTAMPTZOID), Field::Timestamp);
        spi::by_brin(|| spi::write(RECORD, &[Field::Int(through), last_at]));
    });
    log::append_admin(
        "prune",
        None,
        Some(&json!({ "through_seq": through, "entries": entries, "segments": names })),
    );
    let segments = doomed.iter().map(|summary| summary.segment.oid);
    lock(
        Lock::AccessExclusive,
        &[extension::log()].into_iter().chain(segments).collect::<Vec<_>>(),
    );
    roles::as_superuser(|| spi::write(FORGET_SAMPLES, &[]));
    guard::bypassed(|| own_ddl::run(&format!("DROP TABLE {}", names.join(", "))));
    entries
}

/// The oldest segments, as far as nothing needs them any more, and why the next stays if it is old enough.
fn doomed(before: i64) -> (Vec<Summary>, Option<String>) {
    const FIRST_NEEDED: &str = include_str!("first_needed.sql");
    const ARCHIVES: &str = "SELECT count(*) FROM audit.spine_archives";
    let (horizon, mut segments, mut doomed) =
        (horizon::lowest_unsettled(), rotation::in_use(), Vec::new());
    segments.pop();
    let (reach, mut first_needed) =
        (segments.get(MOST_AT_ONCE).map_or(i64::MAX, |segment| segment.end()), None);
    let archives = roles::as_superuser(|| {
        Snapshot::latest().activate(|| {
            spi::read_built(FIRST_NEEDED, &[Field::Int(reach)], |row| {
                first_needed = row.get(0).map(Value::int)
            });
            spi::number(ARCHIVES, &[])
        })
    });
    let (first_needed, hold) = (first_needed.unwrap_or(i64::MAX), erase::holds::first());
    let needs_archive =
        policy::values().get("require_archive").map_or(archives > Some(0), |value| value == "on");
    for summary in segments.into_iter().map_while(|segment| Summary::of(segment, horizon)) {
        let obstacle = match &hold {
            _ if summary.last_at >= Some(before) => break,
            Some(name) => format!("The hold \"{name}\" keeps it."),
            _ if summary.segment.end() > horizon => blockers::sessions(),
            _ if !summary.is_sealed => "It is not sealed yet: call audit.seal().".into(),
            _ if summary.last_seq >= Some(first_needed) => {
                "A consumer or an archive still needs it: see audit.blockers.".into()
            }
            _ if summary.last_seq.is_some() && needs_archive && !summary.is_archived => {
                "It is not archived yet: run audit-spine archive.".into()
            }
            _ if summary.latest() >= Some(before) => break,
            _ if doomed.len() == MOST_AT_ONCE => {
                format!("One call drops at most {MOST_AT_ONCE}: call again.")
            }
            _ => {
                doomed.push(summary);
                continue;
            }
        };
        return (doomed, Some(obstacle));
    }
    (doomed, None)
}

fn lock(lock: Lock, tables: &[Oid]) {
    if lock.take_if_free_soon(tables) {
        return;
    }
    report!(ERRCODE_LOCK_NOT_AVAILABLE, "the segments to drop are in use")
        .detail(blockers::sessions())
        .hint("Try again when it has finished.")
        .raise()
}
