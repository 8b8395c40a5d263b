//! One record: its history, who set each field, and its state.

use super::answer::Answer;
use crate::db::without_notice_of_pruning;
use crate::db::{Names, records};
use crate::filter;
use crate::render::values;
use crate::serve::failure::Failure;
use crate::serve::page::{self, Page};
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::Reader;
use crate::serve::reader::Visitor;
use crate::serve::record::{Lineage, State};
use crate::serve::schema::{AnyJson, Entry};
use anyhow::Result;
use axum::Json;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Record {
    /// A table, or an event's entity
    pub table: String,
    /// As the log has it: for a key of several columns, a JSON array
    pub record_id: String,
}

#[derive(Serialize, ToSchema)]
pub struct History {
    entries: Vec<Entry>,
    total: usize,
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
}

impl Blame {
    fn new(records::Blame { field, value, at, actor, seq }: records::Blame) -> Result<Self> {
        Ok(Self {
            field,
            value: value.map(AnyJson::new).transpose()?,
            at: at.map(values::timestamp_text),
            actor,
            seq,
        })
    }
}

/// With the database's notices as sentences: they say what an answer leaves out.
fn with_note<T>(
    reader: &Reader,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<(T, Option<String>), Failure> {
    let (answer, mut notices) = match reader.log.database {
        Some(database) => database.with_notices(work)?,
        None => (work(), Vec::new()),
    };
    notices.extend(reader.log.missing());
    Ok((answer?, note_of(&notices)))
}

pub fn note_of(notices: &[String]) -> Option<String> {
    let sentences: Vec<_> = notices.iter().map(|notice| format!("Note: {notice}.")).collect();
    Some(sentences.join(" ")).filter(|note| !note.is_empty())
}

/// A record's entries, newest first and through changes of its key, and who last set each field
#[utoipa::path(
    get, path = "/record", params(Record, Paging),
    responses((status = OK, description = "One page", body = History))
)]
pub async fn record(
    visitor: Visitor,
    Parameters(record, paging): Parameters<Record, Paging>,
) -> Answer<History> {
    let limit = paging.limit()?;
    visitor
        .read(move |reader| {
            let ((blame, lineage), note) = with_note(reader, || {
                let lineage = Lineage::find(&reader.log, &record.table, &record.record_id)?;
                let blame = lineage.row.as_ref().zip(reader.log.database).map(
                    |((table, key), database)| {
                        without_notice_of_pruning(|| database.blame(table, key))
                    },
                );
                Ok((
                    blame
                        .transpose()?
                        .into_iter()
                        .flatten()
                        .map(Blame::new)
                        .collect::<Result<Vec<_>>>()?,
                    lineage,
                ))
            })?;
            let seqs: Vec<_> = lineage.entries.iter().rev().map(|link| link.seq).collect();
            let is_partial =
                lineage.row.is_some() && seqs.iter().any(|&seq| reader.log.is_pruned(seq));
            let note = note.or(is_partial.then(|| {
                "Note: who set each field leaves out the entries that have been pruned.".into()
            }));
            let blamed = blame.iter().filter_map(|field| field.actor.clone()).collect();
            let (Page { entries, actors, .. }, next) =
                page::after_cursor(reader, &seqs, &paging, limit, blamed)?;
            Ok(Json(History { entries, total: seqs.len(), next, blame, note, actors }))
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct When {
    /// Just after this entry of the record's
    seq: Option<i64>,
    /// Or at this time
    at: Option<String>,
}

/// A record as it was just after one of its entries, or at a time
#[utoipa::path(
    get, path = "/state", params(Record, When),
    responses((status = OK, description = "Its state", body = State))
)]
pub async fn state(
    visitor: Visitor,
    Parameters(record, when): Parameters<Record, When>,
) -> Answer<State> {
    if when.seq.is_some() == when.at.is_some() {
        return Err(Failure::parameter(
            if when.at.is_some() { "at" } else { "seq" },
            "give either seq or at",
        ));
    }
    visitor
        .read(move |reader| {
            let (mut state, note) = with_note(reader, || {
                let lineage = Lineage::find(&reader.log, &record.table, &record.record_id)?;
                match filter::moment(&reader.log, "at", when.at.as_deref())? {
                    Some(moment) => Ok(lineage.state_at(reader, moment)?),
                    None => lineage.state_after(reader, when.seq.unwrap_or_default()),
                }
            })?;
            state.note = state.note.or(note);
            Ok(Json(state))
        })
        .await
}
