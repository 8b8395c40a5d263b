//! Whether an archive and a database belong together, before one is written from the other.

use super::part::{Chain, Part};
use super::store::{Shelf, Store};
use crate::db::Database;
use crate::proof::tree::Tree;
use crate::versions::TooNew;
use anyhow::{Result, bail};
use ledger::checkpoint::Checkpoint;
use ledger::tree::Range;
use std::io::{BufRead, BufReader};

/// On a disk that is not mounted, every erasure would find nothing and count as done. Older
/// segments may have been deleted on purpose.
pub fn require_present(database: &Database, store: &Store, shelf: &Shelf) -> Result<()> {
    let stored = shelf.parts.last().map(|part| part.first_seq / ledger::SEGMENT_WIDTH);
    // What the database still has can be copied again.
    if let Some(newest) = database.last_pruned_segment(&store.location)?
        && stored < Some(newest)
    {
        bail!(
            "segment {newest} was archived to {}, and is not there\n\
             Put its files back, or call audit.forget_archive() to start anew.",
            store.location
        );
    }
    Ok(())
}

/// A database that was recovered to an earlier time would bring erased values back.
pub fn is_extended_by(database: &Database, store: &Store, shelf: &Shelf) -> Result<bool> {
    let Some(stored) = latest_tree(store, shelf)? else { return Ok(true) };
    database.begin_snapshot_with_seals()?;
    let tree = Tree::new(database);
    let current = tree.checkpoint()?;
    let stored = Checkpoint::new(current.origin.clone(), &stored);
    let extends = tree.prove_extension(&stored, &current)?.is_some();
    database.commit()?;
    Ok(extends)
}

/// Damage is passed over: that is for `verify` to report.
fn latest_tree(store: &Store, shelf: &Shelf) -> Result<Option<Range>> {
    let tree_of = |chain: &Chain| Some(chain.seals().ok()?.pop()?.ok()?.tree());
    let lines = store.download(&shelf.tail())?.map(|file| BufReader::new(file).lines());
    let last = lines.into_iter().flatten().map_while(Result::ok).last().unwrap_or_default();
    Chain::require_known_format(&last)?;
    if let Some(tree) = serde_json::from_str(&last).ok().as_ref().and_then(tree_of) {
        return Ok(Some(tree));
    }
    let Some(name) = shelf.parts.last() else { return Ok(None) };
    match Part::open(store.require(&name.path)?) {
        Err(error) if error.is::<TooNew>() => Err(error),
        part => Ok(part.ok().and_then(|part| tree_of(&part.footer.chain))),
    }
}
