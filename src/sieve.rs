//! A set in fixed memory, which may claim a member that it does not have.

use std::hash::{BuildHasher, Hash, RandomState};

pub struct Sieve {
    bits: Vec<u64>,
    hasher: RandomState,
    is_empty: bool,
}

impl Sieve {
    pub fn of_megabytes(megabytes: usize) -> Self {
        Self { bits: vec![0; megabytes << 17], hasher: RandomState::new(), is_empty: true }
    }

    fn place(&self, key: impl Hash) -> (usize, u64) {
        let hash = self.hasher.hash_one(key);
        ((hash / 64) as usize % self.bits.len(), 1 << (hash % 64))
    }

    /// Tells whether it may have been there already.
    pub fn insert(&mut self, key: impl Hash) -> bool {
        let (word, bit) = self.place(key);
        let before = self.bits[word];
        self.bits[word] |= bit;
        self.is_empty = false;
        before & bit != 0
    }

    pub fn may_contain(&self, key: impl Hash) -> bool {
        let (word, bit) = self.place(key);
        self.bits[word] & bit != 0
    }

    pub fn is_empty(&self) -> bool {
        self.is_empty
    }
}
