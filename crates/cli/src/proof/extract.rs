//! Entries with their proofs, as JSON Lines: a head with the checkpoint, a proof for each, and a count.

use super::notes::Kept;
use super::proof_file::Proof;
use super::tree::Tree;
use crate::render::output::printable;
use crate::versions;
use anyhow::{Context, Result, ensure};
use ledger::columns::Entry;
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use std::io::{BufWriter, Write};

/// Without a target, against the tree's own checkpoint.
pub fn write(
    out: impl Write,
    tree: &Tree,
    target: Option<Kept>,
    for_each: impl FnOnce(&mut dyn FnMut(&Entry) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let (current, mut out, mut count) = (tree.checkpoint()?, BufWriter::new(out), 0_u64);
    let target =
        target.unwrap_or_else(|| Kept { text: current.to_string(), checkpoint: current.clone() });
    ensure!(target.checkpoint.origin == current.origin, "the checkpoint is of another log");
    writeln!(
        out,
        "{}",
        json!({ "version": versions::FORMAT, "kind": "extract", "checkpoint": target.text })
    )?;
    for_each(&mut |entry| {
        let mut proof = Proof::of_entry(entry, tree, &target)?
            .context("the log does not agree with the checkpoint: run verify")?;
        (proof.checkpoint, proof.leaf, count) = (String::new(), None, count + 1);
        Ok(writeln!(out, "{}", printable(&serde_json::to_string(&proof)?))?)
    })?;
    writeln!(out, "{}", json!({ "count": count }))?;
    Ok(out.flush()?)
}

pub struct Extract<'a> {
    pub checkpoint: String,
    lines: Vec<&'a RawValue>,
}

impl<'a> Extract<'a> {
    /// `None` if the text does not begin as one.
    pub fn parse(text: &'a str) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Head {
            kind: String,
            checkpoint: String,
        }
        #[derive(Deserialize)]
        struct End {
            count: usize,
        }

        let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        let first = values.next().and_then(Result::ok).map_or("", RawValue::get);
        let Some(head) =
            serde_json::from_str::<Head>(first).ok().filter(|head| head.kind == "extract")
        else {
            return Ok(None);
        };
        versions::require_known_format(first, &["version"])?;
        let mut lines = values.collect::<Result<Vec<_>, _>>()?;
        let end = lines.pop().and_then(|last| serde_json::from_str::<End>(last.get()).ok());
        ensure!(
            end.is_some_and(|end| end.count == lines.len()),
            "it has been cut short, or entries were taken out or added"
        );
        Ok(Some(Self { checkpoint: head.checkpoint, lines }))
    }

    pub fn proofs(&self) -> impl Iterator<Item = Result<Proof>> {
        self.lines.iter().map(|line| {
            let mut proof = Proof::parse(line.get())?;
            ensure!(proof.entry.is_some(), "a line has no entry");
            proof.checkpoint.clone_from(&self.checkpoint);
            Ok(proof)
        })
    }
}
