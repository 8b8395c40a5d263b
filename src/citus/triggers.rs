//! A distributed table's triggers. Citus passes them on to the shards only if they are made in SQL.

use super::cluster;
use crate::pg::prelude::*;
use crate::pg::trigger::{Definition, Firing, kind};

pub fn create_trigger(oid: Oid, trigger: &Definition) {
    let table = catalog::require_table(oid);
    let (target, name) = (table.qualified_name(), text::quote_name(trigger.name));
    let timing = if trigger.kind & kind::BEFORE == 0 { "AFTER" } else { "BEFORE" };
    let level = if trigger.kind & kind::ROW == 0 { "STATEMENT" } else { "ROW" };
    let events = kind::events(trigger.kind);
    let mode = match trigger.firing {
        Firing::Always => "ENABLE ALWAYS",
        Firing::Replica => "ENABLE REPLICA",
        Firing::Disabled => "DISABLE",
        Firing::Origin => "ENABLE",
    };
    let statements = [
        format!(
            "CREATE OR REPLACE TRIGGER {name} {timing} {events} ON {target} FOR EACH {level} \
        EXECUTE FUNCTION audit.spine_capture({})",
            text::quote_literal(trigger.argument)
        ),
        format!("ALTER TABLE {target} {mode} TRIGGER {name}"),
    ];
    cluster::everywhere(table.owner, &statements);
}

pub fn drop_trigger(oid: Oid, name: &str) {
    let table = catalog::require_table(oid);
    let statement =
        format!("DROP TRIGGER IF EXISTS {} ON {}", text::quote_name(name), table.qualified_name());
    cluster::everywhere(table.owner, &[statement]);
}
