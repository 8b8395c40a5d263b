//! The state of the whole: coverage, sealing and health.

use super::answer::Answer;
use crate::db::health::{self, Health};
use crate::serve::app::Shared;
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::Visitor;
use crate::serve::tokens::Scope;
use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct Session {
    database: String,
    /// The tenant that the token is bound to.
    tenant: Option<String>,
    version: &'static str,
    has_actor_names: bool,
    /// Whom the proxy has named, or whose token it is.
    person: Option<String>,
    by_proxy: bool,
    may_revert: bool,
    logs_reads: bool,
}

/// What this token is connected to
#[utoipa::path(
    get, path = "/session",
    responses((status = OK, description = "The session", body = Session))
)]
pub async fn session(visitor: Visitor, _: Parameters) -> Answer<Session> {
    let Scope { person, may_revert, by_proxy, .. } = visitor.scope.clone();
    visitor
        .read(move |reader| {
            Ok(Json(Session {
                database: reader
                    .log
                    .database
                    .map_or(Ok("archive".into()), |database| database.name())?,
                tenant: reader.tenant.map(String::from),
                version: env!("CARGO_PKG_VERSION"),
                has_actor_names: reader.app.actor_names.is_some(),
                person,
                by_proxy,
                may_revert,
                logs_reads: reader.app.people.log_reads,
            }))
        })
        .await
}

#[derive(Serialize, ToSchema)]
pub struct Tables {
    /// The rows of audit.status.
    #[schema(value_type = Vec<Object>)]
    tables: Vec<Value>,
}

/// Every table: whether it is audited, what is hidden, and what is wrong
#[utoipa::path(
    get, path = "/tables",
    responses((status = OK, description = "Coverage", body = Tables))
)]
pub async fn tables(visitor: Visitor, _: Parameters) -> Answer<Tables> {
    visitor
        .of_whole_log()?
        .read(|reader| Ok(Json(Tables { tables: health::status(reader.database()?)? })))
        .await
}

#[derive(Serialize, ToSchema)]
pub struct Proof {
    #[serde(flatten)]
    log: health::Log,
    /// Origin, size and root of the tree. It is not signed.
    checkpoint: String,
    /// The last run of `verify`, or of that job of `run`, by a role that may maintain the log.
    verified: Option<health::Verified>,
}

/// How far the log is sealed
#[utoipa::path(
    get, path = "/proof",
    responses((status = OK, description = "The state of the proof", body = Proof))
)]
pub async fn proof(visitor: Visitor, _: Parameters) -> Answer<Proof> {
    visitor
        .of_whole_log()?
        .read(|reader| {
            let checkpoint = reader.database()?.unsigned_checkpoint()?;
            Ok(Json(Proof {
                log: health::log_at_once(reader.database()?)?,
                checkpoint,
                verified: reader.database()?.last_verification()?,
            }))
        })
        .await
}

/// Metrics in Prometheus's text format
#[utoipa::path(
    get, path = "/metrics",
    responses((status = OK, description = "The metrics", body = String))
)]
pub async fn metrics(visitor: Visitor, _: Parameters) -> Result<impl IntoResponse, Failure> {
    const NAME: &str = "audit_spine_http_requests_total";
    visitor
        .of_whole_log()?
        .read(|reader| {
            let mut text = Health::read(reader.database()?)?.metrics();
            text +=
                &format!("# HELP {NAME} Requests answered, by status.\n# TYPE {NAME} counter\n");
            for (status, count) in reader.app.responses().iter() {
                text += &format!("{NAME}{{status=\"{status}\"}} {count}\n");
            }
            Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text))
        })
        .await
}

/// For probes, which have no token. It tells only whether the database answers.
pub async fn health(State(app): State<Shared>) -> Answer<Value> {
    let probe = Visitor::new(app, Scope::default());
    probe.read(|_| Ok(Json(json!({ "status": "ok" })))).await
}
