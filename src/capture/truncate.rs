//! TRUNCATE. Each table's rows are logged before they go. Only after the statement is it known
//! whether any of an audited table's partitions had a row, and so whether it still needs an entry.

use super::plan::Plan;
use super::record;
use crate::config::access;
use crate::log::entry::Entry;
use crate::pg::prelude::*;
use crate::pg::spi::Statement;
use crate::pg::transaction::Ending;
use crate::{citus, encode, log};
use ledger::table::change::{Change, Gap};
use std::cell::RefCell;
use uuid::Uuid;

struct Unfinished {
    table_id: Uuid,
    /// A trigger's own TRUNCATE can be undone while the outer one goes on, so each has a state.
    savepoint: u32,
    has_rows: bool,
    doomed: Vec<Doomed>,
}

/// A table that has been looked at, and the file that TRUNCATE will replace.
struct Doomed {
    table: Oid,
    file: Oid,
}

impl Unfinished {
    fn doomed_file(&self, plan: &Plan, table: Oid) -> Option<Oid> {
        let doomed = self.doomed.iter().find(|doomed| doomed.table == table)?;
        (self.table_id == plan.table_id).then_some(doomed.file)
    }
}

thread_local!(static UNFINISHED: RefCell<Vec<Unfinished>> = const { RefCell::new(Vec::new()) });

pub fn before(plan: &Plan, table: Oid) {
    let (relation, is_distributed) =
        (Relation::open(table, Lock::AccessShare), citus::is_distributed(table));
    if is_distributed && !citus::truncates_shards() {
        return;
    }
    let has_rows = match plan.options.truncate_rows {
        _ if is_distributed => log_rows_of_shards(plan, table),
        true => record::all_rows(plan, Op::Truncate, None, table) > 0,
        false => !relation.is_empty(),
    };
    let file = relation.replaceable_file();
    let mut state = take(plan).unwrap_or(Unfinished {
        table_id: plan.table_id,
        savepoint: transaction::savepoint_id(),
        has_rows: false,
        doomed: Vec::new(),
    });
    state.has_rows |= has_rows;
    state.doomed.extend(file.map(|file| Doomed { table, file }));
    UNFINISHED.with_borrow_mut(|all| all.push(state));
}

/// Tells whether there are any.
fn log_rows_of_shards(plan: &Plan, oid: Oid) -> bool {
    let (table, columns) =
        (catalog::require_table(oid), catalog::columns(&Snapshot::latest(), oid));
    if table.is_partitioned() {
        return false;
    }
    // The plan finds a column by its place, which dropped ones count in.
    let mut list =
        vec!["NULL::pg_catalog.int4".into(); columns.last().map_or(0, |last| last.index() + 1)];
    columns.iter().for_each(|column| list[column.index()] = text::quote_name(&column.name));
    let limit = if plan.options.truncate_rows { "ALL" } else { "1" };
    let sql = format!("SELECT {} FROM {} LIMIT {limit}", list.join(", "), table.qualified_name());
    if roles::is_under_row_security(oid) {
        report!(
            ERRCODE_FEATURE_NOT_SUPPORTED,
            "row security hides rows of {} that TRUNCATE has to log",
            table.qualified_name()
        )
        .hint("Use DELETE, or a role that bypasses row security.")
        .raise();
    }
    let reader = if access::sees_all_of(oid) { roles::current() } else { table.owner };
    let mut has_rows = false;
    let log = |row: Row| {
        has_rows = true;
        if plan.options.truncate_rows {
            record::whole_row(plan, Op::Truncate, row, None);
        }
    };
    roles::as_owner(reader, || Statement::new(&sql, Vec::new()).read(&[], log));
    log::flush();
    has_rows
}

/// Whether a write comes from a BEFORE TRUNCATE trigger that fired after ours.
#[inline]
pub fn is_imminent(plan: &Plan, table: Oid) -> bool {
    let file = UNFINISHED
        .with_borrow(|all| all.iter().rev().find_map(|state| state.doomed_file(plan, table)));
    file.is_some() && file == Relation::open(table, Lock::AccessShare).replaceable_file()
}

/// Such a trigger's new row goes with the others.
#[inline]
pub fn note_insert(plan: &Plan, table: Oid, row: Row) {
    if is_imminent(plan, table) {
        if plan.options.truncate_rows {
            record::whole_row(plan, Op::Truncate, row, None);
        }
        UNFINISHED.with_borrow_mut(|all| {
            all.iter_mut()
                .for_each(|state| state.has_rows |= state.doomed_file(plan, table).is_some())
        });
    }
}

pub fn after(plan: &Plan) {
    let Some(state) = take(plan).filter(|state| !(state.has_rows && plan.options.truncate_rows))
    else {
        return;
    };
    let gap = state.has_rows.then(|| Gap::rows("it was truncated without logging its rows"));
    let structure =
        gap.map(|gap| encode::to_jsonb(&Change { gap: Some(gap), ..Change::default() }));
    log::append(&Entry {
        structure: structure.as_ref().map(JsonbBuf::as_jsonb),
        ..record::about(plan, Op::Truncate)
    });
}

fn take(plan: &Plan) -> Option<Unfinished> {
    let key = (plan.table_id, transaction::savepoint_id());
    UNFINISHED.with_borrow_mut(|all| {
        Some(all.remove(all.iter().position(|state| (state.table_id, state.savepoint) == key)?))
    })
}

pub fn forget_unfinished(ending: Ending) {
    UNFINISHED.with_borrow_mut(|all| all.retain(|state| ending.spares(state.savepoint)));
}
