//! `report`. The entries that it tells of are those that it has just verified.

use super::verify::{self, Verify};
use crate::archive::store::Store;
use crate::db::condition::Condition;
use crate::db::health::Health;
use crate::log::{Log, Places};
use crate::proof::tree::{Sealed, Tree};
use crate::render::columnar::Hint;
use crate::render::{output, values};
use crate::report::{Evidence, Verification};
use crate::session::{Session, Verdict};
use crate::{files, filter};
use anyhow::{Context, Result};
use jiff::{SignedDuration, Timestamp};
use ledger::columns::STRUCTURE;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Report {
    /// The period's start: 2026-03-01, an age such as 90d, or a mark's name
    #[arg(long, value_name = "TIME")]
    since: String,
    /// Its end, which is not part of it [default: now]
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's ending or --json, else html]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// A checkpoint kept elsewhere, which the log must extend; may be repeated
    #[arg(long, value_name = "FILE")]
    checkpoint: Vec<PathBuf>,
    /// The public key, or its file, that must have signed each checkpoint
    #[arg(long)]
    key: Option<String>,
    /// It is a problem if an entry has stayed unsealed for longer
    #[arg(long, value_name = "AGE", default_value = "1d", value_parser = values::age)]
    max_unsealed_age: SignedDuration,
    /// Go on without the pruned entries that no archive gives
    #[arg(long)]
    allow_pruned: bool,
    #[command(flatten)]
    places: Places,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Html,
    Json,
}

impl Report {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let by_ending = || output::format_by_ending(self.output.as_ref()?);
        let is_json = self
            .format
            .or_else(by_ending)
            .map_or(session.output.is_json, |format| format == Format::Json);
        let evidence = self.gather(&mut session.quiet(true), &|| true)?;
        let text = if is_json {
            output::printable(&serde_json::to_string(&evidence)?)
        } else {
            evidence.html()
        } + "\n";
        match &self.output {
            Some(path) => {
                files::write_whole(path, |mut file| Ok(file.write_all(text.as_bytes())?))?;
                output::tell(&format!("Wrote the report to {}.", path.display()));
            }
            None => session.output.verbatim(&text)?,
        }
        if !evidence.verification.intact {
            output::tell(&format!(
                "problem: verification has found {} problem(s), which the report lists",
                evidence.verification.problems.len()
            ));
            return Ok(Verdict::Problems);
        }
        Ok(Verdict::Fine)
    }

    /// For the viewer, with the command's defaults.
    pub fn reporter(dbname: Option<String>, places: Places) -> crate::serve::Reporter {
        Box::new(move |since, until, allow_pruned, is_wanted| {
            let report = Self {
                since: since.into(),
                until: until.map(String::from),
                output: None,
                format: None,
                checkpoint: Vec::new(),
                key: None,
                max_unsealed_age: SignedDuration::from_hours(24),
                allow_pruned,
                places: places.clone(),
            };
            let mut session =
                Session { dbname: dbname.clone(), output: output::Output::kept(true) };
            Ok(report.gather(&mut session, is_wanted)?.html() + "\n")
        })
    }

    fn gather(&self, session: &mut Session, is_wanted: &dyn Fn() -> bool) -> Result<Evidence> {
        let mut verify = Verify::default();
        (verify.checkpoint, verify.key, verify.max_unsealed_age) =
            (self.checkpoint.clone(), self.key.clone(), self.max_unsealed_age);
        let (checkpoints, _) = verify.checkpoints(session)?;
        let database =
            self.places.connect(session)?.context("a report needs the log's database")?;
        database.begin_snapshot_with_seals()?;
        let log = Log::open(Some(&database), &self.places)?;
        let [since, until] = filter::range(&log, Some(&self.since), self.until.as_deref())?;
        let now = database.clock()?.and_then(values::timestamp).unwrap_or_else(Timestamp::now);
        let [since, until] = [since.unwrap_or(now), until.unwrap_or(now).min(now)];
        let (mut period, mut about_tables) = (Condition::default(), Condition::default());
        period.add_times(Some(since), Some(until));
        about_tables.hints.push(Hint::Present(STRUCTURE));
        log.require_whole(&period, self.allow_pruned)?;

        let micros = |at: Timestamp| at.as_microsecond() - values::UNIX_TO_SERVER_EPOCH;
        let mut evidence = Evidence::new(micros(since)..micros(until));
        (evidence.database, evidence.origin) = (Some(database.name()?), log.origin()?);
        evidence.checkpoint = evidence
            .origin
            .as_ref()
            .and_then(|_| Tree::new(&log).checkpoint().ok())
            .map(|own| own.to_string());
        let kept = &mut evidence.kept_checkpoints;
        (kept.count, kept.latest_size, kept.signed) =
            (checkpoints.len(), checkpoints.iter().map(|own| own.size).max(), self.key.is_some());
        kept.latest_root = checkpoints
            .iter()
            .max_by_key(|own| own.size)
            .and_then(|own| own.to_string().lines().last().map(String::from));
        kept.key = self.key.as_ref().map(|key| {
            files::read_text(key.as_ref()).map_or(key.clone(), |text| text.trim().into())
        });
        log.for_each_archived(&period, |entry| evidence.add(entry))?;
        log.require_whole(&period, self.allow_pruned)?;
        // A gap may have begun long before the period.
        log.for_each_archived(&about_tables, |entry| evidence.add_structure(entry))?;
        let live = verify.check_log(session, &database, checkpoints, |entry| {
            anyhow::ensure!(is_wanted(), "the report was given up");
            evidence.add_structure(entry).and(evidence.add(entry))
        })?;
        evidence.missing = log.missing();
        evidence.finish(Health::read(&database)?.tables);
        database.commit()?;

        let mut archived = 0;
        let listed = database
            .archive_locations()?
            .into_iter()
            .filter(|_| self.places.archive.is_empty())
            .map(|location| Store::open_listed(&location));
        for store in listed.chain(self.places.archive.iter().map(|url| Store::open(url, false))) {
            match store.and_then(|store| verify::check_archive_of(session, &database, &store)) {
                Ok(summary) => archived += summary.checked,
                Err(cause) => drop(super::refuse(
                    session,
                    format!("an archive could not be checked: {cause:#}"),
                )?),
            }
        }
        let problems: Vec<_> = session
            .output
            .take_lines()
            .iter()
            .map(|line| serde_json::from_str(line))
            .collect::<Result<_, _>>()?;
        evidence.verification = Verification {
            intact: problems.is_empty(),
            checked: live.checked,
            unsealed: live.unsealed,
            archived,
            problems,
        };
        Ok(evidence)
    }
}
