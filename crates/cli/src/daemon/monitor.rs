//! `/health` and `/metrics`.

use super::board::Board;
use crate::db::Database;
use crate::db::health::Health;
use crate::metrics::{gauge, label};
use axum::Router;
use axum::http::{StatusCode, header};
use axum::routing::get;
use serde_json::json;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

pub fn router(board: Arc<Board>, dbname: Option<String>) -> Router {
    let jobs = board.clone();
    let health = async move || {
        let jobs = jobs.jobs().clone();
        let is_fine = jobs.values().all(|job| job.outcome.is_healthy());
        let jobs: BTreeMap<_, _> =
            jobs.iter().map(|(name, job)| (name, job.outcome.name())).collect();
        let status = if is_fine { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
        (
            status,
            axum::Json(json!({ "status": if is_fine { "ok" } else { "failing" }, "jobs": jobs })),
        )
    };
    // It needs no token, so it must not take all of the database's connections.
    let turn = Arc::new(tokio::sync::Mutex::new(()));
    let metrics = async move || {
        let turn = turn.lock_owned().await;
        let text =
            tokio::task::spawn_blocking(move || (metrics(&board, dbname.as_deref()), turn).0).await;
        (
            [(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")],
            text.unwrap_or_default(),
        )
    };
    Router::new().route("/health", get(health)).route("/metrics", get(metrics))
}

fn metrics(board: &Board, dbname: Option<&str>) -> String {
    let health = Database::connect(dbname).and_then(|database| {
        database.begin_request(None, Duration::from_secs(10))?;
        Health::read(&database).and_then(|health| database.rollback().map(|()| health))
    });
    let jobs = board.jobs().clone();
    let is_ok =
        jobs.iter().map(|(name, job)| (label("job", name), job.outcome.is_healthy().into()));
    let successes = jobs
        .iter()
        .filter_map(|(name, job)| Some((label("job", name), job.last_success?.as_second() as f64)));
    [
        gauge("up", "Whether the database answers.", [(String::new(), health.is_ok().into())]),
        gauge("job_ok", "Whether a job's last act went well.", is_ok),
        gauge("job_last_success_timestamp_seconds", "When a job last did its work.", successes),
        health.map(|health| health.metrics()).unwrap_or_default(),
    ]
    .concat()
}
