//! One call of an erasing function: it takes entries, and blanks them in batches, each under an
//! ADMIN entry that accounts for it.

use super::holds;
use super::traces::Traces;
use super::{rewrite, utf8};
use crate::config::access;
use crate::log::entry::{self, Entry};
use crate::log::stored::Stored;
use crate::log::{self, guard, lookup};
use crate::pg::prelude::*;
use crate::pg::utf8::from_server;
use crate::proof::canonical::Canonical;
use crate::proof::seal::Versions;
use ledger::erasure::{BATCH, Erased, Pattern, Wanted};
use ledger::leaf::Version;
use ledger::text::from_bytes;
use std::collections::BTreeMap;

pub struct Eraser {
    pub(super) reason: Vec<u8>,
    pub(super) is_dry_run: bool,
    /// What must not be logged again, and whether only a whole name counts as that.
    pub(super) secrets: Vec<(Pattern, bool)>,
    versions: Versions,
    canonical: Canonical,
    batch: BTreeMap<i64, (Version, Vec<String>)>,
    traces: Traces,
    /// Entries changed, by table.
    counts: BTreeMap<Option<String>, i64>,
    /// Entries that version 1 of the encoding keeps something of.
    pub(super) kept: i64,
    pub(super) on_workers: i64,
    pub(super) is_passed_on: bool,
}

impl Eraser {
    /// `take_turn`, for a caller who has the right.
    pub fn run(
        function: &str,
        reason: Option<&[u8]>,
        is_dry_run: bool,
        body: impl FnOnce(&mut Self),
    ) -> i64 {
        access::Right::Erase.begin(function);
        Self::take_turn(function, reason, is_dry_run, body)
    }

    /// Erasures take turns, and read what is committed once it is their turn. Gives the number of
    /// entries changed.
    pub fn take_turn(
        function: &str,
        reason: Option<&[u8]>,
        is_dry_run: bool,
        body: impl FnOnce(&mut Self),
    ) -> i64 {
        transaction::require_read_committed(function);
        let reason = entry::required_reason(reason).to_vec();
        holds::lock_erasures();
        if !is_dry_run {
            holds::require_none(function);
        }
        transaction::increment_command_counter();
        let (secrets, canonical, batch, traces, counts) = Default::default();
        let versions = Versions::new();
        let mut eraser = Self {
            reason,
            is_dry_run,
            secrets,
            versions,
            canonical,
            batch,
            traces,
            counts,
            kept: 0,
            on_workers: 0,
            is_passed_on: false,
        };
        Snapshot::latest().activate(|| {
            body(&mut eraser);
            eraser.finish()
        })
    }

    /// Keeps the text out of the erasure's own entries. A short one would be found everywhere.
    pub(super) fn keep_out(&mut self, text: &str, is_whole: bool) {
        let Ok(pattern) = Pattern::try_from(text.to_string()) else { return };
        if !is_whole || ledger::erasure::is_telling(text) {
            let reason = from_server(&self.reason).into_owned();
            self.reason = utf8::stored(&from_bytes(&pattern.remove_from(&reason)));
        }
        self.secrets.push((pattern, is_whole));
    }

    /// Each entry is to be added only once.
    pub(super) fn add(&mut self, stored: Stored, wanted: &Wanted) {
        let entry = self.canonical.of(stored);
        let version = self.versions.of(&entry);
        let found = wanted.find_in(&entry, version);
        self.kept += i64::from(found.falls_short);
        if !found.fields.is_empty() {
            let table = stored.table_id().and(stored.table_name());
            *self.counts.entry(table.map(text::decode)).or_default() += 1;
            self.batch
                .extend((!self.is_dry_run).then_some((stored.seq(), (version, found.fields))));
        }
        if self.batch.len() == BATCH {
            memory::scratch(|_| self.flush());
        }
    }

    pub(super) fn count(&self) -> i64 {
        self.counts.values().sum::<i64>() + self.on_workers
    }

    fn append(&self, entry: Entry) -> i64 {
        let is_erased = |text: &[u8]| {
            let text = from_server(text);
            self.secrets.iter().any(|(pattern, is_whole)| match is_whole {
                // Only metadata, which is jsonb, has such a byte.
                true if !(text.contains(&0) && ledger::erasure::is_telling(pattern.as_str())) => {
                    from_bytes(&text) == pattern.as_str()
                }
                _ => pattern.is_in(&text),
            })
        };
        log::append(&Entry { reason: Some(&self.reason), erased: Some(&is_erased), ..entry })
    }

    fn flush(&mut self) {
        let batch = std::mem::take(&mut self.batch);
        if batch.is_empty() {
            return;
        }
        let account = Erased::new(batch.iter().map(|(&seq, (_, fields))| (seq, fields.clone())));
        let by = self.append(Entry {
            action: Some(b"erase"),
            new_values: Some(utf8::to_jsonb(&account).as_jsonb()),
            ..Entry::default()
        });
        let rewrite = |entry: Stored| {
            let (version, fields) = &batch[&entry.seq()];
            self.traces.note(entry, fields);
            rewrite::without(entry, &self.canonical.of(entry), *version, fields, by)
        };
        // An earlier batch may have rewritten one of them.
        transaction::increment_command_counter();
        guard::bypassed(|| {
            Snapshot::latest()
                .activate(|| lookup::by_seq(&Vec::from_iter(batch.keys().copied()), rewrite))
        });
    }

    fn finish(mut self) -> i64 {
        self.flush();
        self.traces.remove(|entry| _ = self.append(entry));
        for (table, count) in self.counts.iter().filter(|_| self.is_dry_run) {
            report!(
                "would erase in {count} entries of {}",
                table.as_deref().unwrap_or("no audited table")
            )
            .notice();
        }
        if self.is_passed_on {
            report!(
                "pruned entries are not counted: the next run of audit-spine archive erases them"
            )
            .notice();
        }
        if self.kept > 0 {
            report!("{} entries keep their key or context, because they were sealed under version 1", self.kept)
                .detail("Without those, their proofs would no longer hold. Pruning takes them from the log, but not from archives.")
                .warn();
        }
        self.count()
    }
}
