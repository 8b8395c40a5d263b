//! One transaction, and how to undo it.

use super::answer::{Answer, Tally};
use crate::db::Names;
use crate::db::transactions::{Grouping, undo_statement};
use crate::render::values;
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::Visitor;
use axum::Json;
use axum::extract::Path;
use axum::extract::rejection::PathRejection;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct Transaction {
    tx: i64,
    entries: i64,
    first_at: String,
    last_at: String,
    /// The 100 largest groups, as with `by_actor`.
    changes: Vec<Changes>,
    by_actor: Vec<Tally>,
    /// The SQL that undoes it. Null if it changed no row, and for a tenant's token.
    undo: Option<String>,
    undo_preview: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Changes {
    table_name: Option<String>,
    op: String,
    count: u64,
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
    visitor
        .read(move |reader| {
            let database = reader.database()?;
            let whole = database
                .transaction(tx)?
                .ok_or(Failure::new(StatusCode::NOT_FOUND, "the log has no such transaction"))?;
            let by_actor: Vec<Tally> = database.groups_in(tx, Grouping::ByActor)?;
            // It would undo other tenants' changes too.
            let undo = |is_dry_run| {
                (whole.has_row_changes && reader.tenant.is_none())
                    .then(|| undo_statement(tx, is_dry_run))
            };
            Ok(Json(Transaction {
                tx,
                entries: whole.entries,
                first_at: values::timestamp_text(whole.first_at),
                last_at: values::timestamp_text(whole.last_at),
                changes: database.groups_in(tx, Grouping::ByTableAndOp)?,
                actors: reader.names_of(by_actor.iter().filter_map(|tally| tally.name.clone()))?,
                by_actor,
                undo: undo(false),
                undo_preview: undo(true),
            }))
        })
        .await
}
