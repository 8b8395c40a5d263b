//! One record: its history, its children's, and who set each field.

use super::answer::Answer;
use crate::db::recovery::Call;
use crate::db::{Names, without_notice_of_pruning};
use crate::render::values;
use crate::serve::failure::Failure;
use crate::serve::page::{self, Around, Page};
use crate::serve::parameters::{Both, Paging, Parameters};
use crate::serve::reader::{Reader, Visitor};
use crate::serve::record::Lineage;
use crate::serve::schema::{AnyJson, Entry, Status};
use crate::serve::shapes;
use anyhow::Result;
use axum::Json;
use ledger::columns::Owned;
use ledger::entry::Logged;
use ledger::past::image::Cell;
use ledger::past::story::{self, Story};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Record {
    /// A table, by any name that it has had, or an event's entity
    pub table: String,
    /// As the log has it: for a key of several columns, a JSON array
    pub record_id: String,
}

impl Record {
    pub fn require(&self, reader: &Reader) -> Result<Lineage, Failure> {
        let lineage = Lineage::find(&reader.log, &self.table, &self.record_id)?;
        let is_known = !lineage.entries.is_empty()
            || lineage.row.is_some()
            || reader.table(&self.table)?.is_some();
        is_known.then_some(lineage).ok_or(Failure::parameter("table", "there is no such table"))
    }
}

#[derive(Serialize, ToSchema)]
pub struct History {
    /// The table's last name, and the record's last key.
    table: String,
    record_id: String,
    /// Whether the table has been dropped.
    is_dropped: bool,
    label: Option<String>,
    entries: Vec<Entry>,
    total: usize,
    /// How many entries its children have.
    children: usize,
    /// Of this page, if `around` chose it.
    cursor: Option<String>,
    next: Option<String>,
    blame: Vec<Blame>,
    /// What the history or the blame may leave out.
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// Who last set a field.
#[derive(Serialize, ToSchema)]
struct Blame {
    field: String,
    #[schema(value_type = AnyJson)]
    value: Option<AnyJson>,
    at: Option<String>,
    actor: Option<String>,
    seq: Option<i64>,
    status: Option<Status>,
    imported: bool,
}

/// With the database's notices as sentences: they say what an answer leaves out.
pub fn with_note<T>(
    reader: &Reader,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<(T, Option<String>), Failure> {
    let (answer, mut notices) = match reader.log.database {
        Some(database) => database.with_notices(|| without_notice_of_pruning(work))?,
        None => (work(), Vec::new()),
    };
    notices.extend(reader.log.missing());
    Ok((answer?, note_of(&notices)))
}

pub fn note_of(notices: &[String]) -> Option<String> {
    let sentences: Vec<_> = notices.iter().map(|notice| format!("Note: {notice}.")).collect();
    Some(sentences.join(" ")).filter(|note| !note.is_empty())
}

fn fetch(reader: &Reader, seqs: &[i64]) -> Result<Vec<Owned>> {
    let mut entries = Vec::new();
    reader.log.fetch(seqs, 8 << 20, |entry| {
        entries.push(entry.into());
        Ok(())
    })?;
    Ok(entries)
}

/// `audit.blame`, and for the fields that it has nothing on, the imported entry that last set each.
fn blame(reader: &Reader, lineage: &Lineage, story: &Story) -> Result<Vec<Blame>> {
    let Some(((table, key), database)) = lineage.row.as_ref().zip(reader.log.database) else {
        return Ok(Vec::new());
    };
    let found = database.blame(table, key)?;
    let set_by = Vec::from_iter(std::collections::BTreeSet::from_iter(
        found.iter().filter_map(|own| own.seq),
    ));
    let new_side = |entry: &ledger::columns::Entry| story.image(entry, &[entry.after()]);
    let logged: BTreeMap<_, _> = fetch(reader, &set_by)?
        .iter()
        .map(Owned::as_entry)
        .map(|entry| (entry.seq(), story.row(&new_side(&entry), entry.seq())))
        .collect();
    let mut all = Vec::new();
    for own in found {
        let status = own.seq.and_then(|seq| logged.get(&seq)?.statuses.get(&own.field).copied());
        let status = status.filter(|status| *status != story::Status::Unknown);
        all.push(Blame {
            status: status.or(own.value.is_none().then_some(story::Status::Erased)).map(Status),
            value: own.value.map(AnyJson::new).transpose()?,
            at: own.at.map(values::timestamp_text),
            field: own.field,
            actor: own.actor,
            seq: own.seq,
            imported: false,
        });
    }
    let imported: Vec<_> = lineage
        .entries
        .iter()
        .rev()
        .filter(|link| link.tx.is_none())
        .map(|link| link.seq)
        .take(500)
        .collect();
    let is_gone = fetch(reader, &Vec::from_iter(lineage.entries.last().map(|link| link.seq)))?
        .iter()
        .any(|last| last.as_entry().after().is_none());
    for entry in fetch(reader, &imported)?
        .iter()
        .map(Owned::as_entry)
        .take_while(|entry| !is_gone && entry.after().is_some())
    {
        let (new, old) = (new_side(&entry), story.image(&entry, &[entry.before()]));
        let row = story.row(&new, entry.seq());
        for ((field, _), (new, old)) in story.shape.columns.iter().zip(new.0.iter().zip(&old.0)) {
            if *new != Cell::Absent && new != old && !all.iter().any(|own| own.field == *field) {
                let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
                all.push(Blame {
                    field: field.clone(),
                    value: row
                        .values
                        .get(field)
                        .map(|json| AnyJson::new(text(json)))
                        .transpose()?,
                    at: Some(values::timestamp_text(entry.at())),
                    actor: entry.actor().map(text),
                    seq: Some(entry.seq()),
                    status: row.statuses.get(field).copied().map(Status),
                    imported: true,
                });
            }
        }
    }
    Ok(all)
}

/// Newest first.
fn with_children(reader: &Reader, lineage: &Lineage) -> Result<Vec<i64>> {
    let mut seqs: Vec<_> = lineage.entries.iter().map(|link| link.seq).collect();
    if let Some(((table, key), database)) = lineage.row.as_ref().zip(reader.log.database)
        && let Some(live) = database.seqs_of(&Call::about_record("activity", table, key))?
    {
        seqs.retain(|&seq| reader.log.is_pruned(seq));
        seqs.extend(live);
    }
    seqs.reverse();
    Ok(seqs)
}

/// A record's entries, newest first and through changes of its key, and who last set each field
#[utoipa::path(get, path = "/record", params(Record, Paging, Around), responses((status = OK, description = "One page", body = History)))]
pub async fn record(
    visitor: Visitor,
    Parameters(record, Both(paging, around)): Parameters<Record, Both<Paging, Around>>,
) -> Answer<History> {
    paging.limit()?;
    let describe = move |reader: &Reader| {
        let ((lineage, story, newest, blame), note) = with_note(reader, || {
            let lineage = Lineage::find(&reader.log, &record.table, &record.record_id)?;
            let newest = lineage.entries.iter().rev().take(20).chain(lineage.entries.first());
            let newest = fetch(reader, &Vec::from_iter(newest.map(|link| link.seq)))?;
            let story = reader
                .story_of(&lineage, || story::guess_shape(newest.iter().map(Owned::as_entry)))?;
            let blame = blame(reader, &lineage, &story)?;
            Ok((lineage, story, newest, blame))
        })?;
        let seqs: Vec<_> = lineage.entries.iter().rev().map(|link| link.seq).collect();
        let is_partial = lineage.row.is_some() && seqs.iter().any(|&seq| reader.log.is_pruned(seq));
        let note = note.or(is_partial.then(|| {
            "Note: who set each field leaves out the entries that have been pruned.".into()
        }));
        let blamed = blame.iter().filter_map(|field| field.actor.clone()).collect();
        let (Page { entries, actors, .. }, [cursor, next]) =
            page::after_cursor(reader, &seqs, &paging, &around, blamed)?;
        let present = blame.iter().filter_map(|own| {
            Some((
                own.field.clone(),
                serde_json::from_str::<Option<String>>(own.value.as_ref()?.text())
                    .ok()?
                    .unwrap_or_default(),
            ))
        });
        let mut fields: Vec<_> = present
            .chain(newest.iter().flat_map(|entry| shapes::label_fields(&entry.as_entry())))
            .collect();
        fields.retain(|(name, _)| !story.shape.options.hides(name));
        let has_name = !story.shape.table.is_empty() && !lineage.entries.is_empty();
        Ok(Json(History {
            table: if has_name { story.shape.table.clone() } else { record.table },
            is_dropped: story.is_dropped_before(i64::MAX),
            label: shapes::label(fields.iter().map(|(name, text)| (&**name, &**text))),
            children: with_children(reader, &lineage)?.len().saturating_sub(seqs.len()),
            record_id: lineage.record_id,
            total: seqs.len(),
            entries,
            cursor,
            next,
            blame,
            note,
            actors,
        }))
    };
    visitor.read(describe).await
}

#[derive(Serialize, ToSchema)]
pub struct Activity {
    entries: Vec<Entry>,
    /// The `seq` of those that are the record's own, and not a child's.
    own: Vec<i64>,
    cursor: Option<String>,
    next: Option<String>,
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// A record's entries with those of its children, newest first
#[utoipa::path(get, path = "/activity", params(Record, Paging, Around), responses((status = OK, description = "One page", body = Activity)))]
pub async fn activity(
    visitor: Visitor,
    Parameters(record, Both(paging, around)): Parameters<Record, Both<Paging, Around>>,
) -> Answer<Activity> {
    paging.limit()?;
    let list = move |reader: &Reader| {
        let ((seqs, own), note) = with_note(reader, || {
            let lineage = record.require(reader)?;
            Ok((
                with_children(reader, &lineage)?,
                HashSet::<i64>::from_iter(lineage.entries.iter().map(|link| link.seq)),
            ))
        })?;
        let note = note.or(reader
            .log
            .has_pruned()
            .then(|| "Note: children's entries that have been pruned are left out.".into()));
        let (Page { entries, actors, seqs, .. }, [cursor, next]) =
            page::after_cursor(reader, &seqs, &paging, &around, Vec::new())?;
        Ok(Json(Activity {
            entries,
            own: seqs.into_iter().filter(|seq| own.contains(seq)).collect(),
            cursor,
            next,
            note,
            actors,
        }))
    };
    visitor.read(list).await
}
