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

    /// Three bits of one word: fewer false claims than one bit, for the same one cache miss.
    fn place(&self, key: impl Hash) -> (usize, u64) {
        let hash = self.hasher.hash_one(key);
        let bits = 1 << (hash % 64) | 1 << ((hash >> 6) % 64) | 1 << ((hash >> 12) % 64);
        ((hash >> 18) as usize % self.bits.len(), bits)
    }

    /// Tells whether it may have been there already.
    pub fn insert(&mut self, key: impl Hash) -> bool {
        let (word, bits) = self.place(key);
        let before = self.bits[word];
        self.bits[word] |= bits;
        self.is_empty = false;
        before & bits == bits
    }

    pub fn may_contain(&self, key: impl Hash) -> bool {
        let (word, bits) = self.place(key);
        self.bits[word] & bits == bits
    }

    pub fn is_empty(&self) -> bool {
        self.is_empty
    }
}
