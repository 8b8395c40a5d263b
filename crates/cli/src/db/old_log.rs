//! Reads another tool's log, and what is known of the tables that it is about.

use super::database::{Database, NO_PARAMETERS};
use super::tables::FoundTable;
use anyhow::Result;
use std::collections::HashMap;

/// How a table's row `t` becomes JSON. Installations differ in their columns, so most are not named.
pub enum Layout {
    Plain,
    SupaAudit,
    AuditTrigger,
    Audited,
    DjangoAuditlog,
}

/// It gives each row as JSON text.
pub struct Query(String);

impl Query {
    pub fn of_users(sql: &str) -> Self {
        Self(format!(
            "SELECT pg_catalog.row_to_json(t.*)::text FROM ({}\n) t",
            sql.trim_end().trim_end_matches(';')
        ))
    }
}

impl Database {
    /// In the order of its key.
    pub fn query_for(&self, table: &FoundTable, layout: Layout) -> Result<Query> {
        let key = self.text(include_str!("key_order.sql"), &[&table.oid])?;
        let order = key.map(|key| format!("ORDER BY {key}")).unwrap_or_default();
        let row = match layout {
            Layout::Plain => "to_jsonb(t.*)",
            Layout::SupaAudit => include_str!("supa_audit_row.sql"),
            Layout::AuditTrigger => include_str!("audit_trigger_row.sql"),
            Layout::Audited => include_str!("audited_row.sql"),
            Layout::DjangoAuditlog => {
                const SCHEMA: &str =
                    "SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = $1";
                &include_str!("django_auditlog_row.sql")
                    .replace("{schema}", &self.text(SCHEMA, &[&table.oid])?.unwrap_or_default())
            }
        };
        Ok(Query(format!("SELECT ({row})::text FROM {} t {order}", table.name)))
    }

    /// The outer error is the query's, and the inner one `visit`'s.
    pub fn for_each_row(
        &self,
        query: &Query,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<Result<()>> {
        // Row security must not shorten the old log unnoticed.
        self.run("SET LOCAL row_security = off")?;
        let mut rows = self.cursor("old_log", &query.0, NO_PARAMETERS)?;
        self.run("SET LOCAL row_security TO DEFAULT")?;
        while let Some(row) = rows.next_row()? {
            if let Err(error) = visit(row.bytes(0).unwrap_or_default()) {
                return Ok(Err(error));
            }
        }
        self.run("CLOSE old_log").map(|_| Ok(()))
    }

    /// The table that `audit.import` takes a name for, and its shortest name.
    pub fn imported_table(&self, name: &str) -> Result<Option<(FoundTable, String)>> {
        const FIND: &str = "SELECT found::pg_catalog.text, (pg_catalog.pg_identify_object('pg_catalog.pg_class'::pg_catalog.regclass, found, 0)).identity,
              found::pg_catalog.regclass::pg_catalog.text
            FROM CAST(audit.spine_imported_table($1) AS pg_catalog.oid) found";
        let rows = self.with_local("search_path TO DEFAULT", || self.query(FIND, &[name]))?;
        let row = rows.get(0);
        Ok(row.and_then(|row| {
            Some((FoundTable { oid: row.text(0)?, name: row.text(1)? }, row.text(2)?))
        }))
    }

    /// The rows of `audit.status`, by table.
    pub fn options_by_table(&self) -> Result<HashMap<String, String>> {
        let rows = self.run(
            "SELECT table_name, to_jsonb(s.*)::text FROM audit.status s WHERE key IS NOT NULL",
        )?;
        Ok(rows.iter().filter_map(|row| row.text(0).zip(row.text(1))).collect())
    }

    pub fn columns_of<T: serde::de::DeserializeOwned>(
        &self,
        table: &FoundTable,
        options: Option<&str>,
    ) -> Result<Vec<T>> {
        self.confined(|| {
            self.objects(
                include_str!("imported_columns.sql"),
                &[&table.oid, options.unwrap_or("{}")],
            )
        })
    }
}
