//! Plays a record's entries forward, or takes them back.

use super::image::{Cell, Image};
use serde::{Deserialize, Serialize};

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
