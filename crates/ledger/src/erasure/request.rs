//! Which entries are meant. A request is stored for the archiver, and sent to the other nodes of a
//! cluster.

use super::pattern::Pattern;
use super::text::from_bytes;
use super::wanted::Wanted;
use crate::columns::*;
use crate::entry::Logged;
use crate::json::{self, Json};
use crate::table::options::Names;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use uuid::Uuid;

#[derive(Clone, Serialize, Deserialize)]
pub struct Request {
    pub target: Target,
    pub wanted: Wanted,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Seqs(BTreeSet<i64>),
    /// By `seq` and `id`, which tell one node's entries from another's.
    Entries(BTreeSet<(i64, Uuid)>),
    Actor(String),
    Tenant(String),
    Text(Pattern),
    /// By `table_name`, as logged.
    Named {
        entity: String,
        record_id: String,
    },
    /// Events, and what was imported before the table was enabled, have only one of its names.
    Table {
        table_id: Uuid,
        names: Names,
    },
    Row {
        table_id: Uuid,
        names: Names,
        trail: Trail,
    },
    /// The records of the entries that have certain values.
    Holding(Holding),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Holding {
    pub table_id: Uuid,
    pub names: Names,
    /// Each column by all its names.
    pub columns: Vec<Names>,
    /// Their values as text, each with the last transaction in which they meant the same record.
    pub values: Vec<(Vec<String>, i64)>,
    /// The table's name and `columns` for `audit.erase`, if the records' children are to go too.
    pub descend: Option<(String, Option<Names>)>,
}

fn is_of_table(entry: &Entry, table_id: &Uuid, names: &Names) -> bool {
    let has_name =
        || names.iter().any(|name| entry.table_name().is_some_and(|own| from_bytes(own) == *name));
    entry.table_id().map_or_else(has_name, |own| own == *table_id)
}

impl Holding {
    /// The test for an entry.
    pub fn matcher(&self) -> impl Fn(&Entry) -> bool + use<> {
        let (values, Self { table_id, names, columns, .. }) =
            (BTreeMap::from_iter(self.values.clone()), self.clone());
        move |entry| {
            let holds = |side: usize| {
                let value = |names: &Names| {
                    let mut objects =
                        [side, UNCHANGED].into_iter().filter_map(|column| entry.json(column));
                    let value = objects.find_map(|object| {
                        names.iter().find_map(|name| object.get(name.as_bytes()))
                    })?;
                    (value != Json::NULL).then(|| from_bytes(&json::plain(value.0)).into_owned())
                };
                let own: Option<Vec<_>> = columns.iter().map(value).collect();
                own.and_then(|own| values.get(&own))
                    .is_some_and(|&until| entry.is_imported() || entry.tx() <= until)
            };
            is_of_table(entry, &table_id, &names) && (holds(OLD_VALUES) || holds(NEW_VALUES))
        }
    }
}

impl Target {
    /// Whether the entry may be meant. For a row, only its trail can tell more.
    pub fn covers(&self, entry: &Entry) -> bool {
        let has = |column: usize, text: &String| {
            entry.0[column].is_some_and(|own| from_bytes(own) == *text)
        };
        match self {
            Self::Seqs(seqs) => seqs.contains(&entry.seq()),
            Self::Entries(all) => entry.uuid(ID).is_some_and(|id| all.contains(&(entry.seq(), id))),
            Self::Actor(actor) => has(ACTOR, actor),
            Self::Tenant(tenant) => {
                let shared = entry
                    .json(EXTRA)
                    .and_then(|extra| extra.get(b"tenants")?.elements())
                    .unwrap_or_default();
                let bindings = [OLD_VALUES, NEW_VALUES]
                    .into_iter()
                    .filter(|_| entry.is_admin_act("bind_tenant"));
                let bound = bindings.filter_map(|column| entry.json(column)?.get(b"tenant"));
                has(TENANT, tenant)
                    || bound.chain(shared).any(|name| *json::plain(name.0) == *tenant.as_bytes())
            }
            Self::Text(pattern) => {
                entry.0.iter().zip(ALL).any(|(cell, (_, kind))| match (cell, kind) {
                    (Some(text), Kind::Text) => pattern.is_in(text),
                    (Some(text), Kind::Json) => pattern.is_in_json(text),
                    (Some(address), Kind::Inet) => {
                        pattern.may_be_in_address() && pattern.is_in_address(address)
                    }
                    _ => false,
                })
            }
            Self::Named { entity, record_id } => {
                has(TABLE_NAME, entity)
                    && (has(RECORD_ID, record_id) || has(OLD_RECORD_ID, record_id))
            }
            Self::Table { table_id, names }
            | Self::Row { table_id, names, .. }
            | Self::Holding(Holding { table_id, names, .. }) => is_of_table(entry, table_id, names),
        }
    }
}

/// Follows a row back through its keys, given its table's entries from the newest.
#[derive(Clone, Serialize, Deserialize)]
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
