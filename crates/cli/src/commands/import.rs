//! `import`.

use crate::db::old_log::{Layout, Query};
use crate::db::staging::Counted;
use crate::import::files;
use crate::import::input::Input;
use crate::import::mapping::{Mapping, Options};
use crate::import::presets::Preset;
use crate::import::staging::{Outcome, Staging};
use crate::render::output::{self, FAINT, NOTABLE, Output, PLAIN, STRONG};
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("input").required(true).multiple(true)))]
pub struct Import {
    /// CSV or JSON Lines files; - is standard input
    #[arg(value_name = "FILE", group = "input", conflicts_with_all = ["table", "preset", "query"])]
    files: Vec<PathBuf>,
    /// A table that holds a log, and after = the table that it is about. May be repeated
    #[arg(long, value_name = "NAME[=AUDITED]", group = "input")]
    table: Vec<String>,
    /// The tool that wrote the log
    #[arg(long, group = "input")]
    preset: Option<Preset>,
    /// A query that gives the log
    #[arg(long, value_name = "SQL", group = "input", conflicts_with_all = ["table", "preset"])]
    query: Option<String>,
    /// The name that marks these entries, and keeps them from being added twice [default: the table's]
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Show what would be added, and add nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    mapping: Options,
    #[command(flatten)]
    dialect: files::Dialect,
}

impl Import {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let staging = Staging::begin(&database, self.dry_run)?;
        let mut outcomes = Vec::new();
        for (source, input, audited) in self.inputs(&database)? {
            let mut mapping = Mapping::new(&self.mapping, self.preset, audited, &database)?;
            if self.query.is_some() {
                database.restore_search_path()?;
            }
            mapping.is_mysql = matches!(self.dialect.format, Some(files::Format::Mysql));
            let outcome = staging.import(source, &input, &mut mapping)?;
            let Counted { misfits, zoneless, .. } = &outcome.counted;
            if !misfits.is_empty() {
                output::tell(&format!(
                    "Some values do not fit the type of {}. They are kept as text. For dates, try --date-order.",
                    misfits.join(", ")
                ));
            }
            if !zoneless.is_empty() && !mapping.has_zone() {
                output::tell(&format!(
                    "Times without a zone in {} were read as UTC. Name theirs with --timezone.",
                    zoneless.join(", ")
                ));
            }
            outcomes.push(outcome);
            let unused = mapping.unused_columns();
            if !unused.is_empty() {
                output::tell(&format!(
                    "Not imported: {}. To keep them, use --map, or --map 'metadata=*' for all.",
                    unused.join(", ")
                ));
            }
        }
        staging.finish()?;
        outcomes.iter().try_for_each(|outcome| self.show(&mut session.output, outcome))?;
        Ok(Verdict::Fine)
    }

    /// Each with its source, and the table that all its entries are about.
    fn inputs<'a>(
        &'a self,
        reader: &'a crate::db::Database,
    ) -> Result<Vec<(String, Input<'a>, Option<&'a str>)>> {
        let named = self.table.iter().map(String::as_str);
        let tables: Vec<_> =
            named.chain(self.preset.filter(|_| self.table.is_empty()).map(Preset::table)).collect();
        if tables.is_empty() {
            let source = self.source.clone().context(
                "--source is needed\n\
                 Name where the entries come from, and use that name \
                 again when you repeat the import.",
            )?;
            let input = match &self.query {
                Some(query) => {
                    Input::Query { reader, name: "the query".into(), query: Query::of_users(query) }
                }
                None => Input::Files { paths: &self.files, dialect: &self.dialect },
            };
            return Ok(vec![(source, input, None)]);
        }
        ensure!(
            tables.len() == 1 || self.source.is_none(),
            "--source cannot name several tables\n\
             Leave it out: each table is then a source of its own."
        );
        let input = |given: &'a str| {
            let (table, audited) = given
                .split_once('=')
                .map_or((given, None), |(table, audited)| (table, Some(audited)));
            let found = reader.find_table(table)?.with_context(|| {
                format!("there is no table {table}\nName the old log's with --table.")
            })?;
            let (query, name) = (
                reader.query_for(&found, self.preset.map_or(Layout::Plain, Preset::layout))?,
                found.name,
            );
            Ok((
                self.source.clone().unwrap_or(name.clone()),
                Input::Query { reader, name, query },
                audited,
            ))
        };
        tables.into_iter().map(input).collect()
    }

    fn show(&self, output: &mut Output, outcome: &Outcome) -> Result<()> {
        let Outcome {
            source,
            counts,
            samples,
            read,
            counted: Counted { added, known, late, held, .. },
        } = outcome;
        for ((table_name, op), entries) in counts {
            output.either(
                &json!({ "kind": "count", "table_name": table_name, "op": op, "entries": entries }),
                &[
                    (PLAIN, &format!("{entries:>10} {op:<9}")),
                    (STRONG, table_name.as_deref().unwrap_or_default()),
                ],
            )?;
        }
        for fields in samples.iter().filter(|_| self.dry_run) {
            match output.is_json {
                true => output.json(&format!("{{\"kind\":\"sample\",{fields}}}"))?,
                false => output.line(&[(FAINT, &format!("{{{fields}}}"))])?,
            }
        }
        let mut text = format!(
            "{} {added} entries from {source}; {known} were already there.",
            if self.dry_run { "Would add" } else { "Added" }
        );
        if *late > 0 {
            let end = if self.mapping.has_until() {
                "--until"
            } else {
                "the start of capture; --until infinity adds them"
            };
            text += &format!(" {late} are left out, which are not from before {end}.");
        }
        output.either(
            &json!({ "kind": "summary", "source": source, "read": read, "added": added, "already_imported": known,
                     "too_late": late, "hidden_columns": held, "dry_run": self.dry_run }),
            &[(PLAIN, &text)],
        )?;
        if !held.is_empty() && !output.is_json {
            output.line(&[(
                NOTABLE,
                &format!("{source} still holds values of hidden columns: {}.", held.join(", ")),
            )])?;
        }
        Ok(())
    }
}
