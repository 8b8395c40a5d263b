//! A stream's cursor.

use super::database::Database;
use anyhow::Result;

impl Database {
    /// Gives its position.
    pub fn register_consumer(&self, name: &str, after: i64) -> Result<i64> {
        let position =
            self.number("SELECT audit.register_consumer($1, $2)", &[name, &after.to_string()])?;
        // A cursor that a crash takes back only repeats entries, so later moves need not wait for the disk.
        self.run("SET synchronous_commit = off")?;
        Ok(position.unwrap_or(0))
    }

    pub fn advance_consumer(&self, name: &str, seq: i64) -> Result<()> {
        self.query("SELECT audit.advance_consumer($1, $2)", &[name, &seq.to_string()]).map(drop)
    }
}
