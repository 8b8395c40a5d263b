//! Writes the undo.
//!
//! Going back through the changes one row at a time keeps unique columns valid, but not foreign
//! keys. So AFTER triggers, and with them foreign keys, wait until the end, as in one statement.

use super::check::{self, Plan, Step, Tracked};
use super::entries::{Job, refusal};
use super::references::Reference;
use super::table::{Place, Write};
use crate::pg::memory;
use crate::pg::spi::TriggerQueue;
use ledger::past::image::{Cell, Image};
use std::collections::BTreeMap;

/// The table, its reference, and the values.
type ReferencedKey = (usize, usize, Vec<Vec<u8>>);

struct Applier<'a> {
    job: &'a Job,
    queue: &'a TriggerQueue,
    places: Vec<Option<Place>>,
    references: Vec<Vec<Reference>>,
    /// Keys that are gone, whose foreign keys' actions have yet to fire. With the undo that removed
    /// it, if the action would do harm.
    removed: BTreeMap<ReferencedKey, Option<usize>>,
    has_fired: bool,
}

pub fn apply(job: &Job, plan: &Plan, queue: &TriggerQueue) {
    let mut applier = Applier {
        job,
        queue,
        places: plan.rows.iter().map(|row| row.place.clone()).collect(),
        references: job.tables.iter().map(Reference::to).collect(),
        removed: BTreeMap::new(),
        has_fired: false,
    };
    memory::for_each(&plan.steps, |step| applier.write(step));
    let may_have_strayed =
        applier.has_fired || job.tables.iter().any(|table| table.has_users_triggers);
    applier.fire();
    if may_have_strayed {
        memory::for_each(&plan.rows, |row| applier.correct(row));
    }
}

impl Applier<'_> {
    fn write(&mut self, step: &Step) {
        let undo = &self.job.undos[step.undo];
        let table = &self.job.tables[undo.table];
        if matches!(&step.write, Write::Update { values, .. } if table.written(values).next().is_none())
        {
            return;
        }
        self.note_referenced_keys(step);
        let mut place = None;
        let count = table.write(self.queue, &step.write, self.places[step.row].as_ref(), |row| {
            place = Some(table.place_of(row));
            if let Write::Update { values, .. } = &step.write
                && !step.doubtful.is_empty()
            {
                let written = table.subject.image(row, &table.everything);
                if let Some(&position) = step
                    .doubtful
                    .iter()
                    .find(|&&position| written.0[position] == values.0[position])
                {
                    check::conflict(table, undo, position);
                }
            }
        });
        self.places[step.row] = place;
        // A cascade that has fired meanwhile may have done this step already; `correct` checks.
        if count != 1 && !(self.has_fired && undo.cause_step.is_some() && undo.old.is_some()) {
            refusal(
                &table.subject,
                undo.record_id.as_deref(),
                "a trigger or rule kept the undo from being written",
            )
            .hint("Disable it while reverting, or undo the change by hand.")
            .raise();
        }
    }

    /// A waiting action would hit the rows of a key that comes back, so it has to fire first.
    fn note_referenced_keys(&mut self, step: &Step) {
        let table = self.job.undos[step.undo].table;
        if self.references[table].is_empty() {
            return;
        }
        let (before, after) = match &step.write {
            Write::Insert { values } => (None, Some(values.clone())),
            Write::Delete { row } => (Some(row), None),
            Write::Update { row, values } => {
                let mut after = row.clone();
                after.overwrite(values);
                (Some(row), Some(after))
            }
        };
        let is_blind =
            |reference: &&Reference| reference.columns.is_empty() && reference.harms_on_delete;
        if let Some(reference) =
            self.references[table].iter().find(is_blind).filter(|_| after.is_none())
        {
            let (subject, undo) = (&self.job.tables[table].subject, &self.job.undos[step.undo]);
            let cause = format!(
                "that could cascade to {}, by a child table's own column",
                reference.child_name
            );
            refusal(subject, undo.record_id.as_deref(), &cause)
                .hint("Delete the row by hand.")
                .raise();
        }
        let keys =
            |reference: &Reference| [before, after.as_ref()].map(|row| reference.key_in(row?));
        let moves: Vec<_> = self.references[table]
            .iter()
            .map(keys)
            .enumerate()
            .filter(|(_, [old, new])| old != new)
            .collect();
        if moves.iter().any(|(index, [_, new])| {
            new.clone().is_some_and(|new| self.removed.contains_key(&(table, *index, new)))
        }) {
            self.fire();
        }
        for (index, [old, _]) in moves {
            let reference = &self.references[table][index];
            let harms =
                if after.is_some() { reference.harms_on_update } else { reference.harms_on_delete };
            self.removed.extend(old.map(|old| ((table, index, old), harms.then_some(step.undo))));
        }
    }

    fn fire(&mut self) {
        memory::for_each(std::mem::take(&mut self.removed), |((table, index, key), undo)| {
            let (reference, table) = (&self.references[table][index], &self.job.tables[table]);
            if let Some(undo) =
                undo.filter(|_| reference.has_rows_pointing_to(table, &key, self.queue))
            {
                let cause = format!(
                    "that would cascade to rows of {} that have come to refer to it",
                    reference.child_name
                );
                refusal(&table.subject, self.job.undos[undo].record_id.as_deref(), &cause)
                    .hint("Revert or delete those rows first.")
                    .raise();
            }
        });
        self.queue.fire();
        self.has_fired = true;
    }

    /// A trigger that keeps a count has just applied the undo to it a second time.
    fn correct(&self, tracked: &Tracked) {
        let table = &self.job.tables[tracked.table];
        let Some(wanted) = tracked
            .image
            .as_ref()
            .filter(|row| table.is_found_by_key(row) && !tracked.restored.is_empty())
        else {
            return;
        };
        let mut actual = None;
        table.select(Some(self.queue), table.target(wanted, None), |row| {
            actual = Some((table.subject.image(row, &table.everything), table.place_of(row)))
        });
        let Some((row, place)) = actual else {
            refusal(
                &table.subject,
                table.subject.record_id_of(wanted).as_deref(),
                "a trigger or a cascade removed it again",
            )
            .hint("Disable the trigger while reverting, or undo the change by hand.")
            .raise()
        };
        let mut values = Image(vec![Cell::Absent; row.0.len()]);
        for position in row
            .contradictions(wanted, &table.everything)
            .filter(|position| tracked.restored.contains(position))
        {
            if !table.is_set_by_trigger(self.queue, &place, position, &wanted.0[position], None) {
                values.0[position] = wanted.0[position].clone();
            }
        }
        if table.written(&values).next().is_some() {
            table.write(self.queue, &Write::Update { row, values }, None, |_| ());
        }
    }
}
