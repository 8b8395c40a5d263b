//! The log's Merkle tree, as its seals claim it to be. Proofs made from them need no trust: each
//! is checked against a root.

use crate::db::Database;
use crate::db::seals::Which;
use anyhow::{Context, Result};
use ledger::checkpoint::Checkpoint;
use ledger::columns::Entry;
use ledger::leaf::{Leaf, Version};
use ledger::seal::Seal;
use ledger::tree::Range;
use std::cell::RefCell;
use std::collections::HashMap;
use tlog_tiles::Hash;

/// Where seals and their entries come from.
pub trait Sealed {
    fn origin(&self) -> Result<Option<String>>;
    fn find_seal(&self, which: Which) -> Result<Option<Seal>>;
    fn leaves(&self, seal: &Seal) -> Result<Leaves>;
}

pub fn leaf(entry: &Entry, seal: &Seal) -> (i64, ledger::Hash) {
    (entry.seq(), Leaf::of(entry, seal.version, &mut Vec::new()).hash)
}

impl Sealed for Database {
    fn origin(&self) -> Result<Option<String>> {
        self.origin()
    }

    fn find_seal(&self, which: Which) -> Result<Option<Seal>> {
        self.find_seal(which)
    }

    fn leaves(&self, seal: &Seal) -> Result<Leaves> {
        self.entries_of(seal, |entry| leaf(entry, seal))
    }
}

pub struct Tree<'a> {
    sealed: &'a dyn Sealed,
    /// By level and start. Neighbouring entries' proofs share most of them.
    subtrees: RefCell<HashMap<(u32, u64), Option<ledger::Hash>>>,
    /// The last seal whose entries were hashed, and their numbers and leaves.
    leaves: RefCell<Option<(Seal, Leaves)>>,
    /// The proof library's errors cannot carry ours.
    failure: RefCell<Option<anyhow::Error>>,
}

pub type Leaves = Vec<(i64, ledger::Hash)>;

impl<'a> Tree<'a> {
    /// The database is in a snapshot.
    pub fn new(sealed: &'a dyn Sealed) -> Self {
        Self {
            sealed,
            subtrees: RefCell::default(),
            leaves: RefCell::default(),
            failure: RefCell::default(),
        }
    }

    pub fn checkpoint(&self) -> Result<Checkpoint> {
        let origin = self
            .sealed
            .origin()?
            .context("the log has never been sealed\nRun audit-spine checkpoint --seal.")?;
        anyhow::ensure!(
            origin.bytes().all(|byte| byte.is_ascii_graphic()),
            "the log's origin has been tampered with: {origin}"
        );
        let last = self.sealed.find_seal(Which::Last)?;
        Ok(Checkpoint::new(origin, &last.as_ref().map(Seal::tree).unwrap_or_default()))
    }

    fn with_leaves<T>(&self, seal: &Seal, body: impl FnOnce(&Leaves) -> T) -> Result<T> {
        let mut cached = self.leaves.borrow_mut();
        let known = cached.take().filter(|(own, _)| own.nodes.start() == seal.nodes.start());
        let known =
            known.map_or_else(|| anyhow::Ok((seal.clone(), self.sealed.leaves(seal)?)), Ok)?;
        Ok(body(&cached.insert(known).1))
    }

    /// The seal that would hold the entry, and its leaves.
    pub fn leaves_around(&self, seq: i64) -> Result<Option<(Seal, Leaves)>> {
        if let Some(known) = self
            .leaves
            .borrow()
            .as_ref()
            .filter(|(seal, _)| (seal.first_seq..=seal.last_seq).contains(&seq))
        {
            return Ok(Some(known.clone()));
        }
        let seal = self.sealed.find_seal(Which::Holding(seq))?;
        seal.map(|seal| Ok((seal.clone(), self.with_leaves(&seal, Leaves::clone)?))).transpose()
    }

    /// An entry's place among the leaves, and its encoding; `None` if it is not sealed.
    pub fn index_of(&self, seq: i64) -> Result<Option<(u64, Version)>> {
        let index = |(seal, leaves): (Seal, Leaves)| {
            Some((
                seal.nodes.start() + leaves.iter().position(|(own, _)| *own == seq)? as u64,
                seal.version,
            ))
        };
        Ok(self.leaves_around(seq)?.and_then(index))
    }

    /// `None` if the seals and entries for it are not there.
    fn subtree(&self, level: u32, start: u64) -> Result<Option<ledger::Hash>> {
        if let Some(known) = self.subtrees.borrow().get(&(level, start)) {
            return Ok(*known);
        }
        let (hash, mut known) = (self.find_subtree(level, start)?, self.subtrees.borrow_mut());
        if known.len() > 100_000 {
            known.clear();
        }
        Ok(*known.entry((level, start)).or_insert(hash))
    }

    fn find_subtree(&self, level: u32, start: u64) -> Result<Option<ledger::Hash>> {
        let end = start + (1 << level);
        let at_hand = self
            .leaves
            .borrow()
            .as_ref()
            .map(|(seal, _)| seal.clone())
            .filter(|seal| seal.nodes.start() < end && end <= seal.nodes.end());
        let Some(seal) = at_hand
            .map_or_else(|| self.sealed.find_seal(Which::Before(end)), |seal| Ok(Some(seal)))?
        else {
            return Ok(None);
        };
        if let Some(hash) = seal.subtree(start, level) {
            return Ok(Some(hash));
        }
        self.with_leaves(&seal, |leaves| {
            let offset = usize::try_from(start.checked_sub(seal.nodes.start())?).ok()?;
            let mut subtree = Range::starting_at(start);
            leaves
                .get(offset..offset.checked_add(1 << level)?)?
                .iter()
                .for_each(|(_, leaf)| subtree.push_leaf(*leaf));
            Some(subtree.root())
        })
    }

    /// `None` if the log cannot give a proof that passes `check`.
    fn proven(
        &self,
        proof: Result<Vec<Hash>, tlog_tiles::Error>,
        check: impl FnOnce(&Vec<Hash>) -> bool,
    ) -> Result<Option<Vec<Hash>>> {
        self.failure.take().map_or(Ok(proof.ok().filter(check)), Err)
    }

    pub fn prove_inclusion(
        &self,
        index: u64,
        leaf: ledger::Hash,
        checkpoint: &Checkpoint,
    ) -> Result<Option<Vec<Hash>>> {
        self.proven(tlog_tiles::prove_record(checkpoint.size, index, self), |proof| {
            includes(checkpoint, index, leaf, proof)
        })
    }

    pub fn prove_extension(&self, old: &Checkpoint, new: &Checkpoint) -> Result<Option<Vec<Hash>>> {
        if old.size > new.size {
            return Ok(None);
        }

        let proof = if old.size == 0 {
            Ok(Vec::new())
        } else {
            tlog_tiles::prove_tree(new.size, old.size, self)
        };
        self.proven(proof, |proof| extends(new, old, proof))
    }
}

impl tlog_tiles::HashReader for Tree<'_> {
    fn read_hashes(&self, indexes: &[u64]) -> Result<Vec<Hash>, tlog_tiles::Error> {
        let read = |&index: &u64| {
            let (level, number) = tlog_tiles::split_stored_hash_index(index);
            let hash = self
                .subtree(level.into(), number << level)
                .unwrap_or_else(|error| self.failure.replace(Some(error)).and(None));
            hash.map(Hash).ok_or(tlog_tiles::Error::IndexesNotInTree)
        };
        indexes.iter().map(read).collect()
    }
}

pub fn includes(
    checkpoint: &Checkpoint,
    index: u64,
    leaf: ledger::Hash,
    proof: &Vec<Hash>,
) -> bool {
    tlog_tiles::check_record(proof, checkpoint.size, Hash(checkpoint.root), index, Hash(leaf))
        .is_ok()
}

pub fn extends(new: &Checkpoint, old: &Checkpoint, proof: &Vec<Hash>) -> bool {
    new.origin == old.origin
        && match old.size {
            0 => old.root == Range::default().root() && proof.is_empty(),
            _ => tlog_tiles::check_tree(proof, new.size, Hash(new.root), old.size, Hash(old.root))
                .is_ok(),
        }
}
