//! How a table's name, columns and options changed, and so how to read its older entries.

use super::change::{Change, GapKind, Shape};
use super::options::Options;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// An entry about the table itself.
pub struct Event {
    pub seq: i64,
    pub tx: i64,
    pub at: i64,
    pub change: Rc<Change>,
}

pub struct Timeline {
    /// Oldest first.
    pub events: Vec<Event>,
    /// The stretch before each event, and last the present.
    pub eras: Vec<Rc<Era>>,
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
    /// It lies between two steps of one migration, and no row was written in it.
    pub is_idle: bool,
    was_rekeyed: bool,
}

#[derive(Clone, Default)]
pub struct Source {
    pub name: String,
    pub is_redacted: bool,
    /// These: in this era or in any later one.
    pub was_hidden: bool,
    pub was_excluded: bool,
    pub was_ignored: bool,
    pub was_rewritten: bool,
    pub was_recast: bool,
    pub was_computed: bool,
    /// The labels that have been renamed since, oldest first, with their new names.
    pub labels: Vec<(String, String)>,
    later_names: Vec<String>,
}

impl Source {
    /// A dropped column, as the source of a later one that has its name.
    pub fn of_dropped(name: &str, options: &Options) -> Self {
        Self { name: name.into(), was_recast: true, ..Self::default() }.under(options)
    }

    fn under(mut self, options: &Options) -> Self {
        self.is_redacted = options.redact.contains(&self.name);
        self.was_hidden |= options.hides(&self.name);
        self.was_excluded |= options.exclude.contains(&self.name);
        self.was_ignored |= options.ignore.contains(&self.name);
        self
    }
}

impl Timeline {
    /// `columns` are today's, each `None` if it is never logged. `key` has positions in them.
    pub fn new<'a>(
        events: Vec<Event>,
        names: BTreeSet<String>,
        columns: impl Iterator<Item = Option<&'a String>>,
        key: &[usize],
        options: &Options,
        pruned_through: i64,
    ) -> Self {
        let today = |name: Option<&String>| {
            Some(Source { name: name?.clone(), ..Source::default() }.under(options))
        };
        let mut eras = vec![Rc::new(Era {
            sources: columns.map(today).collect(),
            has_todays_key: true,
            has_full_rows: options.full_rows,
            has_lost_columns: false,
            is_idle: false,
            was_rekeyed: false,
        })];
        for change in events.iter().rev().map(|event| &event.change) {
            let later = &eras[eras.len() - 1];
            eras.push(
                change
                    .before
                    .as_ref()
                    .map_or_else(|| later.clone(), |shape| later.before(change, shape, key).into()),
            );
        }
        eras.reverse();
        let began = events
            .first()
            .filter(|event| event.change.before.is_none() && event.change.after.is_some())
            .map_or(0, |event| event.seq);
        let pruned_through = Some(pruned_through).filter(|&through| through >= began).unwrap_or(0);
        Self { events, eras, names: names.into_iter().collect(), pruned_through }
    }

    /// Whether some entries may be filed under other record ids than their rows have today.
    pub fn had_another_key(&self) -> bool {
        let began_later = self.events.first().is_none_or(|event| event.change.before.is_none());
        self.eras.iter().skip(began_later.into()).any(|era| !era.has_todays_key && !era.is_idle)
    }

    pub fn era_index(&self, seq: i64) -> usize {
        self.events.partition_point(|event| event.seq < seq)
    }

    /// For an entry from another server's log, whose numbers say nothing of this one's.
    pub fn era_at(&self, at: i64) -> &Era {
        &self.eras[self.events.partition_point(|event| event.at < at)]
    }

    pub fn era_of(&self, seq: i64) -> &Era {
        &self.eras[self.era_index(seq)]
    }
}

/// Which of today's columns take part in something.
pub type Mask = Vec<bool>;

impl Era {
    pub fn mask(&self, wanted: impl Fn(&Source) -> bool) -> Mask {
        self.sources.iter().map(|source| source.as_ref().is_some_and(&wanted)).collect()
    }

    /// The columns whose every change since this era is in the log.
    pub fn tracked(&self) -> Mask {
        self.mask(|source| !source.was_hidden && !source.was_ignored && !source.was_rewritten)
    }

    fn before(&self, change: &Change, shape: &Shape, key: &[usize]) -> Self {
        let is_disable = change.after.is_none()
            && change.gap.as_ref().is_some_and(|gap| gap.kind == GapKind::Capture);
        let former_names: BTreeMap<_, _> = shape
            .columns
            .iter()
            .filter_map(|(name, _)| Some((change.name_after(name)?, name)))
            .collect();
        let former = |later: &Option<Source>| {
            let mut source = later.clone()?;
            let former = *former_names.get(&source.name)?;
            if *former != source.name {
                source.later_names.push(std::mem::replace(&mut source.name, former.clone()));
            }
            // A copy that went on to take its original's name continues that one.
            if let Some(original) =
                change.copies.get(former).filter(|name| source.later_names.contains(name))
            {
                source.was_recast |= shape.type_of(original) != shape.type_of(former);
                source.name.clone_from(original);
            }
            let label = change.relabeled.get(&source.name);
            source.labels.splice(..0, label.cloned());
            // Whatever takes a dropped table's place may have other types.
            source.was_recast |= change.recast.contains(&source.name)
                || label.is_some()
                || change.after.is_none() && !is_disable;
            source.was_computed |= change.computed.contains(&source.name);
            source.was_rewritten |= change.retyped.contains(&source.name);
            Some(source.under(&shape.options))
        };
        let sources: Vec<_> = self.sources.iter().map(former).collect();
        let key = key.iter().map(|&position| sources[position].as_ref().map(|source| &source.name));

        let was_rekeyed = self.was_rekeyed || change.rekeyed;
        Self {
            has_todays_key: !was_rekeyed && key.eq(shape.key.iter().map(Some)),
            was_rekeyed,
            is_idle: change.follows_at_once,
            has_full_rows: shape.options.full_rows,
            has_lost_columns: self.has_lost_columns
                || is_disable && sources.iter().flatten().count() < shape.columns.len(),
            sources,
        }
    }
}
