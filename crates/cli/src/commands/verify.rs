//! `verify`. It reads plain rows and hashes them here, so no function in the database is trusted.

use super::{refuse, show_problem};
use crate::archive::fit;
use crate::archive::{check, store};
use crate::db::seals::Seals;
use crate::db::{Database, Selection};
use crate::proof::notes::{Kept, PublicKey};
use crate::render::output::{self, BAD, GOOD, NOTABLE, PLAIN};
use crate::render::values;
use crate::session::{Session, Verdict};
use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use itertools::Itertools;
use jiff::{SignedDuration, Timestamp};
use ledger::checkpoint::Checkpoint;
use ledger::columns::Entry;
use ledger::erasure::Erased;
use ledger::seal::{Damaged, Seal};
use ledger::verify::{Problem, Store, Summary, Verifier};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args, Default)]
pub struct Verify {
    /// A checkpoint kept elsewhere, which the log must extend; may be repeated
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Vec<PathBuf>,
    /// The public key, or its file, that must have signed each checkpoint
    #[arg(long)]
    pub key: Option<String>,
    /// Fail if an entry has stayed unsealed for longer
    #[arg(long, value_name = "AGE", default_value = "1d", value_parser = values::age)]
    pub max_unsealed_age: SignedDuration,
    /// Check a file made by prove or export --proof instead, without a database
    #[arg(long, value_name = "FILE", conflicts_with = "max_unsealed_age")]
    proof: Option<PathBuf>,
    /// Check the files in a folder or on S3 instead, without a database
    #[arg(long, value_name = "URL", conflicts_with_all = ["proof", "max_unsealed_age"])]
    archive: Option<String>,
    /// Accept an archive that was begun after the oldest entries had been pruned
    #[arg(long, requires = "archive")]
    allow_pruned: bool,
}

struct Reader<'a> {
    session: &'a mut Session,
    database: &'a Database,
    seals: Seals<'a>,
    progress: ProgressBar,
    pruned_through: i64,
    /// After a failure, what looks like a problem is none.
    failure: Option<anyhow::Error>,
}

impl Reader<'_> {
    fn attempt<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<Option<T>>) -> Option<T> {
        if self.failure.is_some() {
            return None;
        }
        body(self).unwrap_or_else(|error| self.failure.replace(error).and(None))
    }
}

impl Store for Reader<'_> {
    fn next_seal(&mut self) -> Option<Result<Seal, Damaged>> {
        self.attempt(|reader| reader.seals.next_seal())
    }

    fn is_absent(&self, seal: &Seal) -> bool {
        seal.last_seq <= self.pruned_through
    }

    fn erasure(&mut self, seq: i64) -> Option<Erased> {
        self.attempt(|reader| Ok(reader.database.find_entry(seq, Erased::of)?.flatten()))
    }

    fn report(&mut self, problem: Problem) {
        self.attempt(|Reader { session, progress, .. }| {
            progress.suspend(|| {
                show_problem(session, &problem).and_then(|_| Ok(Some(session.output.flush()?)))
            })
        });
    }
}

impl Verify {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        if let Some(path) = &self.proof {
            let key = self.key.as_deref().map(PublicKey::read).transpose()?;
            let kept: Vec<_> = self
                .checkpoint
                .iter()
                .map(|path| Kept::read_all(path))
                .flatten_ok()
                .try_collect()?;
            return super::verify_proof::check(session, path, key.as_ref(), &kept);
        }
        let (checkpoints, problems) = self.checkpoints(session)?;
        let summary = match &self.archive {
            Some(url) => check_archive(
                session,
                &store::Store::open(url, false)?,
                checkpoints,
                self.allow_pruned,
                None,
            )?,
            None => {
                let database = session.connect()?;
                database.begin_snapshot_with_seals()?;
                let summary = self.check_log(session, &database, checkpoints, |_| Ok(()))?;
                database.note_verification(summary.checked, problems + summary.problems)?;
                summary
            }
        };
        self.conclude(session, Summary { problems: problems + summary.problems, ..summary })
    }

    /// With the number of those that the key has not signed.
    pub fn checkpoints(&self, session: &mut Session) -> Result<(Vec<Checkpoint>, u64)> {
        let key = self.key.as_deref().map(PublicKey::read).transpose()?;
        ensure!(
            key.is_none() || !self.checkpoint.is_empty(),
            "--key has nothing to check\nAdd --checkpoint or --proof."
        );
        let (mut checkpoints, mut problems) = (Vec::new(), 0);
        for path in &self.checkpoint {
            for kept in Kept::read_all(path)? {
                if key.as_ref().is_none_or(|key| key.has_signed(&kept.text)) {
                    checkpoints.push(kept.checkpoint);
                } else {
                    refuse(
                        session,
                        format!("{} does not have a valid signature by this key", path.display()),
                    )?;
                    problems += 1;
                }
            }
        }
        Ok((checkpoints, problems))
    }

    pub fn conclude(&self, session: &mut Session, summary: Summary) -> Result<Verdict> {
        let Summary { checked, unsealed, absent, oldest_unsealed, problems } = summary;
        let value = json!({
            "kind": "summary", "checked": checked, "unsealed": unsealed, "absent": absent,
            "oldest_unsealed": oldest_unsealed.map(values::timestamp_text), "problems": problems,
        });
        let verdict = if problems == 0 {
            (GOOD.bold(), "intact".into())
        } else {
            (BAD.bold(), format!("{problems} problem(s)"))
        };
        let counts = match (&self.archive, absent) {
            (Some(_), _) => format!(
                ": checked {checked} archived entries; {absent} later ones are not archived yet"
            ),
            (None, 0) => {
                format!(": checked {checked} sealed entries; {unsealed} are not sealed yet")
            }
            (None, _) => format!(
                ": checked {checked} sealed entries; {unsealed} are \
                 not sealed yet; {absent} were pruned"
            ),
        };
        let caveat = if self.checkpoint.is_empty() {
            ". Without --checkpoint, a log that was sealed again would pass."
        } else {
            ""
        };
        session
            .output
            .either(&value, &[(verdict.0, &verdict.1), (PLAIN, &counts), (NOTABLE, caveat)])?;
        Ok(if problems == 0 { Verdict::Fine } else { Verdict::Problems })
    }

    /// The database is in a snapshot.
    pub fn check_log(
        &self,
        session: &mut Session,
        database: &Database,
        checkpoints: Vec<Checkpoint>,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<Summary> {
        let (origin, pruned_through) = (database.origin()?, database.pruned_through()?);
        let (seals, sealed) = database.all_seals()?;
        let progress = output::progress(sealed, "entries")?;
        let reader = Reader {
            session,
            pruned_through,
            database,
            seals,
            progress: progress.clone(),
            failure: None,
        };
        let mut verifier = Verifier::new(reader, origin.as_deref(), checkpoints);
        let read = database.for_each_entry(Selection::Between(i64::MIN, i64::MAX), |entry| {
            verifier.push(entry);
            progress.inc(1);
            visit(entry)
        });
        // The reader's failure has aborted the transaction, and so is the cause of any other.
        if let Err(error) = read {
            return Err(verifier.abandon().failure.unwrap_or(error));
        }
        let (mut summary, Reader { session, failure, .. }) = verifier.finish();
        failure.map_or(Ok(()), Err)?;
        let age = |at| {
            values::timestamp(at)
                .map_or(SignedDuration::MAX, |at| Timestamp::now().duration_since(at))
        };
        if let Some(age) =
            summary.oldest_unsealed.map(age).filter(|age| *age > self.max_unsealed_age)
        {
            refuse(
                session,
                super::status::overdue(age, self.max_unsealed_age, &database.blockers(0.)?),
            )?;
            summary.problems += 1;
        }
        Ok(summary)
    }
}

/// Checks that an archive is whole, and of the database's own history. Nothing is in a transaction.
pub fn check_archive_of(
    session: &mut Session,
    database: &Database,
    store: &store::Store,
) -> Result<Summary> {
    let name = store::log_name(&database.origin()?.unwrap_or_default());
    let shelf = store.shelves()?.remove(&name).unwrap_or_else(|| store::Shelf::new(None, &name));
    let fault = match fit::require_present(database, store, &shelf) {
        Err(cause) if !cause.is::<crate::db::Refusal>() => Some(cause.to_string()),
        present => {
            present?;
            (!fit::is_extended_by(database, store, &shelf)?)
                .then(|| format!("the log does not extend what is archived at {}", store.location))
        }
    };
    let mut summary = check_archive(session, store, Vec::new(), true, Some(&name))?;
    if let Some(fault) = fault {
        refuse(session, fault)?;
        summary.problems += 1;
    }
    Ok(summary)
}

/// Checks the logs that the checkpoints are of, or else the one named, or else all that the archive has.
fn check_archive(
    session: &mut Session,
    store: &store::Store,
    checkpoints: Vec<Checkpoint>,
    allow_pruned: bool,
    only: Option<&str>,
) -> Result<Summary> {
    let of_log = |name: &str| {
        Vec::from_iter(
            checkpoints
                .iter()
                .filter(|checkpoint| store::log_name(&checkpoint.origin) == name)
                .cloned(),
        )
    };
    let check = || {
        let (mut shelves, mut total, mut problems) =
            (store.shelves()?, Summary::default(), Vec::new());
        ensure!(
            !shelves.is_empty() || !checkpoints.is_empty() || only.is_some(),
            "{} holds no archive",
            store.location
        );
        for origin in checkpoints
            .iter()
            .map(|checkpoint| &checkpoint.origin)
            .filter(|origin| !shelves.contains_key(&store::log_name(origin)))
        {
            problems.push(Problem {
                text: format!("the archive has nothing of the checkpoint's log, {origin}"),
                seqs: None,
            });
        }
        shelves.retain(|name, _| {
            (checkpoints.is_empty() || !of_log(name).is_empty())
                && only.is_none_or(|only| only == name)
        });
        let progress = output::progress(
            shelves.values().map(|shelf| shelf.parts.len() as u64).sum(),
            "files",
        )?;
        for (name, shelf) in &shelves {
            let note = |problem: Problem| {
                problems.push(Problem {
                    text: format!("{}: {}", shelf.prefix, problem.text),
                    ..problem
                });
                Ok(())
            };
            let summary =
                check::check_shelf(store, shelf, of_log(name), allow_pruned, &progress, note)?;
            (total.checked, total.absent) =
                (total.checked + summary.checked, total.absent + summary.absent);
        }
        Ok((total, problems))
    };
    let (total, problems) = store.check_undisturbed(check, |(_, problems)| problems.is_empty())?;
    problems.iter().try_for_each(|problem| show_problem(session, problem).map(drop))?;
    Ok(Summary { problems: problems.len() as u64, ..total })
}
