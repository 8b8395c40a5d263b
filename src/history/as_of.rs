//! `audit.as_of`: starts from the table as it is, and undoes the entries since a moment.

use super::fold::{Direction, Fold, entries_since};
use super::partial_gaps::PartialGaps;
use crate::log::stored::Stored;
use crate::log::{self, commits, lookup};
use crate::past::access::{self, Extent};
use crate::past::effect::{Effect, Key, OtherKey};
use crate::past::imported;
use crate::past::limits::{QUESTION, end_of, events_since, require_unbroken_capture, too_early};
use crate::past::lineage::entries_of_record;
use crate::past::subject::{Subject, describe_record};
use crate::pg::call::Call;
use crate::pg::prelude::*;
use crate::pg::virtual_columns::VirtualColumns;
use fastbloom::BloomFilter;
use ledger::past::image::{Cell, Image};
use ledger::past::replay::Mismatch;
use ledger::table::change::{Gap, Scope};
use ledger::table::timeline::{Era, Event, Mask};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::RandomState;

pub fn as_of(call: &Call, row_type: Oid, moment: i64, key: Option<&[Option<Value>]>) {
    let (oid, extent) = (
        access::table_of_type(row_type, "as_of"),
        if key.is_some() { Extent::Record } else { Extent::Table },
    );

    Subject::read_consistently(oid, "audit.as_of()", extent, |subject| {
        let key = key.map(|key| subject.read_key(key));
        require_unbroken_capture(&subject);
        subject.require_no_own_writes();
        key.as_ref().inspect(|key| subject.require_visible_row(key));
        if imported::may_answer(&subject, moment)
            && let Some(found) = from_imported(&subject, moment, key.as_deref())
        {
            report!("the answer rests on imported entries, which may leave changes out").notice();
            subject.timeline.eras.last().inspect(|era| mention_nulls(&subject, era));
            let mut rows = call.rows();
            return found.iter().for_each(|row| rows.push(subject.fields(row)));
        }
        let in_flight = commits::in_flight(moment);
        let is_partial = |_: &Event, gap: &Gap| {
            gap.scope != Scope::Table && key.is_some() && subject.has_unique_key(true)
        };
        let events = events_since(&subject, moment, &in_flight, is_partial);
        let era = &*subject.timeline.eras[subject.timeline.events.len() - events.len()];
        mention_nulls(&subject, era);
        mention_ignored(&subject, era);
        let mut past = Past {
            subject: &subject,
            moment,
            in_flight,
            shown: era.mask(|source| !source.was_hidden),
            identity: era.tracked(),
            erased: 0.into(),
            gaps: PartialGaps::among(events).into(),
            virtual_columns: VirtualColumns::of(
                &Relation::open(oid, Lock::AccessShare),
                call.memory(),
            ),
            // Only now that the table is locked is its row type sure to stay.
            rows: call.rows(),
        };
        let mut fold = Fold::new(Direction::Backward, call.memory());
        match &key {
            // Its row and its entries are read at different moments, so the entries are counted twice.
            Some(key) if subject.is_distributed => {
                while past.count_on_cluster(key) != past.gather_record(&mut fold, key) {
                    fold = Fold::new(Direction::Backward, call.memory());
                }
            }
            Some(key) => drop(past.gather_record(&mut fold, key)),
            None => past.gather_table(&mut fold),
        }
        past.undo(fold, era, key.as_deref());
    });
}

/// `None` if there are no such entries. Fails unless they tell of each record.
fn from_imported(
    subject: &Subject,
    moment: i64,
    key: Option<&[Option<Value>]>,
) -> Option<Vec<Image>> {
    let records = match key {
        Some(key) => vec![subject.record_ids(key)],
        None => imported::all_ids(subject)?.into_iter().map(|id| vec![id]).collect(),
    };
    let mut has_imported = key.is_none();
    for id in key.iter().flat_map(|_| &records[0]) {
        roles::as_superuser(|| {
            entries_of_record(subject, id, |entry| has_imported |= entry.is_imported())
        });
    }
    has_imported.then_some(())?;
    let last_gap = imported::last_gap(subject, moment);
    let row = |ids: &Vec<Vec<u8>>| {
        memory::scratch(|_| imported::row_at(subject, ids, moment, last_gap)).unwrap_or_else(|| {
            too_early(
                subject,
                "auditing began later",
                subject.timeline.events.first().map_or(0, |first| end_of(first.tx)),
            )
            .detail(format!(
                "The imported entries do not tell the whole of {} then.",
                describe_record(ids.first().map(Vec::as_slice))
            ))
            .raise()
        })
    };
    Some(records.iter().filter_map(row).collect())
}

pub fn mention_nulls(subject: &Subject, era: &Era) {
    let columns = subject.columns.iter().zip(era.mask(|source| !source.was_hidden));
    let missing = columns.filter(|(column, is_shown)| !is_shown && !column.stored.is_virtual);
    let names: Vec<_> = missing.map(|(column, _)| column.quoted_name()).collect();
    if !names.is_empty() {
        report!(
            "columns that are hidden, or newer than the moment, are NULL: {}",
            names.join(", ")
        )
        .notice();
    }
}

pub fn mention_ignored(subject: &Subject, era: &Era) {
    let ignored =
        subject.columns.iter().zip(era.mask(|source| source.was_ignored && !source.was_hidden));
    let names: Vec<_> = ignored
        .filter(|(_, is_ignored)| *is_ignored)
        .map(|(column, _)| column.quoted_name())
        .collect();
    if !names.is_empty() {
        report!("ignored columns may show a later value: {}", names.join(", "))
            .detail("A change to them alone writes no entry.")
            .notice();
    }
}

struct Past<'a> {
    subject: &'a Subject,
    moment: i64,
    in_flight: Vec<i64>,
    /// The columns that existed then, and have not been hidden since.
    shown: Mask,
    identity: Mask,
    erased: std::cell::Cell<usize>,
    gaps: RefCell<PartialGaps<'a>>,
    virtual_columns: VirtualColumns<'a>,
    rows: Rows<'a>,
}

impl Past<'_> {
    fn gather_table(&mut self, fold: &mut Fold) {
        // A false yes only sends a row through the sort.
        let mut touched = BloomFilter::with_num_bits(16 << 20).hasher(RandomState::new()).hashes(3);
        let mut is_any_touched = false;
        entries_since(self.subject, self.moment, &self.in_flight, |entry, last| {
            self.add_entry(fold, entry, last, |key| {
                touched.insert(key);
                is_any_touched = true;
                true
            });
        });
        // Most rows have not changed, and go straight to the result.
        self.subject.read_rows(None, |row| match is_any_touched {
            false => self.push_present(row),
            true => match Key::of_row(self.subject, row, &self.identity) {
                key if touched.contains(&key) => {
                    fold.add_present(&key, &self.subject.image(row, &self.shown))
                }
                _ => self.push_present(row),
            },
        });
    }

    fn count_on_cluster(&self, key: &[Option<Value>]) -> usize {
        let mut count = 0;
        for id in self.subject.record_ids(key) {
            self.subject.cluster_entries_since(&id, self.moment, |_| count += 1);
        }
        count
    }

    /// Gives what `count_on_cluster` would.
    fn gather_record(&mut self, fold: &mut Fold, key: &[Option<Value>]) -> usize {
        let timeline = &self.subject.timeline;
        let mut since = timeline
            .events
            .iter()
            .zip(&timeline.eras)
            .rev()
            .filter(|(event, _)| event.at > self.moment || self.in_flight.contains(&event.tx));
        let rekeying = since.find(|(_, era)| !self.subject.has_todays_ids(era));
        if let Some((event, _)) =
            rekeying.filter(|_| self.subject.is_distributed || !log::sees_whole_log())
        {
            too_early(self.subject, "it had another key then", end_of(event.tx)).raise();
        }
        // The stored key may be spelled differently from an equal one that was asked for.
        let mut keys: Vec<_> = self.subject.record_ids(key).into_iter().map(Key::Record).collect();
        self.subject.read_rows(Some(key), |row| {
            let key = Key::of_row(self.subject, row, &self.identity);
            fold.add_present(&key, &self.subject.image(row, &self.shown));
            keys.extend(Some(key).filter(|key| !keys.contains(key)));
        });
        if rekeying.is_some() {
            // No index leads from today's key to the entries of that time.
            entries_since(self.subject, self.moment, &self.in_flight, |entry, last| {
                self.add_entry(fold, entry, last, |own| keys.contains(own))
            });
            return 0;
        }
        let (asked, mut count) = (self.subject.record_ids(key), 0);
        for id in keys.iter().filter_map(Key::record_id) {
            let wanted = self.subject.todays_id(id).map(Key::Record);
            let mut add = |entry: Stored, last| {
                self.add_entry(fold, entry, last, |own| Some(own) == wanted.as_ref())
            };
            if self.subject.is_distributed {
                self.subject.cluster_entries_since(id, self.moment, |entry| {
                    count += usize::from(asked.iter().any(|asked| asked == id));
                    add(entry, entry.extra().int());
                });
                continue;
            }
            for (last, seqs) in roles::as_superuser(|| self.late_transactions(id)) {
                self.subject.read_needed(id, &seqs, |entry| add(entry, last));
            }
        }
        count
    }

    /// The record's entries by the transactions that ended after the moment, each with its last.
    fn late_transactions(&self, id: &[u8]) -> Vec<(i64, Vec<i64>)> {
        let mut by_tx: HashMap<i64, (bool, Vec<i64>)> = HashMap::new();
        entries_of_record(self.subject, id, |entry| {
            if !entry.is_imported() && entry.changes_a_row() {
                let (is_late, seqs) = by_tx.entry(entry.tx()).or_default();
                *is_late |= entry.at() > self.moment || self.in_flight.contains(&entry.tx());
                seqs.push(entry.seq());
            }
        });
        let mut all: Vec<_> = by_tx.into_iter().collect();
        let last = |seqs: &[i64]| seqs.iter().copied().max().unwrap_or_default();
        all.sort_by_cached_key(|(_, (_, seqs))| Reverse(last(seqs)));
        // Under a unique key they took turns: those before an early one are early too.
        let (takes_turns, mut has_early) = (self.subject.has_unique_key(true), false);
        all.retain(|&(tx, (is_late, _))| {
            let is_late =
                is_late || !(takes_turns && has_early) && lookup::goes_on_after(tx, self.moment);
            has_early |= !is_late;
            is_late
        });
        all.into_iter().map(|(_, (_, seqs))| (last(&seqs), seqs)).collect()
    }

    fn add_entry(
        &self,
        fold: &mut Fold,
        entry: Stored,
        last: i64,
        mut wanted: impl FnMut(&Key) -> bool,
    ) {
        if entry.has_lost_key() {
            // Its row is gone, or a gap says otherwise.
            self.erased.set(
                self.erased.get() + usize::from(entry.changes_a_row() && entry.after().is_none()),
            );
        } else if entry.changes_a_row() && !entry.keeps_dropped_values() {
            let effect =
                Effect::of(self.subject, entry, &self.identity).unwrap_or_else(|OtherKey| {
                    let timeline = &self.subject.timeline;
                    let change = timeline
                        .events
                        .iter()
                        .zip(&timeline.eras)
                        .rfind(|(_, era)| !self.subject.has_todays_ids(era));
                    too_early(
                        self.subject,
                        "it had another key then",
                        change.map_or(0, |(event, _)| end_of(event.tx)),
                    )
                    .raise()
                });
            fold.add_entry(entry, last, &effect, |key| {
                let is_wanted = wanted(key);
                if is_wanted {
                    self.gaps.borrow_mut().note(entry);
                }
                is_wanted
            });
        }
    }

    fn undo(mut self, fold: Fold, era: &Era, key: Option<&[Option<Value>]>) {
        let (gaps, mut existed) = (self.gaps.take(), false);
        let refuse = |subject, key: &Key, mismatch| -> ! {
            gaps.refuse_if_any(subject);
            refuse(subject, key, mismatch)
        };
        let (subject, identity, shown, mut erased) =
            (self.subject, self.identity.clone(), self.shown.clone(), self.erased.get());
        let is_unique =
            std::cell::LazyCell::new(|| era.has_todays_key && subject.has_unique_key(false));
        fold.run(
            |key, _| (key, Vec::<Image>::new()),
            |(key, rows), _, event| {
                event
                    .undo(rows, &identity, key.record_id().is_some())
                    .unwrap_or_else(|mismatch| refuse(subject, key, mismatch))
            },
            |(key, rows)| {
                if rows.len() > 1 && key.record_id().is_some() && *is_unique {
                    refuse(subject, &key, Mismatch::NoRow);
                }
                let is_erased = |row: &Image| {
                    row.0
                        .iter()
                        .zip(&shown)
                        .any(|(cell, &is_shown)| is_shown && *cell == Cell::Erased)
                };
                existed |= !rows.is_empty();
                erased += rows.iter().filter(|row| is_erased(row)).count();
                rows.iter().filter(|row| !is_erased(row)).for_each(|row| self.push_past(row));
            },
        );
        key.inspect(|key| gaps.require_outside(subject, key, existed));
        if erased > 0 {
            report!("{erased} erased record(s) of {} are left out", subject.name).warn();
        }
    }

    fn push_present(&mut self, row: Row) {
        let fields = row
            .iter()
            .zip(&self.shown)
            .map(|(value, &is_shown)| Field::or_null(value.filter(|_| is_shown), Field::Value));
        self.rows.push_completed(fields, |row| self.virtual_columns.compute(row));
    }

    fn push_past(&mut self, row: &Image) {
        let fields = row.0.iter().zip(&self.subject.columns).zip(&self.shown).map(
            |((cell, column), &is_shown)| match cell {
                _ if !is_shown => Field::Null,
                Cell::Rewritten => {
                    let name = &column.stored.name;
                    let retyping = self.subject.timeline.events.iter().rfind(|event| {
                        !event.change.retyped.is_empty()
                            || !event.change.recast.is_empty()
                            || !event.change.copies.is_empty()
                    });
                    let earliest = retyping.map_or(0, |event| end_of(event.tx));
                    too_early(
                        self.subject,
                        &format!("column \"{name}\" had another type then"),
                        earliest,
                    )
                    .raise()
                }
                _ => column.field(cell),
            },
        );
        self.rows.push_completed(fields, |row| self.virtual_columns.compute(row));
    }
}

fn refuse(subject: &Subject, key: &Key, mismatch: Mismatch) -> ! {
    let record = describe_record(key.record_id());
    let (cause, hint) = match mismatch {
        Mismatch::Erased => (
            "a row without a key has been erased since".into(),
            "Ask for a moment after that row's last change.",
        ),
        Mismatch::SeveralRows => (
            format!("several rows were {record}"),
            "Audit the table under a unique key, or with full_rows.",
        ),
        Mismatch::NoRow => (
            format!("{record} is not as its entries say"),
            "A write got around the triggers. audit.reconcile() lists the differences.",
        ),
    };
    subject.unknown(QUESTION, &cause).hint(hint).raise()
}
