//! Erasing by record, by `seq` and by actor, and what the three share.

mod blank;
mod reach;
pub mod record;

use super::canonical::Canonical;
use crate::log::lookup;
use crate::log::{self, segments};
use crate::pg::call::Call;
use crate::pg::field::Field;
use crate::pg::snapshot::Snapshot;
use crate::pg::spi;
use crate::pg::utf8;
use crate::pg::value::Value;
use crate::pg::{ddl, locks, roles, text, transaction};
use crate::{access, citus};
use ledger::entry::Logged;
use ledger::erasure::{BATCH, Names, Request, Target, Wanted};
use ledger::leaf::{Leaf, METADATA_KEY, VALUE};
use std::collections::BTreeSet;

pub fn lock_erasures() {
    locks::lock_object(ddl::RELATIONS, log::table());
}

/// Erasures take turns, and read what is committed once it is their turn.
fn begin(call: &Call, function: &str, reason: usize, body: impl FnOnce(&[u8]) -> i64) -> i64 {
    access::begin_administration(function);
    transaction::require_read_committed(function);
    let reason = log::required_reason(call, reason);
    lock_erasures();
    Snapshot::latest().activate(|| body(reason))
}

/// The `ledger` crate's strings are UTF-8 in every database.
fn utf8_text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&utf8::from_server(bytes)).into()
}

fn utf8_name(name: &str) -> String {
    utf8_text(&text::encode(name))
}

fn columns(call: &Call, index: usize) -> Option<Names> {
    let names = call.names(index, "columns")?;
    if names.is_empty() {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "columns is empty")
            .hint("Name the columns to erase, or pass NULL for all.")
            .raise();
    }
    Some(names.iter().map(|name| utf8_name(name)).collect())
}

/// The message does not repeat what was asked for: it would end up in the server's log.
fn no_match(what: &str, hint: &str) -> ! {
    report!(ERRCODE_NO_DATA_FOUND, "the log has no entry for this {what}").hint(hint).raise()
}

/// The names in the entries' fields of these kinds, erased ones too.
fn names_in(seqs: &[i64], prefixes: &[&str]) -> Names {
    let (mut canonical, mut names) = (Canonical::default(), Names::new());
    lookup::by_seq(seqs, |entry| {
        let fields = Leaf::of(&canonical.of(entry), &mut Vec::new()).fields;
        names.extend(
            fields
                .iter()
                .filter(|field| prefixes.contains(&field.prefix))
                .map(|field| ledger::json::unescape(field.key)),
        );
    });
    names
}

/// A mistyped name must not pass for a finished erasure.
fn require_known(names: Option<&Names>, seqs: &[i64], mut known: Names) {
    let Some(names) = names else { return };
    known.extend(names_in(seqs, &[VALUE, METADATA_KEY]));
    if let Some(unknown) = names.difference(&known).next() {
        let unknown = text::decode(&utf8::to_server(unknown.as_bytes()));
        report!(ERRCODE_UNDEFINED_COLUMN, "none of these entries has a column \"{unknown}\"")
            .hint("audit.changes() shows an entry's columns.")
            .raise();
    }
}

/// Leaves the request for the archives that hold pruned entries, and tells whether there are any.
fn pass_to_archives(target: Target, wanted: Wanted, reason: &[u8]) -> bool {
    const LEAVE: &str =
        "INSERT INTO audit.spine_erasure_requests (request, reason, through_seq, locations)
              SELECT $1, $2, $3, array_agg(location) FROM audit.spine_archives HAVING count(*) > 0";
    let through = segments::pruned_through();
    let leave = || {
        spi::write(
            LEAVE,
            &[
                Field::Jsonb(blank::to_jsonb(&Request { target, wanted }).as_jsonb()),
                Field::Text(reason),
                Field::Int(through),
            ],
        )
    };
    let is_left = through > 0 && roles::as_superuser(leave) > 0;
    if is_left {
        report!("pruned entries are not counted: the next run of audit-spine archive erases them")
            .notice();
    }
    is_left
}

pub fn erase_entries(call: &Call) -> i64 {
    begin(call, "audit.erase_entries()", 1, |reason| {
        let mut seqs: BTreeSet<_> =
            call.required(0, "seqs").elements().iter().flatten().map(Value::int).collect();
        let names = columns(call, 2);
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
    })
}

pub fn erase_actor(call: &Call) -> i64 {
    const NEXT: &str =
        "SELECT seq FROM audit.audit_log WHERE actor = $1 AND seq > $2 ORDER BY seq LIMIT $3";
    begin(call, "audit.erase_actor()", 1, |reason| {
        let (actor, mut after, mut count) = (call.required(0, "actor").bytes(), i64::MIN, 0);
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
    })
}
