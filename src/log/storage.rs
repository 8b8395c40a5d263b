//! What may be done to the tables that hold the log. Entries go in without the executor, and a dump
//! leaves out whatever is on the parent, so anything that would not work is refused.

use super::guard::is_log_or_segment;
use super::{rotation, segments};
use crate::config::own_ddl;
use crate::pg::ddl::storage::Change;
use crate::pg::ddl::{self, Command};
use crate::pg::extension::SCHEMA;
use crate::pg::prelude::*;

pub fn check_command(command: &Command) {
    if command.publishes_all_of(SCHEMA) {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "this publication would send the audit log too")
            .detail("A subscriber stops at the first segment that it lacks, or has entries of its own in.")
            .hint("Publish your tables by name, or with FOR TABLES IN SCHEMA, and leave out schema audit.")
            .raise();
    }
    let Some((table, changes)) = command.storage_changes() else { return };
    if !is_log_or_segment(table) && !is_own_table(table) {
        return;
    }
    let is_parent = relation::find(SCHEMA, extension::LOG) == Some(table);
    for change in changes {
        if let Some((act, hint)) = refusal(&change, is_parent) {
            let name = relation::name(table).unwrap_or_default();
            report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "{act} is not permitted on {SCHEMA}.{name}")
                .hint(hint)
                .raise();
        }
        match change {
            _ if !is_parent || !roles::is_superuser(roles::current()) => {}
            Change::Tablespace(name) => move_spares(&name),
            // A restore may bring default privileges, or no privileges.
            Change::Partition(Some(segment)) => {
                let is_updated = relation::find_function(SCHEMA, "spine_upgrade").is_some();
                let function = if is_updated { "spine_share_segment" } else { "spine_revoke_all" };
                own_ddl::run(&format!("SELECT audit.{function}({}::regclass)", segment.to_u32()));
            }
            _ => {}
        }
    }
}

/// One of those beside the log, such as its seals. An upgrade script may change them.
fn is_own_table(table: Oid) -> bool {
    relation::name(table).is_some_and(|name| {
        name.starts_with("spine_") && relation::find(SCHEMA, &name) == Some(table)
    }) && relation::is_part_of_extension(table)
        && !ddl::is_in_extension_script()
}

/// The act, and what to do instead.
fn refusal(change: &Change, is_parent: bool) -> Option<(&'static str, &'static str)> {
    const FOLLOW: &str = "To act on new entries, read audit.feed().";
    Some(match change {
        Change::Index if is_parent => (
            "an index",
            "A dump with it would not restore. Create it on the segments in audit.segments.",
        ),
        Change::Trigger { function, .. } if function == "audit.spine_append_only" => return None,
        Change::Trigger { is_after_each_row: true, .. } if !is_parent => return None,
        Change::Trigger { .. } => ("this trigger", FOLLOW),
        Change::Rule => ("a rule", FOLLOW),
        Change::Column => ("a new column", "Put your own facts into audit.metadata."),
        Change::Constraint => (
            "a constraint",
            "Entries would not be checked against it. Put it on the audited table.",
        ),
        Change::Unlogged => {
            ("SET UNLOGGED", "A crash would empty it. Leave the tables of schema audit out.")
        }
        Change::AccessMethod => {
            ("another access method", "To store old entries compactly, use audit-spine archive.")
        }
        Change::PlainStorage => ("plain storage", "Large entries would not fit. Use MAIN instead."),
        Change::Partition(partition) if !partition.is_some_and(is_fit_segment) => {
            ("this partition", "Segments are logged heap tables that audit.rotate() makes.")
        }
        Change::Index | Change::Partition(_) | Change::Tablespace(_) => return None,
    })
}

fn is_fit_segment(table: Oid) -> bool {
    is_log_or_segment(table) && Relation::open(table, Lock::BriefAccessShare).is_logged_heap()
}

/// So that the very next segment is there, and a dump remembers where new ones go.
fn move_spares(tablespace: &str) {
    rotation::keep_spare();
    for spare in segments::all().into_iter().skip(rotation::in_use().len()) {
        let indexes = Relation::open(spare.oid, Lock::AccessExclusive).indexes();
        let names = indexes.into_iter().chain([spare.oid]).filter_map(relation::name);
        let tablespace = text::quote_name(tablespace);
        let alter = |name: String| {
            format!(
                "ALTER TABLE {} SET TABLESPACE {tablespace};",
                text::qualified_name(SCHEMA, &name)
            )
        };
        own_ddl::run(&names.map(alter).collect::<String>());
    }
}
