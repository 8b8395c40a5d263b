//! A row in today's columns, as far as an entry or the table knows it.

use super::patch::Patch;
use crate::entry::Side;
use crate::json::Json;
use crate::table::timeline::{Era, Source};
use serde::{Deserialize, Serialize};

/// A value as its type's input function reads it. `None` is SQL's NULL.
pub type Literal = Option<Vec<u8>>;

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub enum Cell {
    /// The entry does not speak of it.
    Absent,
    Redacted,
    Erased,
    /// Logged in a type that the column no longer has.
    Rewritten,
    Known(Literal),
    /// A part of a document.
    Patch(Box<Patch>),
}

impl Cell {
    pub fn known(&self) -> Option<&Literal> {
        if let Self::Known(literal) = self { Some(literal) } else { None }
    }

    /// Whether both are known, and differ.
    pub fn contradicts(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Known(whole), Self::Patch(patch)) | (Self::Patch(patch), Self::Known(whole)) => {
                !whole.as_ref().is_some_and(|whole| patch.holds_in(whole))
            }
            _ => self.known().zip(other.known()).is_some_and(|(left, right)| left != right),
        }
    }

    pub fn overwrite(&mut self, other: &Self) {
        match (&*self, other) {
            (_, Self::Absent)
            | (Self::Redacted | Self::Erased | Self::Rewritten, Self::Patch(_)) => {}
            (Self::Known(whole), Self::Patch(patch)) => {
                let patched = whole.as_ref().and_then(|whole| patch.apply(whole));
                *self = patched.map_or(Self::Rewritten, |whole| Self::Known(Some(whole)));
            }
            _ => self.clone_from(other),
        }
    }
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Image(pub Vec<Cell>);

impl Image {
    /// For each column, the first of `sides` that has it. `read` gets a column's position, its JSON
    /// and its exact text.
    pub fn logged<'a, J: Json<'a>>(
        era: &Era,
        sides: &[Option<Side<J>>],
        read: impl Fn(usize, J, Option<J>) -> Cell,
    ) -> Self {
        let cell = |position, source: &Source| {
            let name = J::key(&source.name);
            if sides.iter().flatten().any(|side| side.is_erased(&name)) {
                return Some(Cell::Erased);
            }
            let (side, json) =
                sides.iter().flatten().find_map(|side| Some((side, side.values.get(&name)?)))?;
            Some(match () {
                _ if source.is_redacted && json != J::NULL => Cell::Redacted,
                _ if source.was_rewritten && json != J::NULL => Cell::Rewritten,
                _ => read(position, json, side.exact.get(&name)),
            })
        };
        let cells = era
            .sources
            .iter()
            .enumerate()
            .map(|(position, source)| cell(position, source.as_ref()?));
        Self(cells.map(|cell| cell.unwrap_or(Cell::Absent)).collect())
    }

    /// The columns of `mask` in which the two are known to differ.
    pub fn contradictions<'a>(
        &'a self,
        other: &'a Self,
        mask: &'a [bool],
    ) -> impl Iterator<Item = usize> + 'a {
        (0..self.0.len())
            .filter(|&position| mask[position] && self.0[position].contradicts(&other.0[position]))
    }

    pub fn agrees(&self, other: &Self, mask: &[bool]) -> bool {
        self.contradictions(other, mask).next().is_none()
    }

    /// Takes over what `other` speaks of.
    pub fn overwrite(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(cell, new)| cell.overwrite(new));
    }

    pub fn size(&self) -> usize {
        self.0
            .iter()
            .map(|cell| {
                2 * size_of::<Cell>()
                    + match cell {
                        Cell::Known(Some(text)) => text.len(),
                        Cell::Patch(patch) => patch.from.len() + patch.to.len(),
                        _ => 0,
                    }
            })
            .sum()
    }

    /// Forgets the columns outside `mask`.
    pub fn keep(&mut self, mask: &[bool]) {
        self.0
            .iter_mut()
            .zip(mask)
            .filter(|(_, is_kept)| !**is_kept)
            .for_each(|(cell, _)| *cell = Cell::Absent);
    }
}
