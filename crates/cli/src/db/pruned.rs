//! What the database knows of the entries that it no longer has.

use super::database::{Database, NO_PARAMETERS};
use anyhow::Result;
use ledger::erasure::{Erased, Request, Target};
use serde::Deserialize;

pub struct Pruned {
    pub origin: String,
    pub through_seq: i64,
    /// None of them is later, in microseconds since 2000.
    pub until: i64,
    pub count: u64,
}

/// The erasures that an archive's files may not show yet.
#[derive(Default)]
pub struct Pending {
    pub requests: Vec<OpenRequest>,
    /// By the `seq` of the entry that accounts for each.
    pub logged: Vec<(i64, Erased)>,
}

#[derive(Deserialize)]
pub struct OpenRequest {
    pub expiry: Option<Request>,
    /// `None` if it may concern any entry.
    pub scope: Option<Target>,
}

impl Database {
    /// Nothing more is pruned until the transaction ends.
    pub fn pruned(&self) -> Result<Option<Pruned>> {
        match self.attempt("SELECT * FROM audit.spine_pruned()", NO_PARAMETERS)? {
            Ok(rows) => Ok(rows.get(0).map(|row| {
                let [through_seq, until, count] =
                    [1, 2, 3].map(|column| row.integer(column).unwrap_or(0));
                Pruned {
                    origin: row.text(0).unwrap_or_default(),
                    through_seq,
                    until,
                    count: count as u64,
                }
            })),
            // It has not been updated from 0.1.0, and cannot tell which erasures are pending.
            Err(refusal) if refusal.state == "42883" => {
                Ok(Some(self.pruned_through()?).filter(|&seq| seq > 0).map(|through_seq| Pruned {
                    origin: String::new(),
                    through_seq,
                    until: i64::MAX,
                    count: u64::MAX,
                }))
            }
            Err(refusal) => Err(refusal.into()),
        }
    }

    pub fn archive_locations(&self) -> Result<Vec<String>> {
        let all: Vec<super::health::Archive> = self
            .read_if_allowed("SELECT * FROM audit.archives ORDER BY pending_erasures, location")?;
        Ok(all.into_iter().map(|archive| archive.location).collect())
    }

    /// For a location that is not listed, those that any listed one lacks. `None` if this role cannot tell.
    pub fn pending(&self, location: &str) -> Result<Option<Pending>> {
        const MAY_READ: &str =
            "SELECT has_table_privilege(to_regclass('audit.spine_open_requests'), 'SELECT')";
        const IS_UNLISTED: &str =
            "NOT EXISTS (SELECT FROM audit.spine_archives WHERE location = $1)";
        if !self.is_true(MAY_READ, NO_PARAMETERS)? {
            return Ok(None);
        }
        // In this order: a request closes once its entries are logged.
        let requests = self.objects(&format!("SELECT expiry, scope FROM audit.spine_open_requests WHERE $1 = ANY (locations) OR {IS_UNLISTED}"), &[location])?;
        let logged = self.entries(
            &format!("audit.audit_log WHERE action = 'erase' AND op = 'ADMIN'
                 AND seq > (SELECT min(erased_through) FROM audit.spine_archives WHERE location = $1 OR {IS_UNLISTED}) ORDER BY seq"),
            &[location],
            |entry| (entry.seq(), Erased::of(entry).unwrap_or_default()),
        )?;
        Ok(Some(Pending { requests, logged }))
    }
}
