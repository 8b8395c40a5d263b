//! Signed checkpoints, in the format of c2sp.org/signed-note.

use crate::files;
use anyhow::{Context, Result, anyhow, bail};
use ledger::checkpoint::Checkpoint;
use signed_note::{Note, StandardSigner, StandardVerifier, VerifierList};
use std::path::Path;

pub struct PublicKey(VerifierList);

impl PublicKey {
    /// The key itself, or a file that holds it.
    pub fn read(key_or_path: &str) -> Result<Self> {
        let text = if key_or_path.contains('+') && !Path::new(key_or_path).exists() {
            key_or_path.into()
        } else {
            files::read_text(Path::new(key_or_path))?
        };
        if text.starts_with("PRIVATE+KEY+") {
            bail!("--key was given the private key\nUse the public one: the file ending in .pub.");
        }
        let verifier = StandardVerifier::new(text.trim())
            .map_err(|_| anyhow!("--key is not a public key made by keygen"))?;
        Ok(Self(VerifierList::new(vec![Box::new(verifier)])))
    }

    pub fn has_signed(&self, text: &str) -> bool {
        Note::from_bytes(text.as_bytes()).is_ok_and(|note| note.verify(&self.0).is_ok())
    }
}

pub struct PrivateKey(StandardSigner);

impl PrivateKey {
    pub fn read(path: &Path) -> Result<Self> {
        let signer = StandardSigner::new(files::read_text(path)?.trim());
        signer
            .map(Self)
            .map_err(|_| anyhow!("{} is not a private key made by keygen", path.display()))
    }

    pub fn sign(&self, checkpoint: &Checkpoint) -> Result<String> {
        let mut note = Note::new(checkpoint.to_string().as_bytes(), &[])?;
        note.add_sigs(&[&self.0])?;
        Ok(String::from_utf8(note.to_bytes())?)
    }
}

/// A checkpoint, with its text and any signatures.
pub struct Kept {
    pub checkpoint: Checkpoint,
    pub text: String,
}

impl Kept {
    pub fn parse(text: String) -> Result<Self> {
        Ok(Self { checkpoint: Checkpoint::parse(&text).map_err(|cause| anyhow!(cause))?, text })
    }

    /// The file may hold several, as text or as the lines that `checkpoint --json` prints.
    pub fn read_all(path: &Path) -> Result<Vec<Self>> {
        let in_json = |line: &str| {
            let value = serde_json::from_str::<serde_json::Value>(line).ok()?;
            if value["kind"] == "problem" {
                return Some(String::new());
            }
            value["checkpoint"].as_str().map(String::from)
        };
        let text: String = files::read_text(path)?
            .split_inclusive('\n')
            .map(|line| in_json(line).unwrap_or(line.into()))
            .collect();
        let all: Result<_> = Checkpoint::split(&text)
            .into_iter()
            .map(|text| Self::parse(format!("{}\n", text.trim())))
            .collect();
        all.with_context(|| format!("{} is not a checkpoint", path.display()))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let only = <[Self; 1]>::try_from(Self::read_all(path)?);
        only.map(|[only]| only).map_err(|all| {
            anyhow!("{} holds {} checkpoints, where one is needed", path.display(), all.len())
        })
    }
}
