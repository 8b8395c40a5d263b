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
    /// It was dropped. Entries have no tenant until there is a column of this name again.
    #[serde(skip_serializing_if = "is_default")]
    pub lost_tenant: Option<String>,
    /// The schema rule's tenant column, which foreign keys may lead to.
    #[serde(skip_serializing_if = "is_default")]
    pub tenant_by_keys: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub context_columns: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub soft_delete: Option<String>,
    /// Empty means all.
    #[serde(skip_serializing_if = "is_default")]
    pub ops: Vec<String>,
    #[serde(skip_serializing_if = "Clone::clone")]
    pub truncate_rows: bool,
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
            lost_tenant: None,
            context_columns: Names::new(),
            soft_delete: None,
            ops: Vec::new(),
            truncate_rows: true,
        }
    }
}

impl Options {
    pub fn hides(&self, column: &str) -> bool {
        self.exclude.contains(column) || self.redact.contains(column)
    }

    /// Hidden for what it holds, so that its copies must be too.
    pub fn is_secret(&self, column: &str) -> bool {
        self.redact.contains(column)
            || self.exclude.contains(column) && !self.left_out.contains(column)
    }

    /// Then the record id is a keyed hash.
    pub fn hides_any(&self, key: &[String]) -> bool {
        key.iter().any(|name| self.hides(name))
    }

    /// `redact` as `enable` takes it, with paths.
    pub fn spell_redacted(&self, column: &String) -> Vec<String> {
        let spell = |path: &Path| format!("{column}.{}", path.join("."));
        self.paths
            .get(column)
            .map_or(vec![column.clone()], |paths| paths.iter().map(spell).collect())
    }

    pub fn logs(&self, op: Op) -> bool {
        self.ops.is_empty() || self.ops.iter().any(|name| name.eq_ignore_ascii_case(op.name()))
    }

    /// The names count as absent until `settle` finds them.
    pub fn hide<'a>(
        &mut self,
        exclude: impl IntoIterator<Item = &'a String>,
        redact: impl IntoIterator<Item = &'a String>,
    ) {
        let (exclude, redact): (Names, Names) =
            (exclude.into_iter().cloned().collect(), redact.into_iter().cloned().collect());
        let new: Vec<_> =
            exclude.union(&redact).filter(|name| !self.hides(name)).cloned().collect();
        self.absent.extend(new);
        self.left_out.retain(|name| !exclude.contains(name));
        self.guessed.retain(|name| !redact.contains(name));
        self.paths.retain(|name, _| !redact.contains(name));
        self.revealed.retain(|name| !exclude.contains(name) && !redact.contains(name));
        self.exclude.extend(exclude);
        self.redact.extend(redact);
    }

    pub fn guess(&mut self, column: &String) {
        self.hide([], [column]);
        self.guessed.insert(column.clone());
    }

    /// A column that is hidden whole stays so.
    pub fn hide_path(&mut self, column: &String, path: Path) {
        if !self.redact.contains(column) {
            self.hide([], [column]);
            self.paths.insert(column.clone(), BTreeSet::new());
        }
        self.paths.get_mut(column).map(|paths| paths.insert(path));
    }

    /// Redacts `column` as the other options hide `original`, whole or in part.
    pub fn redact_as(&mut self, column: &String, other: &Self, original: &String) {
        match other.paths.get(original).filter(|_| !other.exclude.contains(original)) {
            Some(paths) => paths.iter().for_each(|path| self.hide_path(column, path.clone())),
            None if self.redact.contains(column) && !self.paths.contains_key(column) => {}
            None if other.guessed.contains(original) => self.guess(column),
            None => self.hide([], [column]),
        }
    }

    /// Excludes what `include` does not name, and what no other option needs.
    pub fn leave_out(&mut self, columns: &[impl AsRef<str>], own_key: Vec<String>) {
        let key = self.key_in_effect(own_key);
        for name in columns.iter().map(|column| column.as_ref().to_string()) {
            let needed = key.iter().chain(&self.tenant_column).chain(&self.soft_delete);
            let mut wanted = needed.chain(&self.context_columns).chain(&self.include);
            let is_wanted = self.include.is_empty() || wanted.any(|wanted| *wanted == name);
            if !is_wanted && self.exclude.insert(name.clone()) {
                self.left_out.insert(name);
            }
        }
    }

    /// So that `leave_out` chooses anew. No DDL does this, or an owner could uncover a column.
    pub fn take_back_left_out(&mut self) {
        self.exclude = &self.exclude - &std::mem::take(&mut self.left_out);
    }

    /// Hides whichever of `columns` the other options hide.
    pub fn hide_as(&mut self, other: &Self, columns: &Names) {
        self.hide(
            other.exclude.intersection(columns).filter(|name| !other.left_out.contains(*name)),
            [],
        );
        other.redact.intersection(columns).for_each(|name| self.redact_as(name, other, name));
    }

    fn forget(&mut self, column: &str) {
        let Self { exclude, redact, ignore, absent, guessed, left_out, .. } = self;
        for list in [exclude, redact, ignore, absent, guessed, left_out] {
            list.remove(column);
        }
        self.paths.remove(column);
    }

    pub fn reveal(&mut self, column: &str) {
        self.forget(column);
        self.revealed.insert(column.into());
        if !self.include.is_empty() {
            self.include.insert(column.into());
        }
    }

    pub fn settle(&mut self, columns: &[impl AsRef<str>]) {
        self.absent.retain(|name| !columns.iter().any(|column| column.as_ref() == *name));
        self.vacated.retain(|name| self.absent.contains(name));
        let is_back = |name: &mut String| {
            self.tenant_column.is_some() || columns.iter().any(|column| column.as_ref() == *name)
        };
        let found = self.lost_tenant.take_if(is_back);
        self.tenant_column = self.tenant_column.take().or(found);
    }

    /// A hidden column that vanished unnoticed, and so may be there under another name.
    pub fn lost_secret(&self, columns: &[impl AsRef<str>]) -> Option<&String> {
        let mut expected = self
            .exclude
            .union(&self.redact)
            .filter(|name| !self.absent.contains(*name) && self.is_secret(name));
        expected.find(|name| !columns.iter().any(|column| column.as_ref() == **name))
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
            ..
        } = self;

        for list in [exclude, redact, ignore, context_columns, guessed, revealed, include, left_out]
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
        for name in self.key.iter_mut().chain(&mut self.tenant_column).chain(&mut self.soft_delete)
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
        self.context_columns.remove(name);
        self.lost_tenant =
            self.tenant_column.take_if(|column| column == name).or(self.lost_tenant.take());
        self.soft_delete.take_if(|column| column == name);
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
            && self.require_actor >= other.require_actor
            && self.truncate_rows >= other.truncate_rows
            && (other.tenant_column.is_none() || self.tenant_column == other.tenant_column)
            && (other.soft_delete.is_none() || self.soft_delete == other.soft_delete)
    }

    /// The `key` option, else the key that the table itself has.
    pub fn key_in_effect(&self, own_key: Vec<String>) -> Vec<String> {
        if self.key.is_empty() { own_key } else { self.key.clone() }
    }

    /// The hidden columns that would have to be copied elsewhere, each with what it serves as.
    pub fn conflicts(&self) -> Vec<(String, &'static str)> {
        let tenant = self.tenant_column.iter().map(|name| (name.clone(), "the tenant_column"));
        let context =
            self.context_columns.iter().map(|name| (name.clone(), "one of the context_columns"));
        tenant.chain(context).filter(|(name, _)| self.hides(name)).collect()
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
