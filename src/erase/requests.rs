//! Carries a request out: in this log, in its archives, and on the other nodes of a cluster.

use super::eraser::Eraser;
use super::utf8;
use crate::citus;
use crate::log::stored::{COLUMN_TYPES, Stored};
use crate::log::{lookup, segments};
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::prelude::*;
use crate::pg::utf8::needs_conversion;
use crate::proof::canonical::Canonical;
use ledger::columns::{ALL, EXTRA, IP, Kind, OP, TENANT};
use ledger::erasure::{Order, Pattern, Request, Target};
use ledger::table::options::Names;

/// Visits the entries that are logged under one of the names, between two numbers.
pub fn entries_named(names: &Names, after: i64, through: i64, mut visit: impl FnMut(Stored)) {
    const NAMED: &str =
        "SELECT * FROM audit.audit_log WHERE table_name = ANY ($1) AND seq > $2 AND seq <= $3";
    let names: Vec<_> = names.iter().map(|name| utf8::stored_name(name)).collect();
    spi::read(NAMED, &[Field::Strs(&names), Field::Int(after), Field::Int(through)], |row| {
        visit(Stored(row))
    });
}

/// A quick look at the stored bytes, in which jsonb has its strings as they are.
fn may_contain(pattern: &Pattern) -> impl FnMut(Stored) -> bool {
    let searched =
        |column: &usize| matches!(ALL[*column].1, Kind::Text | Kind::Json) && *column != OP;
    let columns: Vec<_> = (0..ALL.len()).filter(searched).collect();
    let (in_numbers, in_address, mut printed) =
        (pattern.may_be_in_number(), pattern.may_be_in_address(), Vec::new());
    let is_respelled = needs_conversion(pattern.as_str().as_bytes());
    move |entry| {
        let mut is_in = |&column: &usize| match entry.0.get(column) {
            None => false,
            Some(value) if in_numbers && COLUMN_TYPES[column] == types::JSONBOID => {
                printed.clear();
                print::json(&mut printed, value.jsonb().root(), Numbers::Abbreviated);
                pattern.is_in(&printed)
            }
            Some(value) if is_respelled => !value.bytes().is_ascii(),
            Some(value) => pattern.is_in(value.bytes()),
        };
        columns.iter().any(&mut is_in)
            || in_address && entry.text(IP).is_some_and(|ip| pattern.is_in_address(ip))
    }
}

impl Eraser {
    /// A worker that is asked along with its coordinator leaves the work to that one.
    pub(super) fn is_left_to_coordinator(&self) -> bool {
        if citus::is_worker() && !citus::is_run_on_each_node() {
            report!(ERRCODE_FEATURE_NOT_SUPPORTED, "only the coordinator can erase on all nodes")
                .hint("Run this on the coordinator.")
                .raise();
        }
        citus::is_worker()
    }

    pub(super) fn everywhere(&mut self, request: &Request) {
        self.on_workers(request);
        self.here(request);
    }

    /// Each worker commits by itself. If one fails, so does the call, and it can be repeated.
    pub(super) fn on_workers(&mut self, request: &Request) {
        const SEND: &str = "SELECT sum(answer::int8)::int8 FROM audit.spine_on_workers(
            format('SELECT audit.spine_erase_here(%L, %L, %L)', $1, $2, $3))";
        if citus::has_workers() {
            let request =
                Request { target: request.target.clone(), wanted: request.wanted.at_any_time() };
            let order =
                serde_json::to_string(&Order::Request(request.into(), self.secrets.clone()))
                    .expect("string keys");
            let parameters = [
                Field::Text(&utf8::stored(&order)),
                Field::Text(&self.reason),
                Field::Bool(self.is_dry_run),
            ];
            self.on_workers += spi::number(SEND, &parameters).unwrap_or(0);
        }
    }

    pub(super) fn here(&mut self, request @ Request { target, wanted }: &Request) {
        const BY_ACTOR: &str = "SELECT * FROM audit.audit_log WHERE actor = $1";
        self.pass_to_archives(request);
        let mut canonical = Canonical::default();
        let mut add = |entry: Stored| {
            if target.covers(&canonical.of(entry)) {
                self.add(entry, wanted);
            }
        };
        match target {
            Target::Seqs(seqs) => lookup::by_seq(&Vec::from_iter(seqs.iter().copied()), add),
            Target::Entries(all) => {
                let mut seqs: Vec<_> = all.iter().map(|(seq, _)| *seq).collect();
                seqs.dedup();
                lookup::by_seq(&seqs, add)
            }
            Target::Actor(actor) => {
                spi::read(BY_ACTOR, &[Field::Text(&utf8::stored(actor))], |row| add(Stored(row)))
            }
            Target::Tenant(tenant) => {
                let tenant = utf8::stored(tenant);
                lookup::all(|entry| {
                    if entry.text(TENANT) == Some(&tenant)
                        || entry.json(EXTRA).is_some()
                        || entry.op() == Some(Op::Admin)
                    {
                        add(entry);
                    }
                })
            }
            Target::Text(pattern) => {
                let mut may_contain = may_contain(pattern);
                lookup::all(|entry| _ = may_contain(entry).then(|| add(entry)))
            }
            Target::Named { entity, record_id } => {
                lookup::naming(&[utf8::stored_name(entity)], &utf8::stored(record_id), add)
            }
            Target::Table { names, .. } => entries_named(names, i64::MIN, i64::MAX, add),
            Target::Expired { names, since, until, .. } => {
                const BETWEEN: &str = "SELECT * FROM audit.audit_log WHERE table_name = ANY ($1) AND at >= $2 AND at < $3";
                let names: Vec<_> = names.iter().map(|name| utf8::stored_name(name)).collect();
                let parameters =
                    [Field::Strs(&names), Field::Timestamp(*since), Field::Timestamp(*until)];
                spi::read_built(BETWEEN, &parameters, |row| add(Stored(row)))
            }
            // In the log, the caller has found those entries itself.
            Target::Row { .. } | Target::Holding(_) => {}
        }
    }

    /// Leaves the request for the archives that hold pruned entries.
    pub(super) fn pass_to_archives(&mut self, request: &Request) {
        const LEAVE: &str =
            "INSERT INTO audit.spine_erasure_requests (request, reason, through_seq, locations)
              SELECT $1, $2, $3, array_agg(location) FROM audit.spine_archives";
        const LAST_PRUNED: &str = "SELECT max(earliest) FROM audit.spine_prunes";
        let through = archived_through();
        let is_in_log = match &request.target {
            Target::Seqs(seqs) => seqs.range(1..through + 1).next().is_none(),
            Target::Entries(_) => true,
            Target::Expired { since, .. } => {
                through == 0 || roles::as_superuser(|| spi::number(LAST_PRUNED, &[])) < Some(*since)
            }
            _ => through == 0,
        };
        self.is_passed_on |= !is_in_log;
        if !is_in_log && !self.is_dry_run {
            let request = utf8::to_jsonb(request);
            let parameters =
                [Field::Jsonb(request.as_jsonb()), Field::Text(&self.reason), Field::Int(through)];
            roles::as_superuser(|| spi::write(LEAVE, &parameters));
        }
    }

    /// The message does not repeat what was asked for: it would end up in the server's log.
    pub(super) fn require_match(&self, is_found: bool, what: &str, hint: &str) {
        if !is_found && !self.is_passed_on && !citus::has_workers() {
            report!(ERRCODE_NO_DATA_FOUND, "the log has no entry for this {what}")
                .hint(hint)
                .raise()
        }
    }
}

/// The highest `seq` that only an archive may still have; 0 if there is none.
pub fn archived_through() -> i64 {
    const ARCHIVES: &str = "SELECT count(*) FROM audit.spine_archives";
    let through = segments::pruned_through();
    if through > 0 && spi::number(ARCHIVES, &[]) > Some(0) { through } else { 0 }
}
