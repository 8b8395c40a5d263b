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
}

/// How the staged entries are told apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Ids {
    Given,
    MadeUp,
    /// Some names are not in their usual spelling, and 0.1.0 made ids of them as they were.
    MadeUpOfOthers,
}

/// Erasable fields stay out of it, or it could confirm a guess at them.
fn made_up_id(names: &str) -> String {
    format!(
        "left(encode(sha256(timestamptz_send(at) || convert_to(jsonb_build_array(op, {names})::text, 'SQL_ASCII')), 'hex'), 24)
         || '-' || row_number() OVER (PARTITION BY at, op, {names} ORDER BY file, line)"
    )
}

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
        // Row security must not shorten the old log unnoticed.
        self.run("SET LOCAL row_security = off")?;
        ensure!(
            self.has_right("configure")?,
            "importing needs the right to configure: see audit.grant()"
        );
        let columns = format!(
            "file int8, line int8, given_table text, given_key text, key text, {}",
            columns.join(", ")
        );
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
    pub fn set_locale(&self, zone: Option<&str>, date_order: Option<&str>) -> Result<()> {
        for (name, value) in [("timezone", zone), ("datestyle", date_order)] {
            value
                .map(|value| self.query("SELECT set_config($1, $2, true)", &[name, value]))
                .transpose()?;
        }
        Ok(())
    }

    /// Empties the table. `others` are the columns after the id.
    pub fn import_staged(
        &self,
        source: &str,
        others: &[&str],
        ids: Ids,
        is_dry_run: bool,
        until: Option<&str>,
    ) -> Result<Result<Counted, Refusal>> {
        const IMPORT: &str = "SELECT pg_catalog.to_jsonb(counted)::pg_catalog.text FROM audit.spine_import_counted(
            $1, 'TABLE pg_temp.audit_spine_import_rows', $2, NULLIF($3::pg_catalog.text, '')::pg_catalog.timestamptz) counted";
        let (others, usual) = (others.join(", "), made_up_id("table_name, key"));
        let rows = from(ids == Ids::Given);
        let query = match ids {
            Ids::Given => format!("SELECT source_id, {others} {rows}"),
            Ids::MadeUp => format!("SELECT {usual} AS source_id, {others} {rows}"),
            Ids::MadeUpOfOthers => format!(
                "SELECT coalesce((SELECT source_id FROM audit.spine_imported i WHERE (i.source, i.source_id) = ({}, given)), usual)
                   AS source_id, {others}
                 FROM (SELECT {usual} AS usual, {} AS given, * {rows}) staged ORDER BY file, line",
                self.text("SELECT quote_literal($1::text)", &[source])?.unwrap_or_default(),
                made_up_id("given_table, given_key")
            ),
        };
        // A view, so that its functions are chosen before the role's own search path is back.
        self.confine_search_path()?;
        self.run(&format!("CREATE TEMPORARY VIEW audit_spine_import_rows AS {query}"))?;
        self.restore_search_path()?;
        self.run("SET LOCAL row_security TO DEFAULT")?;
        let answer =
            self.attempt(IMPORT, &[source, &is_dry_run.to_string(), until.unwrap_or_default()])?;
        self.confine_search_path()?;
        let rows = match answer {
            Ok(rows) => rows,
            Err(refusal) => return Ok(Err(refusal)),
        };
        self.execute("SET LOCAL row_security = off; DROP VIEW pg_temp.audit_spine_import_rows; TRUNCATE pg_temp.audit_spine_import")?;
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
