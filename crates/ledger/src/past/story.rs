//! A record's whole row after each of its entries, from the log alone: for a reader who cannot ask the
//! table. The cells hold JSON text, under the columns that the table has last had.

use super::image::{Cell, Image};
use super::patch::Patch;
use crate::columns::Entry;
use crate::entry::{Logged, REDACTED, Side};
use crate::json::{self, Json, Text};
use crate::op::Op;
use crate::table::change::{GapKind, Shape};
use crate::table::options::Options;
use crate::table::timeline::{Event, Timeline};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// Why a field is not simply its value.
#[derive(Clone, Copy, PartialEq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Hidden,
    PartlyHidden,
    Erased,
    /// The column was added afterwards.
    Later,
    /// A change to it alone has no entry.
    Ignored,
    Unknown,
    /// JSON's null, and not SQL's.
    JsonNull,
}

/// Why a record's entries may not tell its whole state.
#[derive(Clone, PartialEq, Debug)]
pub enum Doubt {
    NoEntries,
    NoWholeRow,
    /// A migration filled a column.
    UnloggedValues,
    Erased,
    Imported,
    /// With its cause.
    Gap(String),
    SomeOps,
}

#[derive(Default)]
pub struct Row {
    pub values: BTreeMap<String, Vec<u8>>,
    pub statuses: BTreeMap<String, Status>,
}

struct Step {
    seq: i64,
    is_imported: bool,
    /// The entry's own old side.
    old: Option<Image>,
    /// `None` if it removed the row.
    row: Option<Image>,
    /// The `seq` of the last entry up to this one that had the whole row.
    whole_since: Option<i64>,
}

pub struct Story {
    pub shape: Shape,
    pub timeline: Timeline,
    steps: Vec<Step>,
}

/// For a table of which the reader sees only rows.
pub fn guess_shape<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Shape {
    let (mut names, mut options) = (BTreeSet::new(), Options::default());
    for entry in entries {
        for side in [entry.before(), entry.after(), entry.unchanged()].into_iter().flatten() {
            for (name, value) in side.values.members() {
                let name = String::from_utf8_lossy(&name).into_owned();
                options.redact.extend(is_mark(value.0).then(|| name.clone()));
                names.insert((name, String::new()));
            }
        }
    }
    Shape {
        table: String::new(),
        columns: names.into_iter().collect(),
        key: Vec::new(),
        options,
        references: BTreeSet::new(),
    }
}

pub fn is_mark(json: &[u8]) -> bool {
    json.starts_with(b"\"") && *json::plain(json) == *REDACTED.as_bytes()
}

/// Whether a value of the one type has the same JSON as it has in the other.
fn keeps_json(old: &str, new: &str) -> bool {
    let is_in = |family: &[&str]| {
        [old, new].iter().all(|name| family.iter().any(|own| name.starts_with(own)))
    };
    old == new
        || is_in(&["smallint", "integer", "bigint", "numeric"])
        || is_in(&["text", "character varying"])
        || is_in(&["json"])
}

fn relabeled(json: Text, labels: &[(String, String)]) -> Vec<u8> {
    match json.elements().filter(|_| !labels.is_empty()) {
        Some(all) => [
            &b"["[..],
            &Vec::from_iter(all.into_iter().map(|own| relabeled(own, labels))).join(&b", "[..]),
            b"]",
        ]
        .concat(),
        None if labels.is_empty() || !json.0.starts_with(b"\"") => json.0.into(),
        None => {
            let label = String::from_utf8_lossy(&json::plain(json.0)).into_owned();
            let label = labels
                .iter()
                .fold(&label, |label, (old, new)| if label == old { new } else { label });
            serde_json::to_vec(label).unwrap_or_default()
        }
    }
}

impl Story {
    /// `events` are all of the table's own, by `seq`. `shape` is its last.
    pub fn new(events: Vec<Event>, shape: Shape) -> Self {
        let place = |name: &String| shape.columns.iter().position(|(own, _)| own == name);
        let key: Vec<_> = shape.key.iter().filter_map(place).collect();
        let columns = shape.columns.iter().map(|(name, _)| Some(name));
        let timeline = Timeline::new(events, BTreeSet::new(), columns, &key, &shape.options, 0);
        Self { shape, timeline, steps: Vec::new() }
    }

    pub fn image(&self, entry: &Entry, sides: &[Option<Side<Text>>]) -> Image {
        let index = self.timeline.era_index(entry.seq());
        let era = &self.timeline.eras[index];
        let read = |position: usize, json: Text, exact: Option<Text>| match json == Text::NULL {
            true => {
                Cell::Known(exact.filter(|exact| exact.0.starts_with(b"\"")).map(|_| json.0.into()))
            }
            false => self.cell(index, position, json),
        };
        let mut image = Image::logged(era, sides, read);
        // What a path leaves of a document is worth showing.
        for (cell, source) in
            image.0.iter_mut().zip(&era.sources).filter(|(cell, _)| **cell == Cell::Redacted)
        {
            let name = source.as_ref().map_or("", |source| &source.name).as_bytes();
            let logged = sides.iter().flatten().find_map(|side| side.values.get(name));
            logged
                .filter(|json| !is_mark(json.0))
                .inspect(|json| *cell = Cell::Known(Some(json.0.into())));
        }
        image
    }

    /// Takes the entries about the row, in their true order. `finish` follows the last.
    pub fn push(&mut self, entry: &Entry) {
        let [mut old, mut new] = [entry.before(), entry.after()]
            .map(|side| side.map(|side| self.image(entry, &[Some(side), entry.unchanged()])));
        if let (Some(old), Some(new), Some(side)) = (&mut old, &mut new, entry.after()) {
            for (position, source) in self.timeline.era_of(entry.seq()).sources.iter().enumerate() {
                if source.as_ref().is_some_and(|source| side.is_patch(source.name.as_bytes()))
                    && let (Cell::Known(Some(from)), Cell::Known(Some(to))) =
                        (&old.0[position], &new.0[position])
                {
                    let patch = Patch { from: from.clone(), to: to.clone(), seq: entry.seq() };
                    (old.0[position], new.0[position]) = (Cell::Absent, Cell::Patch(patch.into()));
                }
            }
        }
        let is_update = entry.op() == Some(Op::Update);
        // Nothing shows that another tool's log was complete.
        let last =
            self.steps.last().filter(|last| is_update && !last.is_imported && !entry.is_imported());
        let mut row = last
            .and_then(|last| self.carried(last, entry.seq()))
            .unwrap_or_else(|| Image(vec![Cell::Absent; self.shape.columns.len()]));
        [&old, &new].into_iter().flatten().for_each(|side| row.overwrite(side));
        row.0
            .iter_mut()
            .filter(|cell| matches!(cell, Cell::Patch(_)))
            .for_each(|cell| *cell = Cell::Absent);
        self.add_key(&mut row, entry);
        self.steps.push(Step {
            seq: entry.seq(),
            is_imported: entry.is_imported(),
            whole_since: if is_update {
                last.and_then(|last| last.whole_since)
            } else {
                Some(entry.seq())
            },
            row: (!matches!(entry.op(), Some(Op::Delete | Op::Truncate))).then_some(row),
            old: old.filter(|_| !entry.brings_row()),
        });
    }

    /// The row that a step left, with the columns that were added from then until `seq`.
    fn carried(&self, step: &Step, seq: i64) -> Option<Image> {
        let mut row = step.row.clone()?;
        for index in self.timeline.era_index(step.seq)..self.timeline.era_index(seq) {
            let (added, later) =
                (&self.timeline.events[index].change.added, &self.timeline.eras[index + 1]);
            for (position, source) in later.sources.iter().enumerate() {
                if let Some(source) = source.as_ref().filter(|source| !source.was_rewritten)
                    && let Some(json) = added.get(&source.name)
                {
                    let json = json.as_ref().map(|json| Text(json.as_bytes()));
                    row.0[position] =
                        json.map_or(Cell::Known(None), |json| self.cell(index + 1, position, json));
                }
            }
        }
        Some(row)
    }

    /// A value as it was logged in that era.
    fn cell(&self, era: usize, position: usize, json: Text) -> Cell {
        let source = self.timeline.eras[era].sources[position].as_ref().expect("it was logged");
        let then = self.timeline.events.get(era).and_then(|event| event.change.before.as_ref());
        let former_type =
            then.and_then(|shape| shape.type_of(&source.name)).filter(|_| source.was_recast);
        match former_type.is_some_and(|old| !keeps_json(old, &self.shape.columns[position].1)) {
            true => Cell::Rewritten,
            false => Cell::Known(Some(relabeled(json, &source.labels))),
        }
    }

    fn add_key(&self, row: &mut Image, entry: &Entry) {
        let Some(id) =
            entry.record_id().filter(|_| self.timeline.era_of(entry.seq()).has_todays_key)
        else {
            return;
        };
        let parts = Text(id)
            .elements()
            .filter(|parts| parts.len() == self.shape.key.len() && parts.len() > 1);
        for (index, name) in
            self.shape.key.iter().enumerate().filter(|(_, name)| !self.shape.options.hides(name))
        {
            let Some(position) = self.shape.columns.iter().position(|(own, _)| own == name) else {
                continue;
            };
            let json = match &parts {
                Some(parts) => parts[index].0.into(),
                None if keeps_json("integer", &self.shape.columns[position].1) => id.into(),
                None => serde_json::to_vec(&String::from_utf8_lossy(id)).unwrap_or_default(),
            };
            if row.0[position] == Cell::Absent {
                row.0[position] = Cell::Known(Some(json));
            }
        }
    }

    /// What a later entry found in a field was there before, if nothing was missed in between.
    pub fn finish(&mut self) {
        for index in (1..self.steps.len()).rev() {
            let [earlier, later] = [index - 1, index].map(|index| &self.steps[index]);
            let is_unbroken = !earlier.is_imported
                && !later.is_imported
                && self.gap_between(earlier.seq, later.seq).is_none();
            let found = self.before(index).filter(|_| is_unbroken);
            for (row, found) in self.steps[index - 1].row.iter_mut().zip(found) {
                row.0
                    .iter_mut()
                    .zip(found.0)
                    .filter(|(cell, _)| **cell == Cell::Absent)
                    .for_each(|(cell, found)| *cell = found);
            }
        }
    }

    /// By the entry itself, and the fields that it left alone.
    fn before(&self, index: usize) -> Option<Image> {
        let Step { old, row, seq, is_imported, .. } = &self.steps[index];
        let mut before =
            row.clone().filter(|_| !is_imported).or(old.clone()).filter(|_| old.is_some())?;
        for (cell, source) in before.0.iter_mut().zip(&self.timeline.era_of(*seq).sources) {
            if row.is_some()
                && source
                    .as_ref()
                    .is_some_and(|source| self.shape.options.patch.contains(&source.name))
            {
                *cell = Cell::Absent;
            }
        }
        before.overwrite(old.as_ref()?);
        Some(before)
    }

    fn gap_between(&self, first: i64, last: i64) -> Option<&String> {
        let events =
            self.timeline.events.iter().filter(|event| first < event.seq && event.seq < last);
        let mut gaps = events.filter_map(|event| event.change.gap.as_ref());
        gaps.find(|gap| gap.kind != GapKind::Values).map(|gap| &gap.cause)
    }

    /// Whether the table has been dropped by then.
    pub fn is_dropped_before(&self, seq: i64) -> bool {
        let last =
            self.timeline.events.iter().rfind(|event| event.seq < seq).map(|event| &event.change);
        last.is_some_and(|change| {
            change.after.is_none()
                && change.gap.as_ref().is_none_or(|gap| gap.kind != GapKind::Capture)
        })
    }

    /// The row that the first `count` entries left, as it was just before `seq` was written.
    pub fn after(&self, count: usize, seq: i64) -> (Option<Row>, Option<Doubt>) {
        let Some(step) = count.checked_sub(1).map(|last| &self.steps[last]) else {
            return (None, Some(Doubt::NoEntries));
        };
        let row = self
            .carried(step, seq)
            .filter(|_| !self.is_dropped_before(seq))
            .map(|row| self.row(&row, seq.max(step.seq)));
        let since = step.whole_since.filter(|_| step.row.is_some()).unwrap_or(step.seq);
        let gap = self
            .gap_between(since, seq)
            .filter(|_| !self.is_dropped_before(seq))
            .cloned()
            .map(Doubt::Gap);
        let shape = self
            .timeline
            .events
            .iter()
            .rfind(|event| event.seq < seq)
            .and_then(|event| event.change.after.as_ref());
        let some_ops =
            shape.is_some_and(|shape| !shape.options.ops.is_empty()).then_some(Doubt::SomeOps);
        let doubt = gap.or(some_ops).or_else(|| step.doubt(row.as_ref()?));
        (row, doubt)
    }

    /// The row just before an entry.
    pub fn until(&self, index: usize) -> (Option<Row>, Option<Doubt>) {
        let step = &self.steps[index];
        match self.before(index) {
            None => (None, None),
            Some(_)
                if index > 0
                    && step.row.is_some()
                    && !step.is_imported
                    && !self.steps[index - 1].is_imported =>
            {
                self.after(index, step.seq)
            }
            Some(image) => {
                let row = self.row(&image, step.seq);
                let doubt = step.doubt(&row);
                (Some(row), doubt)
            }
        }
    }

    pub fn row(&self, image: &Image, seq: i64) -> Row {
        let mut row = Row::default();
        for (((name, _), cell), source) in
            self.shape.columns.iter().zip(&image.0).zip(&self.timeline.era_of(seq).sources)
        {
            let has_paths = self.shape.options.paths.contains_key(name);
            let (status, value) = match (source, cell) {
                (None, _) => (Some(Status::Later), None),
                (_, Cell::Erased) => (Some(Status::Erased), None),
                (Some(source), Cell::Known(None)) if source.is_redacted && !source.was_excluded => {
                    (None, Some(&b"null"[..]))
                }
                (Some(source), Cell::Known(Some(json))) if source.is_redacted && has_paths => {
                    (Some(Status::PartlyHidden), Some(&json[..]))
                }
                (Some(source), _) if source.was_excluded => (Some(Status::Hidden), None),
                (Some(source), _) if source.was_hidden => {
                    (Some(Status::Hidden), Some(&b"\"[redacted]\""[..]))
                }
                (Some(source), Cell::Known(json)) => {
                    let is_json_null = json.as_deref() == Some(b"null");
                    let status = source
                        .was_ignored
                        .then_some(Status::Ignored)
                        .or(is_json_null.then_some(Status::JsonNull));
                    (status, Some(json.as_deref().unwrap_or(b"null")))
                }
                _ => (Some(Status::Unknown), None),
            };
            row.statuses.extend(status.map(|status| (name.clone(), status)));
            row.values.extend(value.map(|value| (name.clone(), value.into())));
        }
        row
    }
}

impl Step {
    fn doubt(&self, row: &Row) -> Option<Doubt> {
        let has = |wanted| row.statuses.values().any(|status| *status == wanted);
        match () {
            _ if has(Status::Erased) => Some(Doubt::Erased),
            _ if self.is_imported => Some(Doubt::Imported),
            _ if !has(Status::Unknown) => None,
            _ if self.whole_since.is_none() => Some(Doubt::NoWholeRow),
            _ => Some(Doubt::UnloggedValues),
        }
    }
}
