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
    #[serde(default)]
    pub disabled: bool,
    #[serde(default)]
    pub excepted: bool,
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
    /// Whether `unsealed` and `entries` are upper bounds, because too many are unsealed to count them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_estimate: bool,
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

/// A row of `audit.blockers`.
#[derive(Deserialize, Serialize)]
pub struct Blocker {
    pub holds_back: String,
    pub pid: Option<i64>,
    pub prepared: Option<String>,
    /// 0 if the server does not tell.
    pub seconds: f64,
    pub description: String,
}

impl Blocker {
    pub fn is_transaction(&self) -> bool {
        self.pid.is_some() || self.prepared.is_some()
    }
}

#[derive(Deserialize, Serialize, utoipa::ToSchema)]
pub struct Verified {
    at: String,
    ok: bool,
    entries: u64,
    /// The database role.
    by: String,
}

pub struct Health {
    /// The whole rows of `tables`.
    pub status: Vec<Value>,
    pub tables: Vec<Table>,
    pub log: Log,
    pub consumers: Vec<Consumer>,
    pub archives: Vec<Archive>,
    pub blockers: Vec<Blocker>,
    pub holds: u64,
}

fn read<T: serde::de::DeserializeOwned>(database: &Database, sql: &str) -> Result<Vec<T>> {
    database.objects(sql, crate::db::database::NO_PARAMETERS)
}

pub fn status(database: &Database) -> Result<Vec<Value>> {
    read(database, "SELECT * FROM audit.status")
}

pub fn log(database: &Database) -> Result<Log> {
    summary(database, false)
}

/// For a page that someone is waiting for.
pub fn log_at_once(database: &Database) -> Result<Log> {
    summary(database, true)
}

fn summary(database: &Database, may_estimate: bool) -> Result<Log> {
    let mut found =
        database.objects(include_str!("log_health.sql"), &[may_estimate.to_string()])?;
    found.pop().context("the log's summary is missing")
}

impl Health {
    pub fn read(database: &Database) -> Result<Self> {
        let status = status(database)?;
        Ok(Self {
            tables: status.iter().map(Table::deserialize).collect::<Result<_, _>>()?,
            status,
            log: log(database)?,
            blockers: database.blockers(0.)?,
            holds: database.read_if_allowed::<Value>("SELECT name FROM audit.holds")?.len() as u64,
            consumers: read(database, include_str!("consumers.sql"))?,
            archives: read(database, "SELECT * FROM audit.archives ORDER BY location")?,
        })
    }
}

impl Database {
    /// Nothing for a tenant's reader, or from a database that has not been updated from 0.1.0.
    pub(super) fn read_if_allowed<T: serde::de::DeserializeOwned>(
        &self,
        sql: &str,
    ) -> Result<Vec<T>> {
        match self.attempt(
            &format!("SELECT pg_catalog.to_jsonb(found)::text FROM ({sql}) found"),
            super::database::NO_PARAMETERS,
        )? {
            Ok(rows) => rows
                .iter()
                .map(|row| Ok(serde_json::from_str(&row.text(0).unwrap_or_default())?))
                .collect(),
            Err(refusal) if refusal.state.starts_with("42") => Ok(Vec::new()),
            Err(refusal) => Err(refusal.into()),
        }
    }

    pub fn last_verification(&self) -> Result<Option<Verified>> {
        Ok(self
            .read_if_allowed(
                "SELECT at, problems = 0 AS ok, entries, role AS by FROM audit.spine_verification",
            )?
            .pop())
    }

    /// It is no entry, and a role that only reads or a standby keeps none.
    pub fn note_verification(&self, entries: u64, problems: u64) -> Result<()> {
        self.end_if_open()?;
        self.attempt(
            "SELECT audit.spine_note_verification($1, $2)",
            &[entries, problems].map(|count| count.to_string()),
        )
        .map(drop)
    }

    /// Those that are at least this old, oldest first.
    pub fn blockers(&self, seconds: f64) -> Result<Vec<Blocker>> {
        self.blockers_where(&format!("coalesce(age, '0') >= make_interval(secs => {seconds})"))
    }

    fn blockers_where(&self, test: &str) -> Result<Vec<Blocker>> {
        self.read_if_allowed(&format!(
            "SELECT *, coalesce(extract(epoch FROM age), 0) AS seconds FROM audit.blockers WHERE {test}"
        ))
    }

    /// Once for each, on standard error.
    pub fn mention_blockers(&self, holds_back: &'static str) -> Result<()> {
        let fresh = self
            .blockers_where(&format!("holds_back = '{holds_back}' AND age >= '1 s'"))?
            .into_iter();
        for blocker in
            fresh.filter(|it| self.mentioned.borrow_mut().insert((it.pid, it.prepared.clone())))
        {
            crate::render::output::tell(&format!("note: {}", blocker.description));
        }
        Ok(())
    }
}
