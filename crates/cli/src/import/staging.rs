//! Copies entries into a temporary table, and has `audit.import` add them from there.

use super::batch::Batch;
use super::fields::{Field, Fields};
use super::input::{Input, Place};
use super::mapping::Mapping;
use super::record::quoted;
use super::tables::Table;
use crate::db::Database;
use crate::db::staging::Counted;
use crate::render::output;
use anyhow::{Result, anyhow, ensure};
use std::collections::BTreeMap;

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
    pub counted: Counted,
}

impl<'a> Staging<'a> {
    /// Nothing is added unless `finish` is reached.
    pub fn begin(database: &'a Database, is_dry_run: bool) -> Result<Self> {
        database.begin_import(Field::stored().map(|field| (field.name(), field.sql_type())))?;
        Ok(Self { database, is_dry_run })
    }

    pub fn import(&self, source: String, input: &Input, mapping: &mut Mapping) -> Result<Outcome> {
        let mut outcome = Outcome { source, ..Outcome::default() };
        let has_ids = self.copy(input, mapping, &mut outcome)?;

        let others: Vec<_> = Field::stored().skip(1).map(Field::name).collect();

        let _progress = output::spinner(&format!("adding {} entries", outcome.read));
        let until = mapping.until.map(|until| until.to_string());
        let counted = self.database.import_staged(
            &outcome.source,
            &others,
            has_ids,
            self.is_dry_run,
            until.as_deref(),
        )?;
        outcome.counted = counted.map_err(|refusal| {
            self.with_place(&refusal.to_string(), input, has_ids).unwrap_or(refusal.into())
        })?;
        Ok(outcome)
    }

    /// The server counts the query's rows, but people need the file's line.
    fn with_place(&self, message: &str, input: &Input, has_ids: bool) -> Option<anyhow::Error> {
        let (row, cause) = message.strip_prefix("row ")?.split_once(" of the query: ")?;
        let (file, line) = self.database.place_of_staged(row, has_ids)?;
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
            outcome.count(&fields, &mapping.table);
            let values =
                fields[Field::NewValues].as_deref().or(fields[Field::OldValues].as_deref());
            let key = || {
                fields[Field::RecordId]
                    .clone()
                    .or(values.map(|json| mapping.table.key_in(json).into()))
            };
            batch.push(place, if has_id { None } else { key() }.as_deref(), &fields)?;
            // Its place is another than this record's.
            failure = batch.send_if_full(self.database, input).err();
            ensure!(failure.is_none());
            Ok(())
        });
        failure.map_or(batch.confirm(self.database, input).and(read), Err)?;
        if progress.position() > 0 {
            mapping.require_all_found()?;
        }
        batch.finish(self.database, input)?;
        Ok(has_ids.unwrap_or(true))
    }

    pub fn finish(self) -> Result<()> {
        if self.is_dry_run { self.database.rollback() } else { self.database.commit() }
    }
}

impl Outcome {
    fn count(&mut self, fields: &Fields, table_of: &Table) {
        let [table, op] =
            [Field::TableName, Field::Op].map(|field| fields[field].as_deref().map(String::from));
        *self.counts.entry((table, op.unwrap_or_default())).or_default() += 1;
        self.read += 1;
        if self.samples.len() < 5 {
            let member = |field: Field| {
                let text = fields[field].as_deref()?;
                let json = if field.is_json() {
                    compact(&table_of.without_secrets(text, field != Field::Metadata))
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
