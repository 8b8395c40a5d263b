//! Carries the log's `erase` entries into the archive. No file changes without one.

use super::part::{Draft, Part};
use super::store::{PartName, Store};
use crate::db::Database;
use anyhow::{Result, anyhow};
use ledger::erasure::{self, Erased};
use std::collections::BTreeMap;

/// The part with these erasures applied; `None` if they change nothing in it.
pub fn apply(
    database: &Database,
    store: &Store,
    name: &PartName,
    erasures: &[(i64, Erased)],
) -> Result<Option<Part>> {
    let mut by_seq: BTreeMap<i64, Vec<_>> = BTreeMap::new();
    for (by, erased) in erasures {
        let inside = erased.seqs().filter(|seq| (name.first_seq..=name.last_seq).contains(seq));
        inside.for_each(|seq| {
            by_seq.entry(seq).or_default().push((*by, erased.fields_of(seq).to_vec()))
        });
    }
    if by_seq.is_empty() {
        return Ok(None);
    }
    let (old, mut draft, mut has_changed) = (Part::fetch(store, name)?, Draft::new()?, false);
    old.reader.for_each(|entry| {
        let (due, version) = (
            by_seq.get(&entry.seq()).map_or(&[][..], Vec::as_slice),
            old.footer.chain.version_of(entry.seq()),
        );
        let latest = erasure::blank_in_turn(entry, version, due)
            .map_err(|_| anyhow!("entry {} in {} is damaged", entry.seq(), name.path))?;
        has_changed |= latest.is_some();
        draft.push(&latest.as_ref().map_or(*entry, |latest| latest.as_entry()))
    })?;
    has_changed.then(|| draft.finish(&old.footer, database)).transpose()
}
