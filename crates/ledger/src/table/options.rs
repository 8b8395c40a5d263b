//! A table's options. They name columns, because column numbers do not survive a restore.

use crate::op::Op;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

pub const ALL_OPS: [&str; 4] = ["insert", "update", "delete", "truncate"];

pub type Names = BTreeSet<String>;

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
    #[serde(skip_serializing_if = "is_default")]
    pub full_rows: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub key: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub require_actor: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub tenant_column: Option<String>,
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
            full_rows: false,
            key: Vec::new(),
            require_actor: false,
            tenant_column: None,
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
        self.exclude.extend(exclude);
        self.redact.extend(redact);
    }

    /// Hides whichever of `columns` the other options hide.
    pub fn hide_as(&mut self, other: &Self, columns: &Names) {
        self.hide(other.exclude.intersection(columns), other.redact.intersection(columns));
    }

    pub fn reveal(&mut self, column: &str) {
        for list in [&mut self.exclude, &mut self.redact, &mut self.ignore, &mut self.absent] {
            list.remove(column);
        }
    }

    pub fn settle(&mut self, columns: &[impl AsRef<str>]) {
        self.absent.retain(|name| !columns.iter().any(|column| column.as_ref() == *name));
    }

    /// A hidden column that vanished unnoticed, and so may be there under another name.
    pub fn lost_secret(&self, columns: &[impl AsRef<str>]) -> Option<&String> {
        let mut expected =
            self.exclude.union(&self.redact).filter(|name| !self.absent.contains(*name));
        expected.find(|name| !columns.iter().any(|column| column.as_ref() == **name))
    }

    pub fn rename_columns(&mut self, renamed: &BTreeMap<String, String>) {
        let rename = |name: &String| renamed.get(name).unwrap_or(name).clone();
        for list in
            [&mut self.exclude, &mut self.redact, &mut self.ignore, &mut self.context_columns]
        {
            *list = list.iter().map(rename).collect();
        }
        for name in self.key.iter_mut().chain(&mut self.tenant_column).chain(&mut self.soft_delete)
        {
            *name = rename(name);
        }
    }

    /// A secret's name stays hidden: migrations often drop a column and add it again.
    pub fn drop_column(&mut self, name: &String) {
        if self.hides(name) {
            self.absent.insert(name.clone());
        }
        if self.key.contains(name) {
            self.key.clear();
        }
        self.ignore.remove(name);
        self.context_columns.remove(name);
        self.tenant_column.take_if(|column| column == name);
        self.soft_delete.take_if(|column| column == name);
    }

    /// The `key` option, else the key that the table itself has.
    fn wanted_key(&self, own_key: Vec<String>) -> Vec<String> {
        if self.key.is_empty() { own_key } else { self.key.clone() }
    }

    /// Whether these log all that the others do.
    pub fn is_as_strict_as(&self, other: &Self) -> bool {
        let has_ops = self.ops.is_empty()
            || !other.ops.is_empty() && other.ops.iter().all(|op| self.ops.contains(op));
        has_ops
            && self.exclude.is_subset(&other.exclude)
            && self.ignore.is_subset(&other.ignore)
            && self.context_columns.is_superset(&other.context_columns)
            && self.full_rows >= other.full_rows
            && self.require_actor >= other.require_actor
            && self.truncate_rows >= other.truncate_rows
            && (other.tenant_column.is_none() || self.tenant_column == other.tenant_column)
            && (other.soft_delete.is_none() || self.soft_delete == other.soft_delete)
    }

    /// No key at all rather than one that would put a secret into `record_id`.
    pub fn key_in_effect(&self, own_key: Vec<String>) -> Vec<String> {
        Some(self.wanted_key(own_key))
            .filter(|key| !key.iter().any(|name| self.hides(name)))
            .unwrap_or_default()
    }

    /// The hidden columns that would have to be copied elsewhere, each with what it serves as.
    pub fn conflicts(&self, own_key: Vec<String>) -> Vec<(String, &'static str)> {
        let key = self.wanted_key(own_key).into_iter().map(|name| (name, "part of the key"));
        let tenant = self.tenant_column.iter().map(|name| (name.clone(), "the tenant_column"));
        let context =
            self.context_columns.iter().map(|name| (name.clone(), "one of the context_columns"));
        key.chain(tenant).chain(context).filter(|(name, _)| self.hides(name)).collect()
    }
}

pub fn looks_secret(column: &str) -> bool {
    const PARTS: [&str; 11] = [
        "password",
        "passwd",
        "passphrase",
        "secret",
        "apikey",
        "privatekey",
        "accesskey",
        "cardnumber",
        "creditcard",
        "credential",
        "recoverycode",
    ];
    const WORDS: [&str; 7] = ["token", "pw", "pwd", "ssn", "cvv", "otp", "totp"];
    let lower = column.to_lowercase();
    let joined = lower.replace(['_', ' ', '-'], "");
    PARTS.iter().any(|part| joined.contains(part))
        || joined.ends_with("token")
        || lower.split(['_', ' ', '-']).any(|word| WORDS.contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn secrets_are_told_by_name() {
        for name in ["password_hash", "apiKey", "api_key", "resetToken", "pw", "SSN"] {
            assert!(looks_secret(name), "{name}");
        }
        for name in ["title", "tokens_used", "footprint", "upward"] {
            assert!(!looks_secret(name), "{name}");
        }
    }

    #[test]
    fn defaults_take_no_room() {
        assert_eq!(serde_json::to_string(&Options::default()).unwrap(), "{}");
        assert!(serde_json::from_str::<Options>("{}").unwrap().truncate_rows);
    }
}
