//! `keygen`.

use crate::files;
use crate::render::output::PLAIN;
use crate::session::{Session, Verdict};
use anyhow::Context;
use anyhow::{Result, ensure};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Keygen {
    /// Names the key in its signatures [default: the log's origin, as other verifiers expect]
    name: Option<String>,
    /// Where to put the private key; the public one goes to FILE.pub
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Keygen {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let name = match self.name {
            Some(name) => name,
            None => session
                .connect()
                .context("give the key a NAME, or a database whose log it is named for")?
                .unsigned_checkpoint()?
                .lines()
                .take(1)
                .collect(),
        };
        let is_valid = signed_note::is_key_name_valid(&name)
            && crate::render::output::printable(&name) == name;
        ensure!(
            is_valid,
            "a key's name cannot be empty, or contain spaces, control characters or +"
        );
        let public_file = files::with_suffix(&self.output, ".pub");
        ensure!(!public_file.exists(), "{} exists already", public_file.display());
        let (private, public) = signed_note::generate_key(&mut rand_core::OsRng, &name);
        files::create(&self.output, 0o600, &format!("{private}\n"))?;
        files::create(&public_file, 0o644, &format!("{public}\n"))?;
        session.output.either(
            &serde_json::json!({ "kind": "key", "public_key": public }),
            &[(PLAIN, &public)],
        )?;
        Ok(Verdict::Fine)
    }
}
