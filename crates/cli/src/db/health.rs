//! Coverage, size and lag, for `status` and the API.

use super::database::Database;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The columns of `audit.status` that people are shown.
#[derive(Deserialize)]
pub struct Table {
    pub table_name: String,
    pub audited: bool,
    pub exclude: Option<Vec<String>>,
    pub redact: Option<Vec<String>>,
    pub problem: Option<String>,
    pub logged_as: Option<String>,
}

#[derive(Deserialize, Serialize, utoipa::ToSchema)]
pub struct Log {
    pub sealed: u64,
    pub unsealed: u64,
    pub oldest_unsealed: Option<String>,
    pub sealing_lag_seconds: f64,
    pub segments: u64,
    pub entries: u64,
    pub bytes: u64,
}

#[derive(Deserialize, Serialize)]
pub struct Consumer {
    pub name: String,
    pub position: i64,
    pub waiting: u64,
    pub lag_seconds: f64,
}

#[derive(Deserialize, Serialize)]
pub struct Archive {
    pub location: String,
    pub segments: u64,
    pub pending_erasures: u64,
}

pub struct Health {
    /// The whole rows of `tables`.
    pub status: Vec<Value>,
    pub tables: Vec<Table>,
    pub log: Log,
    pub consumers: Vec<Consumer>,
    pub archives: Vec<Archive>,
}

fn read<T: serde::de::DeserializeOwned>(database: &Database, sql: &str) -> Result<Vec<T>> {
    database.objects(sql, crate::db::database::NO_PARAMETERS)
}

pub fn status(database: &Database) -> Result<Vec<Value>> {
    read(database, "SELECT * FROM audit.status")
}

pub fn log(database: &Database) -> Result<Log> {
    read(database, include_str!("log_health.sql"))?.pop().context("the log's summary is missing")
}

impl Health {
    pub fn read(database: &Database) -> Result<Self> {
        let status = status(database)?;
        Ok(Self {
            tables: status.iter().map(Table::deserialize).collect::<Result<_, _>>()?,
            status,
            log: log(database)?,
            consumers: read(database, include_str!("consumers.sql"))?,
            archives: read(database, "SELECT * FROM audit.archives ORDER BY location")?,
        })
    }
}
