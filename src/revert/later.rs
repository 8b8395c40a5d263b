//! Asks the log which of the records have been written since, whatever their values are today.

use super::conflict::Conflict;
use super::job::Job;
use super::table::{Role, Table};
use super::undo;
use crate::encode::literal;
use crate::log::stored::Stored;
use crate::past::effect::{Effect, Key};
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::sort::Sorter;
use fastbloom::BloomFilter;
use ledger::past::diff::{self, Step};
use ledger::past::writes::{self, Footprint, Later, Obstacle, Write};
use std::hash::RandomState;

/// Takes the other entries first, and then the chosen ones.
pub struct Writes<'m> {
    sorter: Sorter<'m>,
    /// The records that others have written. A false yes only sends an entry through the sort.
    written: BloomFilter<RandomState>,
    pub is_empty: bool,
}

impl<'m> Writes<'m> {
    /// `expected` is about how many entries there will be.
    pub fn new(memory: Memory<'m>, expected: usize) -> Self {
        let bits = expected.saturating_mul(16).clamp(1 << 10, 32 << 20);
        Self {
            sorter: Sorter::new(memory),
            written: BloomFilter::with_num_bits(bits).hasher(RandomState::new()).hashes(3),
            is_empty: true,
        }
    }

    pub fn add(&mut self, table: &Table, entry: Stored, is_chosen: bool) {
        let is_write = entry.changes_a_row()
            && !entry.is_imported()
            && (is_chosen || !entry.is_in_revert() && !entry.keeps_dropped_values());
        // A table that loses its key just before it is rebuilt logs no departure to match. Values decide then.
        let was_keyless = || {
            let mut eras = table.subject.timeline.events.iter().zip(&table.subject.timeline.eras);
            eras.any(|(event, era)| event.tx == entry.tx() && !era.has_todays_key)
        };
        if !is_write
            || !is_chosen && entry.is_by_ddl() && entry.op() == Some(Op::Insert) && was_keyless()
        {
            return;
        }
        // Rows without a key are all filed as one, which tells only what has been undone already.
        let is_keyless = table.subject.key.is_empty();
        let ids = match table.subject.era_of(entry).has_todays_key {
            _ if is_keyless => [(is_chosen || entry.reverts().is_some()).then(Vec::new), None],
            true => {
                [entry.record_id(), entry.old_record_id()].map(|id| table.subject.todays_id(id?))
            }
            false => return,
        };
        for (id, is_former) in ids.into_iter().zip([false, true]) {
            let Some(id) = id else { continue };
            let record = (table.index, id);
            if !is_chosen {
                self.written.insert(&record);
                self.is_empty = false;
            } else if !self.written.contains(&record) {
                continue;
            }
            let footprint = match entry.op() {
                _ if is_keyless => Footprint::Fields(Vec::new()),
                Some(Op::Delete | Op::Truncate) => Footprint::Departure,
                _ if is_former => Footprint::Departure,
                Some(Op::Update) if is_chosen || entry.old_record_id().is_none() => {
                    fields(table, entry, is_chosen)
                }
                _ => Footprint::Arrival,
            };
            let reverts = entry.reverts().and_then(|seq| {
                text::decode(&literal::from_json(seq, &Type::of(types::INT8OID))?).parse().ok()
            });
            let is_whole = !is_chosen && reverts.is_none() && entry.op() != Some(Op::Update);
            let row = is_whole.then(|| {
                table
                    .subject
                    .image_of_entry(table.subject.era_of(entry), &[entry.before(), entry.after()])
            });
            let write = Write {
                row,
                seq: entry.seq(),
                tx: entry.tx(),
                step: entry.step(),
                is_chosen,
                reverts,
                footprint,
            };
            let contents = || match Effect::of(&table.subject, entry, &table.identity).ok()? {
                Effect::Whole { left, arrived } => {
                    if let (Key::Contents(hash), _) = arrived.or(left)? {
                        Some(hash.to_vec())
                    } else {
                        None
                    }
                }
                Effect::Fields { .. } => None,
            };
            let own = if is_keyless {
                contents()
            } else {
                entry.record_id().and_then(|id| table.subject.todays_id(id)).filter(|_| is_former)
            };
            let newest_first = (!entry.seq()).to_be_bytes();
            self.sorter.push(
                &postcard::to_stdvec(&(record, newest_first, write, own)).expect("plain data"),
            );
        }
    }

    /// Tells the job of each conflict.
    pub fn judge(self, job: &Job) {
        let (mut current, mut later, mut run) =
            ((0, Vec::new()), Later::default(), Vec::<(Write, Option<Vec<u8>>)>::new());
        // One transaction's entries go by their steps.
        let settle = |(table, id): &(usize, Vec<u8>),
                      later: &mut Later,
                      run: &mut Vec<(Write, Option<Vec<u8>>)>| {
            run.sort_by_key(|(write, _)| std::cmp::Reverse((write.step, write.seq)));
            writes::look_through_moves(
                &mut Vec::from_iter(run.iter_mut().map(|(write, _)| write)),
                |position| job.table(*table).roles[position].is_guarded(),
            );
            for (write, own) in run.drain(..) {
                if let Some(obstacle) = later.add(&write) {
                    tell(
                        job,
                        &job.table(*table),
                        if job.table(*table).subject.key.is_empty() {
                            Key::Contents(
                                own.and_then(|own| own.try_into().ok()).unwrap_or_default(),
                            )
                        } else {
                            Key::Record(own.unwrap_or(id.clone()))
                        },
                        &write,
                        obstacle,
                    );
                }
            }
        };
        self.sorter.drain(|bytes| {
            let (record, _, write, own): (_, [u8; 8], Write, _) =
                postcard::from_bytes(bytes).expect("written above");
            if record != current || run.last().is_some_and(|(last, _)| last.tx != write.tx) {
                settle(&current, &mut later, &mut run);
            }
            if record != current {
                (current, later) = (record, Later::default());
            }
            run.push((write, own));
        });
        settle(&current, &mut later, &mut run);
    }
}

fn fields(table: &Table, entry: Stored, is_chosen: bool) -> Footprint {
    let era = undo::era_of(table, entry);
    let position = |name: &[u8]| {
        era.sources.iter().position(|source| {
            source.as_ref().is_some_and(|source| *text::encode(&source.name) == *name)
        })
    };
    let column = |path: &[Step]| {
        if let Some(Step::Key(name)) = path.first() { position(name) } else { None }
    };
    let opens = |path: &[Step], old: Item| {
        error::check_stack();
        let is_json = |position: usize| {
            table.subject.columns[position].data_type.is_json()
                && !era.sources[position].as_ref().is_some_and(|source| source.is_redacted)
        };
        old.is_object() && column(path).is_some_and(is_json)
    };
    let counts = |&position: &usize| {
        table.roles[position] == Role::Plain
            || table.roles[position] == Role::Relative && !is_chosen
    };
    let field = |difference: diff::Difference<Item>| {
        let keys =
            difference.path.iter().skip(1).filter_map(|step| {
                if let Step::Key(key) = step { Some(key.to_vec()) } else { None }
            });
        Some((column(&difference.path).filter(counts)?, keys.collect()))
    };
    // Erasing has taken the values, and left the names.
    let is_erased = |&position: &usize| {
        era.sources[position]
            .as_ref()
            .zip(entry.before())
            .is_some_and(|(source, side)| side.is_erased(&text::encode(&source.name)))
    };
    let erased = (0..era.sources.len())
        .filter(|_| entry.is_erased())
        .filter(is_erased)
        .filter(counts)
        .map(|position| (position, Vec::new()));
    Footprint::Fields(
        diff::of(entry, usize::MAX, opens).into_iter().filter_map(field).chain(erased).collect(),
    )
}

fn tell(job: &Job, table: &Table, record: Key, write: &Write, obstacle: Obstacle) {
    let may_have_triggers = table.has_before_update_triggers.get()
        || table.subject.table.is_partitioned()
        || table.has_children;
    let conflict = match obstacle {
        Obstacle::AlreadyUndone => Conflict::new(
            format!("entry {} has been undone already", write.seq),
            "To redo it, revert the entry that undid it.",
        ),
        Obstacle::Gone => Conflict::gone(),
        Obstacle::Taken => Conflict::taken(),
        Obstacle::Columns(columns) if may_have_triggers => {
            return job.doubts.borrow_mut().entry(write.seq).or_default().extend(columns);
        }
        Obstacle::Columns(columns) => {
            Conflict::changed(&table.subject, columns.first().copied().unwrap_or_default())
        }
    };
    job.refuse(table, &record, conflict);
}
