//! Health in Prometheus's text format.

use crate::db::health::{Consumer, Health, Table};
use crate::render::output::printable;

impl Health {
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
