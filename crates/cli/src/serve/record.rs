//! Finds the record that a request names, and its state at some point.

use super::failure::Failure;
use super::reader::Reader;
use super::schema::AnyJson;
use crate::db::records::Link;
use crate::db::without_notice_of_pruning;
use crate::db::{Database, FoundTable};
use crate::log::Log;
use crate::render::values::UNIX_TO_SERVER_EPOCH;
use anyhow::Result;
use axum::http::StatusCode;
use jiff::Timestamp;
use ledger::entry::Logged;
use ledger::past::replay::{Doubt, Replay};
use serde::Serialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

pub struct Lineage<'a> {
    record_id: &'a str,
    /// Oldest first.
    pub entries: Vec<Link>,
    /// With the key's values, if it is an audited table's row.
    pub row: Option<(FoundTable, Vec<String>)>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct State {
    exists: bool,
    #[schema(value_type = Option<Object>)]
    values: Option<BTreeMap<String, AnyJson>>,
    /// Whether these are all the logged columns, with nothing unknown in between.
    complete: bool,
    /// `table` if audit.as_of answered, `log` if the record's entries were replayed.
    basis: &'static str,
    /// Why it is not complete, or else what to bear in mind.
    pub note: Option<String>,
}

/// The values, if the id is a JSON array.
pub fn key_of_several(record_id: &str) -> Option<Vec<String>> {
    let elements: Vec<&RawValue> = serde_json::from_str(record_id).ok()?;
    let text = |json: &RawValue| serde_json::from_str(json.get()).unwrap_or(json.get().to_string());
    Some(elements.into_iter().map(text).collect::<Vec<String>>())
        .filter(|key| key.len() > 1 && !key.iter().any(|value| value.contains('\0')))
}

impl<'a> Lineage<'a> {
    pub fn find(log: &Log, name: &str, record_id: &'a str) -> Result<Self, Failure> {
        let live = log.database.map(|database| {
            without_notice_of_pruning(|| Self::in_database(database, name, record_id))
        });
        let mut found =
            live.transpose()?.unwrap_or(Self { record_id, entries: Vec::new(), row: None });
        if !log.has_pruned() {
            return Ok(found);
        }
        let table = log
            .meanings(name, &[record_id.into()], &[])?
            .ok()
            .and_then(|all| all.into_iter().next());
        let mut seqs = table.as_ref().map(|table| table.seqs.clone()).unwrap_or_default();
        if seqs.is_empty() {
            let names = table
                .into_iter()
                .flat_map(|table| table.names)
                .chain([name.into()])
                .collect::<std::collections::BTreeSet<_>>();
            seqs = names
                .iter()
                .map(|name| log.archived_as(name, record_id))
                .collect::<Result<Vec<_>>>()?
                .concat();
            seqs.extend(found.entries.iter().map(|link| link.seq));
        }
        if seqs.iter().any(|&seq| log.is_pruned(seq)) {
            found.entries.clear();
            log.fetch(&seqs, usize::MAX, |entry| {
                found.entries.push(Link {
                    seq: entry.seq(),
                    at: entry.at(),
                    tx: (!entry.is_imported()).then(|| entry.tx()),
                    is_erased: entry.is_erased(),
                    changes_key: entry.old_record_id().is_some(),
                    record_id: entry.record_id().map(Vec::from),
                    is_on_another_node: false,
                });
                Ok(())
            })?;
        }
        Ok(found)
    }

    fn in_database(database: &Database, name: &str, record_id: &'a str) -> Result<Self, Failure> {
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
                return Ok(Self { record_id, entries, row: table.zip(Some(key)) });
            }
        }
        let entries = match (database.history_for(name, record_id)?, table) {
            (entries, Some(table)) if entries.is_empty() => {
                database.history_for(&table.name, record_id)?
            }
            (entries, _) => entries,
        };
        Ok(Self { record_id, entries, row: None })
    }

    pub fn state_after(&self, reader: &Reader, seq: i64) -> Result<State, Failure> {
        let place = self.entries.iter().position(|link| link.seq == seq);
        let place =
            place.ok_or(Failure::new(StatusCode::NOT_FOUND, "the record has no such entry"))?;
        Ok(replay(reader, &self.entries[..=place], i64::MIN)?)
    }

    pub fn state_at(&self, reader: &Reader, moment: Timestamp) -> Result<State> {
        // as_of leaves an erased record out, as if that had not existed.
        if let Some((table, key)) =
            self.row.as_ref().filter(|_| !self.entries.iter().any(|link| link.is_erased))
            && let Some(database) = reader.log.database
            && let Some(row) = database.as_of(table, key, moment)?
        {
            let values = row.map(|row| serde_json::from_str(&row)).transpose()?;
            return Ok(State {
                exists: values.is_some(),
                values,
                complete: true,
                basis: "table",
                note: None,
            });
        }
        // An entry counts from its transaction's commit.
        let (at, mut links) = (moment.as_microsecond() - UNIX_TO_SERVER_EPOCH, &self.entries[..]);
        while let [earlier @ .., last] = links
            && (last.at > at
                || last.tx.zip(reader.log.database).map_or(Ok(false), |(tx, database)| {
                    let late = database.as_login(|| database.commits(tx, tx))?;
                    late.get(&tx).map_or_else(
                        || database.goes_on_after(tx, moment),
                        |&commit| Ok(commit > at),
                    )
                })?)
        {
            links = earlier;
        }
        let mut state = replay(reader, links, at)?;
        let is_elsewhere =
            |last: &Link| last.record_id.as_deref() != Some(self.record_id.as_bytes());
        if self.entries.iter().any(|link| link.changes_key)
            && links.last().is_some_and(is_elsewhere)
        {
            (state.exists, state.values) = (false, None);
        }
        Ok(state)
    }
}

/// `until` is a later time that the state must hold for.
fn replay(reader: &Reader, links: &[Link], until: i64) -> Result<State> {
    let (mut replay, mut changes, mut up_to_then) = (Replay::default(), None, 0);
    let seqs: Vec<_> = links.iter().map(|link| link.seq).collect();
    reader.log.fetch(&seqs, usize::MAX, |entry| {
        if let (None, Some(id)) = (&changes, entry.table_id()) {
            let all = reader.log.changes_of(id)?;
            up_to_then = all.iter().take_while(|(_, at, _)| *at <= until).count();
            changes =
                Some(all.into_iter().map(|(seq, _, change)| (seq, change)).collect::<Vec<_>>());
        }
        replay.apply(entry, changes.as_deref().unwrap_or_default());
        Ok(())
    })?;
    replay.finish(&changes.unwrap_or_default()[..up_to_then]);
    let of_tenant = reader
        .tenant
        .map(|_| "Changes that were logged under another tenant, or none, are not in it.".into());
    let note = replay.doubt.map(explain).or(of_tenant);
    let field = |(name, json): (String, Vec<u8>)| {
        Ok((name, AnyJson::new(String::from_utf8_lossy(&json).into())?))
    };
    let values =
        replay.row.map(|row| row.into_iter().map(field).collect::<Result<_>>()).transpose()?;
    Ok(State { exists: values.is_some(), values, complete: note.is_none(), basis: "log", note })
}

fn explain(doubt: Doubt) -> String {
    match doubt {
        Doubt::NoEntries => "The log has no entry for this record up to then.",
        Doubt::NoWholeRow => {
            "The log has no entry with the whole row, so only changed fields are known."
        }
        Doubt::OnlyEvents => "These entries are events, not changes to a row.",
        Doubt::Erased => "Some of this record's entries have been erased.",
        Doubt::Imported => "It rests on imported entries, which may leave changes out.",
        Doubt::SomeOps => "The table's ops option leaves some kinds of write out.",
        Doubt::Gap(cause) => return format!("Changes may be missing, because {cause}."),
    }
    .into()
}
