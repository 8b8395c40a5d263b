//! The commits that came later than their transactions' last entries.

use super::database::{Database, NO_PARAMETERS};
use anyhow::Result;
use std::collections::BTreeMap;

impl Database {
    /// By `tx`, in microseconds since 2000. A tenant reader gets none, nor does anyone in a database
    /// that has not been updated from 0.1.0.
    pub fn commits(&self, first_tx: i64, last_tx: i64) -> Result<BTreeMap<i64, i64>> {
        const MAY_READ: &str =
            "SELECT has_table_privilege(to_regclass('audit.spine_commits'), 'SELECT')";
        const COMMITS: &str = "SELECT tx, audit.spine_committed(c, xmin) FROM audit.spine_commits c WHERE tx BETWEEN $1 AND $2";
        if !self.is_true(MAY_READ, NO_PARAMETERS)? {
            return Ok(BTreeMap::new());
        }
        let rows = self.query(COMMITS, &[first_tx.to_string(), last_tx.to_string()])?;
        Ok(rows.iter().filter_map(|row| row.integer(0).zip(row.integer(1))).collect())
    }
}
