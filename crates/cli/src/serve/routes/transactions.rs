//! Transactions with their changes counted, and how to undo one.

use super::answer::{Answer, Tally};
use crate::db::Names;
use crate::db::transactions::{Group, undo_statement};
use crate::log::Continuation;
use crate::recovery::Transactions;
use crate::render::values::timestamp_text;
use crate::serve::failure::Failure;
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::{Reader, Visitor};
use axum::Json;
use axum::extract::Path;
use axum::extract::rejection::PathRejection;
use axum::http::StatusCode;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct Summaries {
    /// Fewer than asked for, if they are bulk changes.
    rows: Vec<Summary>,
    /// The cursor of the rest, if there is any.
    next: Option<String>,
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// As a row of `audit.transactions`, with the first reason.
#[derive(Serialize, ToSchema)]
struct Summary {
    tx: i64,
    first_at: String,
    last_at: String,
    actor: Option<String>,
    db_role: Option<String>,
    request_id: Option<String>,
    reason: Option<String>,
    tables: BTreeSet<String>,
    inserts: i64,
    updates: i64,
    deletes: i64,
    truncates: i64,
}

fn span<'a>(groups: impl Iterator<Item = &'a Group> + Clone) -> [String; 2] {
    [groups.clone().map(|own| own.first_at).min(), groups.map(|own| own.last_at).max()]
        .map(|at| timestamp_text(at.unwrap_or(0)))
}

/// Transactions that changed rows, with those changes counted, newest first
#[utoipa::path(get, path = "/transactions", params(Transactions, Paging), responses((status = OK, description = "One page", body = Summaries)))]
pub async fn transactions(
    visitor: Visitor,
    Parameters(filter, paging): Parameters<Transactions, Paging>,
) -> Answer<Summaries> {
    let (limit, from) = (paging.limit()?, paging.cursor(Continuation::from_cursor)?);
    let list = move |reader: &Reader| {
        let (condition, deadline) =
            (reader.condition(filter.into())?, Instant::now() + Duration::from_millis(40));
        let (txs, next) = reader.log.newest_transactions(&condition, from, limit, deadline)?;
        let next = next.map(Continuation::to_cursor);
        let groups = reader.log.groups_of(&txs)?;
        let summary = |tx: i64| {
            let own = groups.iter().filter(move |own| own.tx == tx && own.changes_rows());
            let first =
                |text: fn(&Group) -> &Option<String>| own.clone().find_map(|own| text(own).clone());
            let count =
                |op: &str| own.clone().filter(|own| own.op == op).map(|own| own.count).sum();
            let [first_at, last_at] = span(own.clone());
            Summary {
                tx,
                first_at,
                last_at,
                actor: first(|own| &own.actor),
                db_role: first(|own| &own.db_role),
                request_id: first(|own| &own.request_id),
                reason: first(|own| &own.reason),
                tables: own.clone().filter_map(|own| own.table_name.clone()).collect(),
                inserts: count("INSERT"),
                updates: count("UPDATE"),
                deletes: count("DELETE"),
                truncates: count("TRUNCATE"),
            }
        };
        let rows: Vec<_> = txs.into_iter().map(summary).collect();
        let actors = reader.names_of(rows.iter().filter_map(|row| row.actor.clone()))?;
        Ok(Json(Summaries { rows, next, note: reader.note(), actors }))
    };
    visitor.read(list).await
}

#[derive(Serialize, ToSchema)]
pub struct Transaction {
    tx: i64,
    entries: i64,
    first_at: String,
    last_at: String,
    /// The 100 largest groups, as with `by_actor` and `reasons`.
    changes: Vec<Changes>,
    by_actor: Vec<Tally>,
    reasons: Vec<Tally>,
    /// The SQL that undoes it. Null if it changed no row or has been pruned, and for a tenant's token.
    undo: Option<String>,
    undo_preview: Option<String>,
    /// What that takes, besides the right to read the log.
    needs: Vec<Need>,
    /// The hidden values that it would have to write back.
    missing: Vec<Missing>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

#[derive(Serialize, ToSchema)]
struct Changes {
    table_name: Option<String>,
    op: String,
    count: u64,
}

#[derive(Serialize, ToSchema)]
struct Need {
    table: String,
    rights: Vec<&'static str>,
}

#[derive(Serialize, ToSchema)]
struct Missing {
    table: String,
    field: String,
}

fn largest<'a, K: Ord>(
    groups: impl Iterator<Item = &'a Group>,
    key: impl Fn(&'a Group) -> K,
) -> impl Iterator<Item = (K, u64)> {
    let mut counts = BTreeMap::new();
    groups.for_each(|own| *counts.entry(key(own)).or_default() += own.count as u64);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts.into_iter().take(100)
}

/// What a transaction did. Its entries are at /entries?tx=
#[utoipa::path(get, path = "/transactions/{tx}", params(("tx" = i64, Path, description = "The log's tx")),
    responses((status = OK, description = "Its summary", body = Transaction)))]
pub async fn transaction(
    visitor: Visitor,
    tx: Result<Path<i64>, PathRejection>,
    _: Parameters,
) -> Answer<Transaction> {
    let Path(tx) = tx.map_err(|_| Failure::parameter("tx", "expected a whole number"))?;
    let describe = move |reader: &Reader| {
        let groups = reader.log.groups_of(&[tx])?;
        if groups.is_empty() {
            return Err(Failure::new(StatusCode::NOT_FOUND, "the log has no such transaction"));
        }
        let tally = |(name, count): (&Option<String>, u64)| Tally { name: name.clone(), count };
        let by_actor: Vec<_> = largest(groups.iter(), |own| &own.actor).map(tally).collect();
        // It would undo other tenants' changes too.
        let can_be_undone = groups.iter().any(Group::changes_rows)
            && reader.tenant.is_none()
            && !reader.log.is_pruned(tx);
        let (needs, missing) =
            if can_be_undone { requirements(reader, tx, &groups)? } else { Default::default() };
        let undo = |is_dry_run| {
            can_be_undone.then(|| {
                undo_statement(tx, is_dry_run, &missing.iter().map(|own| &own.field).collect())
            })
        };
        let [first_at, last_at] = span(groups.iter());
        Ok(Json(Transaction {
            tx,
            first_at,
            last_at,
            entries: groups.iter().map(|own| own.count).sum(),
            changes: largest(groups.iter(), |own| (&own.table_name, &own.op))
                .map(|((table_name, op), count)| Changes {
                    table_name: table_name.clone(),
                    op: op.clone(),
                    count,
                })
                .collect(),
            reasons: largest(groups.iter().filter(|own| own.reason.is_some()), |own| &own.reason)
                .map(tally)
                .collect(),
            actors: reader.names_of(by_actor.iter().filter_map(|tally| tally.name.clone()))?,
            undo: undo(false),
            undo_preview: undo(true),
            by_actor,
            needs,
            missing,
        }))
    };
    visitor.read(describe).await
}

fn requirements(
    reader: &Reader,
    tx: i64,
    groups: &[Group],
) -> Result<(Vec<Need>, Vec<Missing>), Failure> {
    let (mut needs, mut missing, changes) =
        (Vec::new(), Vec::new(), groups.iter().filter(|own| own.changes_rows()));
    for id in BTreeSet::from_iter(changes.clone().filter_map(|own| own.table_id)) {
        let Some(shape) = reader.last_shape(id)? else { continue };
        let has = |ops: &[&str]| {
            changes.clone().any(|own| own.table_id == Some(id) && ops.contains(&&*own.op))
        };
        let removes = has(&["DELETE", "TRUNCATE"]);
        // The rows are locked first, which takes UPDATE.
        let rights =
            [("SELECT", true), ("INSERT", removes), ("UPDATE", true), ("DELETE", has(&["INSERT"]))];
        needs.push(Need {
            table: shape.table.clone(),
            rights: rights.iter().filter(|own| own.1).map(|own| own.0).collect(),
        });
        let mut fields = reader.database()?.replaced_in(tx, id, &shape.options.redact)?;
        fields.extend(
            shape
                .options
                .exclude
                .iter()
                .filter(|name| removes && shape.type_of(name).is_some())
                .cloned(),
        );
        missing
            .extend(fields.into_iter().map(|field| Missing { table: shape.table.clone(), field }));
    }
    needs.sort_by(|left, right| left.table.cmp(&right.table));
    Ok((needs, missing))
}
