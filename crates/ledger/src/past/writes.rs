//! Whether a write to a record stands in the way of undoing an earlier one.

use super::image::{Cell, Image};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// A column's position, and the keys that lead into its JSON.
pub type Field = (usize, Vec<Vec<u8>>);

#[derive(Clone, Serialize, Deserialize)]
pub enum Footprint {
    Arrival,
    Departure,
    Fields(Vec<Field>),
}

#[derive(Serialize, Deserialize)]
pub struct Write {
    pub seq: i64,
    pub tx: i64,
    pub step: i64,
    /// It is one of those that are to be undone.
    pub is_chosen: bool,
    pub reverts: Option<i64>,
    pub footprint: Footprint,
    /// Of a row that someone else deleted or inserted.
    pub row: Option<Image>,
}

/// Takes one transaction's writes to a record, newest first. A row that it deleted and put back, as
/// in a move to another partition, counts as changed only where it differs.
pub fn look_through_moves(writes: &mut [&mut Write], counts: impl Fn(usize) -> bool) {
    for index in 1..writes.len() {
        if let [inserted, deleted] = &mut writes[index - 1..=index]
            && let (Footprint::Arrival, Footprint::Departure) =
                (&inserted.footprint, &deleted.footprint)
            && let Some((new, old)) = inserted.row.as_ref().zip(deleted.row.as_ref())
        {
            let may_differ = |&position: &usize| {
                matches!(new.0[position], Cell::Redacted | Cell::Erased)
                    || new.0[position].contradicts(&old.0[position])
            };
            let fields = (0..new.0.len())
                .filter(may_differ)
                .filter(|&position| counts(position))
                .map(|position| (position, Vec::new()));
            (inserted.footprint, deleted.footprint) =
                (Footprint::Fields(fields.collect()), Footprint::Fields(Vec::new()));
        }
    }
}

#[derive(PartialEq, Debug)]
pub enum Obstacle {
    AlreadyUndone,
    Gone,
    Taken,
    Columns(BTreeSet<usize>),
}

/// The writes to one record that still stand, as its entries are read from the newest.
#[derive(Default)]
pub struct Later {
    has_whole_row: bool,
    fields: BTreeSet<Field>,
    /// By the entry that each undoes. Once that is reached, neither counts.
    reverts: BTreeMap<i64, Footprint>,
}

impl Later {
    /// Takes the next older write, and for a chosen one tells what is in its way.
    pub fn add(&mut self, write: &Write) -> Option<Obstacle> {
        if self.reverts.remove(&write.seq).is_some() {
            return write.is_chosen.then_some(Obstacle::AlreadyUndone);
        }
        match (&write.footprint, write.reverts) {
            _ if write.is_chosen => return self.obstacle(&write.footprint),
            (footprint, Some(undone)) => drop(self.reverts.insert(undone, footprint.clone())),
            (Footprint::Fields(fields), None) => self.fields.extend(fields.iter().cloned()),
            _ => self.has_whole_row = true,
        }
        None
    }

    fn obstacle(&self, own: &Footprint) -> Option<Obstacle> {
        fn fields_of(footprint: &Footprint) -> Option<&Vec<Field>> {
            if let Footprint::Fields(fields) = footprint { Some(fields) } else { None }
        }
        if self.has_whole_row || self.reverts.values().any(|other| fields_of(other).is_none()) {
            return Some(if matches!(own, Footprint::Departure) {
                Obstacle::Taken
            } else {
                Obstacle::Gone
            });
        }
        let overlaps = |(column, path): &&Field| {
            fields_of(own).is_none_or(|own| {
                own.iter().any(|own| {
                    own.0 == *column && (own.1.starts_with(path) || path.starts_with(&own.1))
                })
            })
        };
        let written =
            self.fields.iter().chain(self.reverts.values().filter_map(fields_of).flatten());
        let columns: BTreeSet<_> = written.filter(overlaps).map(|(column, _)| *column).collect();
        (!columns.is_empty()).then_some(Obstacle::Columns(columns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Newest first: `seq`, a member of column 0, and the entry that it undoes. The last is chosen.
    fn obstacle(writes: &[(i64, &str, Option<i64>)]) -> Option<Obstacle> {
        let mut later = Later::default();
        let add = |&(seq, member, reverts): &(i64, &str, Option<i64>)| {
            let footprint =
                Footprint::Fields(vec![(0, member.split_terminator('.').map(Vec::from).collect())]);
            later.add(&Write {
                seq,
                tx: seq,
                step: 0,
                is_chosen: seq == 1,
                reverts,
                footprint,
                row: None,
            })
        };
        writes.iter().map(add).last().flatten()
    }

    #[test]
    fn only_a_write_to_the_same_member_is_in_the_way() {
        assert_eq!(obstacle(&[(2, "b", None), (1, "a", None)]), None);
        for path in ["a", "a.x", ""] {
            assert_eq!(
                obstacle(&[(2, path, None), (1, "a", None)]),
                Some(Obstacle::Columns([0].into()))
            );
        }
    }

    #[test]
    fn a_write_counts_unless_its_revert_stands() {
        let undone = [(4, "a", Some(3)), (3, "a", Some(2)), (2, "a", None), (1, "a", None)];
        assert_eq!(obstacle(&undone[1..]), None);
        assert_eq!(obstacle(&undone), Some(Obstacle::Columns([0].into())));
        assert_eq!(obstacle(&[(2, "a", Some(1)), (1, "a", None)]), Some(Obstacle::AlreadyUndone));
    }
}
