//! `audit.reconcile`: replays the log, and lists where the table or the log itself disagrees.

use super::fold::{Direction, Fold, Time};
use crate::log::stored::Stored;
use crate::past::access::Extent;
use crate::past::effect::{Effect, Key};
use crate::past::subject::Subject;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use ledger::past::image::Image;
use ledger::past::replay::RowEvent;
use ledger::table::change::GapKind;
use ledger::table::timeline::Mask;
use std::cell::RefCell;

const QUESTION: &str = "what should be in";

pub fn reconcile(rows: Rows, table: Oid) {
    Subject::read_consistently(table, "audit.reconcile()", Extent::Table, |subject| {
        if subject.key.is_empty() {
            subject
                .unknown(QUESTION, "it has no key to match rows by")
                .hint("Give it a key with audit.enable().")
                .raise();
        }
        if !subject.state.options.ops.is_empty() {
            subject
                .unknown(QUESTION, "its ops option leaves out some kinds of write")
                .hint("Clear ops with audit.enable().")
                .raise();
        }
        let start = start(&subject);
        let events = subject.timeline.events.iter();
        let replay = Replay {
            subject: &subject,
            compared: subject.timeline.era_of(i64::MAX).tracked(),
            complete_from: events
                .filter(|event| event.change.complete && event.seq >= start)
                .map(|event| event.seq)
                .next(),
            is_unique: subject.has_unique_key(false),
            rows: RefCell::new(rows),
        };
        memory::scratch(|memory| {
            replay.gather(start, memory).run(
                |key, time| replay.start(key, time),
                |record, time, event| replay.step(record, time, event),
                |record| replay.finish(record),
            )
        });
    });
}

/// Entries up to this `seq` imply nothing, because a logged act has changed rows or the key since.
fn start(subject: &Subject) -> i64 {
    let timeline = &subject.timeline;
    let restart = timeline.events.iter().zip(&timeline.eras).rev().find_map(|(event, before)| {
        let gap = event
            .change
            .gap
            .as_ref()
            .filter(|gap| gap.kind == GapKind::Rows)
            .map(|gap| gap.cause.as_str());
        Some((
            event.seq,
            gap.or((!subject.has_todays_ids(before) && event.change.before.is_some())
                .then_some("its key changed"))?,
        ))
    });
    let pruned = Some((timeline.pruned_through, "older ones have been pruned"))
        .filter(|(through, _)| *through > 0);
    let Some((seq, cause)) = restart.max(pruned) else { return 0 };
    report!("only entries after {seq} are compared with {}, because {cause}", subject.name)
        .hint("audit.snapshot() gives the log every row again.")
        .notice();
    seq
}

struct Replay<'a> {
    subject: &'a Subject,
    compared: Mask,
    /// From this `seq` on, a row without entries should not exist.
    complete_from: Option<i64>,
    is_unique: bool,
    rows: RefCell<Rows<'a>>,
}

/// What the log has said so far about one key.
struct Record {
    key: Key,
    implied: Vec<Image>,
    /// There may also be a row from before the log began.
    may_have_older: bool,
    present: Vec<Image>,
    last: Time,
}

impl Replay<'_> {
    fn gather<'m>(&self, start: i64, memory: Memory<'m>) -> Fold<'m> {
        const ALL: &str = include_str!("entries_of_table.sql");
        let subject @ Subject { state, timeline, .. } = self.subject;
        let mut fold = Fold::new(Direction::Forward, memory);
        spi::read(
            ALL,
            &[Field::Uuid(&state.id), Field::Strs(&timeline.names), Field::Int(start)],
            |row| {
                let entry = Stored(row);
                if matches!(entry.op(), Some(Op::Ddl | Op::Admin | Op::Event))
                    || entry.has_lost_key()
                    || entry.keeps_dropped_values()
                {
                    return;
                }
                let Ok(mut effect) = Effect::of(subject, entry, &self.compared) else { return };
                let tracked = timeline.era_of(entry.seq()).tracked();
                let forget = |image: &mut Image| image.keep(&tracked);
                match &mut effect {
                    Effect::Fields { old, new, .. } => [old, new].into_iter().for_each(forget),
                    Effect::Whole { left, arrived } => {
                        left.iter_mut().chain(arrived).for_each(|(_, image)| forget(image))
                    }
                }
                fold.add_entry(entry, entry.extra().int(), &effect, |key| {
                    key.record_id().is_some()
                });
            },
        );
        subject.read_rows(None, |row| {
            if let key @ Key::Record(_) = Key::of_row(subject, row, &self.compared) {
                fold.add_present(&key, &subject.image(row, &self.compared));
            }
        });
        fold
    }

    fn start(&self, key: Key, first: Time) -> Record {
        let may_have_older = self
            .complete_from
            .is_none_or(|complete| first.last_seq_of_tx != i64::MAX && first.seq < complete);
        Record { key, implied: Vec::new(), may_have_older, present: Vec::new(), last: first }
    }

    fn step(&self, record: &mut Record, time: Time, event: RowEvent<Image>) {
        // Inside a transaction, keys that are being swapped belong to two rows.
        if time.last_seq_of_tx != record.last.last_seq_of_tx
            && self.is_unique
            && !record.implied.is_empty()
        {
            record.may_have_older = false;
            let vanished = record.implied.drain(..record.implied.len() - 1);
            vanished.for_each(|row| self.report_row(&record.key, Some(&row), None));
        }
        match event {
            RowEvent::Arrived(new) => record.implied.push(new),
            RowEvent::Left(old) => drop(self.take(record, &old)),
            RowEvent::Changed { ref old, .. } => {
                let row = self.take(record, old);
                record.implied.extend(event.redo(Some(row)));
            }
            RowEvent::Seen(row) => {
                if self.is_unique
                    || (time.last_seq_of_tx, time.step)
                        != (record.last.last_seq_of_tx, record.last.step)
                {
                    record.implied.clear();
                }
                record.implied.push(row);
                record.may_have_older = false;
            }
            RowEvent::Present(row) => record.present.push(row),
        }
        record.last = time;
    }

    /// Removes the row that was found to be `actual`, and reports if the log implied otherwise.
    fn take(&self, record: &mut Record, actual: &Image) -> Image {
        if let Some(index) =
            record.implied.iter().position(|row| row.agrees(actual, &self.compared))
        {
            return record.implied.remove(index);
        }
        if record.may_have_older {
            record.may_have_older = !self.is_unique;
            return actual.clone();
        }
        if record.implied.is_empty() {
            self.report_row(&record.key, None, Some(actual));
            return actual.clone();
        }
        let mut row = record.implied.remove(0);
        for position in row.contradictions(actual, &self.compared) {
            let [logged, actual] = [&row, actual].map(|image| self.subject.json(image, position));
            self.report(
                &record.key,
                Some(&self.subject.columns[position].stored.name),
                logged,
                actual,
            );
        }
        row.overwrite(actual);
        row
    }

    fn finish(&self, mut record: Record) {
        record.may_have_older &= record.implied.is_empty() || !self.is_unique;
        for row in std::mem::take(&mut record.present) {
            self.take(&mut record, &row);
        }
        record.implied.iter().for_each(|row| self.report_row(&record.key, Some(row), None));
    }

    fn report_row(&self, key: &Key, logged: Option<&Image>, actual: Option<&Image>) {
        let object =
            |image: &Image| self.subject.object(|position| self.subject.json(image, position));
        self.report(key, None, logged.map(object), actual.map(object));
    }

    fn report(
        &self,
        key: &Key,
        field: Option<&str>,
        logged: Option<JsonbBuf>,
        actual: Option<JsonbBuf>,
    ) {
        let [logged, actual] = [&logged, &actual]
            .map(|json| Field::or_null(json.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb));
        self.rows.borrow_mut().push([
            Field::or_null(key.record_id(), Field::Text),
            Field::or_null(field, Field::Str),
            logged,
            actual,
        ]);
    }
}
