//! The temporary table that `audit.import` adds entries from.

use super::database::Database;
use super::libpq::Refusal;
use anyhow::{Result, ensure};

const COPY: &str = "COPY pg_temp.audit_spine_import FROM STDIN";

/// A row of `audit.spine_import_counted`.
#[derive(Default, serde::Deserialize)]
pub struct Counted {
    pub added: u64,
    pub known: u64,
    pub late: u64,
    pub held: Vec<String>,
    pub misfits: Vec<String>,
    pub zoneless: Vec<String>,
}

/// The id that 0.1.0 made up for an entry that had none.
const FORMER_ID: &str = "
    left(encode(sha256(timestamptz_send(at) || convert_to(jsonb_build_array(op, table_name, key)::text, 'SQL_ASCII')), 'hex'), 24)
    || '-' || row_number() OVER (PARTITION BY at, op, table_name, key ORDER BY file, line)";

fn from(has_ids: bool) -> &'static str {
    if has_ids {
        "FROM pg_temp.audit_spine_import"
    } else {
        "FROM pg_temp.audit_spine_import ORDER BY at, file, line"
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

    /// It does not wait for the server.
    pub fn copy_to_staging(&self, rows: &[u8]) -> Result<()> {
        self.idle().copy_in(COPY, rows)?;
        self.fetching.set(Some(COPY));
        Ok(())
    }

    pub fn confirm_copy(&self) -> Result<()> {
        if self.fetching.get() == Some(COPY) {
            self.idle();
        }
        self.fetched.borrow_mut().remove(COPY).transpose().map(drop)
    }

    /// How the server reads a value that leaves it open.
    pub fn set_locale(&self, zone: &str, date_order: &str) -> Result<()> {
        for (name, value) in [("timezone", zone), ("datestyle", date_order)] {
            self.query("SELECT set_config($1, $2, true)", &[name, value])?;
        }
        Ok(())
    }

    /// Empties the table. `others` are the columns after the id.
    pub fn import_staged(
        &self,
        source: &str,
        others: &[&str],
        has_ids: bool,
        is_dry_run: bool,
        until: Option<&str>,
    ) -> Result<Result<Counted, Refusal>> {
        const IMPORT: &str = "SELECT pg_catalog.to_jsonb(counted)::pg_catalog.text FROM audit.spine_import_counted(
            $1, 'TABLE pg_temp.audit_spine_import_rows', $2, NULLIF($3::pg_catalog.text, '')::pg_catalog.timestamptz, $4) counted";
        const IS_FORMER: &str = "SELECT contents IS NULL FROM audit.spine_imported WHERE (source, source_id) = ($1, '')";
        self.confine_search_path()?;
        let id =
            if !has_ids && self.is_true(IS_FORMER, &[source])? { FORMER_ID } else { "source_id" };
        let query = format!("SELECT {id} AS source_id, {} {}", others.join(", "), from(has_ids));
        // A view, so that its functions are chosen before the role's own search path is back.
        self.run(&format!("CREATE TEMPORARY VIEW audit_spine_import_rows AS {query}"))?;
        self.restore_search_path()?;

        let answer = self.attempt(
            IMPORT,
            &[source, &is_dry_run.to_string(), until.unwrap_or_default(), &(!has_ids).to_string()],
        )?;
        self.confine_search_path()?;
        let rows = match answer {
            Ok(rows) => rows,
            Err(refusal) => return Ok(Err(refusal)),
        };
        self.execute(
            "DROP VIEW pg_temp.audit_spine_import_rows; TRUNCATE pg_temp.audit_spine_import",
        )?;
        Ok(Ok(serde_json::from_str(&rows.get(0).and_then(|row| row.text(0)).unwrap_or_default())?))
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
