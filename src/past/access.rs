//! Who may set the log beside a table, and the snapshot under which the two agree.

use super::subject::{Subject, describe_record};
use crate::config::access::sees_all_of;
use crate::ddl::tree;
use crate::log::stored::Stored;
use crate::log::{self, lookup, segments};
use crate::pg::prelude::*;

/// What a question is about. A part of the table or of the log would mislead, unless it is all
/// that one record needs.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Table,
    Record,
}

pub fn require_rights(oid: Oid, function: &str, extent: Extent) {
    if extent == Extent::Table {
        log::require_whole_log(function);
    }
    if !roles::may_select(oid) || extent == Extent::Table && !sees_all_of(oid) {
        report!(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "{function} needs to read every row of {}",
            catalog::require_table(oid).qualified_name()
        )
        .hint("Use a role that has SELECT on the table and is not under its row security.")
        .raise();
    }
    Lock::AccessShare.take(oid);
}

/// The table whose row type a caller has given.
pub fn table_of_type(row_type: Oid, function: &str) -> Oid {
    relation::of_row_type(row_type).unwrap_or_else(|| {
        report!(
            ERRCODE_WRONG_OBJECT_TYPE,
            "the first argument of audit.{function}() must have a table's row type"
        )
        .hint(format!("Write audit.{function}(NULL::my_table, ...)."))
        .raise()
    })
}

impl Subject {
    /// Runs `body` under a snapshot that agrees with the storage of the table and the log. TRUNCATE,
    /// ALTER TABLE, pruning and new options show to older snapshots too, while their entries do not.
    pub fn read_consistently<T>(
        oid: Oid,
        function: &str,
        extent: Extent,
        body: impl FnOnce(Self) -> T,
    ) -> T {
        require_rights(oid, function, extent);
        let load = if extent == Extent::Table { Self::load } else { Self::load_on_coordinator };
        let subject = load(oid);
        let members = tree::members(oid, Lock::AccessShare);
        Lock::AccessShare.take(extension::log());
        let (active, latest) = (Snapshot::active(), Snapshot::latest());
        let describe = |at: &Snapshot| {
            let tables: Vec<_> = members
                .iter()
                .map(|&member| (catalog::table(at, member), catalog::children(at, member)))
                .collect();
            (tables, catalog::columns(at, oid), extension::capture_triggers(at, oid))
        };
        let change = match () {
            _ if describe(&active) != describe(&latest) => {
                format!("{} was truncated or altered", subject.name)
            }
            _ if segments::were_removed(&active, &latest) => "the log was pruned or reset".into(),
            _ => return body(subject),
        };
        if !transaction::is_read_committed() {
            report!(ERRCODE_T_R_SERIALIZATION_FAILURE, "{change} after this transaction began")
                .hint("Try again in a new transaction.")
                .raise();
        }
        latest.activate(|| body(load(oid)))
    }

    /// Fails if row security hides the record's row. A caller who could see neither a row nor an
    /// entry is told the same, and so cannot find out which keys others have.
    pub fn require_visible_row(&self, key: &[Option<Value>]) {
        if sees_all_of(self.table.oid) {
            return;
        }
        let count = || {
            let mut count = 0;
            self.select("", Some(key), |_| count += 1);
            count
        };
        let (visible, ids, mut has_entry) = (count(), self.record_ids(key), false);
        ids.iter().for_each(|id| super::lineage::entries_of_record(self, id, |_| has_entry = true));
        if visible < roles::as_owner(self.table.owner, count) || visible == 0 && !has_entry {
            self.refuse_unseen(ids.first().map(Vec::as_slice));
        }
    }

    /// Visits entries that were found whatever the caller's rights, and fails unless they see each.
    pub fn read_needed(&self, record_id: &[u8], seqs: &[i64], mut visit: impl FnMut(Stored)) {
        let mut count = 0;
        lookup::by_seq(seqs, |entry| {
            count += 1;
            visit(entry);
        });
        if count < seqs.len() {
            self.refuse_unseen(Some(record_id));
        }
    }

    fn refuse_unseen(&self, record_id: Option<&[u8]>) -> ! {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "this role cannot see all that the answer needs of {} of {}", describe_record(record_id), self.name)
            .hint("Use a role that sees the row and its entries, such as a member of audit_reader that is not under row security.")
            .raise()
    }
}
