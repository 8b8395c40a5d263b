//! `verify`. It reads plain rows and hashes them here, so no function in the database is trusted.

use super::{refuse, report};
use crate::archive::{check, store};
use crate::db::seals::Seals;
use crate::db::{Database, Selection};
use crate::files;
use crate::proof::notes::{Kept, PublicKey};
use crate::proof::proof_file::Proof;
use crate::render::output::{self, BAD, GOOD, NOTABLE, PLAIN};
use crate::render::values;
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use jiff::{SignedDuration, Timestamp};
use ledger::checkpoint::Checkpoint;
use ledger::erasure::Erased;
use ledger::seal::{Damaged, Seal};
use ledger::verify::{Problem, Store, Summary, Verifier};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Verify {
    /// A checkpoint kept elsewhere, which the log must extend; may be repeated
    #[arg(long, value_name = "FILE")]
    checkpoint: Vec<PathBuf>,
    /// The public key, or its file, that must have signed each checkpoint
    #[arg(long)]
    key: Option<String>,
    /// Fail if an entry has stayed unsealed for longer, such as 15m
    #[arg(long, value_name = "AGE", value_parser = values::age)]
    max_unsealed_age: Option<SignedDuration>,
    /// Check a file made by prove instead, without a database
    #[arg(long, value_name = "FILE", conflicts_with_all = ["checkpoint", "max_unsealed_age"])]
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
                report(session, &problem).and_then(|_| Ok(Some(session.output.flush()?)))
            })
        });
    }
}

impl Verify {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let key = self.key.as_deref().map(PublicKey::read).transpose()?;
        if let Some(path) = &self.proof {
            return check_proof(session, path, key.as_ref());
        }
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
        let summary = match &self.archive {
            Some(url) => check_archive(session, url, checkpoints, self.allow_pruned)?,
            None => check_log(session, checkpoints)?,
        };
        let age = summary.oldest_unsealed.map(|at| {
            values::timestamp(at)
                .map_or(SignedDuration::MAX, |at| Timestamp::now().duration_since(at))
        });
        if let Some((age, limit)) =
            age.zip(self.max_unsealed_age).filter(|(age, limit)| age > limit)
        {
            refuse(
                session,
                format!(
                    "an entry has stayed unsealed for {:#}, longer than {limit:#}",
                    SignedDuration::from_secs(age.as_secs())
                ),
            )?;
            problems += 1;
        }
        let Summary { checked, unsealed, absent, oldest_unsealed, .. } = summary;
        let problems = problems + summary.problems;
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
}

fn check_log(session: &mut Session, checkpoints: Vec<Checkpoint>) -> Result<Summary> {
    let database = session.connect()?;
    database.begin_snapshot_with_seals()?;
    let (origin, pruned_through) = (database.origin()?, database.pruned_through()?);
    let (seals, sealed) = database.all_seals()?;
    let progress = output::progress(sealed, "entries")?;
    let reader = Reader {
        session,
        pruned_through,
        database: &database,
        seals,
        progress: progress.clone(),
        failure: None,
    };
    let mut verifier = Verifier::new(reader, origin.as_deref(), checkpoints);
    database.for_each_entry(Selection::Between(i64::MIN, i64::MAX), |entry| {
        verifier.push(entry);
        progress.inc(1);
        Ok(())
    })?;
    let (summary, reader) = verifier.finish();

    reader.failure.map_or(Ok(summary), Err)
}

/// Checks the logs that the checkpoints are of, or with none all that the archive has.
fn check_archive(
    session: &mut Session,
    url: &str,
    checkpoints: Vec<Checkpoint>,
    allow_pruned: bool,
) -> Result<Summary> {
    let store = store::Store::open(url, false)?;
    let (mut shelves, mut total) = (store.shelves()?, Summary::default());
    ensure!(!shelves.is_empty() || !checkpoints.is_empty(), "{} holds no archive", store.location);
    for checkpoint in checkpoints
        .iter()
        .filter(|checkpoint| !shelves.contains_key(&store::log_name(&checkpoint.origin)))
    {
        refuse(
            session,
            format!("the archive has nothing of the checkpoint's log, {}", checkpoint.origin),
        )?;
        total.problems += 1;
    }
    let of_log = |name: &str| {
        checkpoints
            .iter()
            .filter(|checkpoint| store::log_name(&checkpoint.origin) == name)
            .cloned()
            .collect::<Vec<_>>()
    };
    shelves.retain(|name, _| checkpoints.is_empty() || !of_log(name).is_empty());
    let progress =
        output::progress(shelves.values().map(|shelf| shelf.parts.len() as u64).sum(), "files")?;
    for (name, shelf) in &shelves {
        let show = |problem: Problem| {
            total.problems += 1;
            progress.suspend(|| {
                report(
                    session,
                    &Problem { text: format!("{}: {}", shelf.prefix, problem.text), ..problem },
                )
                .map(drop)
            })
        };
        let summary =
            check::check_shelf(&store, shelf, of_log(name), allow_pruned, &progress, show)?;
        (total.checked, total.absent) =
            (total.checked + summary.checked, total.absent + summary.absent);
    }
    Ok(total)
}

fn check_proof(session: &mut Session, path: &Path, key: Option<&PublicKey>) -> Result<Verdict> {
    let unreadable = || format!("{} cannot be read as a proof", path.display());
    let proof = Proof::parse(&files::read_text(path)?).with_context(unreadable)?;
    let Some(proved) = proof.check().with_context(unreadable)? else {
        return refuse(session, "the proof does not hold");
    };
    if key.is_some_and(|key| {
        !proof.extends.iter().chain([&proof.checkpoint]).all(|text| key.has_signed(text))
    }) {
        return refuse(
            session,
            "the proof's checkpoint does not have a valid signature by this key",
        );
    }
    let caveat =
        if key.is_none() { ". Without --key, anyone could have made the checkpoint." } else { "" };
    let (statement, mut value) = (proved.to_string(), json!(proved));
    (value["kind"], value["proves"], value["signed"]) =
        (json!("proof"), json!(statement), json!(key.is_some()));
    session
        .output
        .either(&value, &[(GOOD.bold(), "proved: "), (PLAIN, &statement), (NOTABLE, caveat)])?;
    Ok(Verdict::Fine)
}
