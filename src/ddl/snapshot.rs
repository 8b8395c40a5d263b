//! `audit.snapshot`: an entry for each row as it stands.

use super::{change, tree};
use crate::capture::plan::Plan;
use crate::capture::record;
use crate::config::state::{self, State};
use crate::pg::prelude::*;
use crate::{citus, encode};
use ledger::table::change::Change;

pub fn snapshot(oid: Oid) -> i64 {
    Lock::AccessShare.take(oid);
    let table = catalog::require_table(oid);
    let Some(state) = state::of_whole_table(&table).filter(State::is_on) else {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "{} is not audited",
            table.qualified_name()
        )
        .hint("Call audit.enable() first.")
        .raise()
    };
    citus::require_local(oid, &table.qualified_name());
    tree::lock_among_writers(oid, Lock::Share);
    let count = log_rows(oid, &state);
    let shape = change::shape(&Snapshot::latest(), oid, &state.options);
    let summary = encode::to_jsonb(&serde_json::json!({ "rows": count }));
    let change =
        Change { before: shape.clone(), after: shape, complete: true, ..Change::default() };
    change::log_with(&change, Op::Admin, "snapshot", &state.id, [None, Some(summary)]);
    count
}

/// Writers wait meanwhile: a row's entry could otherwise follow a change that it does not show.
pub fn log_rows(root: Oid, state: &State) -> i64 {
    let log_member = |member| {
        let own = state::read(&Snapshot::latest(), member).filter(|own| own.id == state.id)?;
        Some(record::all_rows(&Plan::new(member, own), Op::Snapshot, None, member))
    };
    tree::members(root, Lock::Share).into_iter().filter_map(log_member).sum()
}
