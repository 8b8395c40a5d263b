//! What has been imported. It is kept beside the log, so that it outlives pruning.

use crate::log::entry::Op;
use crate::log::{self, segments};
use crate::pg::appender::Appender;
use crate::pg::error::{self, report};
use crate::pg::field::Field;
use crate::pg::relation::{Lock, Relation};
use crate::pg::types::{INT8OID, TEXTOID};
use crate::pg::{Oid, snapshot, transaction};
use crate::sieve::Sieve;
use sha2::{Digest, Sha256};
use std::hash::Hash;

pub enum Verdict {
    New,
    Known,
    DiffersFromEarlierRow,
    DiffersFromEarlierImport,
}

pub struct Seen<'a> {
    source: &'a [u8],
    /// While a source is imported for the first time: its ids so far. That spares most look-ups.
    first_ids: Option<Sieve>,
    /// This call's rows, whole: those are never stored, and so can be compared more closely.
    rows: Sieve,
    table: Relation,
    key: Oid,
    appender: Appender,
    first_seq: i64,
}

/// Only of what erasure leaves too, so that it confirms no guess at an erased value.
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
        let [table, key] = ["spine_imported", "spine_imported_pkey"].map(log::own_relation);
        Lock::Change.take(table);
        let appender =
            Appender::new(table, &[INT8OID, INT8OID, TEXTOID, TEXTOID]).unwrap_or_else(|| {
                report(error::WRONG_STATE, "audit.spine_imported has been altered")
                    .hint("Its columns must stay as the extension made them.")
                    .raise()
            });
        let first_seq = segments::next_number(&segments::all());
        let mut seen = Self {
            source,
            first_ids: None,
            rows: Sieve::of_megabytes(8),
            table: Relation::open(table, Lock::Write),
            key,
            appender,
            first_seq,
        };
        if seen.find(b"").is_none() {
            seen.note(b"", 0, 0);
            seen.first_ids = Some(Sieve::of_megabytes(16));
        }
        seen
    }

    /// Its `seq` and fingerprint.
    fn find(&self, id: &[u8]) -> Option<(i64, i64)> {
        let key = [("source_id", id), ("source", self.source)];
        snapshot::find_at_once(&self.table, self.key, key, |row| (row.at(0).int(), row.at(1).int()))
    }

    pub fn look_up(&mut self, id: &[u8], fingerprint: i64, row: impl Hash) -> Verdict {
        let may_be_repeated = self.rows.insert(row);
        let may_be_known = self.first_ids.as_ref().is_none_or(|ids| ids.may_contain(id));
        match may_be_known.then(|| self.find(id)).flatten() {
            None => Verdict::New,
            Some((seq, known))
                if seq >= self.first_seq && (known != fingerprint || !may_be_repeated) =>
            {
                Verdict::DiffersFromEarlierRow
            }
            Some((_, known)) if known == fingerprint => Verdict::Known,
            Some(_) => Verdict::DiffersFromEarlierImport,
        }
    }

    pub fn note(&mut self, id: &[u8], seq: i64, fingerprint: i64) {
        self.first_ids.iter_mut().for_each(|ids| _ = ids.insert(id));
        // Our lock keeps the table and its indexes as they are, whatever the answer says.
        self.appender.lock(transaction::id(), self.key);
        self.appender.insert(&[
            Field::Int(seq),
            Field::Int(fingerprint),
            Field::Text(self.source),
            Field::Text(id),
        ]);
    }
}
