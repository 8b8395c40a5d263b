//! What the database notes of its archives.

use super::database::Database;
use super::libpq::{Refusal, Row};
use anyhow::Result;
use ledger::erasure::{Erased, Order, Request};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Segment {
    pub number: i64,
    pub name: String,
    pub first_seq: i64,
    pub last_seq: i64,
    pub entries: u64,
    pub sealed: bool,
    /// To this location.
    pub is_copied: bool,
}

/// For pruned entries, which only an archive can find.
#[derive(Clone)]
pub struct ErasureRequest {
    pub id: String,
    pub request: Request,
    pub through_seq: i64,
}

impl Database {
    fn note(&self, sql: &str, parameters: &[&str]) -> Result<super::libpq::Rows> {
        self.write(|| self.query(sql, parameters))
    }

    pub fn has_hold(&self) -> Result<bool> {
        let found = self.attempt("SELECT FROM audit.holds", super::database::NO_PARAMETERS)?;
        Ok(found.is_ok_and(|holds| holds.len() > 0))
    }

    pub fn note_archive(
        &self,
        location: &str,
        segment: Option<i64>,
        erased_through: i64,
    ) -> Result<()> {
        let segment = segment.map_or("NULL".into(), |number| number.to_string());
        self.note(
            &format!("SELECT audit.spine_note_archive($1, {segment}, {erased_through})"),
            &[location],
        )
        .map(drop)
    }

    /// Of those that the archive has had.
    pub fn last_pruned_segment(&self, location: &str) -> Result<Option<i64>> {
        const LAST: &str = "SELECT max(segment) FROM audit.spine_archives, unnest(segments) segment
            WHERE location = $1 AND segment < (SELECT min(number) FROM audit.segments)";
        self.number(LAST, &[location])
    }

    /// The `erase` entries that have blanked entries in this range, and that the archive is noted to have seen.
    pub fn carried_erasures(&self, location: &str, first: i64, last: i64) -> Result<Vec<i64>> {
        const CARRIED: &str = "SELECT DISTINCT eraser::bigint FROM audit.audit_log, jsonb_array_elements_text(erasure -> 'by') eraser
            WHERE seq BETWEEN $2 AND $3 AND erased
              AND eraser::bigint <= (SELECT erased_through FROM audit.spine_archives WHERE location = $1)";
        let rows = self.query(CARRIED, &[location, &first.to_string(), &last.to_string()])?;
        Ok(rows.iter().filter_map(|row| row.integer(0)).collect())
    }

    pub fn segments_to_archive(&self, location: &str) -> Result<Vec<Segment>> {
        self.objects(include_str!("segments_to_archive.sql"), &[location])
    }

    pub fn erasure_requests(&self, location: &str) -> Result<Vec<ErasureRequest>> {
        const OPEN: &str = "SELECT id::text, request::text, through_seq FROM audit.spine_erasure_requests WHERE $1 = ANY (locations)";
        let read = |row: Row| {
            let request = serde_json::from_str(&row.text(1).unwrap_or_default())?;
            Ok(ErasureRequest {
                id: row.text(0).unwrap_or_default(),
                request,
                through_seq: row.integer(2).unwrap_or(0),
            })
        };
        self.query(OPEN, &[location])?.iter().map(read).collect()
    }

    pub fn answer_request(&self, id: &str, location: &str, found: &Erased) -> Result<()> {
        self.note(
            "SELECT audit.spine_answer_request($1, $2, $3)",
            &[id, location, &serde_json::to_string(found)?],
        )
        .map(drop)
    }

    /// Under the reason of the request that found the record. Gives the cause if that is refused.
    pub fn erase_further(&self, request: &str, order: &Order) -> Result<Result<(), String>> {
        const ERASE: &str = "SELECT audit.spine_erase_here($2, reason, false) FROM audit.spine_erasure_requests WHERE id = $1";
        match self.note(ERASE, &[request, &serde_json::to_string(order)?]) {
            Err(cause)
                if cause.downcast_ref::<Refusal>().is_some_and(|error| error.state == "55000") =>
            {
                Ok(Err(cause.to_string().lines().take(1).collect()))
            }
            done => done.map(|_| Ok(())),
        }
    }

    pub fn close_request(&self, id: &str, location: &str) -> Result<()> {
        self.note("SELECT audit.spine_answer_request($1, $2, NULL)", &[id, location]).map(drop)
    }

    /// Some of the sealed `erase` entries that the archive has not seen, oldest first.
    pub fn pending_erasures(&self, location: &str) -> Result<Vec<(i64, Erased)>> {
        const PENDING: &str = "audit.audit_log WHERE action = 'erase' AND op = 'ADMIN'
        AND seq > (SELECT erased_through FROM audit.spine_archives WHERE location = $1)
        AND seq <= (SELECT max(last_seq) FROM audit.spine_seals) ORDER BY seq LIMIT 500";
        self.entries(PENDING, &[location], |entry| {
            (entry.seq(), Erased::of(entry).unwrap_or_default())
        })
    }
}
