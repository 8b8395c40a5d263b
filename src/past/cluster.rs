//! One record of a table that Citus distributes. Its entries are in the log of its shard's node.

use super::subject::Subject;
use crate::citus;
use crate::log::{self, stored::Stored};
use crate::pg::prelude::*;

impl Subject {
    pub fn load_on_coordinator(oid: Oid) -> Self {
        if !citus::is_distributed(oid) {
            return Self::load(oid);
        }
        log::require_whole_log("the past of a distributed table");
        Self::load_even_if_distributed(oid)
    }

    /// Other nodes' logs are read over connections of their own.
    pub fn require_no_own_writes(&self) {
        if self.is_distributed && Lock::RowExclusive.is_held(self.table.oid) {
            report!(
                ERRCODE_ACTIVE_SQL_TRANSACTION,
                "this transaction has written to {}, which Citus distributes",
                self.name
            )
            .detail("The entries of those writes cannot be read yet.")
            .hint("Commit first.")
            .raise();
        }
    }

    /// Visits the record's entries, on all nodes, by the transactions that committed after the moment.
    pub fn cluster_entries_since(
        &self,
        record_id: &[u8],
        moment: i64,
        mut visit: impl FnMut(Stored),
    ) {
        const SINCE: &str = include_str!("cluster_entries_since.sql");
        let parameters =
            [Field::Uuid(&self.state.id), Field::Text(record_id), Field::Timestamp(moment)];
        settings::with_default_formats(|| spi::read(SINCE, &parameters, |row| visit(Stored(row))));
    }
}
