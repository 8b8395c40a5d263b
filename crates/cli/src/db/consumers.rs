//! A stream's cursor.

use super::database::Database;
use anyhow::Result;

impl Database {
    /// Gives its position.
    pub fn register_consumer(&self, name: &str, after: i64) -> Result<i64> {
        Ok(self
            .write(|| {
                self.number("SELECT audit.register_consumer($1, $2)", &[name, &after.to_string()])
            })?
            .unwrap_or(0))
    }

    /// A cursor that a crash takes back only repeats entries, so this need not wait for the disk.
    pub fn advance_consumer(&self, name: &str, seq: i64) -> Result<()> {
        const ADVANCE: &str =
            "SELECT audit.advance_consumer($1, $2), set_config('synchronous_commit', 'off', true)";
        self.write(|| self.query(ADVANCE, &[name, &seq.to_string()]).map(drop))
    }
}
