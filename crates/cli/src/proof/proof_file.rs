//! The file that `prove` makes, and checking it with no database.

use super::notes::Kept;
use super::tree;
use super::tree::Tree;
use crate::members::Members;
use crate::render::values;
use crate::versions;
use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use ledger::checkpoint::Checkpoint;
use ledger::columns::COUNT;
use ledger::columns::Entry;
use ledger::leaf::{Leaf, Version};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<values::Texts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Version>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leaf: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extends: Option<String>,
    /// An extract has it once, in its head.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub checkpoint: String,
    pub hashes: Vec<String>,
}

/// What a proof shows of the log's first `size` entries.
#[derive(Serialize)]
pub struct Proved {
    origin: String,
    size: u64,
    #[serde(flatten)]
    claim: Claim,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Claim {
    Includes { seq: i64, erased: Vec<String> },
    Extends { old_size: u64 },
}

impl Proof {
    pub fn against(target: &Kept) -> Self {
        Self { version: versions::FORMAT, checkpoint: target.text.clone(), ..Self::default() }
    }

    /// `None` if the log does not agree with the checkpoint.
    pub fn of_entry(entry: &Entry, tree: &Tree, target: &Kept) -> Result<Option<Self>> {
        let seq = entry.seq();
        let (index, version) = tree.index_of(seq)?.with_context(|| {
            format!("entry {seq} is not sealed yet\nRun audit-spine checkpoint --seal first.")
        })?;
        ensure!(
            index < target.checkpoint.size,
            "entry {seq} was sealed after the checkpoint was made\nUse a later checkpoint."
        );
        let mut bytes = Vec::new();
        let leaf = Leaf::of(entry, version, &mut bytes);
        let hashes = tree
            .prove_inclusion(index, leaf.hash, &target.checkpoint)?
            .filter(|_| leaf.is_well_formed);
        let proof = Self {
            encoding: Some(version),
            entry: Some(values::to_texts(entry)?),
            index: Some(index),
            leaf: Some(BASE64_STANDARD.encode(bytes)),
            ..Self::against(target)
        };
        Ok(hashes.map(|hashes| proof.with(&hashes)))
    }

    pub fn with(self, hashes: &[tlog_tiles::Hash]) -> Self {
        Self { hashes: hashes.iter().map(|hash| BASE64_STANDARD.encode(hash.0)).collect(), ..self }
    }

    pub fn parse(text: &str) -> Result<Self> {
        versions::require_known_format(text, &["version"])?;
        let proof: Self = serde_json::from_str(text)?;
        // Of a repeated column the last is checked, while a reader sees the first.
        if let Some(texts) = &proof.entry {
            let written = Members::parse(text)?.get(&["entry"]).map(Members::parse).transpose()?;
            ensure!(
                written.is_some_and(|members| members.0.len() == texts.len()),
                "its entry has a column twice"
            );
        }
        Ok(proof)
    }

    /// `None` if it does not hold. Signatures are the caller's to check.
    pub fn check(&self) -> Result<Option<Proved>> {
        let read = |text: &String| Kept::parse(text.clone()).map(|kept| kept.checkpoint);
        let checkpoint = read(&self.checkpoint).context("its checkpoint cannot be read")?;
        let hashes = self.hashes.iter().map(|hash| tlog_tiles::Hash::parse_hash(hash));
        let hashes = hashes.collect::<Result<_, _>>()?;
        let claim = match (&self.entry, self.index, &self.extends) {
            (Some(texts), Some(index), None) => {
                let (owned, mut bytes) = (values::from_texts(texts)?, Vec::new());
                let entry = owned.as_entry();
                let leaf = Leaf::of(&entry, self.encoding.unwrap_or_default(), &mut bytes);
                let holds = texts.len() == COUNT
                    && leaf.is_well_formed
                    && self.leaf.as_ref().is_none_or(|own| *own == BASE64_STANDARD.encode(bytes))
                    && tree::includes(&checkpoint, index, leaf.hash, &hashes);
                let erased = leaf.fields.iter().filter(|field| field.salt.is_none());
                let erased = erased.map(|field| field.name()).collect();
                holds.then(|| Claim::Includes { seq: entry.seq(), erased })
            }
            (None, None, Some(earlier)) => {
                let old = read(earlier).context("its earlier checkpoint cannot be read")?;
                tree::extends(&checkpoint, &old, &hashes)
                    .then_some(Claim::Extends { old_size: old.size })
            }
            _ => bail!("it needs either an entry and its index, or an earlier checkpoint"),
        };
        let Checkpoint { origin, size, .. } = checkpoint;
        Ok(claim.map(|claim| Proved { origin, size, claim }))
    }
}

impl std::fmt::Display for Proved {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let log = format!("the first {} entries of {}", self.size, self.origin);
        match &self.claim {
            Claim::Extends { old_size } => {
                write!(out, "{log} begin with the {old_size} of the earlier checkpoint")
            }
            Claim::Includes { seq, erased } if erased.is_empty() => {
                write!(out, "entry {seq} is among {log}")
            }
            Claim::Includes { seq, erased } => {
                let erased = erased.join(", ");
                write!(out, "entry {seq} is among {log}, with these fields erased: {erased}")
            }
        }
    }
}
