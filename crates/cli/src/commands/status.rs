//! `status`: coverage and health.

use crate::db::health::Blocker;
use crate::db::health::{Archive, Consumer, Health, Log, Table};
use crate::render::output::NOTABLE;
use crate::render::output::{BAD, FAINT, GOOD, Output, PLAIN, STRONG, printable};
use crate::render::values;
use crate::session::{Session, Verdict};
use anyhow::Result;
use jiff::SignedDuration;
use serde::Serialize;
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Status {
    /// Print metrics in Prometheus's text format, and exit with 0 whatever they say
    #[arg(long)]
    prometheus: bool,
    /// Exit with 1 if an entry has stayed unsealed for longer
    #[arg(long, value_name = "AGE", default_value = "1d", value_parser = values::age)]
    max_unsealed_age: SignedDuration,
    /// Exit with 1 if a table is not audited, unless it has been disabled or a schema's rule excepts it
    #[arg(long)]
    all: bool,
}

fn of_kind(kind: &str, record: &impl Serialize) -> Value {
    let mut value = json!(record);
    value["kind"] = json!(kind);
    value
}

/// Says that sealing is late, and what holds it back.
pub fn overdue(age: SignedDuration, limit: SignedDuration, blockers: &[Blocker]) -> String {
    let causes = blockers.iter().filter(|blocker| blocker.holds_back != "retention").take(3);
    let causes: String = causes.map(|blocker| format!(". {}", blocker.description)).collect();
    format!(
        "an entry has stayed unsealed for {:#}, longer than {limit:#}{causes}",
        SignedDuration::from_secs(age.as_secs())
    )
}

impl Status {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        database.begin_snapshot()?;
        let (health, output) = (Health::read(&database)?, &mut session.output);
        if self.prometheus {
            output.verbatim(&health.metrics())?;
            return Ok(Verdict::Fine);
        }
        let Health { status, tables, log, consumers, archives, blockers, .. } = health;
        show_tables(output, &tables, &status)?;
        for consumer @ Consumer { name, waiting, lag_seconds, .. } in &consumers {
            output.either(
                &of_kind("consumer", consumer),
                &[(
                    PLAIN,
                    &format!(
                        "consumer {name}: {waiting} entries waiting, for up to {lag_seconds:.0} s"
                    ),
                )],
            )?;
        }
        for archive @ Archive { location, segments, pending_erasures } in &archives {
            output.either(
                &of_kind("archive", archive),
                &[(
                    PLAIN,
                    &format!(
                        "archive {location}: {segments} segment(s), \
                         {pending_erasures} erasure(s) pending"
                    ),
                )],
            )?;
        }
        // A transaction of a moment is in nobody's way.
        for blocker in blockers.iter().filter(|it| !it.is_transaction() || it.seconds >= 0.5) {
            output.either(&of_kind("blocker", blocker), &[(NOTABLE, &blocker.description)])?;
        }
        let since = log
            .oldest_unsealed
            .as_ref()
            .map(|oldest| format!(" (the oldest from {oldest})"))
            .unwrap_or_default();
        let Log { sealed, unsealed, segments, bytes, .. } = log;
        let text = format!(
            "{sealed} entries sealed, {unsealed} not yet{since}; the \
             log takes {} in {segments} segment(s)",
            indicatif::HumanBytes(bytes)
        );
        output.either(&of_kind("log", &log), &[(PLAIN, &text)])?;
        let age = SignedDuration::try_from_secs_f64(log.sealing_lag_seconds)?;
        if log.unsealed > 0 && age > self.max_unsealed_age {
            return super::refuse(session, overdue(age, self.max_unsealed_age, &blockers));
        }
        if !tables.iter().any(|table| table.audited || table.problem.is_some()) {
            return super::refuse(
                session,
                "nothing is audited: call audit.enable_schema() or audit.enable()",
            );
        }
        let forgotten =
            tables.iter().filter(|table| !table.audited && !table.disabled && !table.excepted);
        let forgotten: Vec<_> = forgotten.map(|table| &table.table_name[..]).collect();
        if self.all && !forgotten.is_empty() {
            return super::refuse(
                session,
                format!(
                    "not audited: {}. To leave one out, enable and then disable it.",
                    forgotten.join(", ")
                ),
            );
        }
        Ok(if tables.iter().any(|table| table.problem.is_some()) {
            Verdict::Problems
        } else {
            Verdict::Fine
        })
    }
}

fn show_tables(output: &mut Output, tables: &[Table], all: &[Value]) -> Result<()> {
    let width = |table: &Table| printable(&table.table_name).chars().count();
    let widest = tables.iter().map(width).max().unwrap_or(0);
    for (table, value) in tables.iter().zip(all) {
        let parent = table.logged_as.as_ref().filter(|parent| **parent != table.table_name);
        let listed = |label, names: &Option<Vec<String>>| {
            names
                .as_ref()
                .filter(|names| !names.is_empty() && parent.is_none())
                .map(|names| format!("  {label} {}", names.join(", ")))
        };
        let notes = [
            parent.map(|parent| format!("  as {parent}")),
            listed("excludes", &table.exclude),
            listed("redacts", &table.redact),
        ];
        let pieces = [
            (STRONG, &table.table_name[..]),
            (PLAIN, &" ".repeat(widest - width(table) + 2)),
            match table {
                Table { audited: true, .. } => (GOOD, "audited"),
                Table { disabled: true, .. } => (FAINT, "not audited (disabled)"),
                Table { excepted: true, .. } => (FAINT, "not audited (excepted)"),
                _ => (FAINT, "not audited"),
            },
            (FAINT, &notes.into_iter().flatten().collect::<String>()),
            (
                BAD,
                &table
                    .problem
                    .as_ref()
                    .map(|problem| format!("  problem: {problem}"))
                    .unwrap_or_default(),
            ),
        ];
        output.either(&of_kind("table", value), &pieces)?;
    }
    Ok(())
}
