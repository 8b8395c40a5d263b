//! Reads the entries to undo, and those that have been written since.

use super::job::Job;
use super::later::Writes;
use super::request::Scope;
use super::restore;
use super::undo::Undo;
use crate::citus;
use crate::log::stored::Stored;
use crate::log::{self, segments};
use crate::past::lineage::entries_of_record;
use crate::past::selection::{Condition, ROW_CHANGES, Selection};
use crate::pg::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The entries that a request chooses.
pub struct Source<'a> {
    job: &'a Job<'a>,
    selection: &'a Selection<'a>,
    /// Of `seq`.
    bounds: (i64, i64),
    pub count: usize,
}

fn refuse(message: String, hint: &str) -> ! {
    report!(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "{message}").hint(hint).raise()
}

impl<'a> Source<'a> {
    /// Fails unless the log has all of them.
    pub fn new(job: &'a Job<'a>, selection: &'a Selection<'a>) -> Self {
        let mut source = Self { job, selection, bounds: (0, i64::MAX), count: 1 };
        // Pruning shows to older snapshots too.
        Lock::AccessShare.take(extension::log());
        match job.request.scope {
            Scope::Entry(seq, None) | Scope::Restore(seq) => source.require_unpruned("seq", [seq]),
            Scope::Entry(..) => {}
            _ => source.survey(),
        }
        source
    }

    fn condition(&self) -> Condition<'a> {
        self.selection.condition().unwrap_or_else(|| {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "audit.revert() needs a filter")
                .hint("Give at least one of actor, db_role, tenant, request_id, since, until, target, txs and matching.")
                .raise()
        })
    }

    fn require_unpruned(&self, by: &str, numbers: impl IntoIterator<Item = i64>) {
        let pruned = 1..=Snapshot::latest().activate(segments::pruned_through);
        if let Some(number) = numbers.into_iter().find(|number| pruned.contains(number)) {
            refuse(
                format!("cannot revert {by} {number}: the log has been pruned past it"),
                "Take the values from an archive.",
            );
        }
    }

    fn survey(&mut self) {
        const PRUNED_UNTIL: &str = "SELECT max(earliest) FROM audit.spine_prunes";
        log::require_whole_log("reverting");
        if self.selection.target.is_none() && citus::distributes_audited_table() {
            report!(ERRCODE_FEATURE_NOT_SUPPORTED, "this revert could miss changes to tables that Citus distributes")
                .detail("Their entries are in the workers' logs.")
                .hint("Name a local table in audit.revert(target => ...), or undo single entries with audit.revert_entry().")
                .raise();
        }

        let (Condition { sql, parameters }, txs) =
            (self.condition(), self.selection.txs.clone().unwrap_or_default());
        self.require_unpruned("tx", txs.iter().copied());
        let pruned_until = (txs.is_empty() && segments::pruned_through() > 0)
            .then(|| roles::as_superuser(|| spi::number(PRUNED_UNTIL, &[])))
            .flatten();
        if let Some(earliest) = pruned_until
            .filter(|&earliest| self.selection.since.is_none_or(|since| since < earliest))
        {
            refuse(
                "entries that may match have been pruned".into(),
                &format!("Give since, at {} or later.", Field::Timestamp(earliest).to_text()),
            );
        }
        let listed = if txs.is_empty() { "NULL::int8[]" } else { "array_agg(DISTINCT tx)" };
        let survey = format!(
            "SELECT min(seq + 0), max(seq + 0), count(*) FILTER (WHERE {ROW_CHANGES}), count(*) FILTER (WHERE op = 'DDL'),
               min(table_name) FILTER (WHERE op = 'DDL' AND structure ? 'is_lossy'), {listed} FROM audit.audit_log l WHERE {sql}"
        );
        let read =
            |row: Row| {
                let found: BTreeSet<_> = row
                    .get(5)
                    .iter()
                    .flat_map(|txs| txs.elements().iter().flatten())
                    .map(Value::int)
                    .collect();
                if let Some(tx) = txs.iter().find(|tx| !found.contains(tx)).filter(|_| {
                    self.selection.condition().is_some_and(|it| it.parameters.len() == 2)
                }) {
                    no_such_entry("tx", *tx);
                } else if let Some(table) = row.get(4) {
                    refuse(
                        format!(
                            "cannot revert what DDL took from {}: it was not logged",
                            table.string()
                        ),
                        "Restore it from a backup. Other filters can leave that transaction out.",
                    );
                } else if row.at(3).int() > 0 {
                    report!("the transaction's DDL is not undone, only its row changes").warn();
                }
                self.bounds = row
                    .get(0)
                    .zip(row.get(1))
                    .map_or((0, 0), |(first, last)| (first.int(), last.int()));
                self.count = row.at(2).int() as usize;
            };
        spi::by_brin(|| spi::read_built(&survey, &parameters, read));
        if let Some(most) = self.job.request.max_rows.filter(|&most| self.count as i64 > most) {
            report!(
                ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                "{} row changes match, and max_rows is {most}",
                self.count
            )
            .hint("Narrow the filter, or raise max_rows. Nothing was changed.")
            .raise();
        }
    }

    /// From the highest `seq` down.
    fn entries(&self, mut visit: impl FnMut(Stored)) {
        const ON_NODE: &str =
            "SELECT * FROM audit.cluster_log(format('seq = %s AND node = %L', $1, $2))";
        let Condition { sql, parameters } = self.condition();
        let Some(seq) = self.selection.seq else {
            let (first, last) = self.bounds;
            let sql = format!(
                "SELECT * FROM audit.audit_log l WHERE {sql} AND {ROW_CHANGES} AND seq BETWEEN {first} AND {last} ORDER BY seq DESC"
            );
            return spi::by_brin(|| spi::read_built(&sql, &parameters, |row| visit(Stored(row))));
        };
        let mut is_found = false;
        let mut check = |entry: Stored| {
            let is_version = matches!(self.job.request.scope, Scope::Restore(_))
                && entry.op() == Some(Op::Snapshot);
            if entry.is_imported() {
                refuse(
                    format!("entry {seq} was imported"),
                    "Only captured changes can be reverted. Write the values back by hand.",
                );
            } else if (!entry.changes_a_row() || entry.op() == Some(Op::Snapshot)) && !is_version {
                refuse(
                    format!("entry {seq} is not a change to a row"),
                    "Only INSERT, UPDATE, DELETE and TRUNCATE entries can be reverted.",
                );
            }
            is_found = true;
            visit(entry);
        };
        match self.job.request.scope {
            Scope::Entry(_, Some(node)) => {
                spi::read(ON_NODE, &[Field::Int(seq), Field::Text(node)], |row| check(Stored(row)))
            }
            _ => log::lookup::by_seq(&[seq], check),
        }
        if !is_found {
            no_such_entry("seq", seq);
        }
    }

    pub fn undos(&self, mut visit: impl FnMut(Undo)) {
        // A transaction's `tx` is its first `seq`, so it can be forgotten once that is passed.
        let mut turns = BTreeMap::new();
        self.entries(|entry| {
            let table = self.job.table_of(entry);
            while turns.last_key_value().is_some_and(|(&tx, _)| tx > entry.seq()) {
                turns.pop_last();
            }
            let turn = *turns.entry(entry.tx()).or_insert(entry.seq());
            let undo = match self.job.request.scope {
                Scope::Restore(_) => restore::undo(self.job, &table, entry),
                _ => Undo::of(self.job, &table, entry, turn),
            };
            if let Some(undo) = undo {
                restore::require_visible(self.job, &table, &undo);
                visit(undo);
            }
        });
    }

    /// Tells the job of the conflicts that the log shows. It knows its tables by now.
    pub fn find_later_writes(&self) {
        /// Reading this many entries in turn takes as long as looking one record up.
        const LOOKUP: usize = 16;
        const LAST: &str = "SELECT max(seq) FROM audit.audit_log";
        if self.count == 0
            || matches!(self.job.request.scope, Scope::Restore(_) | Scope::Entry(_, Some(_)))
        {
            return;
        }
        let (latest, first) =
            (Snapshot::for_new_statement(), self.selection.seq.unwrap_or(self.bounds.0));
        let since =
            latest.activate(|| roles::as_superuser(|| spi::number(LAST, &[]))).unwrap_or(first)
                - first;
        memory::scratch(|memory| {
            let has_keys = self.job.tables().iter().all(|table| !table.subject.key.is_empty());
            let is_few = has_keys
                && (self.selection.seq.is_some()
                    || self.count <= 100_000 && self.count * LOOKUP < since as usize);
            let mut writes =
                Writes::new(memory, if is_few { self.count * LOOKUP } else { since as usize });
            if is_few {
                self.look_up_others(&mut writes)
            } else {
                latest.activate(|| self.scan_others(first, &mut writes))
            }
            if !writes.is_empty {
                self.entries(|entry| writes.add(&self.job.table_of(entry), entry, true));
                writes.judge(self.job);
            }
        });
    }

    fn look_up_others(&self, writes: &mut Writes) {
        let (mut seen, mut records) = (BTreeSet::new(), BTreeMap::new());
        self.entries(|entry| {
            seen.insert(entry.seq());
            for id in entry.record_id().into_iter().chain(entry.old_record_id()) {
                records.insert((self.job.table_of(entry).index, id.to_vec()), entry.tx());
            }
        });
        let look_up = |((table, id), tx): ((usize, Vec<u8>), i64)| {
            let table = self.job.table(table);
            let add = |entry: Stored| {
                if entry.seq() >= tx && seen.insert(entry.seq()) {
                    writes.add(&table, entry, false);
                }
            };
            entries_of_record(&table.subject, &id, add);
        };
        // A conflict tells a tenant's reader no value.
        Snapshot::for_new_statement()
            .activate(|| roles::as_superuser(|| memory::for_each(records, look_up)));
    }

    fn scan_others(&self, first: i64, writes: &mut Writes) {
        let Condition { sql, parameters } = self.condition();
        let last = self.bounds.1;
        let ids: Vec<_> =
            self.job.tables().iter().map(|table| table.subject.state.id.to_string()).collect();
        let sql = format!(
            "SELECT * FROM audit.audit_log l
             WHERE seq >= (SELECT tx FROM audit.audit_log WHERE seq = {first}) AND seq >= {} AND table_id = ANY ('{{{}}}'::uuid[])
               AND ({sql} AND {ROW_CHANGES} AND seq <= {last}) IS NOT TRUE",
            self.selection.txs.iter().flatten().min().unwrap_or(&0), ids.join(",")
        );
        spi::by_brin(|| {
            spi::read_built(&sql, &parameters, |row| {
                if let Some(table) = self.job.known_table(Stored(row)) {
                    writes.add(&table, Stored(row), false);
                }
            })
        });
    }
}

fn no_such_entry(by: &str, number: i64) -> ! {
    report!(ERRCODE_NO_DATA_FOUND, "the log has no entry with {by} {number}")
        .hint(format!("Take the number from audit_log.{by}."))
        .raise()
}
