//! `install` and `uninstall`: the SQL edition.

use crate::db::{Database, Edition};
use crate::installer;
use crate::render::output::{self, STRONG};
use crate::session::{Session, Verdict};
use anyhow::{Result, ensure};
use serde_json::json;

#[derive(clap::Args)]
pub struct Install {
    /// Write the SQL, for a migration or a web console, and connect to nothing
    #[arg(long)]
    print: bool,
    /// Move the SQL edition's log and set-up to the extension, as a superuser
    #[arg(long)]
    extension: bool,
}

#[derive(clap::Args)]
pub struct Uninstall {
    /// Go ahead without asking
    #[arg(short, long)]
    yes: bool,
}

fn require_sql_edition(database: &Database, hint: &str) -> Result<()> {
    ensure!(database.is_sql_edition(), "this database does not have the SQL edition\n{hint}");
    Ok(())
}

fn done(session: &mut Session, act: &str, line: &str) -> Result<Verdict> {
    let value = json!({ "kind": act, "version": env!("CARGO_PKG_VERSION") });
    session.output.either(&value, &[(STRONG, line)])?;
    Ok(Verdict::Fine)
}

impl Install {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let script =
            if self.extension { installer::move_to_extension() } else { installer::install() };
        if self.print {
            session.output.verbatim(&script)?;
            return Ok(Verdict::Fine);
        }
        let database = Database::open(session.dbname.as_deref())?;
        if self.extension {
            require_sql_edition(
                &database,
                "Without a log to move, run CREATE EXTENSION audit_spine.",
            )?;
            database.run_script(&script)?;
            return done(session, "moved", "The log and its set-up now belong to the extension.");
        }
        database.run_script(&script)?;
        let [has_roles, has_event_triggers] = database.optional_parts()?;
        if !has_roles {
            output::tell(
                "note: this role may not create roles, so give rights with audit.grant().",
            );
        }
        if !has_event_triggers {
            output::tell(
                "note: this role may not create event triggers, so call audit.maintain() after a migration that makes tables.",
            );
        }
        match database.edition {
            Some(Edition::Sql) => done(session, "upgraded", "The SQL edition is up to date."),
            _ => done(
                session,
                "installed",
                "The SQL edition is installed. Choose tables with audit.enable() or audit.enable_schema().",
            ),
        }
    }
}

impl Uninstall {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        require_sql_edition(&database, "The extension goes with DROP EXTENSION.")?;
        if !self.yes {
            let (entries, name) = (database.count_entries()?, database.name()?);
            super::ask(&format!(
                "This ends auditing in {name}, and drops its log of {entries} entries for good. Go ahead?"
            ))?;
        }
        database.run_script(&installer::uninstall())?;
        done(session, "uninstalled", "The SQL edition and its log are gone.")
    }
}
