//! The temporary table that `audit.import` adds entries from.

use super::database::Database;
use super::libpq::{CopyIn, Refusal};
use anyhow::{Result, ensure};

/// For a log without ids. Erasable fields stay out of it, or it could confirm a guess at them.
const MADE_UP_ID: &str = "
    left(encode(sha256(timestamptz_send(at) || convert_to(jsonb_build_array(op, table_name, key)::text, 'SQL_ASCII')), 'hex'), 24)
    || '-' || row_number() OVER (PARTITION BY at, op, table_name, key ORDER BY file, line)";

fn from(has_ids: bool) -> &'static str {
    if has_ids {
        "FROM pg_temp.audit_spine_import"
    } else {
        "FROM pg_temp.audit_spine_import ORDER BY file, line"
    }
}

impl Database {
    /// `columns` are names and types, `source_id` first.
    pub fn begin_import<'a>(
        &self,
        columns: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<()> {
        let columns: Vec<_> =
            columns.map(|(name, sql_type)| format!("{name} {sql_type}")).collect();
        self.run("BEGIN ISOLATION LEVEL READ COMMITTED")?;
        self.confine_search_path()?;
        self.lift_timeouts()?;
        ensure!(
            self.has_right("configure")?,
            "importing needs the right to configure: see audit.grant()"
        );
        let columns = format!("file int8, line int8, key text, {}", columns.join(", "));
        self.run(&format!("CREATE TEMPORARY TABLE audit_spine_import ({columns}) ON COMMIT DROP"))
            .map(drop)
    }

    pub fn copy_to_staging(&self) -> Result<CopyIn<'_>> {
        self.idle().copy_in("COPY pg_temp.audit_spine_import FROM STDIN")
    }

    /// Gives the number of entries added, and empties the table. `others` are the columns after the id.
    pub fn import_staged(
        &self,
        source: &str,
        others: &[&str],
        has_ids: bool,
        is_dry_run: bool,
    ) -> Result<Result<u64, Refusal>> {
        let id = if has_ids { "source_id" } else { MADE_UP_ID };
        // A view, so that its functions are chosen before the role's own search path is back.
        let query = format!("SELECT {id} AS source_id, {} {}", others.join(", "), from(has_ids));
        self.run(&format!("CREATE TEMPORARY VIEW audit_spine_import_rows AS {query}"))?;
        let parameters = [source, "TABLE pg_temp.audit_spine_import_rows", &is_dry_run.to_string()];
        self.restore_search_path()?;
        let answer = self.attempt("SELECT audit.import($1, $2, $3)", &parameters)?;
        self.confine_search_path()?;
        if answer.is_ok() {
            self.run("DROP VIEW pg_temp.audit_spine_import_rows")?;
            self.run("TRUNCATE pg_temp.audit_spine_import")?;
        }
        Ok(answer.map(|added| added.get(0).and_then(|row| row.integer(0)).unwrap_or(0) as u64))
    }

    /// The file and line of the row with this number.
    pub fn place_of_staged(&self, row: &str, has_ids: bool) -> Option<(i64, i64)> {
        let rows = self
            .query(
                &format!("SELECT file, line {} OFFSET $1::int8 - 1 LIMIT 1", from(has_ids)),
                &[row],
            )
            .ok()?;
        rows.get(0).and_then(|row| row.integer(0).zip(row.integer(1)))
    }
}
