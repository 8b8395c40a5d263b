//! A key that a table has had, and what is known of one record under each.

use ledger::entry::{HASHED, REDACTED};
use ledger::erasure::{Holding, Trail};
use ledger::json::{self, Json, Text};
use ledger::table::life::{Identity, KeyKind, Life, Stretch};
use ledger::text::from_bytes;
use std::collections::{BTreeMap, BTreeSet};

/// The stretches of one table that have the same key, or none.
pub struct Keying<'a> {
    pub table: usize,
    pub life: &'a Life,
    pub key: Vec<Identity>,
    pub stretches: Vec<&'a Stretch>,
}

#[derive(Default)]
pub struct Record {
    /// With the keying of each.
    pub entries: BTreeMap<i64, usize>,
    /// By keying and id, each followed back to the log's start.
    pub trails: BTreeMap<(usize, String), Trail>,
    /// For archives, where a keying's ids could not be told.
    pub holdings: Vec<(usize, Holding)>,
    /// By the entry's `seq`, and whether it is the value after that.
    pub values: BTreeMap<Identity, BTreeMap<(i64, bool), String>>,
    /// Its hashed ids by their key, as `values`.
    pub hashes: BTreeMap<Vec<Identity>, BTreeMap<(i64, bool), String>>,
    pub is_in_table: bool,
    /// The keying under which it was asked for.
    pub asked_under: usize,
    /// The first and last changes: their `seq`, and whether a row was there before or after.
    pub first: Option<(i64, bool)>,
    pub last: Option<(i64, bool)>,
    pub settled: BTreeSet<usize>,
}

impl Keying<'_> {
    pub fn bounds(&self) -> (i64, i64) {
        (self.stretches[0].after, self.stretches[self.stretches.len() - 1].through)
    }

    pub fn has(&self, seq: i64) -> bool {
        self.life
            .stretch_of(seq)
            .is_some_and(|found| self.stretches.iter().any(|own| std::ptr::eq(*own, found)))
    }

    /// Whether the text can be one of its ids.
    pub fn accepts(&self, id: &str) -> bool {
        match self.key.iter().map(|column| column.kind).collect::<Vec<_>>()[..] {
            [] => false,
            _ if id.starts_with(HASHED) => true,
            [KeyKind::Integer] => id.parse::<i64>().is_ok(),
            [KeyKind::Uuid] => uuid::Uuid::try_parse(id).is_ok(),
            _ => true,
        }
    }

    /// As capture spells it.
    pub fn record_id(&self, values: &[String]) -> String {
        let part = |(value, column): (&String, &Identity)| match column.kind {
            KeyKind::Integer => value.clone(),
            KeyKind::Other if serde_json::from_str::<serde_json::Value>(value).is_ok() => {
                value.clone()
            }
            _ => serde_json::to_string(value).expect("a string"),
        };
        match values {
            [only] => only.clone(),
            _ => format!(
                "[{}]",
                values.iter().zip(&self.key).map(part).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}

fn nearest(seen: &BTreeMap<(i64, bool), String>, end: i64) -> Option<String> {
    Some(seen.range((end, false)..).next().or(seen.last_key_value())?.1.clone())
}

impl Record {
    pub fn note(&mut self, column: &Identity, time: (i64, bool), value: &[u8]) {
        if value != REDACTED.as_bytes() {
            self.values.entry(column.clone()).or_default().insert(time, from_bytes(value).into());
        }
    }

    pub fn note_id(&mut self, key: &[Identity], time: (i64, bool), id: &[u8]) {
        let parts = match key {
            _ if id.starts_with(HASHED.as_bytes()) => {
                self.hashes.entry(key.into()).or_default().insert(time, from_bytes(id).into());
                Vec::new()
            }
            [_] => vec![id.into()],
            _ => Text(id)
                .elements()
                .unwrap_or_default()
                .into_iter()
                .map(|part| json::plain(part.0))
                .collect(),
        };
        key.iter().zip(parts).for_each(|(column, value)| self.note(column, time, &value));
    }

    /// The values that were nearest to the end of a keying.
    pub fn values_at(&self, columns: &[Identity], end: i64) -> Option<Vec<String>> {
        columns
            .iter()
            .map(|column| nearest(self.values.get(column)?, end))
            .collect::<Option<Vec<_>>>()
            .filter(|values| !values.is_empty())
    }

    pub fn hash_at(&self, key: &[Identity], end: i64) -> Option<String> {
        nearest(self.hashes.get(key)?, end)
    }

    pub fn is_found(&self) -> bool {
        !self.entries.is_empty() || self.is_in_table
    }

    pub fn was_absent_from(&self, (after, through): (i64, i64)) -> bool {
        self.first.is_some_and(|(seq, was_there)| !was_there && seq > through)
            || !self.is_in_table
                && self.last.is_some_and(|(seq, is_there)| !is_there && seq < after)
    }
}
