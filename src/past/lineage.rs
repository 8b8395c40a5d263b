//! Finds a record's entries in the log.

use super::subject::Subject;
use crate::log::stored::Stored;
use crate::log::{lookup, segments};
use crate::pg::prelude::*;
use ledger::past::lineage::{Lineage, Link, in_true_order};

/// Visits the table's entries, captured or imported, that a record id appears in on either side.
pub fn entries_of_record(subject: &Subject, key: &[u8], mut visit: impl FnMut(Stored)) {
    let Subject { state, timeline, .. } = subject;
    lookup::naming(&timeline.names, key, |entry| {
        let has_name = |name| timeline.names.contains(&text::decode(name));
        // An imported one has no table_id if the table was enabled later.
        let is_own = match entry.is_imported() {
            false => entry.table_id() == Some(state.id),
            true => {
                entry.op() != Some(Op::Event)
                    && entry.table_name().is_some_and(has_name)
                    && entry.table_id().is_none_or(|id| id == state.id)
            }
        };
        if is_own {
            visit(entry);
        }
    });
}

/// Visits the entries in the order given.
pub fn read(links: &[Link], visit: impl FnMut(Stored)) {
    lookup::by_seq(&links.iter().map(|link| link.seq).collect::<Vec<_>>(), visit);
}

/// A record's entries under each spelling of its key, oldest first.
pub fn history(subject: &Subject, ids: &[Vec<u8>]) -> Vec<Link> {
    let mut lineage = of(subject);
    in_true_order(ids.iter().flat_map(|id| lineage.history(id)).collect())
}

/// It tells the user what may be missing.
pub fn of(subject: &Subject) -> Lineage<impl FnMut(&[u8]) -> Vec<Link>> {
    mention_missing(subject);
    Lineage::new(|key: &[u8]| {
        let mut links = Vec::new();
        entries_of_record(subject, key, |entry| {
            if entry.is_imported() || subject.timeline.era_of(entry.seq()).has_todays_key {
                let mut link = Link::new(entry, Some(key));
                link.is_start |= had_null_key(subject, entry);
                links.push(link);
            }
        });
        links
    })
}

fn had_null_key(subject: &Subject, entry: Stored) -> bool {
    let [position] = subject.key[..] else { return false };
    let source = subject.timeline.era_of(entry.seq()).sources[position].as_ref();
    source.zip(entry.before()).is_some_and(|(source, before)| {
        before.values.get(&text::encode(&source.name)) == Some(Item::Null)
    })
}

fn mention_missing(subject: &Subject) {
    let Subject { name, timeline, .. } = subject;
    segments::mention_pruning(timeline.pruned_through);
    if timeline.had_another_key() {
        report!("{name} once had another key, or none; entries from that time are left out")
            .hint("audit.history_for() finds entries by the record id that they were logged under.")
            .notice();
    }
}
