//! Seals the SQL edition's log, which cannot hash its own entries.

use super::database::{Database, NO_PARAMETERS};
use super::entries::Selection;
use super::seals::Which;
use anyhow::Result;
use ledger::leaf::{Leaf, Version};
use ledger::seal::{Seal, Sealer};
use serde_json::{Value, json};

/// A transaction's share, so that an interrupted run keeps most of its work.
const SEQS_AT_ONCE: i64 = 250_000;

fn row(seal: &Seal) -> Value {
    let [frontier, nodes] =
        [&seal.frontier, &seal.nodes].map(|range| format!("\\x{}", hex::encode(range.to_bytes())));
    json!({
        "first_index": seal.nodes.start(), "size": seal.size(), "first_seq": seal.first_seq, "last_seq": seal.last_seq,
        "frontier": frontier, "nodes": nodes, "version": seal.version,
    })
}

impl Database {
    pub(super) fn seal_from_outside(&self) -> Result<()> {
        let goal = self.write(|| self.horizon())?;
        while self.write(|| self.seal_some())?.is_some_and(|reached| reached < goal) {}
        Ok(())
    }

    /// Gives the `seq` that it has come to, unless that is as far as it can.
    fn seal_some(&self) -> Result<Option<i64>> {
        const NEXT: &str = "SELECT min(seq) FROM audit.audit_log WHERE seq > $1";
        self.execute("SET LOCAL synchronous_commit = on")?;
        let horizon =
            self.number("SELECT audit.spine_begin_sealing()", NO_PARAMETERS)?.unwrap_or(0);
        let last = self.find_seal(Which::Last)?;
        let after = last.as_ref().map_or(0, |seal| seal.last_seq);
        let Some(first) = self.number(NEXT, &[after.to_string()])? else { return Ok(None) };
        let (end, mut buffer, mut seals) =
            (horizon.min(first + SEQS_AT_ONCE), Vec::new(), Vec::new());
        let mut sealer = Sealer::continuing(last.as_ref().map(Seal::tree).unwrap_or_default());
        self.for_each_entry(Selection::Between(first, end - 1), |entry| {
            let version = Version::of_unsealed(entry, Version::LATEST);
            seals.extend(sealer.push(
                entry.seq(),
                Leaf::of(entry, version, &mut buffer).hash,
                version,
            ));
            Ok(())
        })?;
        seals.extend(sealer.finish());
        self.query(
            "SELECT audit.spine_store_seals($1)",
            &[Value::from_iter(seals.iter().map(row)).to_string()],
        )?;
        Ok((end < horizon).then_some(end))
    }
}
