//! A record's whole row: at one point, or after each of its entries.

use super::answer::Answer;
use super::records::{Record, with_note};
use crate::db::Names;
use crate::filter;
use crate::serve::failure::Failure;
use crate::serve::parameters::{Both, Paging, Parameters};
use crate::serve::past::{Past, State, Step};
use crate::serve::reader::{Reader, Visitor};
use crate::serve::record::Lineage;
use crate::serve::schema::{AnyJson, Status};
use axum::Json;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct When {
    /// Just after this entry of the record's
    seq: Option<i64>,
    /// Or just before this one
    before: Option<i64>,
    /// Or at this time
    at: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct StateInHistory {
    #[serde(flatten)]
    state: State,
    /// The entry that was asked for, or the newest that the state includes.
    entry: Option<Step>,
    /// The `seq` of the record's entry before that one, and of the one after it.
    earlier: Option<i64>,
    later: Option<i64>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// A record as it was just after or before one of its entries, or at a time
#[utoipa::path(get, path = "/state", params(Record, When), responses((status = OK, description = "Its state", body = StateInHistory)))]
pub async fn state(
    visitor: Visitor,
    Parameters(record, when): Parameters<Record, When>,
) -> Answer<StateInHistory> {
    if [when.seq.is_some(), when.before.is_some(), when.at.is_some()]
        .iter()
        .filter(|is_given| **is_given)
        .count()
        != 1
    {
        return Err(Failure::parameter(
            if when.at.is_some() { "at" } else { "seq" },
            "give one of seq, before and at",
        ));
    }
    let find = move |reader: &Reader| {
        let lineage = Lineage::find(&reader.log, &record.table, &record.record_id)?;
        let past = Past::load(reader, &lineage)?;
        let (state, count) =
            match (filter::moment(&reader.log, "at", when.at.as_deref())?, when.before) {
                (Some(moment), _) => past.at(moment)?,
                (None, before) => {
                    let seq = before.or(when.seq).unwrap_or_default();
                    let count = past.count_through(seq)?;
                    let is_before =
                        before.is_some() && count > 0 && past.steps[count - 1].seq == seq;
                    (if is_before { past.before(count - 1)? } else { past.after(count)? }, count)
                }
            };
        let step = |back: usize| past.steps.get(count.checked_sub(back)?);
        let [later, earlier] = [0, 2].map(|back| step(back).map(|own| own.seq));
        let actors = reader.names_of(step(1).and_then(|own| own.actor.clone()))?;
        Ok(StateInHistory { state, entry: step(1).cloned(), earlier, later, actors })
    };
    let answer = move |reader: &Reader| {
        let (mut found, note) = with_note(reader, || find(reader))?;
        found.state.note = found.state.note.or(note);
        Ok(Json(found))
    };
    visitor.read(answer).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Direction {
    newest_first: Option<bool>,
}

#[derive(Serialize, ToSchema)]
pub struct Versions {
    rows: Vec<Version>,
    next: Option<String>,
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

#[derive(Serialize, ToSchema)]
struct Version {
    #[serde(flatten)]
    step: Step,
    #[schema(value_type = Option<Object>)]
    version: Option<BTreeMap<String, AnyJson>>,
    fields: BTreeMap<String, Status>,
    complete: bool,
}

/// A record's whole row after each of its entries, oldest first
#[utoipa::path(get, path = "/versions", params(Record, Paging, Direction), responses((status = OK, description = "One page", body = Versions)))]
pub async fn versions(
    visitor: Visitor,
    Parameters(record, Both(paging, direction)): Parameters<Record, Both<Paging, Direction>>,
) -> Answer<Versions> {
    let (limit, skipped) = (
        paging.limit()?,
        paging.cursor(|cursor| cursor.parse::<u32>().ok())?.unwrap_or(0) as usize,
    );
    let list = move |reader: &Reader| {
        let ((rows, doubt, total), note) = with_note(reader, || {
            let lineage = record.require(reader)?;
            let (past, mut rows, mut doubt) = (Past::load(reader, &lineage)?, Vec::new(), None);
            for place in (skipped..past.steps.len()).take(limit) {
                let place = if direction.newest_first == Some(true) {
                    past.steps.len() - 1 - place
                } else {
                    place
                };
                let State { values, fields, complete, note, .. } = past.after(place + 1)?;
                rows.push(Version {
                    step: past.steps[place].clone(),
                    version: values,
                    fields,
                    complete,
                });
                doubt = doubt.or(note);
            }
            Ok((rows, doubt, past.steps.len()))
        })?;
        let actors = reader.names_of(rows.iter().filter_map(|row| row.step.actor.clone()))?;
        let next = (skipped + limit < total).then(|| (skipped + limit).to_string());
        Ok(Json(Versions { rows, next, note: doubt.or(note), actors }))
    };
    visitor.read(list).await
}
