//! Finding what went wrong, and what undoing it would do.

use super::answer::Answer;
use super::records::Record;
use crate::db::Names;
use crate::db::recovery::Call;
use crate::recovery::{Changes, Difference, Transactions};
use crate::serve::failure::Failure;
use crate::serve::page::{self, Page};
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::{Reader, Visitor};
use crate::serve::record::key_of_several;
use crate::serve::schema::{AnyJson, Entry};
use axum::Json;
use axum::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct Results {
    /// With the columns of the SQL function.
    rows: Vec<AnyJson>,
    /// The cursor of the next page, if there is one.
    next: Option<String>,
    /// What the rows may leave out.
    note: Option<String>,
}

/// The database's own words say what the log cannot tell, or what is wrong with the question.
fn read(reader: &Reader, call: &Call) -> Result<(Vec<String>, Option<String>), Failure> {
    let database = reader.database()?;
    let (rows, notices) = database.with_notices(|| database.results(call))?;
    let rows = rows?.map_err(|refusal| match refusal.state.get(..2) {
        Some("22" | "42" | "55" | "54" | "0A" | "P0") if refusal.state != "42501" => {
            Failure::new(StatusCode::UNPROCESSABLE_ENTITY, refusal.to_string())
        }
        _ => anyhow::Error::from(refusal).into(),
    })?;
    Ok((rows, super::records::note_of(&notices)))
}

fn page_of(reader: &Reader, call: Call, paging: &Paging) -> Answer<Results> {
    let (limit, skipped) =
        (paging.limit()?, paging.cursor(|cursor| cursor.parse::<u32>().ok())?.unwrap_or(0));
    let (rows, note) = read(reader, &call.first_rows(skipped.into(), limit + 1))?;
    let next = (rows.len() > limit).then(|| (skipped as usize + limit).to_string());
    Ok(Json(Results {
        rows: rows.into_iter().take(limit).map(AnyJson::new).collect::<Result<_, _>>()?,
        next,
        note,
    }))
}

fn about_record(reader: &Reader, function: &'static str, record: &Record) -> Result<Call, Failure> {
    let table = reader
        .database()?
        .find_audited(&record.table)?
        .ok_or(Failure::parameter("table", "there is no such table"))?;
    Ok(Call::about_record(
        function,
        &table,
        &key_of_several(&record.record_id).unwrap_or(vec![record.record_id.clone()]),
    ))
}

/// A record's whole row after each of its entries, oldest first
#[utoipa::path(get, path = "/versions", params(Record, Paging), responses((status = OK, description = "One page", body = Results)))]
pub async fn versions(
    visitor: Visitor,
    Parameters(record, paging): Parameters<Record, Paging>,
) -> Answer<Results> {
    visitor
        .read(move |reader| page_of(reader, about_record(reader, "versions", &record)?, &paging))
        .await
}

/// The net change to each record of a table between two times
#[utoipa::path(get, path = "/diff", params(Difference, Paging), responses((status = OK, description = "One page", body = Results)))]
pub async fn diff(
    visitor: Visitor,
    Parameters(difference, paging): Parameters<Difference, Paging>,
) -> Answer<Results> {
    visitor
        .of_whole_log()?
        .read(move |reader| page_of(reader, difference.call(reader.database()?)?, &paging))
        .await
}

/// What reverting the changes that match would do, and the conflicts. Nothing is written, so constraints and triggers are not tried
#[utoipa::path(get, path = "/revert", params(Changes, Paging), responses((status = OK, description = "One page", body = Results)))]
pub async fn revert(
    visitor: Visitor,
    Parameters(changes, paging): Parameters<Changes, Paging>,
) -> Answer<Results> {
    visitor
        .of_whole_log()?
        .read(move |reader| {
            page_of(reader, changes.call(reader.database()?)?.with("dry_run", Some(true)), &paging)
        })
        .await
}

/// Transactions with their changes counted, newest first
#[utoipa::path(get, path = "/transactions", params(Transactions, Paging), responses((status = OK, description = "One page", body = Results)))]
pub async fn transactions(
    visitor: Visitor,
    Parameters(filter, paging): Parameters<Transactions, Paging>,
) -> Answer<Results> {
    let (limit, before) = (paging.limit()?, paging.cursor(|cursor| cursor.parse().ok())?);
    let list = move |reader: &Reader| {
        let (rows, note) = read(
            reader,
            &filter.call(reader.database()?)?.newest(before.unwrap_or(i64::MAX), limit + 1, false),
        )?;
        let next = (rows.len() > limit).then(|| number_in(&rows[limit - 1], "tx").to_string());
        Ok(Json(Results {
            rows: rows.into_iter().take(limit).map(AnyJson::new).collect::<Result<_, _>>()?,
            next,
            note,
        }))
    };
    visitor.read(list).await
}

fn number_in(row: &str, name: &str) -> i64 {
    serde_json::from_str::<serde_json::Value>(row)
        .ok()
        .and_then(|row| row[name].as_i64())
        .unwrap_or(0)
}

#[derive(Serialize, ToSchema)]
pub struct Activity {
    entries: Vec<Entry>,
    next: Option<String>,
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// A record's entries with those of its children, newest first
#[utoipa::path(get, path = "/activity", params(Record, Paging), responses((status = OK, description = "One page", body = Activity)))]
pub async fn activity(
    visitor: Visitor,
    Parameters(record, paging): Parameters<Record, Paging>,
) -> Answer<Activity> {
    let limit = paging.limit()?;
    let list = move |reader: &Reader| {
        let (rows, note) = read(reader, &about_record(reader, "activity", &record)?)?;
        let seqs: Vec<_> = rows.iter().rev().map(|row| number_in(row, "seq")).collect();
        let (Page { entries, actors, .. }, next) =
            page::after_cursor(reader, &seqs, &paging, limit, Vec::new())?;
        Ok(Json(Activity { entries, next, note, actors }))
    };
    visitor.read(list).await
}
