//! Reads back the entries about a table that `change` writes.

use crate::encode;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::columns::STRUCTURE;
use ledger::table::change::{Change, Reference};
use ledger::table::timeline::Event;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use uuid::Uuid;

/// Oldest first, and every name that the table has had.
pub fn of(id: &Uuid) -> (Vec<Event>, BTreeSet<String>) {
    const PRUNED: &str = "SELECT * FROM audit.spine_structures WHERE table_id = $1";
    let (mut events, mut names) = (Vec::new(), BTreeSet::new());
    let mut add = |entry: Stored| {
        let change = parsed(entry);
        names.extend(entry.table_name().map(text::decode));
        names.extend(change.before.iter().map(|shape| shape.table.clone()));
        events.push(Event { seq: entry.seq(), tx: entry.tx(), at: entry.at(), change });
    };
    // A tenant reader needs these too, and learns nothing from them but the table's columns.
    roles::as_superuser(|| {
        lookup::structures(id, &mut add);
        spi::read(PRUNED, &[Field::Uuid(id)], |row| add(Stored(row)));
    });
    events.sort_by_key(|event| event.seq);
    (events, names)
}

/// The ways in which the log may spell a table's name that a user gives.
pub fn spellings(name: &str) -> BTreeSet<String> {
    let now = Snapshot::latest();
    let schemas =
        relation::search_path().into_iter().filter_map(|schema| catalog::schema_name(&now, schema));
    let prefixes = schemas.chain(["public".into()]).map(|schema| text::quote_name(&schema) + ".");
    let forms = [name.into(), text::lowercase(name), text::quote_name(name)];
    prefixes
        .chain([String::new()])
        .flat_map(|prefix| forms.clone().map(|form| prefix.clone() + &form))
        .collect()
}

/// The tables that have had one of these names, with the one that had it last at the end.
pub fn named(names: &BTreeSet<String>) -> Vec<Uuid> {
    tables(|name| names.contains(&text::decode(name)))
}

/// As `named`, by a test of the name.
pub fn tables(is_named: impl Fn(&[u8]) -> bool + Copy) -> Vec<Uuid> {
    let mut last = BTreeMap::new();
    for_all(|entry| {
        let former = || match entry.json(STRUCTURE)?.get(b"before")?.get(b"table")? {
            Item::Text(name) => Some(name),
            _ => None,
        };

        if let Some(id) = entry
            .table_id()
            .filter(|_| entry.table_name().is_some_and(is_named) || former().is_some_and(is_named))
        {
            last.insert(id, entry.seq().max(last.get(&id).copied().unwrap_or(0)));
        }
    });
    let mut ids: Vec<_> = last.keys().copied().collect();
    ids.sort_by_key(|id| last[id]);
    ids
}

/// Each with its table's id, and the `seq` of the entry that dropped it or renamed a part of it.
pub fn dropped_references() -> Vec<(Uuid, i64, Reference)> {
    let mut dropped = Vec::new();
    for_all(|entry| {
        let listed = |side: &[u8]| entry.json(STRUCTURE)?.get(side)?.get(b"references");
        if let Some(id) = entry
            .table_id()
            .filter(|_| listed(b"before").is_some() && listed(b"before") != listed(b"after"))
        {
            let change = parsed(entry);
            let [before, after] = [&change.before, &change.after].map(|shape| {
                shape.iter().flat_map(|shape| shape.references.clone()).collect::<BTreeSet<_>>()
            });
            dropped.extend((&before - &after).into_iter().map(|key| (id, entry.seq(), key)));
        }
    });
    dropped
}

/// The tables whose entries expire, dropped ones too, each with its interval.
pub fn retentions() -> Vec<(Uuid, String)> {
    let mut last = BTreeMap::new();
    for_all(|entry| {
        let options = entry
            .json(STRUCTURE)
            .and_then(|change| change.get(b"after").or(change.get(b"before"))?.get(b"options"));
        if let Some((id, options)) = entry.table_id().zip(options) {
            let age = match options.get(b"retention") {
                Some(Item::Text(age)) => Some(text::decode(age)),
                _ => None,
            };
            let known = last.entry(id).or_insert((0, None));
            *known = known.clone().max((entry.seq(), age));
        }
    });
    last.into_iter().filter_map(|(id, (_, age))| Some((id, age?))).collect()
}

fn for_all(mut visit: impl FnMut(Stored)) {
    const PRUNED: &str = "TABLE audit.spine_structures";
    roles::as_superuser(|| {
        lookup::all_structures(&mut visit);
        spi::read(PRUNED, &[], |row| visit(Stored(row)));
    });
}

/// Entries never change, so each is parsed once a session.
fn parsed(entry: Stored) -> Rc<Change> {
    const MOST_REMEMBERED: usize = 2048;
    thread_local!(static PARSED: RefCell<BTreeMap<Uuid, Rc<Change>>> = const { RefCell::new(BTreeMap::new()) });
    let id = entry.uuid(ledger::columns::ID).unwrap_or_default();
    PARSED.with_borrow(|parsed| parsed.get(&id).cloned()).unwrap_or_else(|| {
        let change: Rc<Change> = Rc::new(
            encode::from_jsonb(entry.structure().expect("found by it")).unwrap_or_else(|cause| {
                report!(
                    ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                    "the structure of entry {} cannot be read",
                    entry.seq()
                )
                .detail(cause.to_string())
                .raise()
            }),
        );
        PARSED.with_borrow_mut(|parsed| {
            if parsed.len() == MOST_REMEMBERED {
                parsed.clear();
            }
            parsed.insert(id, change.clone())
        });
        change
    })
}
