//! Finds tables.

use super::database::Database;
use super::libpq::Rows;
use anyhow::{Context, Result};

pub struct FoundTable {
    pub oid: String,
    /// As the log has it.
    pub name: String,
}

impl Database {
    /// By a name as SQL writes it, or in its own letter case. Unlike `regclass`, this needs no right to the schema, and works
    /// under any search path.
    pub fn find_table(&self, name: &str) -> Result<Option<FoundTable>> {
        let read = |rows: Rows| {
            Some(FoundTable { oid: rows.get(0)?.text(0)?, name: rows.get(0)?.text(1)? })
        };
        // `User` stands for "User" before it stands for "user".
        let as_typed =
            name.split('.').map(|part| format!("\"{part}\"")).collect::<Vec<_>>().join(".");
        for name in Some(&*as_typed).filter(|_| !name.contains('"')).into_iter().chain([name]) {
            if let Some(table) = self
                .attempt(include_str!("find_table.sql"), &[name, &self.schemas])?
                .ok()
                .and_then(read)
            {
                return Ok(Some(table));
            }
        }
        Ok(None)
    }

    /// As `find_table`, also by a former name or in another schema.
    pub fn find_audited(&self, name: &str) -> Result<Option<FoundTable>> {
        const PRESENT: &str = "SELECT table_name FROM audit.audit_log, audit.spine_resolve($1, NULL, '{}', '{}') found
            WHERE audit_log.table_id = found.table_id AND structure IS NOT NULL ORDER BY seq DESC LIMIT 1";
        match self.find_table(name)? {
            None => self.text(PRESENT, &[name])?.map_or(Ok(None), |name| self.find_table(&name)),
            found => Ok(found),
        }
    }

    pub fn require_table(&self, name: &str) -> Result<FoundTable> {
        self.find_audited(name)?.with_context(|| {
            format!("there is no table named {name}\naudit-spine status lists the audited ones.")
        })
    }
}
