//! Keeps back what has been erased, while an archive's files still have it.

use crate::db::pruned::{OpenRequest, Pending};
use crate::render::columnar::Hint;
use anyhow::{Result, anyhow};
use ledger::columns::{Entry, Owned};
use ledger::columns::{STRUCTURE, TABLE_NAME};
use ledger::erasure;
use ledger::erasure::Target;
use ledger::leaf::Version;
use ledger::table::options::Names;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Veil {
    requests: Vec<OpenRequest>,
    /// By `seq`: the erase entry, and the fields.
    logged: BTreeMap<i64, Vec<(i64, Vec<String>)>>,
}

impl Veil {
    pub fn new(Pending { requests, logged }: Pending, through_seq: i64) -> Self {
        let mut veil = Self { requests, ..Self::default() };
        for (by, erased) in &logged {
            for seq in erased.seqs().filter(|&seq| seq <= through_seq) {
                veil.logged.entry(seq).or_default().push((*by, erased.fields_of(seq).to_vec()));
            }
        }
        veil
    }

    /// Only the archiver can tell whether an open request means this entry.
    pub fn withholds(&self, entry: &Entry) -> bool {
        entry.0[STRUCTURE].is_none()
            && self.scopes().any(|scope| scope.is_none_or(|scope| scope.covers(entry)))
    }

    /// It goes by the tables alone. Otherwise it would confirm a guess at what is being erased.
    pub fn may_withhold(&self, hints: &[Hint]) -> bool {
        let is_among = |names: &Names| {
            hints
                .iter()
                .filter_map(|hint| hint.values(TABLE_NAME))
                .all(|wanted| names.iter().any(|name| wanted.contains(name.as_bytes())))
        };
        self.scopes().any(|scope| {
            if let Some(Target::Table { names, .. }) = scope { is_among(names) } else { true }
        })
    }

    fn scopes(&self) -> impl Iterator<Item = Option<&Target>> {
        self.requests
            .iter()
            .filter(|request| request.expiry.is_none())
            .map(|request| request.scope.as_ref())
    }

    /// `None` if nothing of it is to go.
    pub fn blanked(
        &self,
        entry: &Entry,
        version: impl FnOnce() -> Result<Version>,
    ) -> Result<Option<Owned>> {
        let expiry = self
            .requests
            .iter()
            .filter_map(|request| request.expiry.as_ref())
            .find(|expiry| expiry.target.covers(entry));
        let mut due = self.logged.get(&entry.seq()).cloned().unwrap_or_default();
        if expiry.is_none() && due.is_empty() {
            return Ok(None);
        }
        let version = version()?;
        due.extend(
            expiry.map(|expiry| (entry.seq(), expiry.wanted.find_in(entry, version).fields)),
        );
        erasure::blank_in_turn(entry, version, &due)
            .map_err(|_| anyhow!("archived entry {} is damaged", entry.seq()))
    }
}
