//! A table's identity and options, kept as the argument of its triggers.
//!
//! There they survive every kind of dump and follow renames. Each partition and child has
//! triggers of its own, not clones: cloning would need every table's owner to have the right to
//! attach the capture function, and with that right they could forge entries.

use super::shards;
use crate::catalog::{self, Table, Trigger};
use crate::citus;
use crate::pg::relation::Lock;
use crate::pg::snapshot::Snapshot;
use crate::pg::trigger::{self, Definition, kind};
use crate::pg::{Oid, ddl, session};
use ledger::table::options::Options;
use uuid::Uuid;

pub use ledger::table::state::{Mode, State};

/// Fires in replica mode too.
pub const ALWAYS: u8 = b'A';
pub const ROW_TRIGGER: &str = "audit_spine_row";

const ROW: (&str, i16) = (ROW_TRIGGER, kind::ROW | kind::INSERT | kind::UPDATE | kind::DELETE);
/// Named to fire last, after users' triggers have had their turn at the rows of a TRUNCATE.
const BEFORE: (&str, i16) = ("zz_audit_spine_before", kind::BEFORE | kind::TRUNCATE);
const AFTER_TRUNCATE: (&str, i16) = ("audit_spine_truncated", kind::TRUNCATE);
/// Does nothing but remember a disabled table's state.
const OFF: (&str, i16) = ("audit_spine_off", kind::TRUNCATE);

/// The row trigger's comes first: on a Citus shard, the others are not kept up to date.
pub fn of_triggers(triggers: &[Trigger]) -> Option<State> {
    let for_rows = triggers.iter().filter(|trigger| trigger.kind & kind::ROW != 0);
    for_rows.chain(triggers).find_map(|trigger| serde_json::from_str(&trigger.argument).ok())
}

pub fn read(at: &Snapshot, table: Oid) -> Option<State> {
    of_triggers(&catalog::capture_triggers(at, table))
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
    let has_id = |parent: &Oid| read(at, *parent).is_some_and(|state| state.id == id);
    let ancestors = std::iter::successors(Some(table), |&child| {
        catalog::parents(at, child).into_iter().find(has_id)
    });
    ancestors.last().unwrap_or(table)
}

pub fn is_the_extensions(table: &Table) -> bool {
    let is_own_name = table.name == "audit_log" || table.name.starts_with("spine_");
    table.schema == crate::SCHEMA && is_own_name
        || catalog::parents(&Snapshot::latest(), table.oid).contains(&crate::log::table())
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
    let mut tables = catalog::tables_with_trigger(at, catalog::capture_function(), &id.to_string());
    tables.sort_by_key(|table| table.to_u32());
    tables.dedup();
    // An owner can put another table's id among their options, as a column's name.
    tables.into_iter().filter(move |&table| read(at, table).is_some_and(|state| state.id == id))
}

/// Gives the table exactly the triggers that it should have, and tells whether it lacked any.
pub fn install(table: Oid, state: &State) -> bool {
    let now = Snapshot::latest();
    let wanted = triggers_for(&catalog::require_table(table), state);
    let (present, argument, function) =
        (catalog::capture_triggers(&now, table), state.argument(), catalog::capture_function());
    // Its shards' triggers cannot be seen from here, so they are always made anew.
    let has_shards = citus::is_distributed(table);
    if has_shards && state.is_on() {
        citus::prepare(table);
    }
    let mut has_repaired = false;
    for stray in
        present.iter().filter(|trigger| !wanted.iter().any(|(name, _)| *name == trigger.name))
    {
        drop_trigger(table, stray);
        has_repaired = true;
    }
    for &(name, kind) in wanted {
        let working =
            present.iter().find(|trigger| trigger.name == name && is_working(trigger, kind));
        has_repaired |= working.is_none();
        if has_shards || working.is_none_or(|trigger| trigger.argument != argument) {
            create(
                table,
                &Definition { name, kind, function, argument: &argument, enabled: ALWAYS },
            );
        }
    }
    has_repaired
}

/// The lock that turning auditing on needs. Dropping a trigger keeps readers out too.
pub fn lock_to_install(tables: &[Oid]) -> Lock {
    let is_kept = |trigger: &Trigger| [ROW.0, BEFORE.0, AFTER_TRUNCATE.0].contains(&&*trigger.name);
    let now = Snapshot::latest();
    let keeps_all = |&table: &Oid| catalog::capture_triggers(&now, table).iter().all(is_kept);
    if tables.iter().all(keeps_all) { Lock::ShareRowExclusive } else { Lock::AccessExclusive }
}

/// Whether `install` would have nothing to do.
pub fn is_installed(table: &Table, state: &State) -> bool {
    let (wanted, argument) = (triggers_for(table, state), state.argument());
    let present = catalog::capture_triggers(&Snapshot::latest(), table.oid);
    let is_wanted = |trigger: &Trigger| {
        trigger.argument == argument
            && wanted.iter().any(|&(name, kind)| trigger.name == name && is_working(trigger, kind))
    };
    present.len() == wanted.len()
        && present.iter().all(is_wanted)
        && !citus::is_distributed(table.oid)
}

pub fn is_working(trigger: &Trigger, kind: i16) -> bool {
    // In a dump from 0.1.0, the trigger before TRUNCATE fires before INSERT too.
    let idle = if kind == BEFORE.1 { kind::INSERT } else { 0 };
    trigger.kind & !idle == kind && trigger.enabled == ALWAYS && !trigger.is_conditional
}

/// Updates the state, and leaves the triggers as an administrator may have set them.
pub fn rewrite(table: Oid, state: &State) {
    let argument = state.argument();
    for trigger in catalog::capture_triggers(&Snapshot::latest(), table)
        .iter()
        .filter(|trigger| trigger.argument != argument)
    {
        replace(table, &Trigger { argument: argument.clone(), ..trigger.clone() });
    }
}

pub fn replace(table: Oid, trigger: &Trigger) {
    let Trigger { name, kind, function, argument, enabled, .. } = trigger;
    create(
        table,
        &Definition { name, kind: *kind, function: *function, argument, enabled: *enabled },
    );
}

fn create(table: Oid, definition: &Definition) {
    if citus::is_distributed(table) {
        return shards::create_trigger(table, definition);
    }
    let created = trigger::create(table, definition);
    // A disabled table is no reason to refuse DROP EXTENSION. Citus would refuse to distribute it.
    if definition.name == OFF.0 && !citus::is_installed() {
        trigger::tie_to_extension(
            created,
            ddl::find_extension(crate::EXTENSION).unwrap_or(Oid::INVALID),
        );
    }
}

pub fn remove(table: Oid) {
    catalog::capture_triggers(&Snapshot::latest(), table)
        .iter()
        .for_each(|trigger| drop_trigger(table, trigger));
}

fn drop_trigger(table: Oid, trigger: &Trigger) {
    if citus::is_distributed(table) {
        shards::drop_trigger(table, &trigger.name)
    } else {
        trigger::remove(trigger.oid)
    }
}

pub fn new(options: Options) -> State {
    let mut random = [0; 16];
    session::fill_with_random(&mut random);
    State {
        id: uuid::Builder::from_random_bytes(random).into_uuid(),
        mode: Mode::On,
        options,
        keeps_leavers: false,
    }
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

/// The names and kinds of the triggers that the table should have.
pub fn triggers_for(table: &Table, state: &State) -> &'static [(&'static str, i16)] {
    match table {
        _ if !state.is_on() => &[OFF],
        table if table.is_partitioned() => &[BEFORE, AFTER_TRUNCATE],
        table if table.is_foreign() => &[ROW],
        _ => &[ROW, BEFORE, AFTER_TRUNCATE],
    }
}
