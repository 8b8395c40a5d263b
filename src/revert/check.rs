//! Locks a chunk's rows, and plays its undos through on copies of them.

use super::conflict::{Conflict, Outcome};
use super::job::Job;
use super::statements::Target;
use super::table::{Place, Table, Write};
use super::undo::Undo;
use super::values;
use crate::past::effect::Key;
use crate::pg::prelude::*;
use crate::pg::spi::TriggerQueue;
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::Mask;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Plan<'a> {
    /// In the order of writing.
    pub steps: Vec<Step<'a>>,
    pub rows: Vec<Tracked>,
}

pub struct Step<'a> {
    pub undo: &'a Undo,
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

struct Checker<'a, 'j> {
    job: &'j Job<'j>,
    /// `None` in a read-only transaction, where nothing can be locked or tried.
    queue: Option<&'j TriggerQueue>,
    plan: Plan<'a>,
    by_key: HashMap<(usize, &'a Key), Vec<usize>>,
    now: String,
}

impl<'a> Plan<'a> {
    /// It leaves out the records that have conflicts, whether the job knew of them or not.
    pub fn new(job: &Job, undos: &[&'a Undo], queue: Option<&TriggerQueue>) -> Self {
        loop {
            let known = job.conflict_count.get();
            super::companions::refuse(job, undos);
            let undos: Vec<_> = undos
                .iter()
                .copied()
                .filter(|undo| job.conflict(undo.table, &undo.record).is_none())
                .collect();
            let now = Field::Timestamp(session::clock()).to_text();
            let mut checker = Checker {
                job,
                queue,
                plan: Self::default(),
                by_key: HashMap::with_capacity(undos.len()),
                now,
            };
            let mut by_table = BTreeMap::<_, Vec<_>>::new();
            undos.iter().for_each(|undo| by_table.entry(undo.table).or_default().push(*undo));
            memory::for_each(by_table, |(table, undos)| {
                checker.load_rows(&job.table(table), &undos)
            });
            memory::for_each(&undos, |undo| {
                let table = job.table(undo.table);
                checker
                    .add_step(&table, undo)
                    .unwrap_or_else(|conflict| job.refuse(&table, &undo.record, conflict));
            });
            checker.require_free_keys(&undos);
            if job.conflict_count.get() == known {
                checker.plan.put_causes_first();
                return checker.plan;
            }
        }
    }

    /// Undoes a statement's own changes ahead of their cascades, so that a parent is back before
    /// its children, also when a person runs the SQL one statement at a time.
    fn put_causes_first(&mut self) {
        if self.steps.iter().all(|step| step.undo.cause_step.is_none()) {
            return;
        }
        let undos = self.steps.iter().map(|step| step.undo);
        let statements: HashSet<_> = undos
            .filter(|undo| undo.cause_step.is_none())
            .map(|undo| (undo.turn, undo.step))
            .collect();
        let (mut next_of_row, mut places) = (vec![(i64::MIN, 0); self.rows.len()], HashMap::new());
        for Step { undo, row, .. } in self.steps.iter().rev() {
            let next = std::mem::replace(&mut next_of_row[*row], (undo.turn, undo.step));
            let cause = undo.cause_step.filter(|&cause| {
                statements.contains(&(undo.turn, cause))
                    && next < (undo.turn, cause)
                    && undo.old.is_some()
            });
            places.insert(
                undo.seq,
                (
                    -undo.turn,
                    cause.map_or((-undo.step, false, -undo.seq), |cause| (-cause, true, undo.step)),
                ),
            );
        }
        self.steps.sort_by_cached_key(|step| places[&step.undo.seq]);
    }
}

impl<'a> Checker<'a, '_> {
    fn track(&mut self, table: &Table, row: Row, needed: &Mask) -> usize {
        let (place, image) = (Some(table.place_of(row)), table.subject.image(row, needed));
        self.job.spend(&image);
        self.plan.rows.push(Tracked {
            table: table.index,
            image: Some(image),
            place,
            restored: Vec::new(),
        });
        self.plan.rows.len() - 1
    }

    /// Finds in one statement the rows that can be found so. One scan finds those without a key, and
    /// each of them is locked when it is chosen.
    fn load_rows(&mut self, table: &Table, undos: &[&'a Undo]) {
        let sides = || {
            undos.iter().flat_map(|undo| {
                undo.new.iter().chain(
                    undo.old
                        .iter()
                        .filter(|(key, _)| undo.new.as_ref().is_none_or(|(new, _)| new != key)),
                )
            })
        };
        let mut wanted: HashMap<_, _> = sides()
            .filter(|(key, row)| table.can_look_up(key) && table.is_found_by_key(row))
            .map(|(key, row)| (key, row))
            .collect();
        if wanted.len() > 1 && table.takes_sets() {
            let is_needed = |position: usize| {
                !table.roles[position].is_guarded()
                    || undos
                        .iter()
                        .flat_map(|undo| undo.new.iter().chain(&undo.old))
                        .any(|(_, row)| row.0[position] != Cell::Absent)
            };
            let is_plain = !table.has_users_triggers.get()
                && table.references.borrow().is_empty()
                && !table.subject.table.is_partitioned();
            let needed =
                (0..table.roles.len()).map(|position| !is_plain || is_needed(position)).collect();
            self.by_key.extend(wanted.keys().map(|&key| ((table.index, key), Vec::new())));
            if self.job.is_optimistic.get()
                && !table.has_users_triggers.get()
                && table.subject.has_unique_key(true)
            {
                // A key that has been taken fails the INSERT, and the next pass looks.
                let present: HashSet<_> =
                    undos.iter().filter_map(|undo| Some(&undo.new.as_ref()?.0)).collect();
                wanted.retain(|key, _| present.contains(key));
            }
            let rows: Vec<_> = wanted.values().copied().collect();
            table.select(self.queue, Target::Set(&rows), |row| {
                if let Some((key, _)) =
                    wanted.remove_entry(&Key::of_row(&table.subject, row, &table.identity))
                {
                    let row = self.track(table, row, &needed);
                    self.by_key.entry((table.index, key)).or_default().push(row);
                }
            });
        }
        let keyless: HashSet<_> = undos
            .iter()
            .filter_map(|undo| Some(&undo.new.as_ref()?.0))
            .filter(|key| !table.can_look_up(key))
            .collect();
        if !keyless.is_empty() {
            Snapshot::for_new_statement().activate(|| {
                table.select(None, Target::All, |row| {
                    if let Some(&key) =
                        keyless.get(&Key::of_row(&table.subject, row, &table.identity))
                    {
                        let row = self.track(table, row, &table.everything);
                        self.by_key.entry((table.index, key)).or_default().push(row);
                    }
                })
            });
        }
    }

    /// The rows under a key at this point of the undo. `image` has the key's values.
    fn rows_under(&mut self, table: &Table, key: &'a Key, image: &Image) -> &mut Vec<usize> {
        if table.can_look_up(key) && !self.by_key.contains_key(&(table.index, key)) {
            let mut rows = Vec::new();
            table.select(self.queue, Target::Key(image), |row| {
                // An equal key in another spelling is filed under that.
                if Key::of_row(&table.subject, row, &table.identity) == *key {
                    rows.push(self.track(table, row, &table.everything));
                }
            });
            self.by_key.insert((table.index, key), rows);
        }
        self.by_key.entry((table.index, key)).or_default()
    }

    /// Takes the row that the entry left out of its key's list.
    fn take_row(
        &mut self,
        table: &Table,
        key: &'a Key,
        new: &Image,
        old: Option<&Image>,
    ) -> Outcome<usize> {
        let mut rows = std::mem::take(self.rows_under(table, key, new));
        let image = |row: &usize| self.plan.rows[*row].image.as_ref().expect("listed rows exist");
        // Of rows that are alike, a dropped column's value goes to one that has none yet.
        let refills =
            |position: &usize| new.0[*position] == Cell::Absent && key.record_id().is_none();
        let refilled: Vec<_> =
            old.iter().flat_map(|old| table.written(old)).filter(refills).collect();
        let is_empty = |row: &usize| {
            refilled.iter().all(|&position| image(row).0[position] == Cell::Known(None))
        };
        if let Some(chosen) = rows.iter().position(is_empty).filter(|_| !refilled.is_empty()) {
            let row = rows.remove(chosen);
            self.by_key.insert((table.index, key), rows);
            return Ok(row);
        }
        let chosen = match rows.len() {
            1 => 0,
            _ => rows
                .iter()
                .rposition(|row| image(row).agrees(new, &table.identity))
                .ok_or_else(Conflict::gone)?,
        };
        let row = rows.remove(chosen);
        // Where every column is compared, rows that agree are alike and any will do.
        let can_differ = key.record_id().is_some() || table.identity.contains(&false);
        if can_differ
            && rows.iter().map(image).any(|other| {
                other.agrees(new, &table.identity) && !other.agrees(image(&row), &table.everything)
            })
        {
            return Err(Conflict::new(
                "several different rows match its entry",
                "Undo the change by hand, from audit.changes().",
            ));
        }
        if let Some(place) = self.plan.rows[row].place.as_ref().filter(|_| !table.can_look_up(key))
        {
            let mut is_still_there = false;
            table.select(self.queue, Target::Place(place), |_| is_still_there = true);
            is_still_there.then_some(()).ok_or_else(Conflict::gone)?;
        }
        self.by_key.insert((table.index, key), rows);
        Ok(row)
    }

    fn add_step(&mut self, table: &Rc<Table>, undo: &'a Undo) -> Outcome {
        let old = undo.old.as_ref().map(|(_, old)| old);
        let (row, mut write, doubtful) = match (&undo.new, old) {
            (Some((key, new)), _) => {
                let index = self.take_row(table, key, new, old)?;
                let row = self.plan.rows[index].image.take().expect("listed rows exist");
                let (values, changed) = values::undo(table, &row, new, old);
                let doubtful = self.excuse(table, undo, index, changed)?;
                (
                    index,
                    match values {
                        Some(values) => Write::Update { row, values },
                        None => Write::Delete { row },
                    },
                    doubtful,
                )
            }
            (None, None) => return Ok(()),
            (None, Some(old)) => {
                self.plan.rows.push(Tracked {
                    table: undo.table,
                    image: None,
                    place: None,
                    restored: Vec::new(),
                });
                (self.plan.rows.len() - 1, Write::Insert { values: old.clone() }, Vec::new())
            }
        };
        let after = match &mut write {
            Write::Delete { .. } => None,
            Write::Insert { values } => Some((values.clone(), &*values)),
            Write::Update { row, values } => {
                values::stamp(table, row, values, &self.now);
                let mut columns =
                    table.written(values).map(|position| &table.subject.columns[position].stored);
                if let Some(column) = columns.find(|column| column.is_always_identity) {
                    let cause =
                        format!("column \"{}\" is GENERATED ALWAYS AS IDENTITY", column.name);
                    return Err(Conflict::new(
                        cause,
                        "Make it GENERATED BY DEFAULT while reverting.",
                    ));
                }
                let mut image = row.clone();
                image.overwrite(values);
                Some((image, &*values))
            }
        };
        if let Some(((image, values), (key, _))) = after.zip(undo.old.as_ref()) {
            let restored =
                table.written(values).filter(|&position| table.roles[position].is_guarded());
            self.plan.rows[row].restored.extend(restored);
            self.job.spend(&image);
            self.rows_under(table, key, &image).push(row);
            self.plan.rows[row].image = Some(image);
        }
        self.plan.steps.push(Step { undo, row, write, doubtful });
        Ok(())
    }

    /// Fails if a field that the undo would overwrite or delete has been written since, unless a
    /// trigger decides it. `changed` are those whose values show it.
    fn excuse(
        &self,
        table: &Table,
        undo: &Undo,
        row: usize,
        changed: Vec<usize>,
    ) -> Outcome<Vec<usize>> {
        let written = self.job.doubts.borrow().get(&undo.seq).cloned().unwrap_or_default();
        for &position in changed.iter().chain(&written) {
            let [new, old] =
                [&undo.new, &undo.old].map(|side| side.as_ref().map(|(_, row)| &row.0[position]));
            // Nothing can be tried in a read-only transaction, or on a row that is not back yet.
            let is_excused = table.has_before_update_triggers.get()
                && self.queue.zip(self.plan.rows[row].place.as_ref()).is_none_or(
                    |(queue, place)| {
                        new.filter(|new| new.known().is_some()).is_some_and(|new| {
                            table.is_set_by_trigger(queue, place, position, new, old)
                        })
                    },
                );
            is_excused.then_some(()).ok_or_else(|| Conflict::changed(&table.subject, position))?;
        }
        Ok(changed)
    }

    fn require_free_keys(&self, undos: &[&Undo]) {
        let is_shared = |undo: &&&Undo| {
            undo.old.as_ref().is_some_and(|(key, _)| {
                key.record_id().is_some()
                    && self.by_key.get(&(undo.table, key)).is_some_and(|rows| rows.len() > 1)
            })
        };
        for undo in undos.iter().rev().filter(is_shared) {
            let table = self.job.table(undo.table);
            // Keys that were swapped in a transaction which goes on in the next chunk are checked by the server.
            if table.subject.has_unique_key(self.job.is_mid_transaction.get()) {
                self.job.refuse(&table, &undo.record, Conflict::taken());
            }
        }
    }
}
