//! Copies entries into a temporary table, and has `audit.import` add them from there.

use super::batch::Batch;
use super::fields::{Field, Fields};
use super::input::{Input, Place};
use super::mapping::Mapping;
use super::record::quoted;
use super::tables::Columns;
use crate::database::Database;
use crate::output;
use anyhow::{Result, anyhow, ensure};
use std::collections::BTreeMap;

/// For a log without ids. Erasable fields stay out of it, or it could confirm a guess at them.
const MADE_UP_ID: &str = "
    left(encode(sha256(timestamptz_send(at) || convert_to(jsonb_build_array(op, table_name, key)::text, 'SQL_ASCII')), 'hex'), 24)
    || '-' || row_number() OVER (PARTITION BY at, op, table_name, key ORDER BY file, line)";

pub struct Staging<'a> {
    database: &'a Database,
    is_dry_run: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub source: String,
    /// By table and op.
    pub counts: BTreeMap<(Option<String>, String), u64>,
    /// The first entries' fields, as the members of a JSON object.
    pub samples: Vec<String>,
    pub read: u64,
    pub added: u64,
}

impl<'a> Staging<'a> {
    /// Nothing is added unless `finish` is reached.
    pub fn begin(database: &'a Database, is_dry_run: bool) -> Result<Self> {
        let columns: Vec<_> =
            Field::stored().map(|field| format!("{} {}", field.name(), field.sql_type())).collect();
        database.run("BEGIN ISOLATION LEVEL READ COMMITTED")?;
        database.confine_search_path()?;
        let allowed = database.run("SELECT pg_catalog.pg_has_role('audit_admin', 'USAGE')")?;
        ensure!(
            allowed.get(0).is_some_and(|row| row.is_true(0)),
            "importing needs a member of audit_admin"
        );
        database.run(&format!(
            "CREATE TEMPORARY TABLE audit_spine_import (file int8, \
             line int8, key text, {}) ON COMMIT DROP",
            columns.join(", ")
        ))?;
        Ok(Self { database, is_dry_run })
    }

    pub fn import(&self, source: String, input: &Input, mapping: &mut Mapping) -> Result<Outcome> {
        let mut outcome = Outcome { source, ..Outcome::default() };
        let has_ids = self.copy(input, mapping, &mut outcome)?;
        let (id, order) =
            if has_ids { ("source_id", "") } else { (MADE_UP_ID, "ORDER BY file, line") };
        let others: Vec<_> = Field::stored().skip(1).map(Field::name).collect();
        let from = format!("FROM pg_temp.audit_spine_import {order}");
        // A view, so that its functions are chosen before the role's own search path is back.
        let query = format!("SELECT {id} AS source_id, {} {from}", others.join(", "));
        self.database.run(&format!("CREATE TEMPORARY VIEW audit_spine_import_rows AS {query}"))?;
        let _progress = output::spinner(&format!("adding {} entries", outcome.read));
        let parameters = [
            &outcome.source,
            "TABLE pg_temp.audit_spine_import_rows",
            &self.is_dry_run.to_string(),
        ];
        self.database.restore_search_path()?;
        let answer = self.database.attempt("SELECT audit.import($1, $2, $3)", &parameters)?;
        self.database.confine_search_path()?;
        match answer {
            Ok(added) => {
                outcome.added = added.get(0).and_then(|row| row.integer(0)).unwrap_or(0) as u64
            }
            Err(refusal) => {
                return Err(self
                    .with_place(&refusal.to_string(), input, &from)
                    .unwrap_or(refusal.into()));
            }
        }
        self.database.run("DROP VIEW pg_temp.audit_spine_import_rows")?;
        self.database.run("TRUNCATE pg_temp.audit_spine_import")?;
        Ok(outcome)
    }

    /// The server counts the query's rows, but people need the file's line.
    fn with_place(&self, message: &str, input: &Input, from: &str) -> Option<anyhow::Error> {
        let (row, cause) = message.strip_prefix("row ")?.split_once(" of the query: ")?;
        let rows = self
            .database
            .query(&format!("SELECT file, line {from} OFFSET $1::int8 - 1 LIMIT 1"), &[row])
            .ok()?;
        let (file, line) = rows.get(0).and_then(|row| row.integer(0).zip(row.integer(1)))?;
        Some(anyhow!(
            "{}: {cause}",
            input.describe(Place { file: file as usize, line: line as u64 })
        ))
    }

    /// Tells whether the entries have ids.
    fn copy(&self, input: &Input, mapping: &mut Mapping, outcome: &mut Outcome) -> Result<bool> {
        let (mut batch, mut has_ids, progress) =
            (Batch::default(), None, output::counter("records read")?);
        let mut failure = None;
        let read = input.read(&mapping.rules.clone(), |place, record| {
            progress.inc(1);
            let Some(fields) = mapping.apply(record)? else { return Ok(()) };
            let has_id = fields[Field::SourceId].is_some();
            ensure!(
                *has_ids.get_or_insert(has_id) == has_id,
                "some records have a source_id and others do not\n\
                 Give each one, or do without: --set source_id="
            );
            outcome.count(&fields, &mapping.columns);
            let values = fields[Field::NewValues].as_ref().or(fields[Field::OldValues].as_ref());
            let key = || {
                fields[Field::RecordId]
                    .clone()
                    .or(values.map(|json| mapping.columns.key_in(json).into()))
            };
            batch.push(place, if has_id { None } else { key() }.as_deref(), &fields);
            // Its place is another than this record's.
            failure = batch.send_if_full(self.database, input).err();
            ensure!(failure.is_none());
            Ok(())
        });
        failure.map_or(read, Err)?;
        if progress.position() > 0 {
            mapping.require_all_found()?;
        }
        batch.finish(self.database, input)?;
        Ok(has_ids.unwrap_or(true))
    }

    pub fn finish(self) -> Result<()> {
        self.database.run(if self.is_dry_run { "ROLLBACK" } else { "COMMIT" }).map(drop)
    }
}

impl Outcome {
    fn count(&mut self, fields: &Fields, columns: &Columns) {
        let [table, op] =
            [Field::TableName, Field::Op].map(|field| fields[field].as_deref().map(String::from));
        *self.counts.entry((table, op.unwrap_or_default())).or_default() += 1;
        self.read += 1;
        if self.samples.len() < 5 {
            let member = |field: Field| {
                let text = fields[field].as_deref()?;
                let json = if field.is_json() {
                    compact(&columns.without_secrets(text))
                } else {
                    quoted(text)
                };
                Some(format!("\"{}\":{json}", field.name()))
            };
            self.samples.push(Field::stored().filter_map(member).collect::<Vec<_>>().join(","));
        }
    }
}

/// Without the white space between its tokens.
fn compact(json: &str) -> String {
    let (mut is_in_string, mut is_escaped) = (false, false);
    let is_kept = |char: &char| {
        is_in_string ^= *char == '"' && !is_escaped;
        is_escaped = *char == '\\' && !is_escaped;
        is_in_string || !char.is_whitespace()
    };
    json.chars().filter(is_kept).collect()
}
