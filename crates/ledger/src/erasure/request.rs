//! Which entries are meant. A request is stored for the archiver, and sent to the other nodes of a
//! cluster.

use super::holding::{Holding, Sequel, is_of_table};
use super::pattern::Pattern;
use super::trail::Trail;
use super::wanted::Wanted;
use crate::columns::*;
use crate::entry::Logged;
use crate::json::{self, Json};
use crate::table::options::Names;
use crate::text::from_bytes;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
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
    /// A table's entries from one time until before another, but for those about the table itself.
    Expired {
        table_id: Uuid,
        names: Names,
        since: i64,
        until: i64,
    },
    /// The records of the entries that have certain values.
    Holding(Holding),
}

/// What a node is asked to do by its coordinator, or by the archiver.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// With what must not be logged again, and whether only a whole name counts as that.
    Request(Box<Request>, Vec<(Pattern, bool)>),
    Record(Sequel, String),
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
            Self::Expired { table_id, names, since, until } => {
                (*since..*until).contains(&entry.at())
                    && !matches!(entry.0[OP], Some(b"DDL" | b"ADMIN"))
                    && is_of_table(entry, table_id, names)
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
