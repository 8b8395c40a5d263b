//! What went wrong, and undoing it.

use super::answer::Answer;
use super::records::note_of;
use crate::db::recovery::Call;
use crate::db::{Database, Refusal};
use crate::recovery::{Changes, Difference};
use crate::render::values;
use crate::serve::failure::Failure;
use crate::serve::parameters::{Body, Paging, Parameters};
use crate::serve::reader::{Reader, Visitor};
use crate::serve::schema::AnyJson;
use axum::Json;
use axum::http::StatusCode;
use ledger::entry::Logged;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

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
fn explained(refusal: Refusal) -> Failure {
    match refusal.state.get(..2) {
        Some("22" | "23" | "42" | "55" | "54" | "0A" | "P0") if refusal.state != "42501" => {
            Failure::new(StatusCode::UNPROCESSABLE_ENTITY, refusal.to_string())
        }
        _ => anyhow::Error::from(refusal).into(),
    }
}

/// Someone who may revert is told which right the login role lacks.
fn explained_to_reverter(error: anyhow::Error) -> Failure {
    match error.downcast::<Refusal>() {
        Ok(refusal) if refusal.state == "42501" => {
            Failure::new(StatusCode::FORBIDDEN, refusal.to_string())
        }
        other => other.map_or_else(Failure::from, explained),
    }
}

fn page_of(reader: &Reader, call: Call, paging: &Paging) -> Answer<Results> {
    let (limit, skipped) =
        (paging.limit()?, paging.cursor(|cursor| cursor.parse::<u32>().ok())?.unwrap_or(0));
    let (database, call) = (reader.database()?, call.first_rows(skipped.into(), limit + 1));
    let (rows, notices) = database.with_notices(|| database.results(&call))?;
    let rows = rows?.map_err(explained)?;
    let next = (rows.len() > limit).then(|| (skipped as usize + limit).to_string());
    Ok(Json(Results {
        rows: rows.into_iter().take(limit).map(AnyJson::new).collect::<Result<_, _>>()?,
        next,
        note: note_of(&notices),
    }))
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
pub async fn preview_revert(
    visitor: Visitor,
    Parameters(changes, paging): Parameters<Changes, Paging>,
) -> Answer<Results> {
    let preview = move |reader: &Reader| {
        page_of(reader, changes.call(reader.database()?)?.with("dry_run", Some(true)), &paging)
    };
    visitor.of_whole_log()?.read(preview).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Version {
    /// The entry after which the record is wanted; of a DELETE, before it
    seq: i64,
}

/// What restoring a record would do. Nothing is written
#[utoipa::path(get, path = "/restore", params(Version, Paging), responses((status = OK, description = "One page", body = Results)))]
pub async fn preview_restore(
    visitor: Visitor,
    Parameters(version, paging): Parameters<Version, Paging>,
) -> Answer<Results> {
    let call = Call::new("restore").with("seq", Some(version.seq)).with("dry_run", Some(true));
    visitor.of_whole_log()?.read(move |reader| page_of(reader, call, &paging)).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// A whole transaction; not for restore.
    tx: Option<i64>,
    /// Or one entry.
    seq: Option<i64>,
    /// Makes the writes and rolls them back.
    #[serde(default)]
    dry_run: bool,
    /// Needed unless it is a dry run.
    reason: Option<String>,
    /// Values that the log lacks, as the SQL function takes them.
    fill: Option<AnyJson>,
    #[serde(default)]
    skip_conflicts: bool,
}

#[derive(Serialize, ToSchema)]
pub struct Outcome {
    total: i64,
    conflicts: i64,
    /// The first 100, with the conflicts ahead.
    rows: Vec<AnyJson>,
    /// The transaction that was written.
    tx: Option<i64>,
    note: Option<String>,
}

/// Undoes a transaction or one change, with the person as the actor
#[utoipa::path(post, path = "/revert", request_body = Order, responses((status = OK, description = "What was done", body = Outcome)))]
pub async fn revert(visitor: Visitor, Body(order): Body<Order>) -> Answer<Outcome> {
    carry_out(visitor, order, |database, order| {
        let call = Call::new("revert").with("skip_conflicts", Some(order.skip_conflicts));
        match (order.tx, order.seq) {
            (Some(tx), None) => Ok(call.with_list("txs", &[tx])),
            (None, Some(seq)) => {
                let found = database.find_entry(seq, |entry| (entry.tx(), entry.at()))?;
                let (tx, at) = found
                    .ok_or(Failure::new(StatusCode::NOT_FOUND, "the database has no such entry"))?;
                let call = call
                    .with("since", values::timestamp(at))
                    .with("until", values::timestamp(at + 1));
                Ok(call.with_list("txs", &[tx]).with("matching", Some(format!("$.seq == {seq}"))))
            }
            _ => Err(Failure::parameter("tx", "give either tx or seq")),
        }
    })
    .await
}

/// Puts a record back as it was after an entry, with the person as the actor
#[utoipa::path(post, path = "/restore", request_body = Order, responses((status = OK, description = "What was done", body = Outcome)))]
pub async fn restore(visitor: Visitor, Body(order): Body<Order>) -> Answer<Outcome> {
    carry_out(visitor, order, |_, order| match (order.seq, order.tx, order.skip_conflicts) {
        (Some(seq), None, false) => Ok(Call::new("restore").with("seq", Some(seq))),
        _ => Err(Failure::parameter("seq", "give seq, and neither tx nor skip_conflicts")),
    })
    .await
}

async fn carry_out(
    visitor: Visitor,
    order: Order,
    call: fn(&Database, &Order) -> Result<Call, Failure>,
) -> Answer<Outcome> {
    const MOST_LISTED: usize = 100;
    let visitor = visitor.of_reverter()?;
    let reason =
        order.reason.clone().filter(|reason| !reason.trim().is_empty() && !reason.contains('\0'));
    if reason.is_none() && !order.dry_run {
        return Err(Failure::parameter("reason", "say why, in text without NUL"));
    }
    let work = move |database: &Database| {
        let fill = order.fill.as_ref().map(AnyJson::text);
        let call = call(database, &order)?.with("dry_run", Some(order.dry_run)).with("fill", fill);
        let since = database.horizon()?;
        let (totals, notices) = database.with_notices(|| database.revert(&call, MOST_LISTED))?;
        let mut totals = totals.map_err(explained_to_reverter)?;
        let listed = totals.examples.len();
        totals.examples.rotate_right((totals.skipped as usize).min(MOST_LISTED).min(listed));
        let tx = database.own_transaction(since)?;
        if !order.dry_run {
            database.commit().map_err(explained_to_reverter)?;
        }
        Ok(Json(Outcome {
            total: totals.matched,
            conflicts: totals.skipped,
            rows: totals
                .examples
                .into_iter()
                .take(MOST_LISTED)
                .map(AnyJson::new)
                .collect::<Result<_, _>>()?,
            tx: tx.filter(|_| !order.dry_run),
            note: note_of(&notices),
        }))
    };
    visitor.write(reason, work).await
}
