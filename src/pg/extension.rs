//! The extension's own objects.

use super::catalog::{self, Table, Trigger};
use super::snapshot::Snapshot;
use super::{Oid, ddl, relation};

pub const EXTENSION: &str = "audit_spine";
pub const SCHEMA: &str = "audit";
pub const LOG: &str = "audit_log";

pub fn oid() -> Option<Oid> {
    ddl::find_extension(EXTENSION)
}

pub fn log() -> Oid {
    relation(LOG)
}

pub fn relation(name: &str) -> Oid {
    relation::find(SCHEMA, name).unwrap_or_else(|| {
        report!(ERRCODE_UNDEFINED_TABLE, "audit_spine cannot find {SCHEMA}.{name}")
            .hint("If it or its schema was renamed, rename it back.")
            .raise()
    })
}

pub fn owns(table: &Table) -> bool {
    let is_own_name = table.name == LOG || table.name.starts_with("spine_");
    table.schema == SCHEMA && is_own_name
        || catalog::parents(&Snapshot::latest(), table.oid).contains(&log())
}

pub fn capture_function() -> Oid {
    relation::find_function(SCHEMA, "spine_capture").unwrap_or(Oid::INVALID)
}

pub fn capture_triggers(at: &Snapshot, table: Oid) -> Vec<Trigger> {
    catalog::triggers(at, table, Some(capture_function()))
}
