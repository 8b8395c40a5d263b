//! `prove`.

use crate::db::Database;
use crate::log::{Log, Places};
use crate::proof::notes::Kept;
use crate::proof::proof_file::Proof;
use crate::proof::tree::Tree;
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use ledger::columns::Owned;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Prove {
    /// The entry to prove
    #[arg(required_unless_present = "extends")]
    seq: Option<i64>,
    /// Prove instead that the log extends this earlier checkpoint
    #[arg(long, value_name = "FILE", conflicts_with = "seq")]
    extends: Option<PathBuf>,
    /// Prove against this checkpoint, and include its signature [default: the log's present one]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    places: Places,
}

impl Prove {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let [extends, given] = [&self.extends, &self.checkpoint]
            .map(|path| path.as_deref().map(Kept::read).transpose());
        let (extends, given) = (extends?, given?);
        if let Some((extends, given)) = extends.as_ref().zip(given.as_ref()) {
            ensure!(
                extends.checkpoint.size <= given.checkpoint.size,
                "--extends names a later checkpoint than --checkpoint\nSwap them."
            );
        }
        let database = self.places.connect(session)?;
        database.iter().try_for_each(Database::begin_snapshot_with_seals)?;
        // It calls none of the database's functions unless it has to.
        let log = match database.as_ref().map(Database::pruned_through).transpose()? {
            Some(0) => Log::without_archives(database.as_ref()),
            _ => Log::open(database.as_ref(), &self.places)?,
        };
        let tree = Tree::new(&log);
        let current = tree.checkpoint()?;
        let target = given
            .unwrap_or_else(|| Kept { text: current.to_string(), checkpoint: current.clone() });
        if target.checkpoint.origin != current.origin {
            return super::refuse(session, "the checkpoint is of another log");
        }
        if target.checkpoint.size > current.size {
            return super::refuse(session, "the log is shorter than the checkpoint: run verify");
        }
        let proof = match extends {
            Some(earlier) => {
                tree.prove_extension(&earlier.checkpoint, &target.checkpoint)?.map(|hashes| {
                    let mut proof = Proof::against(&target).with(&hashes);
                    proof.extends = Some(earlier.text);
                    proof
                })
            }
            None => {
                let (seq, mut found) = (self.seq.unwrap_or_default(), None);
                log.fetch(&[seq], usize::MAX, |entry| {
                    found = Some(Owned::from(entry));
                    Ok(())
                })?;
                let entry = found.with_context(|| {
                    log.missing().unwrap_or(format!("the log has no entry with seq {seq}"))
                })?;
                Proof::of_entry(&entry.as_entry(), &tree, &target)?
            }
        };
        let Some(proof) = proof else {
            return super::refuse(
                session,
                "the log does not agree with the checkpoint: run verify",
            );
        };

        session.output.json(&serde_json::to_string(&proof)?)?;
        Ok(Verdict::Fine)
    }
}
