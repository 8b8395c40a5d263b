//! Changes made to the capture triggers by hand.

use crate::config::access;
use crate::config::state::{self, Mode, State};
use crate::ddl::{change, tree, triggers};
use crate::log::guard;
use crate::pg::catalog::Trigger;
use crate::pg::ddl::Command;
use crate::pg::prelude::*;
use crate::pg::trigger::Firing;
use crate::{citus, encode};
use ledger::table::change::{Change, Gap};
use std::collections::BTreeMap;

pub fn review(command: &Command, before: &Snapshot, oid: Oid) {
    let Some(table) = catalog::table(&Snapshot::latest(), oid) else { return };
    // pg_restore --disable-triggers switches the log's own guards off and on too.
    let guards = catalog::triggers(&Snapshot::latest(), oid, Some(guard::function())).into_iter();
    for guard in guards.filter(|guard| {
        guard.firing == Firing::Origin && catalog::table_of_trigger(before, guard.oid).is_some()
    }) {
        triggers::replace(oid, &Trigger { firing: Firing::Always, ..guard });
    }
    let (old, mut new) = (
        extension::capture_triggers(before, oid),
        extension::capture_triggers(&Snapshot::latest(), oid),
    );
    let former = |trigger: &Trigger| old.iter().find(|former| former.oid == trigger.oid);
    // Rails means the foreign keys by this, around fixtures. A restore that means capture is a superuser's.
    let spares_capture = command.disables_all_triggers()
        && access::is_administrator()
        && !roles::is_superuser(roles::current());
    let stays_on = |trigger: &Trigger| {
        former(trigger).is_some_and(|former| {
            trigger.firing == Firing::Origin || spares_capture && former.firing == Firing::Always
        })
    };
    for trigger in new.iter_mut().filter(|trigger| stays_on(trigger)) {
        trigger.firing = Firing::Always;
        triggers::replace(oid, trigger);
    }
    let Some(state) = state::of_triggers(&old).or(state::of_triggers(&new)) else {
        return require_right_to_attach(oid, &old, &new);
    };
    let is_merely_switched = old.len() == new.len()
        && new.iter().all(|trigger| {
            former(trigger).is_some_and(|former| {
                Trigger { firing: former.firing, ..trigger.clone() } == *former
            })
        });
    if old == new || is_merely_switched && !state.is_on() {
        return;
    }
    let becomes_shard =
        |trigger: &Trigger| former(trigger).is_some() && citus::shard_id(&trigger.name).is_some();
    if citus::is_installed() && new.iter().any(becomes_shard) {
        report!(
            ERRCODE_FEATURE_NOT_SUPPORTED,
            "Citus cannot take over a table while it is audited"
        )
        .hint("Call audit.disable() before this command, and audit.enable() after it.")
        .raise();
    }
    let is_merely_switched_on = is_merely_switched
        && new.iter().all(|trigger| trigger.firing == Firing::Always || old.contains(trigger));
    if !is_merely_switched_on {
        require_right_to_attach(oid, &old, &new);
        access::require_administrator(&format!(
            "drop, disable, rename or replace the capture triggers of {}",
            table.qualified_name()
        ));
    }
    let now = Snapshot::latest();
    let root = state::root(&now, oid, state.id);
    // A restore makes the triggers one by one, so a copy can be told apart only after the last.
    if state::is_copy(root, state.id)
        && catalog::children(&now, root).is_empty()
        && !table.is_partition
    {
        let is_restored = triggers::triggers_for(&table, &state).iter().all(|&(name, kind)| {
            new.iter().any(|trigger| trigger.name == name && triggers::is_working(trigger, kind))
        });
        if is_restored {
            tree::separate_if_copy(root, state);
        }
        return;
    }
    let shape = change::shape(&now, root, &state.options);
    let gap = Some(Gap::capture("its capture triggers were changed by hand"));
    let summaries = [&old, &new].map(|triggers| Some(summary(&table.qualified_name(), triggers)));
    change::log_with(
        &Change { before: shape.clone(), after: shape, gap, ..Change::default() },
        Op::Admin,
        "alter_trigger",
        &state.id,
        summaries,
    );
    // With the last trigger the table's id and its list of secrets would be gone.
    if new.is_empty() && root == oid && state.is_on() {
        tree::release(root, &state);
        triggers::install(root, &State { mode: Mode::Off, ..state });
    }
}

/// Holds even if someone has granted EXECUTE on the capture function.
fn require_right_to_attach(table: Oid, old: &[Trigger], new: &[Trigger]) {
    let is_own_making = |trigger: &Trigger| {
        !old.iter().any(|former| (former.oid, &former.argument) == (trigger.oid, &trigger.argument))
    };
    // Under another table's id, its writes would pass for that table's.
    let is_loaded = || {
        let is_free = |trigger: &Trigger| {
            state::of_triggers(std::slice::from_ref(trigger))
                .is_some_and(|own| !state::is_held_elsewhere(table, own.id))
        };
        crate::pg::ddl::dumps::is_loading() && access::is_administrator() && new.iter().all(is_free)
    };
    if new.iter().any(is_own_making) && !roles::is_superuser(roles::current()) && !is_loaded() {
        report!(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "only audit.enable() may attach audit.spine_capture() to a table"
        )
        .hint("Call audit.enable() on the table.")
        .raise();
    }
}

fn summary(table: &str, triggers: &[Trigger]) -> JsonbBuf {
    let triggers: BTreeMap<_, _> =
        triggers.iter().map(|trigger| (&trigger.name, trigger.firing.name())).collect();
    encode::to_jsonb(&serde_json::json!({ "table": table, "triggers": triggers }))
}
