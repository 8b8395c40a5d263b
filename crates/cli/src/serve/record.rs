//! Finds the record that a request names, under whichever name and key it has had.

use super::failure::Failure;
use crate::db::records::Link;
use crate::db::without_notice_of_pruning;
use crate::db::{Database, FoundTable};
use crate::log::Log;
use anyhow::Result;
use axum::http::StatusCode;
use ledger::entry::Logged;
use serde_json::value::RawValue;
use uuid::Uuid;

pub struct Lineage {
    /// Its last key.
    pub record_id: String,
    /// Oldest first.
    pub entries: Vec<Link>,
    /// With the key's values, if it is an audited table's row.
    pub row: Option<(FoundTable, Vec<String>)>,
}

/// The values, if the id is a JSON array.
fn key_of_several(record_id: &str) -> Option<Vec<String>> {
    let elements: Vec<&RawValue> = serde_json::from_str(record_id).ok()?;
    let text = |json: &RawValue| serde_json::from_str(json.get()).unwrap_or(json.get().to_string());
    Some(elements.into_iter().map(text).collect::<Vec<String>>())
        .filter(|key| key.len() > 1 && !key.iter().any(|value| value.contains('\0')))
}

pub fn key_of(record_id: &str) -> Vec<String> {
    key_of_several(record_id).unwrap_or(vec![record_id.into()])
}

impl Lineage {
    /// A key that its row has given up, and that no other has taken, leads to that row.
    pub fn find(log: &Log, name: &str, record_id: &str) -> Result<Self, Failure> {
        let (mut found, mut seen) =
            (Self::under(log, name, record_id)?, vec![record_id.to_string()]);
        while let Some(last) = found.entries.last().filter(|last| last.changes_key)
            && let Some(id) =
                last.record_id.as_deref().map(|id| String::from_utf8_lossy(id).into_owned())
            && !seen.contains(&id)
        {
            let (seq, later) = (last.seq, Self::under(log, name, &id)?);
            seen.push(id);
            if !later.entries.iter().any(|link| link.seq == seq) {
                break;
            }
            found = later;
        }
        Ok(found)
    }

    pub fn table_id(&self) -> Option<Uuid> {
        self.entries.iter().rev().find_map(|link| link.table_id)
    }

    fn under(log: &Log, name: &str, record_id: &str) -> Result<Self, Failure> {
        let live = log.database.map(|database| {
            without_notice_of_pruning(|| Self::in_database(database, name, record_id))
        });
        let mut found = live.transpose()?.unwrap_or(Self {
            record_id: record_id.into(),
            entries: Vec::new(),
            row: None,
        });
        if found.row.is_some() && !log.has_pruned() {
            return Ok(found);
        }
        // The table may be gone, and so have no history to ask for.
        let tables = log.meanings(name, &[record_id.into()], &[])?.unwrap_or_default();
        let mut seqs = Vec::new();
        for table in tables.iter().filter(|table| table.table_id.is_some()) {
            if seqs.is_empty() {
                seqs =
                    if table.seqs.is_empty() { log.entries_of(table)? } else { table.seqs.clone() };
            }
        }
        if seqs.is_empty() && log.has_pruned() {
            let names =
                tables.into_iter().take(1).flat_map(|table| table.names).chain([name.into()]);
            for name in std::collections::BTreeSet::from_iter(names) {
                seqs.extend(log.archived_as(&name, record_id)?);
            }
            seqs.extend(found.entries.iter().map(|link| link.seq));
        }
        if !seqs.is_empty() && (found.row.is_none() || seqs.iter().any(|&seq| log.is_pruned(seq))) {
            found.entries.clear();
            log.fetch(&seqs, usize::MAX, |entry| {
                found.entries.push(Link {
                    seq: entry.seq(),
                    at: entry.at(),
                    tx: (!entry.is_imported()).then(|| entry.tx()),
                    changes_key: entry.old_record_id().is_some(),
                    record_id: entry.record_id().map(Vec::from),
                    table_id: entry.table_id(),
                    is_on_another_node: false,
                });
                Ok(())
            })?;
        }
        Ok(found)
    }

    fn in_database(database: &Database, name: &str, record_id: &str) -> Result<Self, Failure> {
        let table = database.find_audited(name)?;
        for key in key_of_several(record_id).into_iter().chain([vec![record_id.to_string()]]) {
            let entries =
                table.as_ref().map_or(Ok(Vec::new()), |table| database.history(table, &key))?;
            if entries.iter().any(|link| link.is_on_another_node) {
                return Err(Failure::new(
                    StatusCode::NOT_IMPLEMENTED,
                    "this record's entries are on other nodes: use audit.history() in SQL",
                ));
            } else if !entries.is_empty() {
                return Ok(Self {
                    record_id: record_id.into(),
                    entries,
                    row: table.zip(Some(key)),
                });
            }
        }
        let entries = match (database.history_for(name, record_id)?, &table) {
            (entries, Some(table)) if entries.is_empty() => {
                database.history_for(&table.name, record_id)?
            }
            (entries, _) => entries,
        };
        // A row that has not changed since auditing began still has a state, and may have children.
        let key = key_of(record_id);
        Ok(Self {
            record_id: record_id.into(),
            row: table.zip(Some(key)).filter(|_| entries.is_empty()),
            entries,
        })
    }
}
