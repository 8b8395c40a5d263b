//! Erasing by `seq` and by actor.

use super::blank;
use super::request::{column_names, no_match, pass_to_archives, require_known, utf8_text};
use crate::citus;
use crate::log::{lookup, segments};
use crate::pg::prelude::*;
use ledger::erasure::{BATCH, Names, Target, Wanted};
use std::collections::BTreeSet;

pub fn by_seq(seqs: Vec<i64>, reason: &[u8], columns: Option<Vec<String>>) -> i64 {
    let mut seqs = BTreeSet::from_iter(seqs);
    let names = column_names(columns);
    let wanted = names.clone().map_or(Wanted::Contents, Wanted::Columns);
    let pruned: BTreeSet<_> =
        seqs.range(1..segments::pruned_through().saturating_add(1)).copied().collect();
    if seqs.is_empty() {
        no_match("empty list", "Take the numbers from audit_log.seq.");
    }
    let is_passed_on = !pruned.is_empty()
        && pass_to_archives(Target::Seqs(pruned.clone()), wanted.clone(), reason);
    seqs.retain(|seq| !(is_passed_on && pruned.contains(seq)));
    let seqs = Vec::from_iter(seqs);
    let mut missing = BTreeSet::from_iter(&seqs);
    lookup::by_seq(&seqs, |entry| _ = missing.remove(&entry.seq()));
    if let Some(missing) = missing.first() {
        no_match(&format!("seq: {missing}"), "Take the numbers from audit_log.seq.");
    }
    require_known(names.as_ref().filter(|_| !is_passed_on), &seqs, Names::new());
    blank::entries(&seqs, reason, None, |_| wanted.clone())
}

pub fn by_actor(actor: &[u8], reason: &[u8]) -> i64 {
    const NEXT: &str =
        "SELECT seq FROM audit.audit_log WHERE actor = $1 AND seq > $2 ORDER BY seq LIMIT $3";

    let (mut after, mut count) = (i64::MIN, 0);
    citus::require_run_on_each_node("audit.erase_actor()");
    loop {
        let seqs = spi::collect(
            NEXT,
            &[Field::Text(actor), Field::Int(after), Field::Int(BATCH as i64)],
            |row| row.at(0).int(),
        );
        let Some(&last) = seqs.last() else { break };
        (after, count) =
            (last, count + blank::entries(&seqs, reason, Some(actor), |_| Wanted::Actor));
    }
    if !pass_to_archives(Target::Actor(utf8_text(actor)), Wanted::Actor, reason)
        && count == 0
        && !citus::has_workers()
    {
        no_match(
            "actor",
            "Check the spelling. An actor who has been erased already is not found again.",
        );
    }
    count
}
