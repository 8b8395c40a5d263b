//! Health in Prometheus's text format.

use crate::db::health::{Consumer, Health, Table};
use crate::render::output::printable;

impl Health {
    pub fn metrics(&self) -> String {
        let Self { tables, log, consumers, archives, blockers, holds, .. } = self;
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
        let gauges: [(_, _, Vec<_>); 13] = [
            (
                "holds",
                "Holds that keep entries from being pruned or erased.",
                single(*holds as f64),
            ),
            (
                "oldest_blocker_seconds",
                "Age of the oldest transaction that holds back sealing.",
                single(
                    blockers
                        .iter()
                        .filter(|it| it.holds_back != "retention")
                        .map(|it| it.seconds)
                        .fold(0., f64::max),
                ),
            ),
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
        gauges.into_iter().map(|(name, help, samples)| gauge(name, help, samples)).collect()
    }
}

pub fn label(name: &str, value: &str) -> String {
    format!("{{{name}=\"{}\"}}", printable(value).replace('\\', "\\\\").replace('"', "\\\""))
}

/// Each sample comes with its labels.
pub fn gauge(name: &str, help: &str, samples: impl IntoIterator<Item = (String, f64)>) -> String {
    let head = format!("# HELP audit_spine_{name} {help}\n# TYPE audit_spine_{name} gauge\n");
    samples
        .into_iter()
        .fold(head, |text, (labels, value)| text + &format!("audit_spine_{name}{labels} {value}\n"))
}
