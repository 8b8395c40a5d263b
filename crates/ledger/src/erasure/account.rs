//! The ADMIN entries that account for what the log lacks.

use crate::columns::{ERASURE, Entry, NEW_VALUES};
use crate::json;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// The most entries that one ADMIN entry accounts for.
pub const BATCH: usize = 1000;

/// The `new_values` of an `erase` entry.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Erased {
    pub erased: Vec<Group>,
}

/// Each of these fields was erased in each of these entries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Group {
    pub fields: Vec<String>,
    /// Ascending.
    pub seqs: Vec<i64>,
}

fn values<T: DeserializeOwned>(entry: &Entry, action: &str) -> Option<T> {
    let text = String::from_utf8_lossy(entry.0[NEW_VALUES].filter(|_| entry.is_admin_act(action))?);
    serde_json::from_str(&text).ok()
}

impl Erased {
    /// From the fields to erase in each entry.
    pub fn new(fields_by_seq: impl IntoIterator<Item = (i64, Vec<String>)>) -> Self {
        let mut groups: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (seq, fields) in fields_by_seq.into_iter().filter(|(_, fields)| !fields.is_empty()) {
            groups.entry(fields).or_default().insert(seq);
        }
        Self {
            erased: groups
                .into_iter()
                .map(|(fields, seqs)| Group { fields, seqs: seqs.into_iter().collect() })
                .collect(),
        }
    }

    pub fn of(entry: &Entry) -> Option<Self> {
        values(entry, "erase")
    }

    pub fn seqs(&self) -> impl Iterator<Item = i64> {
        self.erased.iter().flat_map(|group| group.seqs.iter().copied())
    }

    pub fn fields_of(&self, seq: i64) -> &[String] {
        self.erased
            .iter()
            .find(|group| group.seqs.binary_search(&seq).is_ok())
            .map_or(&[], |group| &group.fields)
    }
}

/// The `erase` entries that an erased entry points to.
pub fn erased_by(entry: &Entry) -> Vec<i64> {
    let by = entry.0[ERASURE].and_then(|erasure| json::member(erasure, "by"));
    by.and_then(|by| serde_json::from_slice(by).ok()).unwrap_or_default()
}

/// The highest `seq` that a `prune` entry says it dropped.
pub fn pruned_through(entry: &Entry) -> Option<i64> {
    #[derive(Deserialize)]
    struct Pruned {
        through_seq: i64,
    }
    values(entry, "prune")
        .map(|pruned: Pruned| pruned.through_seq)
        .filter(|&through| through < entry.seq())
}
