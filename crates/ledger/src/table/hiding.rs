//! Which of a table's columns are hidden.

use super::options::{Names, Options, Path};
use std::collections::BTreeSet;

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
            let needed =
                key.iter().chain(&self.tenant_column).chain(&self.soft_delete).chain(&self.parent);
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

    pub fn reveal(&mut self, column: &str) {
        self.forget(column);
        self.revealed.insert(column.into());
        if !self.include.is_empty() {
            self.include.insert(column.into());
        }
    }

    /// A hidden column that vanished unnoticed, and so may be there under another name.
    pub fn lost_secret(&self, columns: &[impl AsRef<str>]) -> Option<&String> {
        let mut expected = self
            .exclude
            .union(&self.redact)
            .filter(|name| !self.absent.contains(*name) && self.is_secret(name));
        expected.find(|name| !columns.iter().any(|column| column.as_ref() == **name))
    }

    /// The hidden columns that would have to be copied elsewhere, each with what it serves as.
    pub fn conflicts(&self) -> Vec<(String, &'static str)> {
        let tenant = self.tenant_column.iter().map(|name| (name.clone(), "the tenant_column"));
        let context =
            self.context_columns.iter().map(|name| (name.clone(), "one of the context_columns"));
        tenant.chain(context).filter(|(name, _)| self.hides(name)).collect()
    }

    pub(super) fn forget(&mut self, column: &str) {
        let Self { exclude, redact, ignore, absent, guessed, left_out, .. } = self;
        for list in [exclude, redact, ignore, absent, guessed, left_out] {
            list.remove(column);
        }
        self.paths.remove(column);
    }
}
