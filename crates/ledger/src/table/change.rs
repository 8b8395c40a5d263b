//! The `structure` of an entry about a table itself. It is what lets old entries be read in today's
//! shape, and what tells a reader where the log cannot know.

use super::options::{Options, is_default};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    pub table: String,
    /// Names and types, in the table's order.
    pub columns: Vec<(String, String)>,
    pub key: Vec<String>,
    pub options: Options,
    #[serde(default, skip_serializing_if = "is_default")]
    pub references: BTreeSet<Reference>,
}

/// A foreign key. Once it is dropped, only this tells whose children the rows were.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Reference {
    pub columns: Vec<String>,
    pub parent: String,
    pub parent_columns: Vec<String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Change {
    /// `None` while the table was not audited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Shape>,
    #[serde(skip_serializing_if = "is_default")]
    pub renamed: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub dropped: BTreeSet<String>,
    /// New columns, each with the JSON text of the value that all rows got; `None` is SQL's NULL.
    #[serde(skip_serializing_if = "is_default")]
    pub added: BTreeMap<String, Option<String>>,
    /// Columns that had the values of one that is dropped or renamed here, each with that one's name.
    #[serde(skip_serializing_if = "is_default")]
    pub copies: BTreeMap<String, String>,
    /// Columns whose earlier values cannot be read as today's.
    #[serde(skip_serializing_if = "is_default")]
    pub retyped: BTreeSet<String>,
    /// Columns that have another type. An earlier value counts if the new type reads it as the same.
    #[serde(skip_serializing_if = "is_default")]
    pub recast: BTreeSet<String>,
    /// Columns that an expression filled, so that an earlier value may mean something else.
    #[serde(skip_serializing_if = "is_default")]
    pub computed: BTreeSet<String>,
    /// Columns of an enum, each with a label's old name and its new one.
    #[serde(skip_serializing_if = "is_default")]
    pub relabeled: BTreeMap<String, (String, String)>,
    /// Rows or values were dropped without entries.
    #[serde(skip_serializing_if = "is_default")]
    pub is_lossy: bool,
    /// No row was written between the table's previous change and this one.
    #[serde(skip_serializing_if = "is_default")]
    pub follows_at_once: bool,
    /// Another table has taken this one's place.
    #[serde(skip_serializing_if = "is_default")]
    pub is_succession: bool,
    /// The key was computed anew, so an earlier record id may be another row's now.
    #[serde(skip_serializing_if = "is_default")]
    pub rekeyed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    /// From here on the log has an entry for every row.
    #[serde(skip_serializing_if = "is_default")]
    pub complete: bool,
}

/// The table may have changed here, or up to here, without entries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Gap {
    pub kind: GapKind,
    /// Completes "the log cannot know, because".
    pub cause: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub scope: Scope,
}

/// Which rows a gap covers.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    #[default]
    Table,
    /// Those of partitions that left.
    Left,
    /// Those of a partition that joined, with a digest of its bounds.
    Joined(String),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GapKind {
    /// Capture was off.
    Capture,
    /// Rows came or went, by an act that is itself logged.
    Rows,
    /// The `retyped` columns were rewritten.
    Values,
}

impl Shape {
    pub fn type_of(&self, column: &str) -> Option<&String> {
        self.columns.iter().find(|(name, _)| name == column).map(|(_, data_type)| data_type)
    }
}

impl Gap {
    pub fn capture(cause: &str) -> Self {
        Self { kind: GapKind::Capture, cause: cause.into(), scope: Scope::Table }
    }

    pub fn rows(cause: &str) -> Self {
        Self { kind: GapKind::Rows, cause: cause.into(), scope: Scope::Table }
    }
}

impl Change {
    /// Whether a reader of the log would learn nothing from it.
    pub fn is_void(&self) -> bool {
        self.before == self.after
            && self.gap.is_none()
            && !self.is_lossy
            && !self.complete
            && !self.is_succession
            && !self.rekeyed
            && [&self.dropped, &self.retyped, &self.recast, &self.computed]
                .iter()
                .all(|names| names.is_empty())
            && self.renamed.is_empty()
            && self.relabeled.is_empty()
    }

    /// Then many rows may have taken ids that others had.
    pub fn computes_key(&self) -> bool {
        self.before.iter().flat_map(|shape| &shape.key).any(|name| self.computed.contains(name))
    }

    pub fn new_columns(&self) -> BTreeSet<String> {
        let former = self.before.iter().flat_map(|shape| &shape.columns);
        let kept: BTreeSet<_> = former.filter_map(|(name, _)| self.name_after(name)).collect();
        let all = self.after.iter().flat_map(|shape| &shape.columns).map(|(name, _)| name);
        all.filter(|name| !kept.contains(name)).cloned().collect()
    }

    /// What a column is called afterwards; `None` if it is dropped.
    pub fn name_after<'a>(&'a self, name: &'a String) -> Option<&'a String> {
        (!self.dropped.contains(name)).then(|| self.renamed.get(name).unwrap_or(name))
    }
}
