//! Follows columns through renames, swaps and rebuilds.

use super::life::{Life, Line, Stretch};
use crate::erasure::Wanted;
use crate::table::options::Names;
use crate::table::secrets::is_shadow_of;
use std::collections::BTreeSet;

/// The columns, in a table and those that it was rebuilt from, that have held the values of some.
pub struct Columns {
    given: Names,
    /// Positions in the family, and in that table's lines.
    chosen: BTreeSet<(usize, usize)>,
}

impl Columns {
    pub fn follow(family: &[Life], given: &Names) -> Self {
        let (mut chosen, mut former) = (BTreeSet::new(), Names::new());
        let lines = || {
            family.iter().enumerate().flat_map(|(table, life)| {
                life.lines
                    .iter()
                    .enumerate()
                    .map(move |(position, line)| ((table, position), life, line))
            })
        };
        let is_meant = |life: &Life, line: &Line, former: &Names| {
            // Another column was renamed to take its place, and did not hand it its own name.
            let has_given_way = |name: &String| {
                let heir = life.lines.iter().find(|heir| heir.is_present && heir.name() == name);
                heir.is_none_or(|heir| heir.names.len() > 1 && !heir.names.contains(line.name()))
            };
            given.contains(line.name())
                || line
                    .names
                    .iter()
                    .any(|name| given.contains(name) && (!line.is_present || has_given_way(name)))
                || !line.is_present && line.names.iter().any(|name| former.contains(name))
                || given.iter().any(|name| is_shadow_of(line.name(), name))
        };
        while let Some((place, _, line)) = lines()
            .find(|(place, life, line)| !chosen.contains(place) && is_meant(life, line, &former))
        {
            chosen.insert(place);
            former.extend(line.names.iter().cloned());
        }
        Self { given: given.clone(), chosen }
    }

    /// A column that vanished unseen, and that one of these may be under a new name.
    pub fn doubt<'a>(&self, family: &'a [Life]) -> Option<&'a String> {
        let mut lines = self.chosen.iter().map(|&(table, line)| &family[table].lines[line]);
        lines
            .find(|line| {
                line.may_continue.is_disjoint(&self.given) && !line.may_continue.is_empty()
            })?
            .may_continue
            .first()
    }

    /// `key` gives what to erase of the record id, where that holds one of them.
    pub fn wanted_in(&self, table: usize, life: &Life, stretch: &Stretch, key: Wanted) -> Wanted {
        let is_chosen = |line: &usize| self.chosen.contains(&(table, *line));
        let own = stretch.columns.iter().filter(|(_, line)| is_chosen(line)).map(|(name, _)| name);
        // A child table's own column, or a member of an event.
        let others =
            self.given.iter().filter(|name| !stretch.columns.iter().any(|(own, _)| own == *name));
        let names: Names = own.chain(others).cloned().collect();
        let values = match names.is_disjoint(&life.parents) {
            true => Wanted::Columns(names),
            false => Wanted::All(vec![Wanted::Columns(names), Wanted::Parent]),
        };
        if stretch.key.iter().any(is_chosen) {
            life.within(stretch, Wanted::All(vec![values, key]))
        } else {
            life.within(stretch, values)
        }
    }
}
