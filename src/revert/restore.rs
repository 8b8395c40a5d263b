//! `audit.restore`: one record as it was just after an entry, or just before its DELETE.

use super::conflict::{Conflict, Outcome};
use super::job::Job;
use super::table::Table;
use super::undo::Undo;
use crate::encode::literal;
use crate::log::stored::Stored;
use crate::past::effect::{Effect, Key};
use crate::past::subject::Subject;
use crate::past::{lineage, versions};
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use ledger::past::image::{Cell, Image};

pub fn undo(job: &Job, table: &Table, entry: Stored) -> Option<Undo> {
    let subject = &table.subject;
    let (Some(id), false) = (entry.record_id(), subject.key.is_empty() || subject.hides_key) else {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "entry {} has no key to find its record by",
            entry.seq()
        )
        .hint("Use audit.revert_entry(), newest entry first.")
        .raise()
    };
    let record = Key::Record(id.into());
    let [old, new] =
        memory::scratch(|memory| sides(job, table, entry, memory)).unwrap_or_else(|conflict| {
            job.refuse(table, &record, conflict);
            [None, None]
        });
    Some(Undo {
        seq: entry.seq(),
        turn: 0,
        step: 0,
        cause_step: None,
        table: table.index,
        record,
        new,
        old,
    })
}

/// Row security must not pass for a row that is gone.
pub fn require_visible(job: &Job, table: &Table, undo: &Undo) {
    if let Some(id) = undo.record.record_id().filter(|_| {
        job.request.is_for_one_record() && roles::is_under_row_security(table.subject.table.oid)
    }) {
        memory::scratch(|memory| {
            table.subject.require_visible_row(&table.subject.read_record_id(id, memory))
        });
    }
}

fn sides(
    job: &Job,
    table: &Table,
    entry: Stored,
    memory: Memory,
) -> Outcome<[Option<(Key, Image)>; 2]> {
    let (subject, id) = (&table.subject, entry.record_id().unwrap_or_default());
    let unknown = |cause: String| {
        Conflict::new(
            format!("the log cannot tell its row then, because {cause}"),
            "Choose a later entry.",
        )
    };
    let is_deletion = entry.after().is_none();
    let key = subject.read_record_id(
        &if is_deletion { id.into() } else { roles::as_superuser(|| last_key(subject, entry)) },
        memory,
    );
    let mut wanted = Err("it had another key then".into());
    match Effect::of(subject, entry, &table.everything) {
        Ok(Effect::Whole { left, arrived }) => wanted = Ok(arrived.or(left).map(|(_, row)| row)),
        _ => drop(versions::walk(subject, &key, entry.seq(), |other, version| {
            if other.seq() == entry.seq() {
                wanted = version;
            }
        })),
    }
    let mut wanted = wanted.map_err(unknown)?.ok_or_else(Conflict::gone)?;
    subject.add_key(&mut wanted, id);
    let mut present = None;
    subject.read_rows(Some(&key), |row| {
        present = Some((
            Key::of_row(subject, row, &table.everything),
            subject.image(row, &table.everything),
        ))
    });
    let era = subject.era_of(entry);
    for (position, cell) in wanted.0.iter_mut().enumerate() {
        let (column, source) = (&subject.columns[position], era.sources[position].as_ref());
        let (name, is_hidden) =
            (&column.stored.name, source.is_some_and(|source| source.was_hidden));
        let is_in_other_unit =
            source.is_some_and(|source| source.was_computed) && *cell != Cell::Known(None);
        let is_usable = cell.known().is_some() && !is_in_other_unit;
        if let Some(given) =
            job.request.fill_for(subject, Some(id), name).filter(|_| !is_usable || is_hidden)
        {
            *cell = Cell::Known(literal::from_json(given, &column.data_type));
        } else if source.is_none()
            || column.stored.is_generated
            || present.is_some() && (is_hidden || !table.roles[position].is_guarded())
        {
            *cell = Cell::Absent;
        } else if !is_usable {
            let why = if is_hidden {
                "is hidden"
            } else if *cell == Cell::Erased {
                "has been erased"
            } else {
                "had another type then"
            };
            return Err(Conflict::lacking(name, why));
        }
        if present.as_ref().is_some_and(|(_, row)| row.0[position] == *cell) {
            *cell = Cell::Absent;
        }
    }
    if present.is_none() {
        table
            .references
            .borrow()
            .iter()
            .try_for_each(|reference| reference.require_audited(job.request, entry))?;
    }
    // What is written meanwhile to the other fields stays.
    present.iter_mut().for_each(|(_, row)| {
        row.keep(&Vec::from_iter(
            (0..row.0.len()).map(|position| {
                subject.key.contains(&position) || wanted.0[position] != Cell::Absent
            }),
        ))
    });
    Ok([Some((Key::Record(id.into()), wanted)), present])
}

/// The key that the entry's row has today, or had when it was deleted.
fn last_key(subject: &Subject, entry: Stored) -> Vec<u8> {
    let (mut id, mut seq) = (entry.record_id().unwrap_or_default().to_vec(), entry.seq());
    loop {
        let mut ends = Vec::new();
        lineage::entries_of_record(subject, &id, |later| {
            let has_moved = later.old_record_id() == Some(&id);
            if later.seq() > seq
                && !later.is_imported()
                && (has_moved || matches!(later.op(), Some(Op::Delete | Op::Truncate)))
            {
                ends.push((
                    later.seq(),
                    later.record_id().filter(|_| has_moved).map(<[u8]>::to_vec),
                ));
            }
        });
        match ends.into_iter().min() {
            Some((next, Some(key))) => (seq, id) = (next, key),
            _ => return id,
        }
    }
}
