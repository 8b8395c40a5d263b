//! What has been imported. It is kept beside the log, so that it outlives pruning.

use crate::log::numbers;
use crate::pg::appender::{Appender, Tuples};
use crate::pg::prelude::*;
use crate::pg::scan;
use crate::pg::types::{INT8OID, TEXTOID};
use fastbloom::BloomFilter;
use sha2::{Digest, Sha256};
use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, RandomState};

const COLUMN_TYPES: [Oid; 5] = [INT8OID, INT8OID, TEXTOID, TEXTOID, INT8OID];

pub enum Verdict {
    New,
    Known,
    Differs,
}

pub struct Seen<'a> {
    source: &'a [u8],
    /// While a source is imported for the first time: its ids so far. That spares most look-ups.
    first_ids: Option<BloomFilter<RandomState>>,
    /// For whole rows, which this call alone can compare: its key is never stored, so a hash confirms no guess.
    contents: RandomState,
    table: Relation,
    key: Oid,
    appender: Appender,
    /// Noted, and not yet stored.
    tuples: RefCell<Tuples>,
    /// No entry of this call has a lower `seq`, and each of an earlier call has.
    first_seq: i64,
}

/// Erasing one of the names sets it to 0, so that it confirms no guess.
pub fn fingerprint(at: i64, op: Op, names: [Option<&[u8]>; 3]) -> i64 {
    let start = Sha256::new().chain_update(at.to_be_bytes()).chain_update(op.name());
    let add = |hash: Sha256, name: Option<&[u8]>| {
        hash.chain_update([0]).chain_update(name.unwrap_or_default())
    };
    let hash = names.into_iter().fold(start, add).finalize();
    i64::from_be_bytes(hash[..8].try_into().expect("eight bytes"))
}

impl<'a> Seen<'a> {
    /// Imports take turns, until their transactions end.
    pub fn lock(source: &'a [u8]) -> Self {
        let [table, key] = ["spine_imported", "spine_imported_pkey"].map(extension::relation);
        Lock::ShareRowExclusive.take(table);
        let table = Relation::open(table, Lock::RowExclusive);
        let appender = Appender::new(&table, &COLUMN_TYPES).unwrap_or_else(|| {
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "audit.spine_imported is not as this version needs it"
            )
            .hint("Run ALTER EXTENSION audit_spine UPDATE. Its columns must stay as the extension made them.")
            .raise()
        });
        let first_seq = numbers::next();
        let mut seen = Self {
            source,
            first_ids: None,
            contents: RandomState::new(),
            table,
            key,
            appender,
            tuples: Tuples::new(&COLUMN_TYPES, 64 << 10).into(),
            first_seq,
        };
        if seen.find(b"").is_none() {
            seen.note(b"", 0, 0);
            seen.first_ids =
                Some(BloomFilter::with_num_bits(128 << 20).hasher(RandomState::new()).hashes(3));
        }
        seen
    }

    /// The `first_seq` of the call that imported it, its fingerprint, and its contents' hash.
    fn find(&self, id: &[u8]) -> Option<[i64; 3]> {
        self.store();
        let key = [("source_id", Field::Text(id)), ("source", Field::Text(self.source))];
        scan::find_at_once(&self.table, self.key, &key, |row| {
            [0, 1, 4].map(|at| row.get(at).map_or(0, Value::int))
        })
    }

    pub fn has(&self, id: &[u8]) -> bool {
        self.find(id).is_some()
    }

    pub fn hash(&self, row: impl Hash) -> i64 {
        self.contents.hash_one(row) as i64
    }

    pub fn look_up(
        &self,
        id: &[u8],
        is_its_fingerprint: impl Fn(i64) -> bool,
        contents: i64,
    ) -> Verdict {
        let may_be_known = self.first_ids.as_ref().is_none_or(|ids| ids.contains(id));
        match may_be_known.then(|| self.find(id)).flatten() {
            None => Verdict::New,
            Some([seq, _, known]) if seq >= self.first_seq && known != contents => Verdict::Differs,
            Some([_, known, _]) if known == 0 || is_its_fingerprint(known) => Verdict::Known,
            Some(_) => Verdict::Differs,
        }
    }

    pub fn note(&mut self, id: &[u8], fingerprint: i64, contents: i64) {
        self.first_ids.iter_mut().for_each(|ids| _ = ids.insert(id));
        let [seq, fingerprint, contents] = [self.first_seq, fingerprint, contents].map(Field::Int);
        let row = [seq, fingerprint, Field::Text(self.source), Field::Text(id), contents];
        if !self.tuples.get_mut().push(&row) {
            self.store();
            assert!(self.tuples.get_mut().push(&row));
        }
    }

    pub fn store(&self) {
        let mut tuples = self.tuples.borrow_mut();
        if let count @ 1.. = tuples.len() {
            // While the table is locked and open, its indexes and triggers stay as they are.
            self.appender.insert(
                &self.table,
                tuples.slice(0..count),
                transaction::writing_command(),
            );
            tuples.clear();
        }
    }
}
