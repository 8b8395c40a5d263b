//! `verify --proof`, which needs no database.

use super::refuse;
use crate::files;
use crate::proof::extract::Extract;
use crate::proof::notes::{Kept, PublicKey};
use crate::proof::proof_file::Proof;
use crate::render::output::{GOOD, NOTABLE, PLAIN};
use crate::render::{entries, values};
use crate::session::{Session, Verdict};
use anyhow::{Context, Result};
use serde_json::json;
use std::path::Path;

/// If any checkpoints are `kept`, the file's must be one of them.
pub fn check(
    session: &mut Session,
    path: &Path,
    key: Option<&PublicKey>,
    kept: &[Kept],
) -> Result<Verdict> {
    let (text, unreadable) =
        (files::read_text(path)?, || format!("{} cannot be read as a proof", path.display()));
    let extract = Extract::parse(&text).with_context(unreadable)?;
    let (own, earlier, statement, mut value);
    if let Some(extract) = &extract {
        let mut seqs = Vec::new();
        for proof in extract.proofs() {
            let proof = proof.with_context(unreadable)?;
            let seq = proof
                .entry
                .as_ref()
                .and_then(|texts| texts.get("seq")?.clone())
                .unwrap_or_default();
            if proof.check().with_context(unreadable)?.is_none()
                || seqs.last() >= Some(&proof.index)
            {
                return refuse(
                    session,
                    format!("the proof of entry {seq} does not hold, or is out of its place"),
                );
            }
            seqs.push(proof.index);
        }
        let (count, checkpoint) = (
            seqs.len(),
            Kept::parse(extract.checkpoint.clone()).with_context(unreadable)?.checkpoint,
        );
        statement = format!(
            "these {count} entries are among the first {} of {}",
            checkpoint.size, checkpoint.origin
        );
        value = json!({ "entries": count, "origin": checkpoint.origin, "size": checkpoint.size });
        (own, earlier) = (extract.checkpoint.clone(), None);
    } else {
        let proof = Proof::parse(&text).with_context(unreadable)?;
        let Some(proved) = proof.check().with_context(unreadable)? else {
            return refuse(session, "the proof does not hold");
        };
        (own, earlier, statement, value) =
            (proof.checkpoint, proof.extends, proved.to_string(), json!(proved));
    }
    let own = Kept::parse(own)?;
    let twin = kept.iter().find(|kept| kept.checkpoint == own.checkpoint);
    if twin.is_none() && !kept.is_empty() {
        return refuse(
            session,
            "the proof is against another checkpoint: make it with this one as --checkpoint",
        );
    } else if key.is_some_and(|key| {
        !earlier.iter().chain([&twin.unwrap_or(&own).text]).all(|text| key.has_signed(text))
    }) {
        return refuse(
            session,
            "the proof's checkpoint does not have a valid signature by this key",
        );
    }
    // Nothing is shown before all is checked.
    for texts in extract.iter().flat_map(Extract::proofs).filter_map(|proof| proof.ok()?.entry) {
        entries::show(&mut session.output, &values::from_texts(&texts)?.as_entry())?;
    }
    let caveat = if key.is_none() && twin.is_none() {
        ". Without --key, anyone could have made the checkpoint."
    } else {
        ""
    };
    (value["kind"], value["proves"], value["signed"]) =
        (json!("proof"), json!(statement), json!(key.is_some()));
    session
        .output
        .either(&value, &[(GOOD.bold(), "proved: "), (PLAIN, &statement), (NOTABLE, caveat)])?;
    Ok(Verdict::Fine)
}
