//! `export`.

use crate::db::{Database, Selection};
use crate::filter::Filter;
use crate::render::formats::Format;
use crate::render::output;
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use ledger::columns::{AT, Entry, Owned};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Export {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's ending, else csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Another server's database, whose entries are merged in by their time; may be repeated
    #[arg(long, value_name = "URL")]
    merge: Vec<String>,
    #[command(flatten)]
    filter: Filter,
}

impl Export {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let by_ending = || {
            <Format as clap::ValueEnum>::from_str(
                self.output.as_ref()?.extension()?.to_str()?,
                true,
            )
            .ok()
        };
        let format = self.format.or_else(by_ending).unwrap_or(if session.output.is_json {
            Format::Jsonl
        } else {
            Format::Csv
        });
        let Some(path) = &self.output else {
            ensure!(
                format == Format::Jsonl || !std::io::stdout().is_terminal(),
                "this format is not for a terminal\nName a file with -o, or use a pipe."
            );
            self.write(session, format, std::io::stdout())?;
            return Ok(Verdict::Fine);
        };
        // A failed export leaves no half of a file, and no harm to an older one.
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let unwritable = || format!("cannot write {}", path.display());
        ensure!(
            !path.exists() || path.is_file(),
            "{} is not a regular file\nLeave out -o to write to standard output.",
            path.display()
        );
        let draft = tempfile::NamedTempFile::new_in(folder).with_context(unwritable)?;
        let count = self.write(session, format, draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(path).with_context(unwritable)?;
        output::tell(&format!("Wrote {count} entries to {}.", path.display()));
        Ok(Verdict::Fine)
    }

    fn write(&self, session: &Session, format: Format, out: impl Write + Send) -> Result<u64> {
        let others = self.merge.iter().map(|url| Database::connect(Some(url)));
        let databases: Vec<_> =
            [session.connect()].into_iter().chain(others).collect::<Result<_>>()?;
        let conditions = self.filter.conditions(&databases)?;
        for database in &databases {
            database.begin_snapshot()?;
            database.lift_timeouts()?;
        }
        let progress = output::counter("entries")?;
        format.write(out, |visit| {
            let mut visit = |entry: &Entry| {
                progress.inc(1);
                visit(entry)
            };
            if self.merge.is_empty() {
                return databases[0].for_each_entry(Selection::Matching(&conditions[0]), visit);
            }
            let logs = databases
                .iter()
                .zip(&conditions)
                .map(|(database, condition)| database.iterate(Selection::InOrderOfTime(condition)));
            // An error comes first.
            let at = |entry: &Result<Owned>| {
                entry.as_ref().ok().map(|entry| entry.as_entry().integer(AT))
            };
            logs.collect::<Result<Vec<_>>>()?
                .into_iter()
                .kmerge_by(|left, right| at(left) < at(right))
                .try_for_each(|entry| visit(&entry?.as_entry()))
        })?;
        Ok(progress.position())
    }
}
