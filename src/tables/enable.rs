//! `audit.enable` and `audit.disable`.

use super::state::{self, Mode, State};
use super::tree::{self, Triggers};
use super::{follow, notices};
use crate::access;
use crate::catalog::{self, Table};
use crate::log::rotation;
use crate::pg::call::Call;
use crate::pg::relation::Lock;
use crate::pg::snapshot::Snapshot;
use crate::pg::{Oid, roles, transaction, types};
use ledger::table::options::{ALL_OPS, Names, Options};

fn require_auditable(table: &Table) {
    let (problem, hint) = match table {
        _ if !table.is_lasting_table() => {
            ("is not a permanent or unlogged table", "Audit the tables that hold the data.")
        }
        _ if types::is_built_in(table.oid) => {
            ("is a system table", "Only users' tables can be audited.")
        }
        _ if state::is_the_extensions(table) => {
            ("belongs to audit_spine", "The log records changes to its own set-up.")
        }
        _ => return,
    };
    report!(ERRCODE_WRONG_OBJECT_TYPE, "{} {problem}", table.qualified_name()).hint(hint).raise();
}

fn require_own_table(oid: Oid) -> Table {
    let table = catalog::require_table(oid);
    if !access::is_administrator() && !roles::has_rights_of(roles::current(), table.owner) {
        report!(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "only its owner or an administrator may enable {}",
            table.qualified_name()
        )
        .hint("Use the table's owner, a superuser or a member of audit_admin.")
        .raise();
    }
    require_auditable(&table);
    table
}

pub fn enable(call: &Call) {
    transaction::require_writable("audit.enable()");
    let oid = call.required(0, "target").oid();
    // Writers are kept out only for a change, and only by someone who has a say over the table.
    let mut table = require_own_table(oid);
    let mut state =
        transaction::dry_run(|| wanted_state(call, &table, state::of_whole_table(&table).as_ref()));
    follow::start_following();
    if !tree::is_in_place(oid, &state) || state::is_copy(oid, state.id) {
        let members = catalog::tree(Snapshot::latest, oid, |_| true);
        tree::lock_among_writers(oid, state::lock_to_install(&members));
        table = require_own_table(oid);
        let old = state::of_whole_table(&table).map(|state| tree::separate_if_copy(oid, state));
        let new = wanted_state(call, &table, old.as_ref());
        state = tree::turn_on(oid, old.as_ref(), new, Triggers::Repair);
    }
    rotation::keep_spare();
    notices::mention_secrets(
        &table,
        &state.options,
        &tree::column_names(&tree::members(oid, Lock::AccessShare)),
    );
}

/// Fails unless the caller may ask for it.
fn wanted_state(call: &Call, table: &Table, old: Option<&State>) -> State {
    if table.is_partition && old.is_none() {
        report!(ERRCODE_WRONG_OBJECT_TYPE, "{} is a partition", table.qualified_name())
            .hint("Enable the partitioned table: that covers all its partitions.")
            .raise();
    }
    let mut new = old.cloned().unwrap_or_else(|| state::new(Options::default()));
    if old.is_none() {
        tree::inherit_from_disabled(table.oid, table.oid, &mut new);
    }
    let columns = tree::column_names(&tree::members(table.oid, Lock::AccessShare));
    apply_arguments(call, table, &columns, &mut new.options);
    if let Some(old) = old {
        let Options { redact, absent, .. } = new.options.clone();
        if !redact.is_superset(&old.options.redact)
            || new.options != (Options { redact, absent, ..old.options.clone() })
        {
            access::require_administrator(
                "change an audited table's options, other than by adding to redact",
            );
        }
    }
    // One that a migration caused must not block other changes.
    let conflicts =
        |options: &Options| options.conflicts(catalog::key(&Snapshot::latest(), table.oid));
    let known = old.map(|old| conflicts(&old.options)).unwrap_or_default();
    if let Some((column, role)) =
        conflicts(&new.options).into_iter().find(|conflict| !known.contains(conflict))
    {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "column \"{column}\" cannot be hidden: it is {role}"
        )
        .detail("Its value would be copied into every entry.")
        .hint(
            "Choose another column for that, with the key, \
             tenant_column or context_columns option.",
        )
        .raise();
    }
    new
}

fn apply_arguments(call: &Call, table: &Table, all_columns: &Names, options: &mut Options) {
    let own_columns = catalog::columns(&Snapshot::latest(), table.oid);
    let no_such_column = |name: &str| -> ! {
        report!(
            ERRCODE_UNDEFINED_COLUMN,
            "column \"{name}\" of {} does not exist",
            table.qualified_name()
        )
        .hint("Give column names as they are stored, without quotes.")
        .raise()
    };
    // These may also name a child's own columns, and hidden ones that are gone.
    let list = |index, what| {
        let list = call.names(index, what).unwrap_or_default();
        if let Some(name) =
            list.iter().find(|name| !all_columns.contains(*name) && !options.hides(name))
        {
            no_such_column(name);
        }
        list
    };
    let [exclude, redact, ignore, reveal] =
        [(1, "exclude"), (2, "redact"), (3, "ignore"), (4, "reveal")]
            .map(|(index, what)| list(index, what));
    reveal.iter().for_each(|name| options.reveal(name));
    options.hide(&exclude, &redact);
    options.ignore.extend(ignore);
    options.settle(&own_columns);

    let stored = |name: String| match own_columns.iter().find(|column| column.name == name) {
        None => no_such_column(&name),
        Some(column) if column.is_virtual => {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "column \"{name}\" is virtual")
                .hint("It has no stored value to log. Name the columns that it is computed from.")
                .raise()
        }
        Some(_) => name,
    };
    if let Some(key) = call.names(6, "key") {
        if key.iter().collect::<std::collections::BTreeSet<_>>().len() < key.len() {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "key names a column twice")
                .hint("Name each key column once.")
                .raise();
        }
        options.key = key.into_iter().map(stored).collect();
    }
    if let Some(columns) = call.names(9, "context_columns") {
        options.context_columns = columns.into_iter().map(stored).collect();
    }
    for (index, option) in [(8, &mut options.tenant_column), (10, &mut options.soft_delete)] {
        if let Some(column) = call.clearable(index) {
            *option = column.map(stored);
        }
    }
    for (index, option) in [
        (5, &mut options.full_rows),
        (7, &mut options.require_actor),
        (12, &mut options.truncate_rows),
    ] {
        *option = call.argument(index).map_or(*option, |value| value.bool());
    }
    if let Some(ops) = call.names(11, "ops") {
        options.ops = checked_ops(&ops);
    }
}

fn checked_ops(given: &[String]) -> Vec<String> {
    if let Some(unknown) = given.iter().find(|op| !ALL_OPS.contains(&op.to_lowercase().as_str())) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "unknown operation \"{unknown}\" in ops")
            .hint(format!("The operations are {}.", ALL_OPS.join(", ")))
            .raise();
    }
    let ops =
        ALL_OPS.into_iter().filter(|op| given.iter().any(|name| name.eq_ignore_ascii_case(op)));
    Some(ops.map(String::from).collect::<Vec<_>>())
        .filter(|ops| ops.len() < ALL_OPS.len())
        .unwrap_or_default()
}

pub fn disable(call: &Call) {
    access::begin_administration("audit.disable()");
    let oid = call.required(0, "target").oid();
    require_auditable(&catalog::require_table(oid));
    if state::read(&Snapshot::latest(), oid).is_some() {
        tree::lock_among_writers(oid, Lock::AccessExclusive);
    }
    let table = catalog::require_table(oid);
    match state::of_whole_table(&table) {
        Some(state) if state.is_on() => tree::turn_off(oid, &state, Mode::Off),
        Some(state) => tree::rewrite(oid, state.id, &State { mode: Mode::Off, ..state }),
        None => report!("{} is not audited", table.qualified_name()).notice(),
    }
}
