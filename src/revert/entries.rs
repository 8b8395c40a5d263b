//! Reads the entries to undo, and works out the values that each needs.

use super::table::Table;
use crate::citus;
use crate::config::state;
use crate::encode::literal;
use crate::log::stored::Stored;
use crate::log::{self, segments};
use crate::past::effect::{Effect, Key, OtherKey};
use crate::past::lineage::entries_of_record;
use crate::past::subject::{Subject, describe_record};
use crate::pg::error::Error;
use crate::pg::prelude::*;
use ledger::past::diff;
use ledger::past::image::{Cell, Image};
use std::cell::Cell as Counter;

#[derive(Clone, Copy)]
pub enum Scope {
    Transaction(i64),
    Entry(i64),
}

pub struct Job {
    pub tables: Vec<Table>,
    /// Newest first.
    pub undos: Vec<Undo>,
    memory_left: Counter<usize>,
    is_whole_transaction: bool,
}

pub struct Undo {
    pub seq: i64,
    pub step: i64,
    pub cause_step: Option<i64>,
    pub table: usize,
    pub record_id: Option<Vec<u8>>,
    /// What the entry left, and what it found. In an update, `old` has the changed fields only.
    pub new: Option<(Key, Image)>,
    pub old: Option<(Key, Image)>,
}

pub fn refusal(subject: &Subject, record_id: Option<&[u8]>, cause: &str) -> Error {
    report!(
        ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
        "cannot revert {} of {}: {cause}",
        describe_record(record_id),
        subject.name
    )
}

impl Job {
    pub fn load(scope: Scope, fill: Item) -> Self {
        let (by, number, query) = match scope {
            Scope::Transaction(tx) => {
                ("tx", tx, "SELECT * FROM audit.audit_log WHERE seq >= $1 AND tx = $1")
            }
            Scope::Entry(seq) => ("seq", seq, "SELECT * FROM audit.audit_log WHERE seq = $1"),
        };
        let is_whole_transaction = matches!(scope, Scope::Transaction(_));
        log::require_whole_log("reverting");
        // Pruning shows to older snapshots too.
        Lock::AccessShare.take(extension::log());
        if (1..=Snapshot::latest().activate(segments::pruned_through)).contains(&number) {
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "cannot revert {by} {number}: the log has been pruned past it"
            )
            .hint("Take the values from an archive.")
            .raise();
        }
        let memory_left = Counter::new(settings::maintenance_memory().max(1 << 30));
        let (mut job, mut entries, mut has_ddl) = (
            Self { tables: Vec::new(), undos: Vec::new(), memory_left, is_whole_transaction },
            0,
            false,
        );
        let add = |row: Row| {
            let entry = Stored(row);
            entries += 1;
            match entry.op() {
                _ if entry.is_imported() && !is_whole_transaction => {
                    report!(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "entry {number} was imported")
                        .hint(
                            "Only captured changes can be reverted. Write the values back by hand.",
                        )
                        .raise()
                }
                _ if entry.is_imported() => {}
                _ if entry.changes_a_row() => job.add(entry, fill),
                _ if !is_whole_transaction => report!(
                    ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                    "entry {number} is not a change to a row"
                )
                .hint("Only INSERT, UPDATE, DELETE and TRUNCATE entries can be reverted.")
                .raise(),
                op => has_ddl |= op == Some(Op::Ddl),
            }
        };
        spi::by_brin(|| spi::read(query, &[Field::Int(number)], add));
        if entries == 0 {
            report!(ERRCODE_NO_DATA_FOUND, "the log has no entry with {by} {number}")
                .hint(format!("Take the number from audit_log.{by}."))
                .raise();
        }
        if has_ddl {
            report!("the transaction's DDL is not undone, only its row changes").warn();
        }
        if is_whole_transaction && citus::has_workers() {
            report!("changes to distributed tables are not undone")
                .hint("Their entries are in the workers' logs. Look for them in audit.cluster_log.")
                .warn();
        }
        let is_column = |name: &[u8]| {
            job.tables
                .iter()
                .flat_map(|table| &table.subject.columns)
                .any(|column| *text::encode(&column.stored.name) == *name)
        };
        if let Some((name, _)) =
            fill.members().find(|(name, _)| !is_column(name) && !job.tables.is_empty())
        {
            report!(
                ERRCODE_UNDEFINED_COLUMN,
                "fill names column \"{}\", which no reverted table has",
                text::decode(name)
            )
            .hint("Use today's column names.")
            .raise();
        }
        job.undos.sort_by_key(|undo| std::cmp::Reverse((undo.step, undo.seq)));
        job
    }

    /// The whole undo is held in memory. Running out would take the server down, so stop before.
    pub fn spend(&self, image: &Image) {
        self.memory_left.set(
            self.memory_left.get().checked_sub(image.size() + 256).unwrap_or_else(|| {
                report!(
                    ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                    "the transaction is too large to revert at once"
                )
                .hint(
                    "Raise maintenance_work_mem above 1 GB, or copy \
                         the rows back from audit.as_of().",
                )
                .raise()
            }),
        );
    }

    fn add(&mut self, entry: Stored, fill: Item) {
        let index = self.table_of(entry);
        let (table, record_id) = (&self.tables[index], entry.record_id());
        let subject = &table.subject;
        let refuse = |cause: &str, hint: &str| -> ! {
            refusal(subject, record_id, cause).hint(hint).raise()
        };
        if entry.structure().is_some() {
            refuse(
                "the table was truncated without logging its rows",
                "Restore them from a backup.",
            );
        }
        if entry.has_lost_key() {
            refuse("its key has been erased", "Nothing is left to put back.");
        }
        if subject.timeline.era_of(entry.seq()).has_lost_columns {
            refuse(
                "the table's columns changed while it was not audited",
                "Undo the change by hand, from audit.changes().",
            );
        }
        let (mut old, new) = match Effect::of(subject, entry, &table.identity) {
            Ok(Effect::Whole { left: None, arrived: None }) => return,
            Ok(Effect::Whole { left, arrived }) => (left, arrived),
            Ok(Effect::Fields { key, old, mut new }) => {
                subject.add_key(&mut new, record_id.unwrap_or_default());
                (Some((key.clone(), old)), Some((key, new)))
            }
            Err(OtherKey) => refuse(
                "the table had another key then",
                "Undo the change by hand, from audit.changes().",
            ),
        };
        if let Some((_, old)) = &mut old {
            complete(subject, entry, old, fill, self.is_whole_transaction);
        }
        if let (None, Some((_, new))) = (&old, &new) {
            // The row that would be deleted could be anyone's.
            let erased = (0..new.0.len()).filter(|&position| new.0[position] == Cell::Erased);
            erased.for_each(|position| {
                require_not_changed_since(subject, entry, position, self.is_whole_transaction)
            });
        }
        if new.is_none() && table.has_children {
            refuse(
                "its entry does not say which inheritance child the row was in",
                "Insert the row by hand, from its old_values.",
            );
        }
        old.iter().chain(&new).for_each(|(_, image)| self.spend(image));
        let (seq, step, cause_step) = (entry.seq(), entry.step(), entry.cause_step());
        self.undos.push(Undo {
            seq,
            step,
            cause_step,
            table: index,
            record_id: record_id.map(<[u8]>::to_vec),
            new,
            old,
        });
    }

    fn table_of(&mut self, entry: Stored) -> usize {
        let id = entry.table_id().unwrap_or_default();
        self.tables.iter().position(|table| table.subject.state.id == id).unwrap_or_else(|| {
            let Some(oid) = state::find(id) else {
                let (name, record) = (
                    text::decode(entry.table_name().unwrap_or_default()),
                    describe_record(entry.record_id()),
                );
                report!(
                    ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                    "cannot revert {record} of {name}: the table no longer exists"
                )
                .hint("Its values are in audit.history_for().")
                .raise()
            };
            let table = |subject| Table::new(subject, entry.seq());
            self.tables.push(Subject::read_consistently(oid, "reverting", table));
            self.tables.len() - 1
        })
    }
}

/// Narrows `old` to what must be written back, and takes what the log lacks of that from `fill`.
fn complete(
    subject: &Subject,
    entry: Stored,
    old: &mut Image,
    fill: Item,
    is_whole_transaction: bool,
) {
    let (before, after) = (entry.before(), entry.after());
    let columns = subject.columns.iter().zip(&subject.timeline.era_of(entry.seq()).sources);
    for (position, (cell, (column, source))) in old.0.iter_mut().zip(columns).enumerate() {
        let name = &column.stored.name;
        let Some(source) = source else {
            // A column that was added since gets its default, unless the caller says otherwise.
            if let Some(given) = fill.get(&text::encode(name)).filter(|_| after.is_none()) {
                *cell = Cell::Known(literal::from_json(given, &column.data_type));
            }
            continue;
        };
        if after.is_some() && !diff::differs(before, after, &text::encode(&source.name)) {
            *cell = Cell::Absent;
        } else if cell.known().is_none() && !column.stored.is_generated {
            let Some(given) = fill.get(&text::encode(name)) else {
                let why = match cell {
                    Cell::Rewritten => "had another type then",
                    Cell::Erased => "has been erased",
                    _ => "is hidden",
                };
                refusal(
                    subject,
                    entry.record_id(),
                    &format!("the value of column \"{name}\" {why}"),
                )
                .hint(format!("Give a value for it in fill: {{\"{name}\": ...}}."))
                .raise()
            };
            if after.is_some() {
                require_not_changed_since(subject, entry, position, is_whole_transaction);
            }
            *cell = Cell::Known(literal::from_json(given, &column.data_type));
        }
    }
}

/// A value that the log lacks cannot be compared with the table's, but the log shows whether it
/// changed.
fn require_not_changed_since(
    subject: &Subject,
    entry: Stored,
    position: usize,
    is_whole_transaction: bool,
) {
    let name = &subject.columns[position].stored.name;
    let check = |later: Stored| {
        let source = subject.timeline.era_of(later.seq()).sources[position].as_ref();
        let cause = if later.seq() <= entry.seq()
            || later.op() == Some(Op::Snapshot)
            || later.is_imported()
            || is_whole_transaction && later.tx() == entry.tx()
        {
            return;
        } else if later.old_record_id().is_some() {
            "a row has left or taken its key since".into()
        } else if source.is_some_and(|source| {
            diff::differs(later.before(), later.after(), &text::encode(&source.name))
        }) {
            format!("column \"{name}\" has changed since")
        } else {
            return;
        };
        refusal(subject, entry.record_id(), &cause).hint("Make the change by hand.").raise();
    };
    if let Some(id) = entry.record_id() {
        Snapshot::latest().activate(|| entries_of_record(subject, id, check));
    }
}
