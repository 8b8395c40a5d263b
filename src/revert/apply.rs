//! Writes the undos.
//!
//! Going back through the changes in order keeps unique columns valid, but not foreign keys. So
//! AFTER triggers, and with them foreign keys, wait until a transaction is undone whole.

use super::check::{Plan, Step, Tracked};
use super::conflict::{Conflict, Outcome};
use super::job::Job;
use super::table::Verb;
use super::table::{Place, Table, Write};
use crate::capture::Reverting;
use crate::past::effect::Key;
use crate::pg::prelude::*;
use crate::pg::spi::TriggerQueue;
use ledger::past::image::{Cell, Image};
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

type Values = Vec<Vec<u8>>;
/// The table, its reference, and the values.
type ReferencedKey = (usize, usize, Values);

pub struct Applier<'a> {
    job: &'a Job<'a>,
    queue: &'a TriggerQueue,
    /// `None` for a restore, which is a write like any other.
    marks: Option<&'a Reverting>,
    takes_sets: bool,
    /// Keys that are gone, whose foreign keys' actions have yet to fire. With the record that it
    /// was, if the action would do harm.
    removed: BTreeMap<ReferencedKey, Option<Key>>,
    has_fired: bool,
    /// A statement for several rows did not write each once.
    pub has_miscounted: bool,
}

/// Steps in a row that write different rows of one table in one way. Updates go by their columns.
#[derive(Default)]
struct Waiting<'s> {
    kind: Option<(usize, Verb)>,
    rows: HashSet<usize>,
    sets: Vec<(Vec<usize>, Vec<&'s Step<'s>>)>,
}

impl<'a> Applier<'a> {
    pub fn new(
        job: &'a Job,
        queue: &'a TriggerQueue,
        marks: Option<&'a Reverting>,
        takes_sets: bool,
    ) -> Self {
        Self {
            job,
            queue,
            marks,
            takes_sets,
            removed: BTreeMap::new(),
            has_fired: false,
            has_miscounted: false,
        }
    }

    pub fn apply(&mut self, plan: &Plan) {
        let (mut places, mut waiting): (Vec<_>, _) =
            (plan.rows.iter().map(|row| row.place.clone()).collect(), Waiting::default());
        memory::for_each(&plan.steps, |step| {
            let table = self.job.table(step.undo.table);
            let (verb, values, found_by) = match &step.write {
                Write::Insert { values } => (Verb::Insert, Some(values), values),
                Write::Update { values, .. } if table.written(values).next().is_none() => return,
                Write::Update { row, values } => (Verb::Update, Some(values), row),
                Write::Delete { row } => (Verb::Delete, None, row),
            };
            values.inspect(|values| table.note_numbers(values));
            let columns =
                Vec::from_iter(values.into_iter().flat_map(|values| table.written(values)));
            let moves = verb == Verb::Update
                && columns.iter().any(|position| table.subject.key.contains(position));
            let joins = self.takes_sets
                && !self.has_fired
                && !moves
                && step.doubtful.is_empty()
                && table.is_found_by_key(found_by);
            let must_fire = self.brings_back_removed_key(&table, step);
            if !joins
                || must_fire
                || waiting.kind != Some((table.index, verb))
                || waiting.rows.contains(&step.row)
                || verb == Verb::Insert
                    && waiting.sets.first().is_some_and(|(own, _)| *own != columns)
            {
                self.write_waiting(std::mem::take(&mut waiting), &mut places);
            }
            if must_fire {
                self.fire();
            }
            let written =
                self.note_removed_keys(&table, step).and_then(|()| match joins && !must_fire {
                    false => self.write(&table, step, &mut places[step.row]),
                    true => {
                        waiting.add((table.index, verb), columns, step);
                        Ok(())
                    }
                });
            written.unwrap_or_else(|conflict| self.job.refuse(&table, &step.undo.record, conflict));
        });
        self.write_waiting(waiting, &mut places);
    }

    /// Ends a chunk that holds whole transactions. `tidy` runs once their triggers have.
    pub fn finish(&mut self, plan: &Plan, tidy: impl FnOnce()) {
        let has_strayed = |table: usize| self.job.table(table).has_users_triggers.get();
        let may_have_strayed = self.has_fired || plan.rows.iter().any(|row| has_strayed(row.table));
        self.fire();
        tidy();
        if may_have_strayed {
            memory::for_each(&plan.rows, |row| self.correct(row));
            self.queue.fire();
        }
        self.has_fired = false;
    }

    fn mark(&self, table: &Table, steps: &[&Step]) {
        transaction::increment_command_counter();
        let command = transaction::command();
        for (marks, Step { undo, .. }) in
            self.marks.into_iter().flat_map(|marks| steps.iter().map(move |step| (marks, *step)))
        {
            for (key, _) in undo.new.iter().chain(&undo.old) {
                marks.expect(command, table.subject.state.id, key.record_id(), undo.seq);
            }
        }
    }

    fn write_waiting(&mut self, waiting: Waiting, places: &mut [Option<Place>]) {
        let Some((table, verb)) = waiting.kind.map(|(table, verb)| (self.job.table(table), verb))
        else {
            return;
        };
        for (_, steps) in waiting.sets {
            if steps.len() == 1 || !table.takes_sets() {
                for step in steps {
                    self.write(&table, step, &mut places[step.row]).unwrap_or_else(|conflict| {
                        self.job.refuse(&table, &step.undo.record, conflict)
                    });
                }
                continue;
            }
            let updated: Vec<_> = steps
                .iter()
                .filter_map(|step| {
                    let Write::Update { row, values } = &step.write else { return None };
                    let mut values = values.clone();
                    table
                        .subject
                        .key
                        .iter()
                        .for_each(|&position| values.0[position].clone_from(&row.0[position]));
                    Some(values)
                })
                .collect();
            let whole = steps.iter().filter_map(|step| match &step.write {
                Write::Insert { values: row } | Write::Delete { row } => Some(row),
                Write::Update { .. } => None,
            });
            let model = match &steps[0].write {
                Write::Insert { values } | Write::Update { values, .. } => Some(values),
                Write::Delete { .. } => None,
            };
            self.mark(&table, &steps);
            let count = memory::scratch(|_| {
                table.write_set(
                    self.queue,
                    verb,
                    model,
                    &Vec::from_iter(updated.iter().chain(whole)),
                )
            });
            self.has_miscounted |= count != steps.len() as u64;
        }
    }

    fn write(&self, table: &Table, step: &Step, place: &mut Option<Place>) -> Outcome {
        let (former, mut kept) = (place.take(), None);
        self.mark(table, &[step]);
        let count = table.write(self.queue, &step.write, former.as_ref(), |row| {
            *place = Some(table.place_of(row));
            if let Write::Update { values, .. } = &step.write
                && !step.doubtful.is_empty()
            {
                let written = table.subject.image(row, &table.everything);
                kept = step
                    .doubtful
                    .iter()
                    .find(|&&position| written.0[position] == values.0[position]);
            }
        });
        // A cascade that has fired meanwhile may have done this step already; `correct` checks.
        if count != 1
            && !(self.has_fired && step.undo.cause_step.is_some() && step.undo.old.is_some())
        {
            return Err(Conflict::new(
                "a trigger or rule kept the undo from being written",
                "Disable it while reverting, or undo the change by hand.",
            ));
        }
        kept.map_or(Ok(()), |&position| Err(Conflict::changed(&table.subject, position)))
    }

    /// For each of the table's references whose key the step changes: that key before and after.
    fn moves(table: &Table, step: &Step) -> Vec<(usize, [Option<Values>; 2])> {
        let references = table.references.borrow();
        if references.is_empty() {
            return Vec::new();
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
        let keys = references
            .iter()
            .map(|reference| [before, after.as_ref()].map(|row| reference.key_in(row?)));
        keys.enumerate().filter(|(_, [old, new])| old != new).collect()
    }

    /// A waiting action would hit the rows of a key that comes back, so it has to fire first.
    fn brings_back_removed_key(&self, table: &Table, step: &Step) -> bool {
        !self.removed.is_empty()
            && Self::moves(table, step).into_iter().any(|(index, [_, new])| {
                new.is_some_and(|new| self.removed.contains_key(&(table.index, index, new)))
            })
    }

    fn note_removed_keys(&mut self, table: &Table, step: &Step) -> Outcome {
        let (references, deletes) =
            (table.references.borrow().clone(), matches!(step.write, Write::Delete { .. }));
        if let Some(blind) =
            references.iter().find(|it| deletes && it.columns.is_empty() && it.harms_on_delete)
        {
            let cause = format!(
                "that could cascade to {}, by a child table's own column",
                blind.child.qualified_name()
            );
            return Err(Conflict::new(cause, "Delete the row by hand."));
        }
        for (index, [old, _]) in Self::moves(table, step) {
            let harms = if deletes {
                references[index].harms_on_delete
            } else {
                references[index].harms_on_update
            };
            self.removed.extend(
                old.map(|old| ((table.index, index, old), harms.then(|| step.undo.record.clone()))),
            );
        }
        Ok(())
    }

    fn fire(&mut self) {
        memory::for_each(std::mem::take(&mut self.removed), |((table, index, key), record)| {
            let table = self.job.table(table);
            let reference = Rc::clone(&table.references.borrow()[index]);
            if let Some(record) =
                record.filter(|_| reference.has_rows_pointing_to(&table.subject, &key, self.queue))
            {
                let cause = format!(
                    "that would cascade to rows of {} that have come to refer to it",
                    reference.child.qualified_name()
                );
                self.job.refuse(
                    &table,
                    &record,
                    Conflict::new(cause, "Revert or delete those rows first."),
                );
            }
        });
        self.queue.fire();
        self.marks.inspect(|marks| marks.forget());
        self.has_fired = true;
    }

    /// A trigger that keeps a count has just applied the undo to it a second time.
    fn correct(&self, tracked: &Tracked) {
        let table = self.job.table(tracked.table);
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
            let conflict = Conflict::new(
                "a trigger or a cascade removed it again",
                "Disable the trigger while reverting, or undo the change by hand.",
            );
            return self.job.refuse(
                &table,
                &Key::new(table.subject.record_id_of(wanted), wanted, &table.identity),
                conflict,
            );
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

impl<'s> Waiting<'s> {
    fn add(&mut self, kind: (usize, Verb), columns: Vec<usize>, step: &'s Step<'s>) {
        self.kind = Some(kind);
        self.rows.insert(step.row);
        match self.sets.iter_mut().find(|(own, _)| *own == columns) {
            Some((_, steps)) => steps.push(step),
            None => self.sets.push((columns, vec![step])),
        }
    }
}
