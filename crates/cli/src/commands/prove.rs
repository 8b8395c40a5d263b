//! `prove`.

use crate::db::Database;
use crate::proof::notes::Kept;
use crate::proof::proof_file::Proof;
use crate::proof::tree::Tree;
use crate::render::values;
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use ledger::columns::Owned;
use ledger::leaf::Leaf;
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
        let database = session.connect()?;
        database.begin_snapshot_with_seals()?;
        let tree = Tree::new(&database);
        let current = tree.checkpoint()?;
        let target = given
            .unwrap_or_else(|| Kept { text: current.to_string(), checkpoint: current.clone() });
        if target.checkpoint.origin != current.origin {
            return super::refuse(session, "the checkpoint is of another log");
        }
        if target.checkpoint.size > current.size {
            return super::refuse(session, "the log is shorter than the checkpoint: run verify");
        }
        let mut proof = Proof::against(&target);
        let hashes = match extends {
            Some(earlier) => {
                proof.extends = Some(earlier.text);
                tree.prove_extension(&earlier.checkpoint, &target.checkpoint)?
            }
            None => add_entry(&mut proof, &database, &tree, self.seq.unwrap_or_default(), &target)?,
        };
        let Some(hashes) = hashes else {
            return super::refuse(
                session,
                "the log does not agree with the checkpoint: run verify",
            );
        };
        proof.hashes = hashes.iter().map(|hash| BASE64_STANDARD.encode(hash.0)).collect();
        session.output.json(&serde_json::to_string(&proof)?)?;
        Ok(Verdict::Fine)
    }
}

fn add_entry(
    proof: &mut Proof,
    database: &Database,
    tree: &Tree,
    seq: i64,
    target: &Kept,
) -> Result<Option<Vec<tlog_tiles::Hash>>> {
    let entry = database
        .find_entry(seq, |entry| Owned::from(entry))?
        .with_context(|| format!("the log has no entry with seq {seq}"))?;
    let (index, version) = tree.index_of(seq)?.with_context(|| {
        format!("entry {seq} is not sealed yet\nRun SELECT audit.seal() first.")
    })?;
    ensure!(
        index < target.checkpoint.size,
        "entry {seq} was sealed after the checkpoint was made\nUse a later checkpoint."
    );
    let mut bytes = Vec::new();
    let leaf = Leaf::of(&entry.as_entry(), version, &mut bytes);
    proof.encoding = Some(version);
    (proof.entry, proof.index, proof.leaf) = (
        Some(values::to_texts(&entry.as_entry())?),
        Some(index),
        Some(BASE64_STANDARD.encode(bytes)),
    );
    Ok(tree.prove_inclusion(index, leaf.hash, &target.checkpoint)?.filter(|_| leaf.is_well_formed))
}
