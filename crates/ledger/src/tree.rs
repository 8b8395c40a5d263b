//! RFC 6962's Merkle tree, held as compact ranges: the fewest perfect subtrees that cover some
//! leaves. Neighbouring ranges can be joined without the leaves.

use crate::{Hash, sha256};

pub fn leaf_hash(leaf: &[u8]) -> Hash {
    sha256(&[&[0], leaf])
}

fn node_hash(left: &Hash, right: &Hash) -> Hash {
    sha256(&[&[1], left, right])
}

/// The root of the `2^level` leaves from `start` on.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Node {
    pub start: u64,
    pub level: u32,
    pub hash: Hash,
}

impl Node {
    pub fn end(&self) -> u64 {
        self.start + (1 << self.level)
    }
}

#[derive(Clone, Default, PartialEq, Debug)]
pub struct Range {
    start: u64,
    nodes: Vec<Node>,
}

impl Range {
    pub fn starting_at(start: u64) -> Self {
        Self { start, nodes: Vec::new() }
    }

    /// From the nodes' hashes, left to right; `None` if there are too few or too many.
    pub fn from_bytes(start: u64, end: u64, mut bytes: &[u8]) -> Option<Self> {
        let mut range = Self::starting_at(start);
        while range.end() < end {
            let start = range.end();
            let level = start.trailing_zeros().min((end - start).ilog2());
            range.nodes.push(Node { start, level, hash: bytes.split_off(..32)?.try_into().ok()? });
        }
        bytes.is_empty().then_some(range)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.nodes.iter().flat_map(|node| node.hash).collect()
    }

    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn end(&self) -> u64 {
        self.nodes.last().map_or(self.start, Node::end)
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn push_leaf(&mut self, hash: Hash) {
        self.push(Node { start: self.end(), level: 0, hash });
    }

    /// `node` starts where this range ends.
    pub fn push(&mut self, mut node: Node) {
        assert_eq!(node.start, self.end());
        while let Some(left) = self
            .nodes
            .pop_if(|left| left.level == node.level && left.start.trailing_zeros() > left.level)
        {
            node = Node {
                start: left.start,
                level: left.level + 1,
                hash: node_hash(&left.hash, &node.hash),
            };
        }
        self.nodes.push(node);
    }

    pub fn joined(&self, next: &Self) -> Self {
        let mut joined = self.clone();
        next.nodes.iter().for_each(|node| joined.push(*node));
        joined
    }

    /// The tree's root, for a range that starts at 0.
    pub fn root(&self) -> Hash {
        let hashes = self.nodes.iter().rev().map(|node| node.hash);
        hashes.reduce(|right, left| node_hash(&left, &right)).unwrap_or_else(|| sha256(&[]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The definition in RFC 6962, section 2.1.
    fn root(leaves: &[Hash]) -> Hash {
        match leaves {
            [] => sha256(&[]),
            [only] => *only,
            _ => {
                let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
                node_hash(&root(left), &root(right))
            }
        }
    }

    #[test]
    fn ranges_cut_anywhere_join_to_the_rfcs_root() {
        let leaves: Vec<_> = (0..40u8).map(|n| leaf_hash(&[n])).collect();
        let stored = |start: usize, end: usize| {
            let mut range = Range::starting_at(start as u64);
            leaves[start..end].iter().for_each(|leaf| range.push_leaf(*leaf));
            Range::from_bytes(start as u64, end as u64, &range.to_bytes()).unwrap()
        };
        for size in 0..=leaves.len() {
            for cut in 0..=size {
                assert_eq!(stored(0, cut).joined(&stored(cut, size)).root(), root(&leaves[..size]));
            }
        }
    }
}
