//! A table's identity and options, kept as the argument of its triggers.
//!
//! There they survive every kind of dump and follow renames.

use super::{rules, secrets};
use crate::pg::catalog::{Table, Trigger};
use crate::pg::prelude::*;
use crate::pg::trigger::kind;
use ledger::table::options::{Names, Options};
use std::collections::HashSet;
use uuid::Uuid;

pub use ledger::table::state::{Mode, State};

/// The row trigger's comes first: on a Citus shard, the others are not kept up to date.
pub fn of_triggers(triggers: &[Trigger]) -> Option<State> {
    let for_rows = triggers.iter().filter(|trigger| trigger.kind & kind::ROW != 0);
    for_rows.chain(triggers).find_map(|trigger| serde_json::from_str(&trigger.argument).ok())
}

/// As the triggers have it.
pub fn stored(at: &Snapshot, table: Oid) -> Option<State> {
    of_triggers(&extension::capture_triggers(at, table))
}

/// A state from 0.1.0 gets today's defaults each time that it is read, until a change stores them.
/// So they also hold after a restore, and before the extension is updated.
pub fn read(at: &Snapshot, table: Oid) -> Option<State> {
    let mut state = stored(at, table)?;
    if !state.is_screened {
        let root = root(at, table, state.id);
        if let Some(rule) = catalog::table(at, root).as_ref().and_then(rules::rule_for) {
            rule.apply_anew(at, &mut state.options, root);
        }
        screen(at, &[root, table], &Names::new(), &mut state);
    }
    Some(state)
}

/// See `secrets::screen`.
pub fn screen(at: &Snapshot, tables: &[Oid], added: &Names, state: &mut State) {
    let options_of = |other| Some(stored(at, other)?.options);
    secrets::screen(at, tables, added, &mut state.options, options_of);
    state.is_screened = true;
}

/// The defaults, for a table that was never audited.
pub fn options(at: &Snapshot, table: Oid) -> Options {
    read(at, table).map(|state| state.options).unwrap_or_default()
}

pub fn read_if_on(at: &Snapshot, table: Oid) -> Option<State> {
    read(at, table).filter(State::is_on)
}

/// Like `read`, but a disabled table's child, which only remembers its secrets, has none.
pub fn read_in_force(at: &Snapshot, table: Oid) -> Option<State> {
    read(at, table).filter(|state| state.is_on() || root(at, table, state.id) == table)
}

/// The table that was enabled: the highest ancestor that has the same id.
pub fn root(at: &Snapshot, table: Oid, id: Uuid) -> Oid {
    let has_id = |parent: &Oid| stored(at, *parent).is_some_and(|state| state.id == id);
    let ancestors = std::iter::successors(Some(table), |&child| {
        catalog::parents(at, child).into_iter().find(has_id)
    });
    ancestors.last().unwrap_or(table)
}

/// The table's own state. Fails for a partition or child that is logged under another table.
pub fn of_whole_table(table: &Table) -> Option<State> {
    let now = Snapshot::latest();
    let state = read_in_force(&now, table.oid)?;
    let root = root(&now, table.oid, state.id);
    if root != table.oid {
        let root = catalog::require_table(root).qualified_name();
        report!(
            ERRCODE_WRONG_OBJECT_TYPE,
            "{} is audited as a part of {root}",
            table.qualified_name()
        )
        .hint(format!("Name {root} instead."))
        .raise();
    }
    Some(state)
}

/// Whether an older table has this one's id, as after restoring a table beside its original.
pub fn is_copy(table: Oid, id: Uuid) -> bool {
    let now = Snapshot::latest();
    let mut older = holders(&now, id).filter(|holder| holder.to_u32() < table.to_u32());
    older.any(|holder| root(&now, holder, id) != table)
}

/// The table that was enabled under this id. Beside a copy, the original.
pub fn find(id: Uuid) -> Option<Oid> {
    let now = Snapshot::latest();
    holders(&now, id).next().map(|holder| root(&now, holder, id))
}

/// Oldest first.
fn holders(at: &Snapshot, id: Uuid) -> impl Iterator<Item = Oid> {
    let tables =
        catalog::tables_with_trigger(at, extension::capture_function(), &[&id.to_string()]);
    // An owner can put another table's id among their options, as a column's name.
    tables.into_iter().filter(move |&table| stored(at, table).is_some_and(|state| state.id == id))
}

pub fn all_ids() -> HashSet<Uuid> {
    let mut arguments =
        catalog::trigger_arguments(&Snapshot::latest(), extension::capture_function());
    arguments.dedup();
    arguments
        .iter()
        .filter_map(|argument| Some(serde_json::from_str::<State>(argument).ok()?.id))
        .collect()
}

/// Whether a table outside this one's own family has the id.
pub fn is_held_elsewhere(table: Oid, id: Uuid) -> bool {
    let now = Snapshot::latest();
    let above =
        std::iter::successors(Some(table), |&child| catalog::parents(&now, child).first().copied());
    let family = catalog::members(above.last().unwrap_or(table));
    holders(&now, id).any(|holder| !family.contains(&holder))
}

pub fn random_id() -> Uuid {
    let mut random = [0; 16];
    session::fill_with_random(&mut random);
    uuid::Builder::from_random_bytes(random).into_uuid()
}

pub fn new(options: Options) -> State {
    State { id: random_id(), mode: Mode::On, options, keeps_leavers: false, is_screened: false }
}

pub fn parse(argument: &str) -> State {
    serde_json::from_str(argument).unwrap_or_else(|cause| {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "a capture trigger's argument cannot be read"
        )
        .detail(cause.to_string())
        .hint("Call audit.enable() on the table to make its triggers again.")
        .raise()
    })
}
