//! What the ways of erasing share.

use super::blank;
use crate::config::access;
use crate::log::{entry, lookup, segments};
use crate::pg::prelude::*;
use crate::pg::{ddl, locks, utf8};
use crate::proof::canonical::Canonical;
use ledger::erasure::{Names, Request, Target, Wanted};
use ledger::leaf::{Leaf, METADATA_KEY, VALUE};

pub fn lock_erasures() {
    locks::lock_object(ddl::RELATIONS, extension::log());
}

/// Erasures take turns, and read what is committed once it is their turn.
pub fn exclusively(function: &str, reason: Option<&[u8]>, body: impl FnOnce(&[u8]) -> i64) -> i64 {
    access::begin_administration(function);
    transaction::require_read_committed(function);
    let reason = entry::required_reason(reason);
    lock_erasures();
    Snapshot::latest().activate(|| body(reason))
}

/// The `ledger` crate's strings are UTF-8 in every database.
pub(super) fn utf8_text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&utf8::from_server(bytes)).into()
}

pub(super) fn utf8_name(name: &str) -> String {
    utf8_text(&text::encode(name))
}

pub(super) fn column_names(given: Option<Vec<String>>) -> Option<Names> {
    let names = given?;
    if names.is_empty() {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "columns is empty")
            .hint("Name the columns to erase, or pass NULL for all.")
            .raise();
    }
    Some(names.iter().map(|name| utf8_name(name)).collect())
}

/// The message does not repeat what was asked for: it would end up in the server's log.
pub(super) fn no_match(what: &str, hint: &str) -> ! {
    report!(ERRCODE_NO_DATA_FOUND, "the log has no entry for this {what}").hint(hint).raise()
}

/// The names in the entries' fields of these kinds, erased ones too.
pub(super) fn names_in(seqs: &[i64], prefixes: &[&str]) -> Names {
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
pub(super) fn require_known(names: Option<&Names>, seqs: &[i64], mut known: Names) {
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
pub(super) fn pass_to_archives(target: Target, wanted: Wanted, reason: &[u8]) -> bool {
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
