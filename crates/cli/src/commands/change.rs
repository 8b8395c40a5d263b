//! `revert`, `restore` and `erase`. Each shows what it would do, and asks first.

use super::find::Fields;
use crate::db::Database;
use crate::db::recovery::{Call, Totals};
use crate::erasing::Eraser;
use crate::recovery::Changes;
use crate::render::output::{self, BAD, FAINT, PLAIN, STRONG};
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, bail};
use serde_json::json;

/// Of the statements, and of the conflicts.
const EXAMPLES: usize = 20;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
struct Consent {
    /// Go ahead without asking
    #[arg(short, long)]
    yes: bool,
    /// Only show what would be done
    #[arg(long, conflicts_with = "yes")]
    dry_run: bool,
    /// Who is doing this, for the log
    #[arg(long = "as", value_name = "ACTOR", env = "AUDIT_SPINE_ACTOR")]
    by: Option<String>,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
struct Undoing {
    #[command(flatten)]
    consent: Consent,
    /// Why, for the log
    #[arg(long)]
    reason: Option<String>,
    /// Values that the log lacks, as JSON: {"password": "..."}
    #[arg(long, value_name = "JSON")]
    fill: Option<String>,
}

#[derive(clap::Args)]
pub struct Revert {
    #[command(flatten)]
    undoing: Undoing,
    /// Leave alone the records that have conflicts, and undo the rest
    #[arg(long)]
    skip_conflicts: bool,
    /// Fail if more row changes match
    #[arg(long, value_name = "N")]
    max_rows: Option<i64>,
    #[command(flatten)]
    changes: Changes,
}

#[derive(clap::Args)]
pub struct Restore {
    /// The entry that the record goes back to; for a DELETE, to just before it
    seq: i64,
    #[command(flatten)]
    undoing: Undoing,
    /// A column that keeps its value, or an unaudited table to go on without; may be repeated
    #[arg(long, value_name = "NAME")]
    leave: Vec<String>,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true))]
pub struct Erase {
    /// A table, or an event's entity
    #[arg(group = "what")]
    table: Option<String>,
    /// The record's key; without it, the columns are erased from all of the table's entries
    #[arg(allow_negative_numbers = true)]
    key: Option<String>,
    /// Only this column; may be repeated
    #[arg(long, value_name = "NAME", requires = "table")]
    column: Vec<String>,
    /// Also the records that referred to this one
    #[arg(long, requires = "key")]
    children: bool,
    /// Each field that contains this text
    #[arg(long, group = "what", value_name = "TEXT")]
    matching: Option<String>,
    /// All of this tenant's entries
    #[arg(long, group = "what")]
    tenant: Option<String>,
    /// This actor's name and address
    #[arg(long, group = "what")]
    actor: Option<String>,
    /// Why, for the auditors
    #[arg(long)]
    reason: String,
    #[command(flatten)]
    consent: Consent,
}

impl Consent {
    /// After the preview.
    fn is_given(&self, session: &mut Session, question: &str) -> Result<bool> {
        session.output.flush()?;
        if self.dry_run {
            return Ok(false);
        }
        super::ask(question).and(Ok(true))
    }
}

impl Undoing {
    fn attempt(&self, database: &Database, call: &Call, is_dry_run: bool) -> Result<Totals> {
        let _progress = output::spinner(if is_dry_run { "trying it out" } else { "reverting" });
        database.begin_change(self.consent.by.as_deref(), self.reason.as_deref())?;
        let totals = database.revert(
            &call.clone().with("fill", self.fill.as_ref()).with("dry_run", Some(is_dry_run)),
            EXAMPLES,
        )?;
        database.commit().map(|()| totals)
    }

    /// `limited` gives the call that undoes no more than this many changes.
    fn run(
        &self,
        session: &mut Session,
        database: &Database,
        skips: Option<bool>,
        limited: impl Fn(Option<i64>) -> Call,
    ) -> Result<Verdict> {
        let mut most = None;
        if !self.consent.yes {
            let preview = self.attempt(database, &limited(None), true)?;
            show(session, &preview, true)?;
            if preview.skipped > 0 && skips != Some(true) {
                output::tell(if skips.is_some() {
                    "The conflicts are in the way. Revert the later changes first, or leave those records alone with --skip-conflicts."
                } else {
                    "The conflict is in the way."
                });
                return Ok(Verdict::Problems);
            } else if preview.changes == 0 || !self.consent.is_given(session, "Go ahead?")? {
                return Ok(Verdict::Fine);
            }
            // What has come to match meanwhile has not been agreed to.
            most = Some(preview.matched);
        }
        show(session, &self.attempt(database, &limited(most), false)?, false)?;
        Ok(Verdict::Fine)
    }
}

fn show(
    session: &mut Session,
    Totals { changes, skipped, examples, .. }: &Totals,
    is_preview: bool,
) -> Result<()> {
    let output = &mut session.output;
    for json in examples {
        let row = Fields::of(json)?;
        let (seq, conflict) = (format!("#{} ", row.text("seq")), row.text("conflict"));
        let record = format!("{} {}: ", row.text("table_name"), row.text("record_id"));
        match () {
            _ if output.is_json => output.json(json)?,
            _ if !conflict.is_empty() => output.line(&[
                (FAINT, &seq),
                (BAD.bold(), "conflict in "),
                (STRONG, &record),
                (PLAIN, &conflict),
            ])?,
            _ if is_preview => output.line(&[(FAINT, &seq), (PLAIN, &row.text("undo"))])?,
            _ => {}
        }
    }
    let line = format!(
        "{changes} row change(s) {} undone, and {skipped} with conflicts {} not.",
        if is_preview { "would be" } else { "were" },
        if is_preview { "would" } else { "were" }
    );
    Ok(output.either(&json!({ "kind": "totals", "dry_run": is_preview, "undone": changes, "conflicts": skipped }), &[(STRONG, &line)])?)
}

impl Revert {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let call = self.changes.call(&database)?.with("skip_conflicts", Some(self.skip_conflicts));
        self.undoing.run(session, &database, Some(self.skip_conflicts), |most| {
            call.clone().with("max_rows", most.or(self.max_rows))
        })
    }
}

impl Restore {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let (database, call) = (
            session.connect()?,
            Call::new("restore").with("seq", Some(self.seq)).with_list("leave", &self.leave),
        );
        self.undoing.run(session, &database, None, |_| call.clone())
    }
}

impl Erase {
    fn erase_from_outside(&self, database: &Database, is_dry_run: bool) -> Result<i64> {
        let mut eraser = Eraser::begin(database, &self.reason, is_dry_run)?;
        let columns =
            Some(self.column.iter().cloned().collect()).filter(|_| !self.column.is_empty());
        match (&self.table, &self.key, &self.matching, &self.tenant) {
            (Some(table), Some(key), ..) => eraser.record(table, key, columns, self.children)?,
            (Some(table), None, ..) => {
                eraser.columns(table, &columns.context("name a record's key, or a --column")?)?
            }
            (.., Some(text), _) => eraser.matching(text)?,
            (.., Some(tenant)) => eraser.tenant(tenant)?,
            _ => eraser.actor(self.actor.as_deref().unwrap_or_default())?,
        }
        eraser.finish()
    }

    /// Each with whether it has a dry run of its own.
    fn calls(&self, database: &Database) -> Result<Vec<(Call, bool)>> {
        Ok(match (&self.table, &self.key) {
            (Some(table), Some(key)) => {
                let entity = database.find_table(table)?.map_or(table.clone(), |found| found.name);
                let call =
                    Call::new("erase").with("entity", Some(entity)).with("record_id", Some(key));
                vec![(
                    call.with_list("columns", &self.column).with("children", Some(self.children)),
                    true,
                )]
            }
            (Some(_), None) if self.column.is_empty() => {
                bail!("name a record's key, or a --column")
            }
            (Some(table), None) => {
                let call = Call::new("erase_column")
                    .with("target", Some(database.require_table(table)?.oid));
                self.column
                    .iter()
                    .map(|name| (call.clone().with("column_name", Some(name)), false))
                    .collect()
            }
            _ if self.matching.is_some() => {
                vec![(Call::new("erase_matching").with("pattern", self.matching.as_ref()), true)]
            }
            _ if self.tenant.is_some() => {
                vec![(Call::new("erase_tenant").with("tenant", self.tenant.as_ref()), false)]
            }
            _ => vec![(Call::new("erase_actor").with("actor", self.actor.as_ref()), false)],
        })
    }

    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let calls = if database.is_sql_edition() { Vec::new() } else { self.calls(&database)? };
        let attempt = |session: &mut Session, is_dry_run: bool| -> Result<()> {
            database.begin_change(self.consent.by.as_deref(), None)?;
            let mut count = if database.is_sql_edition() {
                self.erase_from_outside(&database, is_dry_run)?
            } else {
                0
            };
            for (call, has_dry_run) in &calls {
                count += database.call(
                    &call
                        .clone()
                        .with("reason", Some(&self.reason))
                        .with("dry_run", has_dry_run.then_some(is_dry_run)),
                )?;
            }
            if is_dry_run { database.rollback() } else { database.commit() }?;
            let line = format!(
                "{count} entries {} erased, in whole or in part.",
                if is_dry_run { "would be" } else { "were" }
            );
            Ok(session.output.either(
                &json!({ "kind": "totals", "dry_run": is_dry_run, "erased": count }),
                &[(STRONG, &line)],
            )?)
        };
        if !self.consent.yes {
            attempt(session, true)?;
        }
        if self.consent.yes
            || self.consent.is_given(session, "Erasing cannot be undone. Go ahead?")?
        {
            attempt(session, false)?;
        }
        Ok(Verdict::Fine)
    }
}
