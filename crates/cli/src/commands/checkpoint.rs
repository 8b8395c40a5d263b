//! `checkpoint`. The key never enters the database, and never signs two histories.

use crate::files;
use crate::proof::notes::{Kept, PrivateKey};
use crate::proof::tree::Tree;
use crate::render::output;
use crate::session::{Session, Verdict};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Checkpoint {
    /// The private key, from keygen
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// Where the last signed checkpoint is kept, one file for each log [default: KEY.checkpoint]
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// Seal the settled entries first; needs the right maintain
    #[arg(long)]
    pub seal: bool,
}

impl Checkpoint {
    /// Or else why nothing was signed.
    pub fn sign(&self, session: &Session) -> Result<Result<Kept, String>> {
        let key = PrivateKey::read(&self.key)?;
        let state =
            self.state.clone().unwrap_or_else(|| files::with_suffix(&self.key, ".checkpoint"));
        let _lock = files::lock(&state)?;
        let last = state.try_exists()?.then(|| Kept::read(&state)).transpose()?;
        let database = session.connect()?;
        if self.seal {
            database.seal()?;
        }
        database.begin_snapshot_with_seals()?;
        let tree = Tree::new(&database);
        if let Some(Kept { checkpoint: last, .. }) = &last {
            let current = database.origin()?.map(|_| tree.checkpoint()).transpose()?;
            let fault = match current {
                Some(current) if current.origin != last.origin => {
                    Some("it is another log, or was reset")
                }
                Some(current) if current.size >= last.size => tree
                    .prove_extension(last, &current)?
                    .is_none()
                    .then_some("its history was rewritten"),
                _ => Some("it was cut short"),
            };
            if let Some(fault) = fault {
                let text = format!(
                    "nothing was signed: the log does not extend the \
                         checkpoint in {}, because {fault}",
                    state.display()
                );
                return Ok(Err(text));
            }
        }
        let checkpoint = tree.checkpoint()?;
        let note = key.sign(&checkpoint)?;
        files::replace(&state, &note)?;
        Ok(Ok(Kept { checkpoint, text: note }))
    }

    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let Kept { checkpoint, text: note } = match self.sign(session)? {
            Ok(signed) => signed,
            Err(text) if session.output.is_json => return super::refuse(session, text),
            Err(text) => {
                // Standard output is often appended to a file of checkpoints.
                output::tell(&format!("problem: {text}"));
                return Ok(Verdict::Problems);
            }
        };
        if session.output.is_json {
            let (origin, size) = (checkpoint.origin, checkpoint.size);
            session.output.json(&serde_json::json!({
                "kind": "checkpoint", "origin": origin, "size": size, "checkpoint": note,
            }))?;
        } else {
            session.output.verbatim(&note)?;
        }
        Ok(Verdict::Fine)
    }
}
