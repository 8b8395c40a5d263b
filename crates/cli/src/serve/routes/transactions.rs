//! One transaction, and how to undo it.

use super::{Answer, Tally};
use crate::serve::actors::Names;
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::Visitor;
use crate::values;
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
    const WHOLE: &str = "
        SELECT count(*), min(at), max(at),
          bool_or(source IS NULL AND op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'))
        FROM audit.audit_log WHERE tx = $1 HAVING count(*) > 0";
    let Path(tx) = tx.map_err(|_| Failure::parameter("tx", "expected a whole number"))?;
    visitor
        .read(move |reader| {
            let (database, parameters) = (reader.database, [tx.to_string()]);
            let whole = database.query(WHOLE, &parameters)?;
            let whole = whole
                .get(0)
                .ok_or(Failure::new(StatusCode::NOT_FOUND, "the log has no such transaction"))?;
            let time =
                |column| whole.integer(column).map(values::timestamp_text).unwrap_or_default();
            let grouped = |columns: &str, groups: &str| {
                format!(
                    "SELECT {columns}, count(*) FROM audit.audit_log WHERE tx = $1
                     GROUP BY {groups} ORDER BY count(*) DESC, {groups} LIMIT 100"
                )
            };
            let by_actor: Vec<Tally> =
                database.objects(&grouped("actor AS name", "1"), &parameters)?;
            // It would undo other tenants' changes too.
            let undo = |more: &str| {
                (whole.is_true(3) && reader.tenant.is_none())
                    .then(|| format!("SELECT * FROM audit.revert_transaction({tx}{more});"))
            };
            Ok(Json(Transaction {
                tx,
                entries: whole.integer(0).unwrap_or(0),
                first_at: time(1),
                last_at: time(2),
                changes: database.objects(&grouped("table_name, op", "1, 2"), &parameters)?,
                actors: reader.names_of(by_actor.iter().filter_map(|tally| tally.name.clone()))?,
                by_actor,
                undo: undo(""),
                undo_preview: undo(", dry_run => true"),
            }))
        })
        .await
}
