//! Carries requests out, in the log and for its archives.

use crate::db::Database;
use crate::render::output;
use anyhow::{Context, Result, anyhow, ensure};
use ledger::columns::Owned;
use ledger::entry::Logged;
use ledger::erasure::{self, BATCH, Erased, Pattern, Request, Target, Wanted};
use ledger::leaf::Version;
use std::collections::{BTreeMap, BTreeSet};

/// A batch is held whole, and an entry can be large.
const BATCH_BYTES: usize = 32 << 20;

pub struct Eraser<'a> {
    pub(super) database: &'a Database,
    reason: String,
    is_dry_run: bool,
    pub(super) has_archives: bool,
    batch: Vec<(Owned, Vec<String>)>,
    batch_bytes: usize,
    segments: BTreeSet<i64>,
    /// By table.
    counts: BTreeMap<Option<String>, i64>,
}

impl<'a> Eraser<'a> {
    /// Needs a transaction.
    pub fn begin(database: &'a Database, reason: &str, is_dry_run: bool) -> Result<Self> {
        ensure!(
            !reason.trim().is_empty(),
            "a reason is required\nSay why, for whoever reads the log."
        );
        database.begin_erasing(is_dry_run)?;
        let (batch, batch_bytes, segments, counts) = Default::default();
        Ok(Self {
            database,
            reason: reason.into(),
            is_dry_run,
            has_archives: database.has_pruned_archives()?,
            batch,
            batch_bytes,
            segments,
            counts,
        })
    }

    /// Keeps the text out of the erasure's own entries. A short one would be found everywhere.
    pub(super) fn keep_out(&mut self, text: &str) -> Result<()> {
        let pattern =
            Pattern::try_from(text.to_string()).ok().filter(|_| erasure::is_telling(text));
        if let Some(pattern) = &pattern {
            self.reason =
                String::from_utf8_lossy(&pattern.remove_from(self.reason.as_bytes())).into();
        }
        self.database.forget_context(|own| {
            own == text || pattern.as_ref().is_some_and(|pattern| pattern.is_in(own.as_bytes()))
        })
    }

    pub(super) fn pass_to_archives(&self, request: &Request) -> Result<()> {
        match self.has_archives && !self.is_dry_run {
            true => self.database.leave_request(request, &self.reason),
            false => Ok(()),
        }
    }

    pub(super) fn in_log(&mut self, target: &Target, wanted: &Wanted) -> Result<()> {
        self.database.for_each_candidate(target, |entry| {
            let fields = match target.covers(entry) {
                true => wanted.find_in(entry, Version::LATEST).fields,
                false => Vec::new(),
            };
            if !fields.is_empty() {
                self.batch_bytes += entry.0.iter().flatten().map(|cell| cell.len()).sum::<usize>();
                let table = entry
                    .table_id()
                    .and(entry.table_name())
                    .map(|name| String::from_utf8_lossy(name).into());
                *self.counts.entry(table).or_default() += 1;
                self.batch.push((entry.into(), fields));
            }
            if self.batch.len() == BATCH || self.batch_bytes > BATCH_BYTES {
                self.flush()
            } else {
                Ok(())
            }
        })?;
        self.flush()
    }

    pub(super) fn everywhere(&mut self, target: Target, wanted: Wanted) -> Result<()> {
        self.in_log(&target, &wanted)?;
        self.pass_to_archives(&Request { target, wanted })
    }

    fn flush(&mut self) -> Result<()> {
        let (batch, _) = (std::mem::take(&mut self.batch), std::mem::take(&mut self.batch_bytes));

        if batch.is_empty() || self.is_dry_run {
            return Ok(());
        }
        let account = Erased::new(
            batch.iter().map(|(entry, fields)| (entry.as_entry().seq(), fields.clone())),
        );
        self.segments.extend(account.seqs().map(|seq| seq / ledger::SEGMENT_WIDTH));
        let by = self.database.account_for(&account, &self.reason)?;
        let blank = |(entry, fields): &(Owned, Vec<String>)| {
            let seq = entry.as_entry().seq();
            let damaged = |_| {
                anyhow!(
                    "the seed or erasure record of entry {seq} is damaged\nRun audit-spine verify."
                )
            };
            erasure::blank(&entry.as_entry(), Version::LATEST, fields, by)
                .map_err(damaged)
                .transpose()
        };
        self.database.store_blanked(
            &batch.iter().filter_map(blank).collect::<Result<Vec<_>>>()?,
            &self.reason,
        )
    }

    /// The message does not repeat what was asked for.
    pub(super) fn require_match(&self, is_found: bool, what: &str) -> Result<()> {
        ensure!(
            is_found || self.has_archives,
            "the log has no entry for this {what}\nCheck the spelling. What has been erased already is not found again."
        );
        Ok(())
    }

    pub fn actor(&mut self, actor: &str) -> Result<()> {
        self.keep_out(actor)?;
        self.everywhere(Target::Actor(actor.into()), Wanted::Actor)?;
        self.require_match(!self.counts.is_empty(), "actor")
    }

    pub fn tenant(&mut self, tenant: &str) -> Result<()> {
        self.keep_out(tenant)?;
        let mut wanted = vec![Wanted::Contents, Wanted::Context, Wanted::Key];
        self.database.lives()?.iter().for_each(|life| wanted.extend(life.text_keys()));
        self.everywhere(Target::Tenant(tenant.into()), Wanted::All(wanted))?;
        self.require_match(!self.counts.is_empty(), "tenant")
    }

    pub fn matching(&mut self, text: &str) -> Result<()> {
        let pattern = Pattern::try_from(text.to_string())
            .ok()
            .filter(|_| (3..=1000).contains(&text.trim().chars().count()));
        let pattern = pattern.context("the text to erase needs 3 to 1000 characters\nGive a name or an address, or a part of one that nobody else has.")?;
        self.reason = String::from_utf8_lossy(&pattern.remove_from(self.reason.as_bytes())).into();
        self.keep_out(text)?;
        self.everywhere(Target::Text(pattern.clone()), Wanted::Matching(pattern))
    }

    /// Gives the number of entries changed.
    pub fn finish(self) -> Result<i64> {
        if !self.segments.is_empty() {
            self.database.end_erasing(&self.segments)?;
        }
        if self.has_archives && self.reason != erasure::EXPIRY {
            output::tell(
                "note: pruned entries are not counted: the next run of audit-spine archive erases them",
            );
        }
        for (table, count) in self.counts.iter().filter(|_| self.is_dry_run) {
            output::tell(&format!(
                "would erase in {count} entries of {}",
                table.as_deref().unwrap_or("no audited table")
            ));
        }
        Ok(self.counts.values().sum())
    }
}

/// Erases the entries that are older than their table's `retention`.
pub fn expire(database: &Database) -> Result<()> {
    for expiry in database.due_expiries()? {
        database.write(|| {
            let mut eraser = Eraser::begin(database, erasure::EXPIRY, false)?;
            let target = Target::Expired {
                table_id: expiry.table_id,
                names: expiry.names.clone(),
                since: expiry.since,
                until: expiry.until,
            };
            eraser.everywhere(target, Wanted::All(vec![Wanted::Contents, Wanted::Key]))?;
            database.note_expiry(&expiry)?;
            eraser.finish()
        })?;
    }
    Ok(())
}
