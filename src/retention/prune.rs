//! `audit.prune`: drops the oldest segments. Their seals stay, so every checkpoint still holds.

use super::summary::Summary;
use crate::config::{own_ddl, policy};
use crate::log::{self, commits, guard, horizon, rotation};
use crate::pg::prelude::*;
use crate::pg::types::TIMESTAMPTZOID;
use crate::{erase, proof};
use serde_json::json;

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
    if doomed(before).is_empty() {
        return 0;
    }
    // A consumer that is being registered counts too.
    lock(Lock::Share, &[extension::relation("spine_consumers")]);
    let doomed = doomed(before);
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

/// The oldest segments, as far as nothing needs them any more.
fn doomed(before: i64) -> Vec<Summary> {
    const FIRST_NEEDED: &str = include_str!("first_needed.sql");
    let needed = || spi::number(FIRST_NEEDED, &[]);
    let first_needed =
        roles::as_superuser(|| Snapshot::latest().activate(needed)).unwrap_or(i64::MAX);
    let needs_archive = policy::values().get("require_archive").is_some_and(|value| value == "on");
    let (horizon, mut segments) = (horizon::lowest_unsettled(), rotation::in_use());
    segments.pop();
    let is_done_with = |summary: &Summary| {
        summary.is_sealed
            && summary.last_at.is_none_or(|last| last < before)
            && summary
                .last_seq
                .is_none_or(|last| last < first_needed && (summary.is_archived || !needs_archive))
            && summary.latest().is_none_or(|latest| latest < before)
    };
    segments
        .into_iter()
        .map_while(|segment| Summary::of(segment, horizon))
        .take_while(is_done_with)
        .collect()
}

fn lock(lock: Lock, tables: &[Oid]) {
    if lock.take_if_free_soon(tables) {
        return;
    }
    report!(ERRCODE_LOCK_NOT_AVAILABLE, "the segments to drop are in use")
        .detail("Another session, such as pg_dump, is reading the log.")
        .hint("Try again when it has finished.")
        .raise()
}
