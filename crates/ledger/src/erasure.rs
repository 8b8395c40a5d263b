//! Erasing fields from an entry, and the ADMIN entries that account for what the log lacks.

use crate::columns::{
    ALL, ERASED, ERASURE, Entry, METADATA, NEW_VALUES, OP, Owned, SCALARS, SEED, SOURCE, VALUES,
};
use crate::import::is_same_name;
use crate::json;
use crate::leaf::{COLUMN, Field, Leaf, METADATA_KEY, VALUE};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// The most entries that one ADMIN entry accounts for.
pub const BATCH: usize = 1000;

pub type Names = BTreeSet<String>;

/// What to erase from each entry.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wanted {
    /// These columns' values, and their copies in `metadata`.
    Columns(Names),
    /// All values and their copies, and these further keys of `metadata`.
    Values(Names),
    /// All values, `reason` and `metadata`.
    Contents,
    /// `actor` and `ip`.
    Actor,
}

impl Wanted {
    /// The names of the fields that it means and that are not erased yet.
    pub fn fields_in(&self, entry: &Entry) -> Vec<String> {
        let leaf = Leaf::of(entry, &mut Vec::new());
        let is_value = |field: &Field| {
            field.prefix == VALUE
                || field.prefix == COLUMN
                    && VALUES.iter().any(|&column| ALL[column].0.as_bytes() == field.key)
        };
        let is_copy = |field: &Field| {
            leaf.fields.iter().any(|value| value.prefix == VALUE && value.key == field.key)
        };
        let is_wanted = |field: &&Field| match self {
            // The values of DDL and ADMIN entries are the log's own bookkeeping.
            _ if is_value(field) && matches!(entry.0[OP], Some(b"DDL" | b"ADMIN")) => false,
            Self::Columns(names) => {
                let key = json::unescape(field.key);
                let is_respelled = || {
                    entry.0[SOURCE].is_some() && names.iter().any(|name| is_same_name(name, &key))
                };
                field.prefix != COLUMN && (names.contains(&key) || is_respelled())
            }
            Self::Values(copies) => {
                is_value(field)
                    || field.prefix == METADATA_KEY
                        && (is_copy(field) || copies.contains(&json::unescape(field.key)))
            }
            Self::Contents => {
                field.prefix != COLUMN
                    || is_value(field)
                    || matches!(field.key, b"reason" | b"metadata")
            }
            Self::Actor => field.prefix == COLUMN && matches!(field.key, b"actor" | b"ip"),
        };
        leaf.fields
            .iter()
            .filter(|field| field.salt.is_some())
            .filter(is_wanted)
            .map(Field::name)
            .collect()
    }
}

/// The entry's seed or erasure record is damaged, so its leaf could not be kept.
#[derive(Debug)]
pub struct Malformed;

/// The entry without these fields, and with the same leaf. `by` is the ADMIN entry that says so.
/// `None` if it has none of them left.
pub fn blank(entry: &Entry, names: &[String], by: i64) -> Result<Option<Owned>, Malformed> {
    let leaf = Leaf::of(entry, &mut Vec::new());
    let going: BTreeSet<_> = leaf
        .fields
        .iter()
        .filter(|field| field.salt.is_some() && names.contains(&field.name()))
        .map(|field| (field.prefix, field.key))
        .collect();
    if going.is_empty() {
        return Ok(None);
    }
    if !leaf.is_well_formed || going.contains(&(COLUMN, b"seed")) {
        return Err(Malformed);
    }
    let mut blanked = Owned::from(entry);
    for column in SCALARS.into_iter().chain(VALUES).chain([METADATA]) {
        let prefix = if column == METADATA { METADATA_KEY } else { VALUE };
        let members = || {
            json::members(
                entry.0[column].filter(|_| !SCALARS.contains(&column)).unwrap_or_default(),
            )
        };
        if going.contains(&(COLUMN, ALL[column].0.as_bytes())) {
            blanked.0[column] = None;
        } else if members().any(|(key, _)| going.contains(&(prefix, key))) {
            let kept = json::object(members().filter(|(key, _)| !going.contains(&(prefix, key))));
            blanked.0[column] = Some(kept).filter(|kept| kept != b"{}");
        }
    }
    let (mut salts, mut commitments) = (Vec::new(), Vec::new());
    for field in &leaf.fields {
        let name = [field.prefix.as_bytes(), field.key].concat();
        match field.salt.filter(|_| !going.contains(&(field.prefix, field.key))) {
            Some(salt) => salts.push((name, format!("\"{}\"", hex::encode(salt)))),
            None => commitments.push((name, format!("\"{}\"", hex::encode(field.commitment)))),
        }
    }
    let [salts, commitments] = [salts, commitments]
        .map(|all| json::object(all.iter().map(|(name, hex)| (&name[..], hex.as_bytes()))));
    let by: Vec<_> = erased_by(entry).into_iter().chain([by]).map(|seq| seq.to_string()).collect();
    let by = format!("[{}]", by.join(", "));
    let record = json::object([
        (&b"by"[..], by.as_bytes()),
        (b"salts", &salts),
        (b"commitments", &commitments),
    ]);
    (blanked.0[ERASURE], blanked.0[ERASED], blanked.0[SEED]) =
        (Some(json::with_utf8_key_order(&record)), Some(vec![1]), None);
    Ok(Some(blanked))
}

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

/// An erasure of entries that have been pruned, for the archiver to find in its files.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub target: Target,
    pub wanted: Wanted,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Seqs(BTreeSet<i64>),
    Actor(String),
    /// By `table_name`, as logged.
    Named {
        entity: String,
        record_id: String,
    },
    Row {
        table_id: String,
        /// What was imported before the table was enabled has only its name.
        names: Names,
        trail: Trail,
    },
}

/// Follows a row back through its keys, given its table's entries from the newest.
#[derive(Serialize, Deserialize)]
pub struct Trail {
    key: String,
    /// The keys that rows had before they took `key`, back to where they got those.
    former_keys: Names,
}

impl Trail {
    pub fn new(key: String) -> Self {
        Self { key, former_keys: Names::new() }
    }

    /// Whether the entry is on the trail.
    pub fn follow(
        &mut self,
        is_insert: bool,
        record_id: &str,
        old_record_id: Option<&str>,
    ) -> bool {
        if record_id != self.key && !self.former_keys.contains(record_id) {
            return old_record_id == Some(&self.key);
        }
        if is_insert || old_record_id.is_some() {
            self.former_keys.remove(record_id);
        }
        self.former_keys.extend(old_record_id.map(String::from));
        true
    }
}
