//! What has been imported. It is kept beside the log, so that it outlives pruning.

use crate::log::numbers;
use crate::pg::appender::{Appender, Tuples};
use crate::pg::prelude::*;
use crate::pg::scan;
use crate::pg::types::{INT8OID, TEXTOID};
use fastbloom::BloomFilter;
use sha2::{Digest, Sha256};
use std::hash::{Hash, RandomState};

const COLUMN_TYPES: [Oid; 4] = [INT8OID, INT8OID, TEXTOID, TEXTOID];

pub enum Verdict {
    New,
    Known,
    DiffersFromEarlierRow,
    DiffersFromEarlierImport,
}

pub struct Seen<'a> {
    source: &'a [u8],
    /// While a source is imported for the first time: its ids so far. That spares most look-ups.
    first_ids: Option<BloomFilter<RandomState>>,
    /// This call's rows, whole: those are never stored, and so can be compared more closely.
    rows: BloomFilter<RandomState>,
    table: Relation,
    key: Oid,
    appender: Appender,
    tuples: Tuples,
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
                "audit.spine_imported has been altered"
            )
            .hint("Its columns must stay as the extension made them.")
            .raise()
        });
        let first_seq = numbers::next();
        let mut seen = Self {
            source,
            first_ids: None,
            rows: BloomFilter::with_num_bits(64 << 20).hasher(RandomState::new()).hashes(3),
            table,
            key,
            appender,
            tuples: Tuples::new(&COLUMN_TYPES, 0),
            first_seq,
        };
        if seen.find(b"").is_none() {
            seen.note(b"", 0);
            seen.first_ids =
                Some(BloomFilter::with_num_bits(128 << 20).hasher(RandomState::new()).hashes(3));
        }
        seen
    }

    /// The `first_seq` of the call that imported it, and its fingerprint.
    fn find(&self, id: &[u8]) -> Option<(i64, i64)> {
        let key = [("source_id", Field::Text(id)), ("source", Field::Text(self.source))];
        scan::find_at_once(&self.table, self.key, &key, |row| (row.at(0).int(), row.at(1).int()))
    }

    pub fn look_up(&mut self, id: &[u8], fingerprint: i64, row: impl Hash) -> Verdict {
        let may_be_repeated = self.rows.insert(&row);
        let may_be_known = self.first_ids.as_ref().is_none_or(|ids| ids.contains(id));
        match may_be_known.then(|| self.find(id)).flatten() {
            None => Verdict::New,
            Some((seq, known))
                if seq >= self.first_seq && (known != fingerprint || !may_be_repeated) =>
            {
                Verdict::DiffersFromEarlierRow
            }
            Some((_, known)) if known == fingerprint || known == 0 => Verdict::Known,
            Some(_) => Verdict::DiffersFromEarlierImport,
        }
    }

    pub fn note(&mut self, id: &[u8], fingerprint: i64) {
        self.first_ids.iter_mut().for_each(|ids| _ = ids.insert(id));
        let [seq, fingerprint] = [self.first_seq, fingerprint].map(Field::Int);
        assert!(self.tuples.push(&[seq, fingerprint, Field::Text(self.source), Field::Text(id)]));
        // While the table is locked and open, its indexes and triggers stay as they are.
        self.appender.insert(&self.table, self.tuples.slice(0..1), transaction::writing_command());
        self.tuples.clear();
    }
}
