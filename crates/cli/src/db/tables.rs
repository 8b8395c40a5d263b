//! Finds tables.

use super::database::Database;
use super::libpq::Rows;
use anyhow::Result;

pub struct FoundTable {
    pub oid: String,
    /// As the log has it.
    pub name: String,
}

impl Database {
    /// By a name as SQL writes it. Unlike `regclass`, this needs no right to the schema, and works
    /// under any search path.
    pub fn find_table(&self, name: &str) -> Result<Option<FoundTable>> {
        let read = |rows: Rows| {
            Some(FoundTable { oid: rows.get(0)?.text(0)?, name: rows.get(0)?.text(1)? })
        };
        Ok(self
            .attempt(include_str!("find_table.sql"), &[name, &self.schemas])?
            .ok()
            .and_then(read))
    }
}
