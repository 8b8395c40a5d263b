//! A table's whole life, dropped or not: each name, key and column that it has had.

use super::change::{Change, Shape};
use super::options::Names;
use super::secrets::is_built_on;
use super::timeline::Event;
use crate::erasure::Wanted;
use std::collections::BTreeSet;
use uuid::Uuid;

#[derive(Clone)]
pub struct Life {
    pub id: Uuid,
    /// Oldest first, as are the next two.
    pub names: Vec<String>,
    pub stretches: Vec<Stretch>,
    pub(super) lines: Vec<Line>,
    pub is_dropped: bool,
    /// The transactions in which it took or lost a name.
    moves: BTreeSet<i64>,
    /// The columns that were ever copied into `metadata`.
    pub copied: Names,
    /// The columns that were ever copied into `extra`, as the parent.
    pub(super) parents: Names,
}

/// One column, through its changes of name.
#[derive(Clone)]
pub(super) struct Line {
    pub names: Vec<String>,
    data_type: String,
    pub is_present: bool,
    /// It came while the table was not audited and these vanished, so it may be one of them.
    pub may_continue: Names,
}

/// A time in which the columns and the key stayed as they were.
#[derive(Clone)]
pub struct Stretch {
    /// The `seq` of the entries that begin and end it.
    pub after: i64,
    pub through: i64,
    /// It began and ended in one transaction, so no other wrote in it.
    pub is_brief: bool,
    pub hides_key: bool,
    hidden: Names,
    /// Names then, and positions in `lines`.
    pub(super) columns: Vec<(String, usize)>,
    pub(super) key: Vec<usize>,
    /// How often the key has been computed anew since.
    generation: usize,
}

/// What stays the same of a column when it is renamed, swapped for its copy or rebuilt with its
/// table: its last name, and the kind of value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Identity {
    pub name: String,
    pub kind: KeyKind,
    generation: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum KeyKind {
    Integer,
    Uuid,
    Text,
    Other,
}

impl KeyKind {
    fn of(data_type: &str) -> Self {
        match data_type.split(['(', ' ']).next().and_then(|name| name.rsplit('.').next()) {
            Some("smallint" | "integer" | "bigint") => Self::Integer,
            Some("uuid") => Self::Uuid,
            Some("text" | "character" | "citext" | "bpchar") => Self::Text,
            _ => Self::Other,
        }
    }
}

fn bare(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Line {
    pub fn name(&self) -> &String {
        self.names.last().expect("it has had one")
    }
}

impl Life {
    /// `today` is `None` once the table is gone.
    pub fn new(id: Uuid, events: &[Event], today: Option<&Shape>) -> Self {
        let (names, stretches, lines, moves, copied, parents) = Default::default();
        let mut life = Self {
            id,
            names,
            stretches,
            lines,
            is_dropped: today.is_none(),
            moves,
            copied,
            parents,
        };
        let (mut start, unchanged) = (None::<&Event>, Change::default());
        // Such as a TRUNCATE without its rows says nothing of the shape.
        let events = events
            .iter()
            .filter(|event| event.change.before.is_some() || event.change.after.is_some());
        for end in events.map(Some).chain([None]) {
            let change = start.map_or(&unchanged, |start| &start.change);
            if let Some(shape) =
                end.map_or(today, |end| end.change.before.as_ref()).or(change.after.as_ref())
            {
                life.add(shape, change, start, end);
            }
            let name = |shape: &Option<Shape>| shape.as_ref().map(|shape| shape.table.clone());
            life.moves.extend(
                end.filter(|end| name(&end.change.before) != name(&end.change.after))
                    .map(|end| end.tx),
            );
            start = end;
        }
        life
    }

    fn add(&mut self, shape: &Shape, change: &Change, start: Option<&Event>, end: Option<&Event>) {
        let former = self.stretches.last().map(|last| last.columns.clone()).unwrap_or_default();
        let continued =
            |name: &String| former.iter().find(|(old, _)| change.name_after(old) == Some(name));
        let has = |name: &&String| shape.columns.iter().any(|(own, _)| own == *name);
        let vanished: Names = former
            .iter()
            .filter_map(|(old, _)| change.name_after(old))
            .filter(|name| !has(name))
            .cloned()
            .collect();
        self.lines.iter_mut().for_each(|line| line.is_present = false);
        let mut columns = Vec::new();
        for (name, data_type) in &shape.columns {
            let position = continued(name).map_or(self.lines.len(), |(_, position)| *position);
            if position == self.lines.len() {
                self.lines.push(Line {
                    names: Vec::new(),
                    data_type: String::new(),
                    is_present: false,
                    may_continue: vanished.clone(),
                });
            }
            let line = &mut self.lines[position];
            line.names.extend((line.names.last() != Some(name)).then(|| name.clone()));
            (line.data_type, line.is_present) = (data_type.clone(), !self.is_dropped);
            columns.push((name.clone(), position));
        }
        let position = |name: &String| Some(columns.iter().find(|(own, _)| own == name)?.1);
        let key: Vec<_> = shape.key.iter().filter_map(position).collect();
        self.stretches.iter_mut().for_each(|earlier| {
            earlier.generation += usize::from(change.rekeyed || change.computes_key())
        });
        self.names.extend((self.names.last() != Some(&shape.table)).then(|| shape.table.clone()));
        self.copied.extend(shape.options.context_columns.iter().cloned());
        self.parents.extend(shape.options.parent.clone());
        let (through, hides_key) =
            (end.map_or(i64::MAX, |end| end.seq), shape.options.hides_any(&shape.key));
        let hidden = &shape.options.exclude | &shape.options.redact;
        match self.stretches.last_mut() {
            Some(last) if (&last.columns, &last.key, last.generation) == (&columns, &key, 0) => {
                last.hidden.extend(hidden);
                (last.through, last.is_brief, last.hides_key) =
                    (through, false, last.hides_key || hides_key);
            }
            _ => self.stretches.push(Stretch {
                after: start.map_or(i64::MIN, |start| start.seq),
                through,
                is_brief: start
                    .zip(end)
                    .is_some_and(|(start, end)| start.tx == end.tx || start.seq + 1 == end.seq),
                hides_key,
                hidden,
                columns,
                key,
                generation: 0,
            }),
        }
    }

    pub fn stretch_of(&self, seq: i64) -> Option<&Stretch> {
        self.stretches.iter().find(|stretch| seq <= stretch.through).or(self.stretches.last())
    }

    /// Each column's name then.
    pub fn columns_in<'a>(
        &'a self,
        stretch: &'a Stretch,
    ) -> impl Iterator<Item = (&'a String, Identity)> {
        stretch.columns.iter().map(|(name, line)| (name, self.identity(stretch, *line)))
    }

    pub fn key_in(&self, stretch: &Stretch) -> Vec<Identity> {
        stretch.key.iter().map(|&line| self.identity(stretch, line)).collect()
    }

    fn identity(&self, stretch: &Stretch, position: usize) -> Identity {
        let (line, generation) = (
            &self.lines[position],
            if stretch.key.contains(&position) { stretch.generation } else { 0 },
        );
        Identity { name: line.name().clone(), kind: KeyKind::of(&line.data_type), generation }
    }

    /// Every name that the column has had.
    pub fn names_of(&self, column: &Identity) -> Names {
        let all = self.stretches.iter().flat_map(|stretch| self.columns_in(stretch));
        all.filter(|(_, own)| own == column).map(|(name, _)| name.clone()).collect()
    }

    pub fn has_hidden(&self, column: &Identity) -> bool {
        self.stretches.iter().any(|stretch| {
            self.columns_in(stretch)
                .any(|(name, own)| own == *column && stretch.hidden.contains(name))
        })
    }

    /// Of the columns that had these names just before an entry.
    pub fn identities(&self, names: &[String], seq: i64) -> Option<Vec<Identity>> {
        let stretch = self.stretch_of(seq)?;
        names
            .iter()
            .map(|name| Some(self.columns_in(stretch).find(|(own, _)| *own == name)?.1))
            .collect()
    }

    pub fn has_had(&self, column: &String) -> bool {
        self.lines.iter().any(|line| line.names.contains(column))
    }

    /// Whether most of the narrower one's columns are the other's too.
    pub fn resembles(&self, other: &Self) -> bool {
        let count = |life: &Self| life.stretches.last().map_or(0, |last| last.columns.len());
        let shared = self.lines.iter().filter(|line| other.has_had(line.name())).count();
        2 * shared > count(self).min(count(other))
    }

    /// Whether a migration has put one of the two in the other's place.
    pub fn is_rebuilt_as(&self, other: &Self) -> bool {
        let is_left_over = |life: &Self, shared: &String| {
            life.is_dropped
                || life
                    .names
                    .last()
                    .is_some_and(|last| last != shared && is_built_on(bare(last), bare(shared)))
        };
        let is_swapped = !self.moves.is_disjoint(&other.moves);
        let mut shared = self.names.iter().filter(|name| other.names.contains(name));
        shared.any(|name| is_swapped || is_left_over(self, name) || is_left_over(other, name))
            && self.resembles(other)
    }

    pub fn within(&self, stretch: &Stretch, wanted: Wanted) -> Wanted {
        Wanted::Within {
            table_id: self.id,
            after: stretch.after,
            through: stretch.through,
            wanted: wanted.into(),
        }
    }

    /// All that a record's entries say of it.
    pub fn whole_record(&self, stretch: &Stretch) -> Wanted {
        let values = Wanted::Values(self.copied.clone());
        self.within(stretch, Wanted::All(vec![values, self.key_to_erase(stretch)]))
    }

    /// The keys that are texts, which a tenant's erasure takes whatever they look like.
    pub fn text_keys(&self) -> impl Iterator<Item = Wanted> {
        let texts = self
            .stretches
            .iter()
            .filter(|stretch| matches!(self.key_to_erase(stretch), Wanted::AnyKey));
        texts.map(|stretch| self.within(stretch, Wanted::AnyKey))
    }

    /// By its text alone, a telephone number would pass for an integer.
    pub fn key_to_erase(&self, stretch: &Stretch) -> Wanted {
        if self.key_in(stretch).iter().any(|column| column.kind == KeyKind::Text) {
            Wanted::AnyKey
        } else {
            Wanted::Key
        }
    }
}
