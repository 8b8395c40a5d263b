//! Plays a record's entries forward, or takes them back.

use super::image::{Cell, Image};
use super::patch::Patch;
use crate::entry::{Logged, Side};
use crate::json::Json;
use crate::op::Op;
use crate::table::change::Change;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What happened to a row under one key. A change of key is a departure and an arrival.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum RowEvent<R> {
    Left(R),
    /// Only some fields are given.
    Changed {
        old: R,
        new: R,
    },
    Arrived(R),
    /// A snapshot found it.
    Seen(R),
    /// It is in the table now.
    Present(R),
}

pub trait Row {
    /// Takes over what `other` speaks of.
    fn overwrite(&mut self, other: Self);
}

impl Row for Image {
    fn overwrite(&mut self, other: Self) {
        Image::overwrite(self, &other);
    }
}

/// By name, for a reader who does not know the table's columns.
pub type Fields = BTreeMap<String, Vec<u8>>;

impl Row for Fields {
    fn overwrite(&mut self, other: Self) {
        self.extend(other);
    }
}

/// Why an event cannot be taken back.
#[derive(PartialEq, Debug)]
pub enum Mismatch {
    NoRow,
    SeveralRows,
    /// The row is known only by its contents, and those are gone.
    Erased,
}

impl<R: Row> RowEvent<R> {
    /// The row afterwards.
    pub fn redo(self, row: Option<R>) -> Option<R> {
        match self {
            Self::Left(_) => None,
            Self::Changed { old, new } => {
                let mut row = row.unwrap_or(old);
                row.overwrite(new);
                Some(row)
            }
            Self::Arrived(row) | Self::Seen(row) | Self::Present(row) => Some(row),
        }
    }
}

impl RowEvent<Image> {
    /// One key has several rows while keys are being swapped, and where it is not unique. The columns
    /// of `identity` tell them apart; without a key, they are all alike.
    pub fn undo(
        self,
        rows: &mut Vec<Image>,
        identity: &[bool],
        has_key: bool,
    ) -> Result<(), Mismatch> {
        let find = |rows: &[Image], new: &Image| {
            if !has_key && new.0.contains(&Cell::Erased) {
                return Err(Mismatch::Erased);
            } else if rows.len() == 1 || !has_key && !rows.is_empty() {
                return Ok(rows.len() - 1);
            }
            let mut candidates = (0..rows.len()).filter(|&index| rows[index].agrees(new, identity));
            let first = candidates.next().ok_or(Mismatch::NoRow)?;
            candidates
                .all(|other| rows[other].agrees(&rows[first], identity))
                .then_some(first)
                .ok_or(Mismatch::SeveralRows)
        };
        match self {
            Self::Present(row) | Self::Left(row) => rows.push(row),
            Self::Arrived(new) => drop(rows.swap_remove(find(rows, &new)?)),
            Self::Changed { old, new } => {
                find(rows, &new).map(|index| rows[index].overwrite(&old))?
            }
            Self::Seen(_) => {}
        }
        Ok(())
    }
}

/// Why a record's entries may not tell its whole state.
#[derive(PartialEq, Debug)]
pub enum Doubt {
    NoEntries,
    NoWholeRow,
    OnlyEvents,
    Erased,
    Imported,
    /// With its cause.
    Gap(String),
    SomeOps,
}

/// A record's state from its entries alone, under the names that its columns had then.
pub struct Replay {
    pub row: Option<Fields>,
    pub doubt: Option<Doubt>,
    last_seq: i64,
}

impl Default for Replay {
    fn default() -> Self {
        Self { row: None, doubt: Some(Doubt::NoEntries), last_seq: 0 }
    }
}

impl Replay {
    /// Takes the entries in their true order. `changes` are all of the table's own, by `seq`.
    pub fn apply(&mut self, entry: &crate::columns::Entry, changes: &[(i64, Change)]) {
        self.doubt.take_if(|doubt| *doubt == Doubt::NoEntries);
        self.follow(changes.iter().filter(|(seq, _)| *seq < entry.seq()));
        // An imported entry's place in time has nothing to do with its seq.
        self.last_seq = if entry.is_imported() { 0 } else { self.last_seq.max(entry.seq()) };
        let fields = |sides: &[Option<Side<crate::json::Text>>]| -> Fields {
            let members = sides.iter().flatten().flat_map(|side| side.values.members());
            members
                .map(|(name, json)| (String::from_utf8_lossy(&name).into(), json.0.into()))
                .collect()
        };
        let (old, whole) = ([entry.before()], [entry.unchanged(), entry.before(), entry.after()]);
        let (event, doubt) = match entry.op() {
            Some(Op::Insert | Op::Snapshot) => (RowEvent::Arrived(fields(&whole[2..])), None),
            Some(Op::Delete | Op::Truncate) => (RowEvent::Left(fields(&old)), None),
            Some(Op::Update) => {
                let doubt =
                    if self.row.is_some() { self.doubt.take() } else { Some(Doubt::NoWholeRow) };
                let (mut old, mut new) = (fields(&old), fields(&whole));
                let is_patch = |name: &String| {
                    entry.after().is_some_and(|side| side.is_patch(name.as_bytes()))
                };
                for (name, to) in new.clone().into_iter().filter(|(name, _)| is_patch(name)) {
                    new.remove(&name);
                    let patch =
                        Patch { from: old.remove(&name).unwrap_or_default(), to, seq: entry.seq() };
                    let whole = self.row.as_mut().and_then(|row| patch.apply(&row.remove(&name)?));
                    new.extend(whole.map(|whole| (name, whole)));
                }
                (RowEvent::Changed { old, new }, doubt)
            }
            _ if self.row.is_none() => return self.doubt = Some(Doubt::OnlyEvents),
            _ => return,
        };
        self.row = event.redo(self.row.take());
        for name in entry
            .json(crate::columns::EXTRA)
            .and_then(|extra| extra.get(b"dropped")?.elements())
            .unwrap_or_default()
        {
            self.row
                .as_mut()
                .map(|row| row.remove(&*String::from_utf8_lossy(&crate::json::plain(name.0))));
        }
        self.doubt = match self.row {
            Some(_) if entry.is_erased() => Some(Doubt::Erased),
            Some(_) if entry.is_imported() => Some(Doubt::Imported),
            _ => doubt,
        };
    }

    /// Goes on to a later time. `changes` are the table's own up to then.
    pub fn finish(&mut self, changes: &[(i64, Change)]) {
        self.follow(changes.iter());
        let last_shape = changes.iter().rev().find_map(|(_, change)| change.after.as_ref());
        if last_shape.is_some_and(|shape| !shape.options.ops.is_empty()) {
            self.doubt = Some(Doubt::SomeOps);
        }
    }

    fn follow<'a>(&mut self, changes: impl Iterator<Item = &'a (i64, Change)>) {
        for (_, change) in changes.filter(|(seq, _)| *seq > self.last_seq) {
            if let Some(row) = &mut self.row {
                // A renamed column takes the place of any that had its new name.
                let (moved, kept): (Vec<_>, Vec<_>) = std::mem::take(row)
                    .into_iter()
                    .partition(|(name, _)| change.renamed.contains_key(name));
                row.extend(
                    kept.into_iter()
                        .chain(moved)
                        .filter_map(|(name, json)| Some((change.name_after(&name)?.clone(), json))),
                );
            }
            if let Some(gap) = &change.gap {
                self.doubt = Some(Doubt::Gap(gap.cause.clone()));
            }
        }
    }
}
