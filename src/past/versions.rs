//! A record's whole row after each of its entries. It starts from the row as it is, and goes back.

use super::effect::{Effect, Key};
use super::limits::require_unbroken_capture;
use super::lineage;
use super::subject::Subject;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::past::image::{Cell, Image};
use ledger::past::lineage::Link;
use ledger::table::change::Scope;
use std::collections::HashMap;

/// The row, unless the entry removed it; or else why the log cannot tell.
pub type Version = Result<Option<Image>, String>;

/// Visits the entries that are not older than `first`, newest first. Hidden columns, and those that
/// are newer than an entry, are absent. Gives all of the record's links, the imported ones too.
pub fn walk(
    subject: &Subject,
    key: &[Option<Value>],
    first: i64,
    mut visit: impl FnMut(Stored, Version),
) -> Vec<Link> {
    require_unbroken_capture(subject);
    subject.require_visible_row(key);
    let (ids, all) = (subject.record_ids(key), vec![true; subject.columns.len()]);
    let links = roles::as_superuser(|| lineage::history(subject, &ids));
    let seqs: Vec<_> = links
        .iter()
        .rev()
        .filter(|link| !link.is_imported)
        .map(|link| link.seq)
        .filter(|&seq| seq >= first)
        .collect();
    // Each with the `seq` up to which it is known.
    let mut rows = HashMap::new();
    subject.read_rows(Some(key), |row| {
        let present = (subject.image(row, &all), i64::MAX);
        rows.insert(Key::of_row(subject, row, &all), present);
    });

    subject.read_needed(ids.first().map_or(&[], Vec::as_slice), &seqs, |entry| {
        if entry.op() == Some(Op::Event) || entry.keeps_dropped_values() {
            return;
        }
        let version = match Effect::of(subject, entry, &all) {
            Err(_) => Err("it had another key then".into()),
            Ok(Effect::Whole { left, arrived }) => {
                if let Some((key, _)) = arrived.as_ref().filter(|_| entry.changes_a_row()) {
                    rows.remove(key);
                }
                let seen = arrived.clone().filter(|_| !entry.changes_a_row());
                rows.extend(
                    left.into_iter().chain(seen).map(|(key, row)| (key, (row, entry.seq()))),
                );
                Ok(arrived.map(|(_, row)| row))
            }
            Ok(Effect::Fields { key, old, new }) => match rows.get_mut(&key) {
                None => Err("its row is not as its entries say".into()),
                Some((row, known_until)) => {
                    gap_between(subject, entry.seq(), *known_until).map(|()| {
                        let mut version = row.clone();
                        version.overwrite(&new);
                        row.overwrite(&old);
                        Some(version)
                    })
                }
            },
        };
        visit(entry, version.and_then(|row| row.map(|row| shown(subject, entry, row)).transpose()));
    });
    links
}

/// A row that is still there has not left with a partition.
fn gap_between(subject: &Subject, first: i64, last: i64) -> Result<(), String> {
    let events =
        subject.timeline.events.iter().filter(|event| first < event.seq && event.seq < last);
    let mut gaps = events.filter_map(|event| event.change.gap.as_ref());
    gaps.rfind(|gap| gap.scope != Scope::Left).map_or(Ok(()), |gap| Err(gap.cause.clone()))
}

fn shown(subject: &Subject, entry: Stored, mut row: Image) -> Result<Image, String> {
    row.keep(&subject.era_of(entry).mask(|source| !source.was_hidden));
    match row.0.iter().position(|cell| *cell == Cell::Rewritten) {
        Some(position) => Err(format!(
            "column \"{}\" had another type then",
            subject.columns[position].stored.name
        )),
        None => Ok(row),
    }
}

/// A document as one of the record's entries left it, which has only a part of it.
pub fn document(
    subject: &Subject,
    record_id: &[u8],
    seq: i64,
    position: usize,
) -> Result<Cell, String> {
    if !subject.timeline.era_of(seq).tracked()[position] {
        return Err(format!(
            "column \"{}\" was logged in parts, and has been hidden or ignored since",
            subject.columns[position].stored.name
        ));
    }
    let mut found = Err("it had another key then".into());
    let mut visit = |entry: Stored, version: Version| {
        if entry.seq() == seq {
            found =
                version.map(|row| row.map_or(Cell::Absent, |mut row| row.0.swap_remove(position)));
        }
    };
    // Without the option, the entry itself would show it.
    roles::as_superuser(|| {
        settings::with(&[(c"client_min_messages", c"warning")], || {
            memory::scratch(|memory| {
                walk(subject, &subject.read_record_id(record_id, memory), seq, &mut visit);
            })
        })
    });
    found
}
