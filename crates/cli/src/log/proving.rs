//! The tree, with the leaves of pruned entries from the archives.

use super::archived::Shelved;
use super::whole::Log;
use crate::archive::part::Chain;
use crate::db::seals::{Which, damaged};
use crate::proof::tree::{self, Leaves, Sealed};
use crate::render::columnar::Hint;
use anyhow::Result;
use ledger::columns::SEQ;
use ledger::seal::Seal;
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow::Continue;

impl Sealed for Log<'_> {
    fn origin(&self) -> Result<Option<String>> {
        match self.database {
            Some(database) => database.origin(),
            None => self
                .archived()?
                .parts
                .first()
                .map(|part| Ok(part.footer()?.chain.origin.clone()))
                .transpose(),
        }
    }

    fn find_seal(&self, which: Which) -> Result<Option<Seal>> {
        if let Some(database) = self.database {
            return database.find_seal(which);
        }
        let archived = self.archived()?;
        let has = |part: &&Shelved| match which {
            Which::Last => false,
            Which::Holding(seq) => seq <= part.name.last_seq,
            Which::Before(index) => index <= part.leaves.end,
        };
        let holder = archived.parts.iter().find(has);
        let mut seals = holder
            .or(archived.parts.last())
            .map_or(Ok(Vec::new()), |part| part.footer()?.chain.seals())?;
        for archive in archived.archives.iter().take(1).filter(|_| holder.is_none()) {
            for line in archive
                .store
                .download(&archive.shelf.tail())?
                .into_iter()
                .flat_map(|file| BufReader::new(file).lines())
            {
                seals.extend(serde_json::from_str::<Chain>(&line?)?.seals()?);
            }
        }
        let mut seals =
            seals.into_iter().collect::<Result<Vec<_>, _>>().map_err(damaged)?.into_iter();
        Ok(match which {
            Which::Last => seals.max_by_key(|seal| seal.last_seq),
            Which::Holding(seq) => seals.find(|seal| seal.last_seq >= seq),
            Which::Before(index) => {
                seals.filter(|seal| seal.nodes.start() < index).max_by_key(|seal| seal.last_seq)
            }
        })
    }

    fn leaves(&self, seal: &Seal) -> Result<Leaves> {
        if let Some(database) = self.database.filter(|_| !self.is_pruned(seal.last_seq)) {
            return database.leaves(seal);
        }
        // An erasure changes no leaf, so nothing needs keeping back.
        let mut leaves = Vec::new();
        for part in self
            .archived()?
            .parts
            .iter()
            .filter(|part| (part.name.first_seq..=part.name.last_seq).contains(&seal.first_seq))
        {
            let hints = [Hint::Within(SEQ, seal.first_seq..=seal.last_seq)];
            let _ = part.reader()?.search(&hints, false, |entry| {
                leaves.push(tree::leaf(entry, seal));
                Ok(Continue(()))
            })?;
        }
        Ok(leaves)
    }
}
