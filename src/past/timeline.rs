//! How a table's name, columns and options changed, and so how to read its older entries.

use super::subject::Column;
use crate::log::segments;

use crate::pg::field::Field;
use crate::pg::spi;
use crate::tables::change::{Change, Shape};
use crate::tables::events::{self, Event};
use crate::tables::options::Options;
use std::collections::BTreeMap;
use uuid::Uuid;

pub struct Timeline {
    /// Oldest first.
    pub events: Vec<Event>,
    /// The stretch before each event, and last the present.
    pub eras: Vec<Era>,
    /// Every name that entries may be logged under.
    pub names: Vec<String>,
    /// Entries up to this `seq` may have been pruned; 0 if none of this table's can have been.
    pub pruned_through: i64,
}

#[derive(Clone)]
pub struct Era {
    /// For each of today's columns; `None` if it did not exist yet.
    pub sources: Vec<Option<Source>>,
    pub has_todays_key: bool,
    pub has_full_rows: bool,
    /// Columns changed while the table was disabled, so some cannot be traced to today's.
    pub has_lost_columns: bool,
    was_rekeyed: bool,
}

#[derive(Clone, Default)]
pub struct Source {
    pub name: String,
    pub is_redacted: bool,
    /// These four: in this era or in any later one.
    pub was_hidden: bool,
    pub was_excluded: bool,
    pub was_ignored: bool,
    pub was_rewritten: bool,
}

impl Source {
    fn under(mut self, options: &Options) -> Self {
        self.is_redacted = options.redact.contains(&self.name);
        self.was_hidden |= options.hides(&self.name);
        self.was_excluded |= options.exclude.contains(&self.name);
        self.was_ignored |= options.ignore.contains(&self.name);
        self
    }
}

impl Timeline {
    pub fn load(
        id: &Uuid,
        name: String,
        columns: &[Column],
        key: &[usize],
        options: &Options,
    ) -> Self {
        let (events, mut names) = events::of(id);
        names.insert(name);
        let today = |column: &Column| {
            let source = Source { name: column.stored.name.clone(), ..Source::default() };
            (!column.stored.is_virtual).then(|| source.under(options))
        };
        let mut eras = vec![Era {
            sources: columns.iter().map(today).collect(),
            has_todays_key: true,
            has_full_rows: options.full_rows,
            has_lost_columns: false,
            was_rekeyed: false,
        }];
        for change in events.iter().rev().map(|event| &event.change) {
            let later = &eras[eras.len() - 1];
            eras.push(
                change
                    .before
                    .as_ref()
                    .map_or_else(|| later.clone(), |shape| later.before(change, shape, key)),
            );
        }
        eras.reverse();
        let began = events
            .first()
            .filter(|event| event.change.before.is_none() && event.change.after.is_some())
            .map_or(0, |event| event.seq);
        let pruned_through =
            Some(segments::pruned_through()).filter(|&through| through >= began).unwrap_or(0);
        Self { events, eras, names: names.into_iter().collect(), pruned_through }
    }

    /// Whether some entries may be filed under other record ids than their rows have today.
    pub fn had_another_key(&self) -> bool {
        let began_later = self.events.first().is_none_or(|event| event.change.before.is_none());
        self.eras.iter().skip(began_later.into()).any(|era| !era.has_todays_key)
    }

    pub fn era_index(&self, seq: i64) -> usize {
        self.events.partition_point(|event| event.seq < seq)
    }

    pub fn era_of(&self, seq: i64) -> &Era {
        &self.eras[self.era_index(seq)]
    }

    /// What the latest column of this name, dropped or not, was called in an era. `None` if the
    /// name was another column's then.
    pub fn name_in(&self, era: usize, name: &str, is_todays: bool) -> Option<String> {
        let (mut name, mut is_found) = (name, is_todays);
        for change in self.events[era..].iter().rev().map(|event| &event.change) {
            match change.renamed.iter().find(|(_, new)| *new == name) {
                Some((old, _)) => name = old,
                None if is_found && change.renamed.contains_key(name) => return None,
                None => {}
            }
            is_found |= change
                .before
                .iter()
                .flat_map(|shape| &shape.columns)
                .any(|(column, _)| column == name);
        }
        Some(name.into())
    }
}

impl Era {
    fn before(&self, change: &Change, shape: &Shape, key: &[usize]) -> Self {
        let kept = shape
            .columns
            .iter()
            .map(|(name, _)| name)
            .filter(|name| !change.dropped.contains(*name));
        let former_names: BTreeMap<_, _> =
            kept.map(|name| (change.renamed.get(name).unwrap_or(name), name)).collect();
        let former = |later: &Option<Source>| {
            let mut source = later.clone()?;
            source.name.clone_from(former_names.get(&source.name)?);
            source.was_rewritten |= change.retyped.contains(&source.name);
            Some(source.under(&shape.options))
        };
        let sources: Vec<_> = self.sources.iter().map(former).collect();
        let key = key.iter().map(|&position| sources[position].as_ref().map(|source| &source.name));
        let is_disable = change.after.is_none();
        let was_rekeyed = self.was_rekeyed || change.rekeyed;
        Self {
            has_todays_key: !was_rekeyed && key.eq(shape.key.iter().map(Some)),
            was_rekeyed,
            has_full_rows: shape.options.full_rows,
            has_lost_columns: self.has_lost_columns
                || is_disable && sources.iter().flatten().count() < shape.columns.len(),
            sources,
        }
    }
}

/// The time of a transaction's last entry, which is when it starts to count.
pub fn end_of(tx: i64) -> i64 {
    const LAST: &str =
        "SELECT max(at) FROM audit.audit_log WHERE seq >= $1 AND tx = $1 AND source IS NULL";
    spi::by_brin(|| spi::number(LAST, &[Field::Int(tx)])).unwrap_or(i64::MIN)
}
