//! Makes and checks a table's capture triggers.
//!
//! Each partition and child has triggers of its own, not clones: cloning would need every table's
//! owner to have the right to attach the capture function, and with that they could forge entries.

use crate::citus;
use crate::config::state::State;
use crate::pg::catalog::{Table, Trigger};
use crate::pg::prelude::*;
use crate::pg::trigger::{self, Definition, Firing, kind};

const ROW: (&str, i16) =
    ("audit_spine_row", kind::ROW | kind::INSERT | kind::UPDATE | kind::DELETE);
/// Named to fire last, after users' triggers have had their turn at the rows of a TRUNCATE.
const BEFORE: (&str, i16) = ("zz_audit_spine_before", kind::BEFORE | kind::TRUNCATE);

const AFTER_TRUNCATE: (&str, i16) = ("audit_spine_truncated", kind::TRUNCATE);
/// Does nothing but remember a disabled table's state.
const OFF: (&str, i16) = ("audit_spine_off", kind::TRUNCATE);
/// The names and kinds of the triggers that the table should have.
pub fn triggers_for(table: &Table, state: &State) -> &'static [(&'static str, i16)] {
    match table {
        _ if !state.is_on() => &[OFF],
        table if table.is_partitioned() => &[BEFORE, AFTER_TRUNCATE],
        table if table.is_foreign() => &[ROW],
        _ => &[ROW, BEFORE, AFTER_TRUNCATE],
    }
}

/// Gives the table exactly the triggers that it should have, and tells whether it lacked any.
pub fn install(table: Oid, state: &State) -> bool {
    let now = Snapshot::latest();
    let wanted = triggers_for(&catalog::require_table(table), state);
    let (present, argument, function) =
        (extension::capture_triggers(&now, table), state.argument(), extension::capture_function());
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
                &Definition { name, kind, function, argument: &argument, firing: Firing::Always },
            );
        }
    }
    has_repaired
}

/// The lock that turning auditing on needs. Dropping a trigger keeps readers out too.
pub fn lock_to_install(tables: &[Oid]) -> Lock {
    let is_kept = |trigger: &Trigger| [ROW.0, BEFORE.0, AFTER_TRUNCATE.0].contains(&&*trigger.name);
    let now = Snapshot::latest();
    let keeps_all = |&table: &Oid| extension::capture_triggers(&now, table).iter().all(is_kept);
    if tables.iter().all(keeps_all) { Lock::ShareRowExclusive } else { Lock::AccessExclusive }
}

/// Whether `install` would have nothing to do.
pub fn is_installed(table: &Table, state: &State) -> bool {
    let (wanted, argument) = (triggers_for(table, state), state.argument());
    let present = extension::capture_triggers(&Snapshot::latest(), table.oid);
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
    trigger.kind & !idle == kind && trigger.firing == Firing::Always && !trigger.is_conditional
}

/// Updates the state, and leaves the triggers as an administrator may have set them.
pub fn rewrite(table: Oid, state: &State) {
    let argument = state.argument();
    for trigger in extension::capture_triggers(&Snapshot::latest(), table)
        .iter()
        .filter(|trigger| trigger.argument != argument)
    {
        replace(table, &Trigger { argument: argument.clone(), ..trigger.clone() });
    }
}

pub fn replace(table: Oid, trigger: &Trigger) {
    let Trigger { name, kind, function, argument, firing, .. } = trigger;
    create(
        table,
        &Definition { name, kind: *kind, function: *function, argument, firing: *firing },
    );
}

fn create(table: Oid, definition: &Definition) {
    if citus::is_distributed(table) {
        return citus::create_trigger(table, definition);
    }
    let created = trigger::create(table, definition);
    // A disabled table is no reason to refuse DROP EXTENSION. Citus would refuse to distribute it.
    if definition.name == OFF.0 && !citus::is_installed() {
        trigger::tie_to_extension(created, extension::oid().unwrap_or(Oid::INVALID));
    }
}

pub fn remove(table: Oid) {
    extension::capture_triggers(&Snapshot::latest(), table)
        .iter()
        .for_each(|trigger| drop_trigger(table, trigger));
}

fn drop_trigger(table: Oid, trigger: &Trigger) {
    if citus::is_distributed(table) {
        citus::drop_trigger(table, &trigger.name)
    } else {
        trigger::remove(trigger.oid)
    }
}
