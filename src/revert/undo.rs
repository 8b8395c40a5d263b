//! From an entry to the values that undoing it needs.

use super::conflict::{Conflict, Outcome};
use super::job::Job;
use super::table::{Role, Table};
use crate::encode::literal;
use crate::log::stored::Stored;
use crate::past::effect::{Effect, Key, OtherKey};
use crate::pg::prelude::*;
use ledger::past::diff;
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::{Era, Source};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

const BY_HAND: &str = "Undo the change by hand, from audit.changes().";

#[derive(Serialize, Deserialize)]
pub struct Undo {
    pub seq: i64,
    /// Transactions that change one row take turns, so the last `seq` of each gives their order.
    pub turn: i64,
    pub step: i64,
    pub cause_step: Option<i64>,
    pub table: usize,
    /// What a conflict is filed under.
    pub record: Key,
    /// What the entry left, and what it found. In an update, `old` has the changed fields only.
    /// Neither is there if the entry cannot be undone.
    pub new: Option<(Key, Image)>,
    pub old: Option<(Key, Image)>,
}

type Sides = [Option<(Key, Image)>; 2];

impl Undo {
    /// `None` if it changed nothing that could be put back.
    pub fn of(job: &Job, table: &Table, entry: Stored, turn: i64) -> Option<Self> {
        let logged = entry.record_id().map_or(Key::Contents([0; 32]), |id| Key::Record(id.into()));
        let (record, [old, new]) = match sides(job, table, entry) {
            Ok(sides) => (sides[1].as_ref().or(sides[0].as_ref())?.0.clone(), sides),
            Err(conflict) => {
                job.refuse(table, &logged, conflict);
                (logged, [None, None])
            }
        };
        table.gets_rows.update(|gets| gets || old.is_some() && new.is_none());
        Some(Self {
            seq: entry.seq(),
            turn,
            step: entry.step(),
            cause_step: entry.cause_step(),
            table: table.index,
            record,
            new,
            old,
        })
    }
}

/// How to read the entry. The values of a dropped column go into the one that has its name today.
pub fn era_of<'t>(table: &'t Table, entry: Stored) -> Cow<'t, Era> {
    let (subject, mut era) = (&table.subject, Cow::Borrowed(table.subject.era_of(entry)));
    let shape = || {
        subject.timeline.events.get(subject.timeline.era_index(entry.seq()))?.change.before.as_ref()
    };
    if let Some(shape) = entry.keeps_dropped_values().then(shape).flatten() {
        let is_dropped =
            |name: &str| diff::differs(entry.before(), entry.after(), &text::encode(name));
        for (source, column) in era.to_mut().sources.iter_mut().zip(&subject.columns) {
            if source.is_none() && is_dropped(&column.stored.name) {
                *source = Some(Source::of_dropped(&column.stored.name, &shape.options));
            }
        }
    }
    era
}

fn sides(job: &Job, table: &Table, entry: Stored) -> Outcome<Sides> {
    let (subject, era) = (&table.subject, era_of(table, entry));
    let is_computed = |&position: &usize| {
        era.sources[position].as_ref().is_some_and(|source| source.was_computed)
    };
    if entry.structure().is_some() {
        return Err(Conflict::new(
            "the table was truncated without logging its rows",
            "Restore them from a backup.",
        ));
    } else if entry.has_lost_key() {
        return Err(Conflict::new("its key has been erased", "Nothing is left to put back."));
    } else if era.has_lost_columns {
        return Err(Conflict::new("the table's columns changed while it was not audited", BY_HAND));
    } else if entry.keeps_dropped_values()
        && let Some(name) = missing_column(table, &era, entry)
    {
        return Err(Conflict::new(
            format!("column \"{name}\" was dropped"),
            "Add a column of that name first.",
        ));
    }
    let other_key = || Conflict::new("the table had another key then", BY_HAND);
    if subject.key.iter().any(is_computed) && !entry.is_by_ddl() {
        return Err(other_key());
    }
    let [mut old, new] = match Effect::in_era(subject, &era, entry, &table.identity)
        .map_err(|OtherKey| other_key())?
    {
        Effect::Whole { left, arrived } => [left, arrived],
        Effect::Fields { key, old, mut new } => {
            subject.add_key(&mut new, entry.record_id().unwrap_or_default());
            [Some((key.clone(), old)), Some((key, new))]
        }
    };
    if let Some((_, old)) = &mut old {
        complete(job, table, &era, entry, old)?;
    }
    if old.is_some() && new.is_none() {
        if table.has_children {
            return Err(Conflict::new(
                "its entry does not say which inheritance child the row was in",
                "Insert the row by hand, from its old_values.",
            ));
        } else if entry.op() == Some(Op::Delete) {
            table
                .references
                .borrow()
                .iter()
                .try_for_each(|reference| reference.require_audited(job.request, entry))?;
        }
    }
    Ok([old, new])
}

fn missing_column(table: &Table, era: &Era, entry: Stored) -> Option<String> {
    let names = entry.before()?.values.members().map(|(name, _)| name);
    let is_there = |name: &String| {
        era.sources.iter().flatten().any(|source| source.name == *name)
            || table.subject.position(name).is_some()
    };
    names
        .filter(|name| diff::differs(entry.before(), entry.after(), name))
        .map(text::decode)
        .find(|name| !is_there(name))
}

/// Narrows `old` to what must be written back, and takes what the log lacks of that from `fill`.
fn complete(job: &Job, table: &Table, era: &Era, entry: Stored, old: &mut Image) -> Outcome {
    let (subject, before, after) = (&table.subject, entry.before(), entry.after());
    for (position, (cell, source)) in old.0.iter_mut().zip(&era.sources).enumerate() {
        let column = &subject.columns[position];
        let fill = || {
            let given = job.request.fill_for(subject, entry.record_id(), &column.stored.name)?;
            Some(Cell::Known(literal::from_json(given, &column.data_type)))
        };
        let Some(source) = source else {
            // A column that was added since gets its default, unless the caller says otherwise.
            *cell = fill().filter(|_| after.is_none()).unwrap_or(Cell::Absent);
            continue;
        };
        let is_in_other_unit =
            source.was_computed && !entry.is_by_ddl() && *cell != Cell::Known(None);
        if after.is_some()
            && (table.roles[position] == Role::Left
                || !diff::differs(before, after, &text::encode(&source.name)))
        {
            *cell = Cell::Absent;
        } else if (!matches!(cell, Cell::Known(_) | Cell::Patch(_)) || is_in_other_unit)
            && !column.stored.is_generated
        {
            let why = match cell {
                Cell::Rewritten | Cell::Known(_) | Cell::Patch(_) => "had another type then",
                Cell::Erased => "has been erased",
                _ => "is hidden",
            };
            *cell = fill().ok_or_else(|| Conflict::lacking(&column.stored.name, why))?;
        }
    }
    Ok(())
}
