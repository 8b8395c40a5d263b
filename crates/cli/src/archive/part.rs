//! One Parquet file of an archive, and the proof in its footer.

use super::store::{PartName, Store};
use crate::db::Database;
use crate::proof::tree::Tree;
use crate::render::columnar::{Group, Reader, Source, Writer};
use crate::render::values::{self, Texts};
use crate::versions::{self, TooNew};
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use ledger::columns::{COUNT, Entry};
use ledger::erasure::{self, Erased, Wanted};
use ledger::leaf::{Leaf, Version};
use ledger::seal::{Damaged, Row, Seal};
use ledger::tree::Range;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

/// Seals that follow one another. The frontier of each but the first can be worked out.
#[derive(Clone, Serialize, Deserialize)]
pub struct Chain {
    version: u64,
    pub origin: String,
    first_index: i64,
    frontier: String,
    /// Size, first `seq`, last `seq` and nodes.
    seals: Vec<(i64, i64, i64, String)>,
    /// One for each seal. Format 1 has none.
    #[serde(default)]
    encodings: Vec<i64>,
}

impl Chain {
    pub fn new(origin: &str, before: &Range, seals: &[Seal]) -> Self {
        let encode = |range: &Range| BASE64_STANDARD.encode(range.to_bytes());
        let encodings = seals.iter().map(|seal| seal.version.into()).collect();
        let seals = seals
            .iter()
            .map(|seal| (seal.size() as i64, seal.first_seq, seal.last_seq, encode(&seal.nodes)))
            .collect();
        Self {
            version: versions::FORMAT,
            origin: origin.into(),
            first_index: before.end() as i64,
            frontier: encode(before),
            seals,
            encodings,
        }
    }

    /// Of a line of the tail.
    pub fn require_known_format(line: &str) -> Result<(), TooNew> {
        versions::require_known_format(line, &["version"])
    }

    pub fn seals(&self) -> Result<Vec<Result<Seal, Damaged>>> {
        ensure!((1..=versions::FORMAT).contains(&self.version), "it has format {}", self.version);
        let (mut first_index, mut frontier) =
            (self.first_index, BASE64_STANDARD.decode(&self.frontier)?);
        let read =
            |(index, &(size, first_seq, last_seq, ref nodes)): (usize, &(_, _, _, String))| {
                let seal = Seal::from_row(&Row {
                    first_index,
                    size,
                    first_seq,
                    last_seq,
                    frontier: &frontier,
                    nodes: &BASE64_STANDARD.decode(nodes)?,
                    version: self.encodings.get(index).copied(),
                });
                if let Ok(tree) = seal.as_ref().map(Seal::tree) {
                    (first_index, frontier) = (tree.end() as i64, tree.to_bytes());
                }
                Ok(seal)
            };
        self.seals.iter().enumerate().map(read).collect()
    }

    pub fn version_of(&self, seq: i64) -> Version {
        let encoding = self.encodings.get(self.seals.partition_point(|seal| seal.2 < seq));
        encoding.and_then(|&number| number.try_into().ok()).unwrap_or_default()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Footer {
    pub chain: Chain,
    /// The `erase` entries that account for this part's erasures, by `seq`.
    pub erasures: BTreeMap<i64, Evidence>,
    /// By `tx`, for those that began in this part and committed well after their last entry.
    #[serde(default)]
    pub commits: BTreeMap<i64, String>,
}

impl Footer {
    pub fn of(reader: &Reader) -> Result<Self> {
        serde_json::from_str(reader.footer().context("it has no seals")?)
            .context("its seals cannot be read")
    }
}

/// An `erase` entry, and the other leaves of its seal.
#[derive(Clone, Serialize, Deserialize)]
pub struct Evidence {
    entry: Texts,
    /// The indexes of the seal's first leaf, of the entry's, and of the leaf after the seal.
    places: [u64; 3],
    left: String,
    right: String,
    #[serde(default)]
    encoding: Version,
}

impl Evidence {
    /// The database is in a snapshot.
    pub fn fetch(database: &Database, seq: i64) -> Result<Self> {
        let unsealed = || {
            crate::db::Busy(format!(
                "erase entry {seq} is not sealed yet\n\
                 It is new, or an open transaction holds sealing back, which audit.blockers names. \
                 Run this again when that has ended."
            ))
        };
        let (seal, leaves) = Tree::new(database).leaves_around(seq)?.with_context(unsealed)?;
        let offset = leaves
            .iter()
            .position(|(own, _)| *own == seq)
            .with_context(|| format!("erase entry {seq} is missing"))?;
        let range = |start: usize, end: usize| {
            let mut range = Range::starting_at(seal.nodes.start() + start as u64);
            leaves[start..end].iter().for_each(|(_, leaf)| range.push_leaf(*leaf));
            BASE64_STANDARD.encode(range.to_bytes())
        };
        // Who asked and why stays out of this copy, where a later erasure would not find it.
        let without_context = |entry: &Entry| {
            let fields = Wanted::All(vec![Wanted::Context, Wanted::Contents])
                .find_in(entry, seal.version)
                .fields;
            let blanked = erasure::blank(entry, seal.version, &fields, seq).ok().flatten();
            values::to_texts(&blanked.as_ref().map_or(*entry, |blanked| blanked.as_entry()))
        };
        Ok(Self {
            entry: database
                .find_entry(seq, without_context)?
                .with_context(|| format!("erase entry {seq} is missing"))??,
            places: [seal.nodes.start(), seal.nodes.start() + offset as u64, seal.nodes.end()],
            left: range(0, offset),
            right: range(offset + 1, leaves.len()),
            encoding: seal.version,
        })
    }

    /// What the entry says, and the nodes that its seal must have for that to be true.
    pub fn open(&self, seq: i64) -> Option<(Erased, Range)> {
        let (entry, [start, index, end]) = (values::from_texts(&self.entry).ok()?, self.places);
        let range = |start, end, text: &str| {
            Range::from_bytes(start, end, &BASE64_STANDARD.decode(text).ok()?)
        };
        (start <= index && index < end && entry.as_entry().seq() == seq).then_some(())?;
        let mut nodes = range(start, index, &self.left)?;
        nodes.push_leaf(Leaf::of(&entry.as_entry(), self.encoding, &mut Vec::new()).hash);
        Some((Erased::of(&entry.as_entry())?, nodes.joined(&range(index + 1, end, &self.right)?)))
    }
}

pub struct Part {
    pub file: File,
    pub reader: Reader,
    pub footer: Footer,
}

impl Part {
    pub fn fetch(store: &Store, name: &PartName) -> Result<Self> {
        Self::open(store.require(&name.path)?)
            .with_context(|| format!("{} cannot be read", name.path))
    }

    pub fn open(file: File) -> Result<Self> {
        let reader = Reader::open(Source::of_file(&file)?)?;
        Ok(Self { footer: Footer::of(&reader)?, file, reader })
    }
}

/// A part that is being written, in a temporary file.
pub struct Draft {
    group: Group,
    /// Another thread packs each group, so that the server is kept busy.
    full: SyncSender<Group>,
    writer: JoinHandle<Result<Writer<File>>>,
    erased_by: BTreeSet<i64>,
}

impl Draft {
    pub fn new() -> Result<Self> {
        let (mut writer, (full, groups)) =
            (Writer::new(tempfile::tempfile()?, 0..COUNT)?, sync_channel(0));
        let writer = std::thread::spawn(move || {
            groups.into_iter().try_for_each(|group| writer.write(group)).map(|()| writer)
        });
        Ok(Self { group: Group::new(0..COUNT), full, writer, erased_by: BTreeSet::new() })
    }

    pub fn push(&mut self, entry: &Entry) -> Result<()> {
        self.erased_by.extend(erasure::erased_by(entry));
        // `finish` tells why the writer has stopped.
        self.group.push(entry).map(|group| self.full.send(group));
        Ok(())
    }

    /// Fetches the evidence that the footer lacks.
    pub fn finish(self, footer: &Footer, database: &Database) -> Result<Part> {
        let Footer { chain, erasures: known, commits } = footer;
        let evidence = |seq: i64| {
            Ok((seq, known.get(&seq).cloned().map_or_else(|| Evidence::fetch(database, seq), Ok)?))
        };
        // Its evidence may be too new for the format that its seals were written in.
        let chain = Chain { version: versions::FORMAT, ..chain.clone() };
        let erasures = self.erased_by.into_iter().map(evidence).collect::<Result<_>>()?;
        let _ = self.full.send(self.group);
        drop(self.full);
        let writer = self.writer.join().ok().context("the file could not be written")??;
        Part::open(writer.finish(Some(serde_json::to_string(&Footer {
            chain,
            erasures,
            commits: commits.clone(),
        })?))?)
    }
}
