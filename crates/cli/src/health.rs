//! Coverage, size and lag, for `status` and the API.

use crate::database::Database;
use crate::output::printable;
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
    database.objects(sql, crate::database::NO_PARAMETERS)
}

pub fn status(database: &Database) -> Result<Vec<Value>> {
    read(database, "SELECT * FROM audit.status")
}

pub fn log(database: &Database) -> Result<Log> {
    const LOG: &str = r#"
        WITH last AS (SELECT coalesce(max(last_seq), 0) AS seq FROM audit.spine_seals)
        SELECT coalesce((SELECT first_index + size FROM audit.spine_seals ORDER BY first_index DESC LIMIT 1), 0) AS sealed,
          (SELECT count(*) FROM audit.audit_log WHERE seq > (TABLE last)) AS unsealed,
          to_char(oldest AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS oldest_unsealed,
          greatest(extract(epoch FROM now() - oldest), 0) AS sealing_lag_seconds, all_segments.*
        FROM (SELECT (SELECT audit.spine_written(l) FROM audit.audit_log l WHERE seq > (TABLE last)
                      ORDER BY seq LIMIT 1) AS oldest) waiting,
          (SELECT count(*) AS segments, coalesce(sum(entries), 0) AS entries, coalesce(sum(bytes), 0) AS bytes
           FROM audit.segments) all_segments"#;
    read(database, LOG)?.pop().context("the log's summary is missing")
}

impl Health {
    pub fn read(database: &Database) -> Result<Self> {
        const CONSUMERS: &str = "
            SELECT name, position, (SELECT count(*) FROM audit.audit_log WHERE seq > position) AS waiting,
              greatest(extract(epoch FROM now() - waiting_since), 0) AS lag_seconds
            FROM audit.consumers ORDER BY name";
        let status = status(database)?;
        Ok(Self {
            tables: status.iter().map(Table::deserialize).collect::<Result<_, _>>()?,
            status,
            log: log(database)?,
            consumers: read(database, CONSUMERS)?,
            archives: read(database, "SELECT * FROM audit.archives ORDER BY location")?,
        })
    }

    /// In Prometheus's text format.
    pub fn metrics(&self) -> String {
        let Self { tables, log, consumers, archives, .. } = self;
        let label = |name: &str, value: &str| {
            format!(
                "{{{name}=\"{}\"}}",
                printable(value).replace('\\', "\\\\").replace('"', "\\\"")
            )
        };
        let single = |value: f64| vec![(String::new(), value)];
        let count =
            |wanted: fn(&&Table) -> bool| single(tables.iter().filter(wanted).count() as f64);
        let by_consumer = |value: fn(&Consumer) -> f64| {
            consumers
                .iter()
                .map(|consumer| (label("consumer", &consumer.name), value(consumer)))
                .collect()
        };
        let pending = archives
            .iter()
            .map(|archive| (label("location", &archive.location), archive.pending_erasures as f64))
            .collect();
        let gauges: [(_, _, Vec<_>); 11] = [
            ("tables_audited", "Tables whose writes are captured.", count(|table| table.audited)),
            (
                "table_problems",
                "Tables with a problem in audit.status.",
                count(|table| table.problem.is_some()),
            ),
            ("log_entries", "Entries in the database.", single(log.entries as f64)),
            ("log_bytes", "Size of the segments with their indexes.", single(log.bytes as f64)),
            ("log_segments", "Segments in use.", single(log.segments as f64)),
            ("sealed_entries", "Size of the Merkle tree.", single(log.sealed as f64)),
            ("unsealed_entries", "Entries that are not sealed yet.", single(log.unsealed as f64)),
            (
                "sealing_lag_seconds",
                "Age of the oldest unsealed entry.",
                single(log.sealing_lag_seconds),
            ),
            (
                "consumer_waiting_entries",
                "Entries past a consumer's cursor.",
                by_consumer(|consumer| consumer.waiting as f64),
            ),
            (
                "consumer_lag_seconds",
                "Age of the first entry past a consumer's cursor.",
                by_consumer(|consumer| consumer.lag_seconds),
            ),
            ("archive_pending_erasures", "Erasures that have not reached an archive.", pending),
        ];
        let mut text = String::new();
        for (name, help, samples) in gauges {
            text += &format!("# HELP audit_spine_{name} {help}\n# TYPE audit_spine_{name} gauge\n");
            for (labels, value) in samples {
                text += &format!("audit_spine_{name}{labels} {value}\n");
            }
        }
        text
    }
}
