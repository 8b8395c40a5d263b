//! `audit.diff`: the net change to each record between two moments, from the log alone.

use super::fold::{Direction, Fold, entries_since};
use crate::log::{self, commits, lookup};
use crate::past::effect::{Effect, Key};
use crate::past::limits::{QUESTION, events_since, is_later, require_unbroken_capture};
use crate::past::selection::require_order;
use crate::past::subject::Subject;
use crate::past::versions;
use crate::pg::prelude::*;
use ledger::entry::REDACTED;
use ledger::past::image::{Cell, Image};
use ledger::past::replay::RowEvent;

/// What became of one key's rows.
struct Net {
    key: Key,
    /// The rows at the start and at the end, in the fields that entries speak of.
    old: Vec<Image>,
    new: Vec<Image>,
}

pub fn diff(mut rows: Rows, oid: Oid, since: i64, until: Option<i64>) {
    log::require_whole_log("audit.diff()");
    require_order(Some(since), until);
    Lock::AccessShare.take(oid);
    let (subject, until) = (Subject::load(oid), until.unwrap_or(i64::MAX));
    require_unbroken_capture(&subject);
    let [open_at_start, open_at_end] = [since, until].map(commits::in_flight);
    let events = events_since(&subject, since, &open_at_start, |event, _| {
        is_later(event, until, &open_at_end)
    });
    let identity = subject.timeline.eras[subject.timeline.events.len() - events.len()].tracked();
    let (mut last_asked, mut erased) = ((0, false), 0);
    memory::scratch(|memory| {
        let mut fold = Fold::new(Direction::Forward, memory);
        entries_since(&subject, since, &open_at_start, |entry, last| {
            if last_asked.0 != entry.tx() {
                let is_late = until < i64::MAX
                    && (entry.at() > until
                        || open_at_end.contains(&entry.tx())
                        || lookup::goes_on_after(entry.tx(), until));
                last_asked = (entry.tx(), is_late);
            }
            if last_asked.1 || !entry.changes_a_row() || entry.keeps_dropped_values() {
            } else if entry.has_lost_key() {
                erased += 1;
            } else if let Ok(effect) = Effect::of(&subject, entry, &identity) {
                fold.add_entry(entry, last, &effect, |_| true);
            } else {
                subject
                    .unknown(QUESTION, "it had another key then")
                    .hint("Ask for a later start.")
                    .raise();
            }
        });
        fold.run(
            |key, _| Net { key, old: Vec::new(), new: Vec::new() },
            |net, _, event| net.add(event),
            |net| net.report(&subject, &mut rows),
        );
    });
    if erased > 0 {
        report!("{erased} entries whose keys have been erased are left out").warn();
    }
}

impl Net {
    fn add(&mut self, event: RowEvent<Image>) {
        match event {
            RowEvent::Arrived(row) => self.new.push(row),
            RowEvent::Left(row) => drop(self.take(row)),
            RowEvent::Changed { old, new } => {
                let mut row = self.take(old);
                row.overwrite(&new);
                self.new.push(row);
            }
            RowEvent::Seen(_) | RowEvent::Present(_) => {}
        }
    }

    /// Removes the row that an entry found with these values. Those that are news were so at the start.
    fn take(&mut self, found: Image) -> Image {
        let all = vec![true; found.0.len()];
        let index = self
            .new
            .iter()
            .position(|row| row.agrees(&found, &all))
            .or((!self.new.is_empty()).then_some(0));
        let Some(mut row) = index.map(|index| self.new.remove(index)) else {
            self.old.push(found.clone());
            return found;
        };
        for (position, cell) in
            found.0.into_iter().enumerate().filter(|(_, cell)| *cell != Cell::Absent)
        {
            if row.0[position] == Cell::Absent {
                self.old.last_mut().into_iter().for_each(|first| first.0[position] = cell.clone());
                row.0[position] = cell;
            }
        }
        row
    }

    fn report(self, subject: &Subject, rows: &mut Rows) {
        let (mut old, mut new) = (self.old.into_iter(), self.new.into_iter());
        loop {
            let [old, new] = [old.next(), new.next()]
                .map(|row| row.map(|row| with_whole_documents(subject, &self.key, row)));
            // A hidden value that was written may have changed.
            let is_shown = |position: usize| match (&old, &new) {
                (Some(old), Some(new)) => {
                    old.0[position] != new.0[position]
                        || !matches!(new.0[position], Cell::Known(_) | Cell::Absent)
                }
                _ => true,
            };
            let op = match (&old, &new) {
                (None, None) => return,
                (None, _) => Op::Insert,
                (_, None) => Op::Delete,
                _ if (0..subject.columns.len()).any(is_shown) => Op::Update,
                _ => continue,
            };
            let values = [&old, &new].map(|row| {
                row.as_ref().map(|row| {
                    subject.object(|position| {
                        is_shown(position).then(|| json(subject, row, position))?
                    })
                })
            });
            let [old, new] = values
                .each_ref()
                .map(|json| Field::or_null(json.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb));
            rows.push([
                Field::or_null(self.key.record_id(), Field::Text),
                Field::Str(op.name()),
                old,
                new,
            ]);
        }
    }
}

fn json(subject: &Subject, row: &Image, position: usize) -> Option<JsonbBuf> {
    match row.0[position] {
        Cell::Redacted => Some(Item::Text(REDACTED.as_bytes()).into()),
        Cell::Erased => Some(Item::Text(b"[erased]").into()),
        Cell::Rewritten => {
            let cause = format!(
                "column \"{}\" had another type then",
                subject.columns[position].stored.name
            );
            subject.unknown(QUESTION, &cause).hint("Ask for a later start.").raise()
        }
        _ => subject.json(row, position),
    }
}

fn with_whole_documents(subject: &Subject, key: &Key, mut row: Image) -> Image {
    for (position, cell) in row.0.iter_mut().enumerate() {
        if let Cell::Patch(patch) = cell {
            let mut whole = versions::document(
                subject,
                key.record_id().unwrap_or_default(),
                patch.seq,
                position,
            )
            .unwrap_or_else(|cause| {
                subject.unknown(QUESTION, &cause).hint("Ask for a later start.").raise()
            });
            whole.overwrite(cell);
            *cell = whole;
        }
    }
    row
}
