//! A seal: the stored hashes of a short run of entries. Seals outlive the entries, and each one
//! alone gives the whole tree up to its end.

use crate::leaf::Version;
use crate::tree::{Node, Range};
use crate::{Hash, SEGMENT_WIDTH};

/// No seal crosses a multiple of this many leaves, so a full one needs a single node.
const MOST_LEAVES: u64 = 256;
/// Nor does it span this many `seq` numbers, which is how closely a problem is located.
const WIDEST_SPAN: i64 = 1024;

#[derive(Clone, Debug)]
pub struct Seal {
    pub first_seq: i64,
    pub last_seq: i64,
    /// The whole tree before it.
    pub frontier: Range,
    pub nodes: Range,
    pub version: Version,
}

/// A row of `audit.spine_seals`.
pub struct Row<'a> {
    pub first_index: i64,
    pub size: i64,
    pub first_seq: i64,
    pub last_seq: i64,
    pub frontier: &'a [u8],
    pub nodes: &'a [u8],
    /// `None` where 0.1.0 wrote it.
    pub version: Option<i64>,
}

/// A row that makes no sense, with the `seq` numbers that it claims.
#[derive(Debug)]
pub struct Damaged(pub i64, pub i64);

impl Seal {
    pub fn from_row(row: &Row) -> Result<Self, Damaged> {
        let read = || {
            let start = u64::try_from(row.first_index).ok()?;
            let size =
                u64::try_from(row.size).ok().filter(|size| (1..=MOST_LEAVES).contains(size))?;
            Some(Self {
                first_seq: row.first_seq,
                last_seq: Some(row.last_seq).filter(|last| {
                    last.checked_sub(row.first_seq)
                        .is_some_and(|span| (0..WIDEST_SPAN).contains(&span))
                })?,
                frontier: Range::from_bytes(0, start, row.frontier)?,
                nodes: Range::from_bytes(start, start + size, row.nodes)?,
                version: row.version.unwrap_or(1).try_into().ok()?,
            })
        };
        read().ok_or(Damaged(row.first_seq, row.last_seq))
    }

    pub fn size(&self) -> u64 {
        self.nodes.end() - self.nodes.start()
    }

    /// The whole tree, this seal included.
    pub fn tree(&self) -> Range {
        self.frontier.joined(&self.nodes)
    }

    /// The root of a perfect subtree that ends inside this seal; `None` if it lies inside one of
    /// the seal's nodes, so that only the entries can give it.
    pub fn subtree(&self, start: u64, level: u32) -> Option<Hash> {
        let mut subtree = Range::starting_at(start);
        let is_inside = |node: &&Node| node.start >= start && node.end() <= start + (1 << level);
        for node in self.frontier.nodes().iter().chain(self.nodes.nodes()).filter(is_inside) {
            (node.start == subtree.end()).then(|| subtree.push(*node))?;
        }
        subtree.nodes().first().filter(|node| node.level == level).map(|node| node.hash)
    }
}

pub struct Sealer {
    tree: Range,
    open: Option<Seal>,
}

impl Sealer {
    pub fn continuing(tree: Range) -> Self {
        Self { tree, open: None }
    }

    /// Takes entries by rising `seq`, and gives a seal whenever one is full.
    pub fn push(&mut self, seq: i64, leaf: Hash, version: Version) -> Option<Seal> {
        let is_full = |seal: &Seal| {
            seal.nodes.end().is_multiple_of(MOST_LEAVES)
                || seal.version != version
                || seq - seal.first_seq >= WIDEST_SPAN
                || seq / SEGMENT_WIDTH != seal.first_seq / SEGMENT_WIDTH
        };
        let full = self.open.as_ref().is_some_and(is_full).then(|| self.finish()).flatten();
        let tree = &self.tree;
        let seal = self.open.get_or_insert_with(|| Seal {
            first_seq: seq,
            last_seq: seq,
            frontier: tree.clone(),
            nodes: Range::starting_at(tree.end()),
            version,
        });
        seal.last_seq = seq;
        seal.nodes.push_leaf(leaf);
        full
    }

    pub fn finish(&mut self) -> Option<Seal> {
        self.open.take().inspect(|seal| self.tree = seal.tree())
    }
}
