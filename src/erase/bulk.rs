//! Erasing by `seq`, actor, tenant, text or column.

use super::eraser::Eraser;
use super::family::Family;
use super::requests::archived_through;
use super::utf8;
use crate::config::state;
use crate::log::lookup;
use crate::past::events;
use crate::pg::prelude::*;
use crate::pg::references;
use crate::proof::canonical::Canonical;
use ledger::erasure::{Pattern, Request, Target, Wanted};
use ledger::leaf::{Leaf, METADATA_KEY, VALUE, Version};
use ledger::table::life::Life;
use ledger::table::options::Names;
use std::collections::BTreeSet;

const SPELLING: &str = "Check the spelling. What has been erased already is not found again.";

pub fn by_seq(eraser: &mut Eraser, seqs: Vec<i64>, columns: Option<Vec<String>>) {
    let (seqs, names, archived) =
        (BTreeSet::from_iter(seqs), column_names(columns), 1..archived_through() + 1);
    let here: Vec<_> = seqs.iter().copied().filter(|seq| !archived.contains(seq)).collect();
    let mut missing = BTreeSet::from_iter(&here);
    lookup::by_seq(&here, |entry| _ = missing.remove(&entry.seq()));
    if let Some(what) = missing
        .first()
        .map(|seq| format!("seq: {seq}"))
        .or(seqs.is_empty().then(|| "empty list".into()))
    {
        report!(ERRCODE_NO_DATA_FOUND, "the log has no entry for this {what}")
            .hint("Take the numbers from audit_log.seq.")
            .raise();
    }
    require_known(names.as_ref().filter(|_| here.len() == seqs.len()), &here, Names::new());
    let wanted = names.map_or(Wanted::All(vec![Wanted::Contents, Wanted::Key]), Wanted::Columns);
    eraser.here(&Request { target: Target::Seqs(seqs), wanted });
}

pub fn by_actor(eraser: &mut Eraser, actor: &[u8]) {
    if !eraser.is_left_to_coordinator() {
        eraser.keep_out(&utf8::text(actor), true);
        eraser.everywhere(&Request {
            target: Target::Actor(utf8::text(actor)),
            wanted: Wanted::Actor,
        });
        eraser.require_match(eraser.count() > 0, "actor", SPELLING);
    }
}

pub fn by_tenant(eraser: &mut Eraser, tenant: &[u8]) {
    if eraser.is_left_to_coordinator() {
        return;
    }
    let mut wanted = vec![Wanted::Contents, Wanted::Context, Wanted::Key];
    for id in events::tables(|_| true) {
        wanted.extend(Life::new(id, &events::of(&id).0, None).text_keys());
    }
    eraser.keep_out(&utf8::text(tenant), true);
    eraser.everywhere(&Request {
        target: Target::Tenant(utf8::text(tenant)),
        wanted: Wanted::All(wanted),
    });
    eraser.require_match(eraser.count() + eraser.kept > 0, "tenant", SPELLING);
}

pub fn by_text(eraser: &mut Eraser, text: &[u8]) {
    const LENGTHS: std::ops::RangeInclusive<usize> = 3..=1000;
    let text = utf8::text(text);
    let is_usable = LENGTHS.contains(&text.trim().chars().count());
    let Some(Ok(pattern)) = is_usable.then(|| Pattern::try_from(text.clone())) else {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "the text to erase needs {} to {} characters",
            LENGTHS.start(),
            LENGTHS.end()
        )
        .hint("Give a name or an address, or a part of one that nobody else has.")
        .raise()
    };
    if !eraser.is_left_to_coordinator() {
        eraser.keep_out(&text, false);
        eraser.everywhere(&Request {
            target: Target::Text(pattern.clone()),
            wanted: Wanted::Matching(pattern),
        });
    }
}

pub fn by_column(eraser: &mut Eraser, table: Oid, column: &str) {
    if eraser.is_left_to_coordinator() {
        return;
    }
    let (family, now) = (Family::of(table), Snapshot::latest());
    let members = catalog::members(table);
    let todays: Vec<_> =
        members.iter().flat_map(|&member| catalog::columns(&now, member)).collect();
    let (own, name) = (
        todays.iter().find(|own| own.name == column),
        catalog::require_table(table).qualified_name(),
    );
    if own.is_none() && !family.lives.iter().any(|life| life.has_had(&utf8::name(column))) {
        report!(ERRCODE_UNDEFINED_COLUMN, "{name} has never had a column \"{column}\"")
            .hint("Give its name as it is stored, without quotes.")
            .raise();
    }
    let mut names = Names::from([utf8::name(column)]);
    for (number, _) in references::defaults(&now, table)
        .iter()
        .filter(|(_, tree)| own.is_some_and(|own| tree.may_read(own.number)))
    {
        names.extend(
            todays.iter().find(|copy| copy.number == *number).map(|copy| utf8::name(&copy.name)),
        );
    }
    let columns = family.follow(&names);
    for (position, life) in family.lives.iter().enumerate() {
        let each = life
            .stretches
            .iter()
            .map(|stretch| columns.wanted_in(position, life, stretch, Wanted::AnyKey));
        let target = Target::Table { table_id: life.id, names: family.names_of(life) };
        eraser.everywhere(&Request {
            target,
            wanted: Wanted::Shown(Wanted::All(each.collect()).into()),
        });
    }
    if own.is_some()
        && state::read_if_on(&now, table).is_some_and(|state| !state.options.hides(column))
    {
        report!("column \"{column}\" of {name} is still being logged")
            .hint("Hide it with audit.enable() and redact.")
            .warn();
    }
}

pub(super) fn column_names(given: Option<Vec<String>>) -> Option<Names> {
    let names = given?;
    if names.is_empty() {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "columns is empty")
            .hint("Name the columns to erase, or pass NULL for all.")
            .raise();
    }
    Some(names.iter().map(|name| utf8::name(name)).collect())
}

/// The names in the entries' fields of these kinds, erased ones too.
pub(super) fn names_in(seqs: &[i64], prefixes: &[&str]) -> Names {
    let (mut canonical, mut names) = (Canonical::default(), Names::new());
    lookup::by_seq(seqs, |entry| {
        let fields = Leaf::of(&canonical.of(entry), Version::LATEST, &mut Vec::new()).fields;
        let named = fields.iter().filter(|field| prefixes.contains(&field.prefix));
        names.extend(named.map(|field| field.key_text()));
    });
    names
}

/// A mistyped name must not pass for a finished erasure.
pub(super) fn require_known(names: Option<&Names>, seqs: &[i64], mut known: Names) {
    let Some(names) = names else { return };
    known.extend(names_in(seqs, &[VALUE, METADATA_KEY]));
    if let Some(unknown) = names.difference(&known).next() {
        let unknown = utf8::stored_name(unknown);
        report!(ERRCODE_UNDEFINED_COLUMN, "none of these entries has a column \"{unknown}\"")
            .hint("audit.changes() shows an entry's columns.")
            .raise();
    }
}
