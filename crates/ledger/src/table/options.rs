//! A table's options. They name columns, because column numbers do not survive a restore.

use crate::op::Op;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

pub const ALL_OPS: [&str; 4] = ["insert", "update", "delete", "truncate"];

pub type Names = BTreeSet<String>;
/// The keys that lead into a JSON value.
pub type Path = Vec<String>;

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    #[serde(skip_serializing_if = "is_default")]
    pub exclude: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub redact: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub ignore: Names,
    /// Hidden names that the table is known to lack: dropped columns, and children's own.
    #[serde(skip_serializing_if = "is_default")]
    pub absent: Names,
    /// Of `absent`: those whose columns live on under other names.
    #[serde(skip_serializing_if = "is_default")]
    pub vacated: Names,
    /// Of `redact`: those that nobody named.
    #[serde(skip_serializing_if = "is_default")]
    pub guessed: Names,
    /// Of `redact`: JSON columns of which only these members are hidden.
    #[serde(skip_serializing_if = "is_default")]
    pub paths: BTreeMap<String, BTreeSet<Path>>,
    /// These are never guessed again.
    #[serde(skip_serializing_if = "is_default")]
    pub revealed: Names,
    /// Empty means all.
    #[serde(skip_serializing_if = "is_default")]
    pub include: Names,
    /// Of `exclude`: those that are merely not included.
    #[serde(skip_serializing_if = "is_default")]
    pub left_out: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub full_rows: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub key: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub require_actor: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub tenant_column: Option<String>,
    /// By the name of a column that was dropped or renamed away.
    #[serde(skip_serializing_if = "is_default")]
    pub vacancies: BTreeMap<String, Vacancy>,
    /// The schema rule's tenant column, which foreign keys may lead to.
    #[serde(skip_serializing_if = "is_default")]
    pub tenant_by_keys: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub context_columns: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub soft_delete: Option<String>,
    /// A foreign-key column. The row's entries are part of the activity of the row that it refers to.
    #[serde(skip_serializing_if = "is_default")]
    pub parent: Option<String>,
    /// jsonb columns of which an UPDATE logs only the changed parts.
    #[serde(skip_serializing_if = "is_default")]
    pub patch: Names,
    /// An interval, after which the table's entries are erased.
    #[serde(skip_serializing_if = "is_default")]
    pub retention: Option<String>,
    /// Empty means all.
    #[serde(skip_serializing_if = "is_default")]
    pub ops: Vec<String>,
    #[serde(skip_serializing_if = "Clone::clone")]
    pub truncate_rows: bool,
}

/// What a column served as. The next one of its name takes that over.
#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Vacancy {
    pub is_tenant: bool,
    pub is_soft_delete: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub is_parent: bool,
    pub is_context: bool,
    pub is_ignored: bool,
    pub is_included: bool,
    /// The `key` option, if it was a part of that.
    pub key: Vec<String>,
    /// Its name today, unless it was dropped.
    pub holder: Option<String>,
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Default for Options {
    fn default() -> Self {
        Self {
            exclude: Names::new(),
            redact: Names::new(),
            ignore: Names::new(),
            absent: Names::new(),
            vacated: Names::new(),
            guessed: Names::new(),
            paths: BTreeMap::new(),
            revealed: Names::new(),
            include: Names::new(),
            left_out: Names::new(),
            tenant_by_keys: None,
            full_rows: false,
            key: Vec::new(),
            require_actor: false,
            tenant_column: None,
            vacancies: BTreeMap::new(),
            context_columns: Names::new(),
            soft_delete: None,
            parent: None,
            patch: Names::new(),
            retention: None,
            ops: Vec::new(),
            truncate_rows: true,
        }
    }
}

impl Options {
    pub fn logs(&self, op: Op) -> bool {
        self.ops.is_empty() || self.ops.iter().any(|name| name.eq_ignore_ascii_case(op.name()))
    }

    pub fn settle(&mut self, columns: &[impl AsRef<str>]) {
        self.absent.retain(|name| !columns.iter().any(|column| column.as_ref() == *name));
        self.vacated.retain(|name| self.absent.contains(name));
    }

    /// A secret's former name stays hidden for a column that is added. Columns that swap names keep
    /// their own options.
    pub fn rename_columns(&mut self, renamed: &BTreeMap<String, String>) {
        for name in renamed.values() {
            if self.vacated.remove(name) {
                self.forget(name);
            }
        }
        let (rename, former) =
            (|name: &String| renamed.get(name).unwrap_or(name).clone(), self.clone());
        let Self {
            exclude,
            redact,
            ignore,
            context_columns,
            guessed,
            revealed,
            include,
            left_out,
            patch,
            ..
        } = self;

        for list in
            [exclude, redact, ignore, context_columns, guessed, revealed, include, left_out, patch]
        {
            *list = list.iter().map(rename).collect();
        }
        self.paths =
            former.paths.iter().map(|(name, paths)| (rename(name), paths.clone())).collect();
        for (old, new) in renamed {
            // Of two secrets under one name, neither's paths say all.
            if former.redact.contains(old)
                && former.redact.contains(new)
                && former.paths.get(old) != former.paths.get(new)
            {
                self.paths.remove(new);
            }
            self.hide_as(&former, &Names::from([old.clone()]));
            self.vacated.extend(former.is_secret(old).then(|| old.clone()));
        }
        for name in self
            .key
            .iter_mut()
            .chain(&mut self.tenant_column)
            .chain(&mut self.soft_delete)
            .chain(&mut self.parent)
        {
            *name = rename(name);
        }
    }

    /// A secret's name stays hidden: migrations often drop a column and add it again.
    pub fn drop_column(&mut self, name: &String) {
        self.left_out.take(name).map(|name| self.exclude.remove(&name));
        self.revealed.remove(name);
        if self.hides(name) {
            self.absent.insert(name.clone());
            self.vacated.clear();
        }
        if self.key.contains(name) {
            self.key.clear();
        }
        self.ignore.remove(name);
        self.patch.remove(name);
        self.context_columns.remove(name);
        self.tenant_column.take_if(|column| column == name);
        self.soft_delete.take_if(|column| column == name);
        self.parent.take_if(|column| column == name);
    }

    /// Whether these log all that the others do.
    pub fn is_as_strict_as(&self, other: &Self) -> bool {
        let has_ops = self.ops.is_empty()
            || !other.ops.is_empty() && other.ops.iter().all(|op| self.ops.contains(op));
        has_ops
            && self.exclude.is_subset(&other.exclude)
            && (self.include.is_empty() || self.include == other.include)
            && self.ignore.is_subset(&other.ignore)
            && self.context_columns.is_superset(&other.context_columns)
            && self.full_rows >= other.full_rows
            && (self.retention.is_none() || self.retention == other.retention)
            && self.require_actor >= other.require_actor
            && self.truncate_rows >= other.truncate_rows
            && (other.tenant_column.is_none() || self.tenant_column == other.tenant_column)
            && (other.soft_delete.is_none() || self.soft_delete == other.soft_delete)
    }

    /// The `key` option, else the key that the table itself has.
    pub fn key_in_effect(&self, own_key: Vec<String>) -> Vec<String> {
        if self.key.is_empty() { own_key } else { self.key.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_take_no_room() {
        assert_eq!(serde_json::to_string(&Options::default()).unwrap(), "{}");
        assert!(serde_json::from_str::<Options>("{}").unwrap().truncate_rows);
    }
}
