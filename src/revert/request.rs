//! What a caller asks to have undone, and how.

use crate::past::selection::Selection;
use crate::past::subject::Subject;
use crate::pg::prelude::*;

pub enum Scope<'a> {
    Transaction(i64),
    /// With the node whose log it is in, if that is not this one.
    Entry(i64, Option<&'a [u8]>),
    Matching(Selection<'a>),
    /// Its record goes back to what it was just after this entry.
    Restore(i64),
}

pub struct Request<'a> {
    pub scope: Scope<'a>,
    pub is_dry_run: bool,
    pub skips_conflicts: bool,
    pub max_rows: Option<i64>,
    pub fill: Item<'a>,
    /// Columns and tables. `None` stands for the ignored columns.
    pub leave: Option<Vec<String>>,
    /// Those of them that are tables, by the caller's search path.
    pub left_tables: Vec<Oid>,
    pub relative: Vec<String>,
}

impl<'a> Request<'a> {
    pub fn new(
        scope: Scope<'a>,
        dry_run: Option<bool>,
        fill: Option<Jsonb<'a>>,
        leave: Option<Vec<String>>,
        relative: Option<Vec<String>>,
    ) -> Self {
        let fill = fill.map_or(Item::Null, Jsonb::root);
        if !matches!(fill, Item::Null | Item::Object(_)) {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "fill is not a JSON object")
                .hint("Give values by column name: '{\"password\": \"...\"}'.")
                .raise();
        }
        Self {
            scope,
            is_dry_run: dry_run == Some(true),
            skips_conflicts: false,
            max_rows: None,
            fill,
            left_tables: leave
                .iter()
                .flatten()
                .filter_map(|name| relation::resolve(&text::encode(name)))
                .collect(),
            leave,
            relative: relative.unwrap_or_default(),
        }
    }

    /// Whether the result has a column for conflicts.
    pub fn can_list_conflicts(&self) -> bool {
        matches!(self.scope, Scope::Matching(_) | Scope::Restore(_))
    }

    pub fn lists_conflicts(&self) -> bool {
        self.can_list_conflicts() && (self.is_dry_run || self.skips_conflicts)
    }

    pub fn is_for_one_record(&self) -> bool {
        matches!(self.scope, Scope::Entry(..) | Scope::Restore(_))
    }

    /// The record's own value comes first: under its table's name and its id, or under its id alone.
    pub fn fill_for(
        &self,
        subject: &Subject,
        record_id: Option<&[u8]>,
        column: &str,
    ) -> Option<Item<'a>> {
        let column = text::encode(column);
        let by_table =
            [&subject.name, &subject.table.name].map(|name| self.fill.get(&text::encode(name)));
        let is_column = |id: &&[u8]| subject.position(&text::decode(id)).is_some();
        let by_id = record_id.filter(|id| !is_column(id)).and_then(|id| self.fill.get(id));
        let own = by_table
            .into_iter()
            .flatten()
            .filter_map(|records| records.get(record_id?))
            .chain(by_id);
        own.chain([self.fill]).find_map(|values| values.get(&column))
    }

    /// A misspelled name must not pass for one that was heeded.
    pub fn require_known_names(&self, subjects: &[&Subject]) {
        let is_column = |name: &str| {
            subjects.iter().any(|subject| {
                subject
                    .columns
                    .iter()
                    .any(|column| names_column(name, subject, &column.stored.name))
            })
        };
        let is_table = |name: &str| {
            subjects
                .iter()
                .any(|subject| [&subject.name, &subject.table.name].iter().any(|own| *own == name))
        };
        let mut filled = Vec::new();
        for (name, value) in self.fill.members().map(|(name, value)| (text::decode(name), value)) {
            let records: Vec<_> = match value {
                _ if is_column(&name) => continue,
                Item::Object(_) if is_table(&name) => {
                    value.members().map(|(_, record)| record).collect()
                }
                Item::Object(_) => vec![value],
                _ => {
                    filled.push(name);
                    continue;
                }
            };
            filled.extend(
                records.into_iter().flat_map(Item::members).map(|(name, _)| text::decode(name)),
            );
        }
        let left = self
            .leave
            .iter()
            .flatten()
            .filter(|name| relation::resolve(&text::encode(name)).is_none());
        let named = [
            ("fill", filled),
            ("leave", left.cloned().collect()),
            ("relative", self.relative.clone()),
        ];
        for (argument, names) in named.into_iter().filter(|_| !subjects.is_empty()) {
            if let Some(name) = names.iter().find(|name| !is_column(name)) {
                report!(
                    ERRCODE_UNDEFINED_COLUMN,
                    "{argument} names column \"{name}\", which no reverted table has"
                )
                .hint("Use today's column names.")
                .raise();
            }
        }
    }
}

/// By its name alone, or after its table's.
pub fn names_column(given: &str, subject: &Subject, column: &str) -> bool {
    let table = given.strip_suffix(column).and_then(|rest| rest.strip_suffix('.'));
    given == column
        || table.is_some_and(|table| table == subject.name || table == subject.table.name)
}
