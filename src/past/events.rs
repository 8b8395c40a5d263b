//! Reads back the entries about a table that `change` writes.

use crate::encode;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::table::change::Change;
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
