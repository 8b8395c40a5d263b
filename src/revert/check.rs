//! Locks the rows, and plays the undo through on copies of them.

use super::entries::{Job, Undo, refusal};
use super::table::{Place, Table, Target, Write};
use crate::past::effect::Key;
use crate::pg::prelude::*;
use crate::pg::spi::TriggerQueue;
use ledger::past::image::{Cell, Image};
use std::collections::{HashMap, HashSet};

pub struct Plan {
    /// In the order of writing.
    pub steps: Vec<Step>,
    pub rows: Vec<Tracked>,
}

pub struct Step {
    pub undo: usize,
    pub row: usize,
    pub write: Write,
    /// Fields that have changed since, which is no conflict if a trigger sets them anyway.
    pub doubtful: Vec<usize>,
}

pub struct Tracked {
    pub table: usize,
    /// As the steps so far leave it; `None` once deleted.
    pub image: Option<Image>,
    /// Where it is before any step; `None` for a row that the undo brings back.
    pub place: Option<Place>,
    pub restored: Vec<usize>,
}

struct Checker<'a> {
    job: &'a Job,
    /// `None` in a read-only transaction, where nothing can be locked or tried.
    queue: Option<&'a TriggerQueue>,
    plan: Plan,
    by_key: HashMap<(usize, &'a Key), Vec<usize>>,
}

impl Plan {
    pub fn new(job: &Job, queue: Option<&TriggerQueue>) -> Self {
        let plan = Self { steps: Vec::new(), rows: Vec::new() };
        let mut checker = Checker { job, queue, plan, by_key: HashMap::new() };

        (0..job.tables.len()).for_each(|table| checker.load_rows_without_key(table));
        memory::for_each(0..job.undos.len(), |undo| checker.add_step(undo));
        checker.require_free_keys();
        checker.plan.put_causes_first(job);
        checker.plan
    }

    /// Undoes a statement's own changes ahead of their cascades, so that a parent is back before
    /// its children, also when a person runs the SQL one statement at a time.
    fn put_causes_first(&mut self, job: &Job) {
        let statements: HashSet<_> = job
            .undos
            .iter()
            .filter(|undo| undo.cause_step.is_none())
            .map(|undo| undo.step)
            .collect();
        let mut next_step_of_row = vec![i64::MIN; self.rows.len()];
        let mut places = vec![(0, false, 0); self.steps.len()];
        for step in self.steps.iter().rev() {
            let undo = &job.undos[step.undo];
            let next = std::mem::replace(&mut next_step_of_row[step.row], undo.step);
            let cause = undo
                .cause_step
                .filter(|cause| statements.contains(cause) && next < *cause && undo.old.is_some());
            places[step.undo] =
                cause.map_or((-undo.step, false, -undo.seq), |cause| (-cause, true, undo.step));
        }
        self.steps.sort_by_key(|step| places[step.undo]);
    }
}

impl<'a> Checker<'a> {
    fn track(&mut self, index: usize, row: Row) -> usize {
        let table = &self.job.tables[index];
        let image = table.subject.image(row, &table.everything);
        self.job.spend(&image);
        self.plan.rows.push(Tracked {
            table: index,
            image: Some(image),
            place: Some(table.place_of(row)),
            restored: Vec::new(),
        });
        self.plan.rows.len() - 1
    }

    /// One scan finds them all. Each is locked when it is chosen.
    fn load_rows_without_key(&mut self, index: usize) {
        let (job, table) = (self.job, &self.job.tables[index]);
        let keys = job
            .undos
            .iter()
            .filter(|undo| undo.table == index)
            .filter_map(|undo| Some(&undo.new.as_ref()?.0));
        let wanted: HashSet<_> = keys.filter(|key| !table.can_look_up(key)).collect();
        if !wanted.is_empty() {
            table.select(None, Target::All, |row| {
                if let Some(&key) = wanted.get(&Key::of_row(&table.subject, row, &table.identity)) {
                    let row = self.track(index, row);
                    self.by_key.entry((index, key)).or_default().push(row);
                }
            });
        }
    }

    /// The rows under a key at this point of the undo. `image` has the key's values.
    fn rows_under(&mut self, index: usize, key: &'a Key, image: &Image) -> &mut Vec<usize> {
        if self.job.tables[index].can_look_up(key) && !self.by_key.contains_key(&(index, key)) {
            let (table, mut rows) = (&self.job.tables[index], Vec::new());
            table.select(self.queue, Target::Key(image), |row| {
                // An equal key in another spelling is filed under that.
                if Key::of_row(&table.subject, row, &table.identity) == *key {
                    rows.push(self.track(index, row));
                }
            });
            self.by_key.insert((index, key), rows);
        }
        self.by_key.entry((index, key)).or_default()
    }

    /// Takes the row that the entry left out of its key's list.
    fn take_row(&mut self, undo: &Undo, key: &'a Key, new: &Image) -> usize {
        let table = &self.job.tables[undo.table];
        let refuse = |cause: &str, hint: &str| -> ! {
            refusal(&table.subject, undo.record_id.as_deref(), cause).hint(hint).raise()
        };
        let gone = || -> ! {
            refuse("it has been deleted or changed since", "Revert the later change first.")
        };
        let mut rows = std::mem::take(self.rows_under(undo.table, key, new));
        let image = |row: &usize| self.plan.rows[*row].image.as_ref().expect("listed rows exist");
        let chosen = match rows.len() {
            0 => gone(),
            1 => 0,
            _ => rows
                .iter()
                .rposition(|row| image(row).agrees(new, &table.identity))
                .unwrap_or_else(|| gone()),
        };
        let row = rows.remove(chosen);
        // Where every column is compared, rows that agree are alike and any will do.
        let can_differ = key.record_id().is_some() || table.identity.contains(&false);
        if can_differ
            && rows.iter().map(image).any(|other| {
                other.agrees(new, &table.identity) && !other.agrees(image(&row), &table.everything)
            })
        {
            refuse(
                "several different rows match its entry",
                "Undo the change by hand, from audit.changes().",
            );
        }
        let tracked = &self.plan.rows[row];
        if let Some(place) = tracked.place.as_ref().filter(|_| !table.can_look_up(key)) {
            let mut is_still_there = false;
            table.select(self.queue, Target::Place(place), |_| is_still_there = true);
            if !is_still_there {
                gone();
            }
        }
        self.by_key.insert((undo.table, key), rows);
        row
    }

    fn add_step(&mut self, index: usize) {
        let undo = &self.job.undos[index];
        let table = &self.job.tables[undo.table];
        let (row, doubtful) = match &undo.new {
            Some((key, new)) => {
                let row = self.take_row(undo, key, new);
                (row, self.doubtful_fields(table, undo, row, new))
            }
            None => {
                self.plan.rows.push(Tracked {
                    table: undo.table,
                    image: None,
                    place: None,
                    restored: Vec::new(),
                });
                (self.plan.rows.len() - 1, Vec::new())
            }
        };
        let tracked = &mut self.plan.rows[row];
        let write = match (tracked.image.take(), &undo.old) {
            (Some(row), Some((_, values))) => Write::Update { row, values: values.clone() },
            (Some(row), None) => Write::Delete { row },
            (None, old) => {
                Write::Insert { values: old.as_ref().expect("an entry has a side").1.clone() }
            }
        };
        if let Some((key, old)) = &undo.old {
            let mut image =
                if let Write::Update { row, .. } = &write { row.clone() } else { old.clone() };
            image.overwrite(old);
            tracked.restored.extend(table.written(old));
            self.job.spend(&image);
            self.rows_under(undo.table, key, &image).push(row);
            self.plan.rows[row].image = Some(image);
        }
        if let Write::Update { values, .. } = &write
            && let Some(column) = table
                .written(values)
                .map(|position| &table.subject.columns[position].stored)
                .find(|column| column.is_always_identity)
        {
            refusal(
                &table.subject,
                undo.record_id.as_deref(),
                &format!("column \"{}\" is GENERATED ALWAYS AS IDENTITY", column.name),
            )
            .hint("Make it GENERATED BY DEFAULT while reverting.")
            .raise();
        }
        self.plan.steps.push(Step { undo: index, row, write, doubtful });
    }

    /// Fails if a field that the undo would overwrite or delete has changed since.
    fn doubtful_fields(&self, table: &Table, undo: &Undo, row: usize, new: &Image) -> Vec<usize> {
        let tracked = &self.plan.rows[row];
        let image = tracked.image.as_ref().expect("listed rows exist");
        let old = |position: usize| undo.old.as_ref().map(|(_, old)| &old.0[position]);
        let is_at_stake = |&position: &usize| {
            let column = &table.subject.columns[position].stored;
            old(position) != Some(&Cell::Absent)
                && !column.is_generated
                && !table.subject.state.options.ignore.contains(&column.name)
        };
        let changed: Vec<_> =
            image.contradictions(new, &table.everything).filter(is_at_stake).collect();
        for &position in &changed {
            // Nothing can be tried in a read-only transaction, or on a row that is not back yet.
            let is_excused = table.has_before_update_triggers
                && self.queue.zip(tracked.place.as_ref()).is_none_or(|(queue, place)| {
                    table.is_set_by_trigger(queue, place, position, &new.0[position], old(position))
                });
            if !is_excused {
                conflict(table, undo, position);
            }
        }
        changed
    }

    fn require_free_keys(&self) {
        for (index, table) in self
            .job
            .tables
            .iter()
            .enumerate()
            .filter(|(_, table)| table.subject.has_unique_key(false))
        {
            let taken =
                self.by_key.iter().filter(|((own, _), rows)| *own == index && rows.len() > 1);
            if let Some(id) = taken.filter_map(|((_, key), _)| key.record_id()).min() {
                refusal(&table.subject, Some(id), "another row has taken its key since")
                    .hint("Revert the later change first.")
                    .raise();
            }
        }
    }
}

pub fn conflict(table: &Table, undo: &Undo, position: usize) -> ! {
    let name = &table.subject.columns[position].stored.name;
    refusal(
        &table.subject,
        undo.record_id.as_deref(),
        &format!("column \"{name}\" has changed since"),
    )
    .hint("Revert the later change first: audit.blame() finds it.")
    .raise()
}
