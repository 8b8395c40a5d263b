//! Keeps entries in the log: refuses changes to them, and DDL that would take them along.

use super::segments;
use crate::pg::ddl::{self, AccessKind, Clause, Command, Object, ObjectAccess};
use crate::pg::extension::{EXTENSION, SCHEMA};
use crate::pg::prelude::*;
use crate::pg::trigger::{Event, Firing};
use pgrx::guc::{GucContext, GucFlags, GucRegistry, GucSetting};
use std::cell::Cell;

static ALLOW_DROP: GucSetting<bool> = GucSetting::<bool>::new(false);

thread_local!(static IS_BYPASSED: Cell<bool> = const { Cell::new(false) });

pub fn define_settings() {
    let description = c"Allows dropping or resetting a log that holds entries.";
    GucRegistry::define_bool_guc(
        c"audit.allow_drop",
        description,
        c"",
        &ALLOW_DROP,
        GucContext::Suset,
        GucFlags::default(),
    );
}

/// Runs the extension's own statement with the guards out of the way. There is no setting for
/// this, so nothing that SQL can do imitates it.
pub fn bypassed<T>(body: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_BYPASSED.set(self.0);
        }
    }
    let _restore = Restore(IS_BYPASSED.replace(true));
    roles::as_superuser(body)
}

pub fn function() -> Oid {
    relation::find_function(SCHEMA, "spine_append_only").unwrap_or(Oid::INVALID)
}

/// A part of the log whose guard is off or gone.
pub fn unguarded(at: &Snapshot) -> Option<String> {
    let is_guarded = |part| {
        catalog::triggers(at, part, Some(function()))
            .iter()
            .any(|trigger| trigger.firing == Firing::Always)
    };
    let parts = segments::all().into_iter().map(|segment| segment.oid).chain([extension::log()]);
    parts.into_iter().find(|&part| !is_guarded(part)).and_then(relation::name)
}

/// The statement trigger on the log and on each segment.
pub fn append_only(event: Event) {
    let verb = match event {
        _ if IS_BYPASSED.get() => return,
        // A restore inserts.
        Event::Insert if roles::is_superuser(roles::current()) => return,
        Event::Insert => "INSERT",
        Event::Update => "UPDATE",
        Event::Delete => "DELETE",
        Event::Truncate => "TRUNCATE",
    };
    report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "audit_log is append-only; {verb} is not permitted")
        .hint("To add a note to the log, call audit.record_event().")
        .raise()
}

/// Cheap for other tables, since it is asked of every table that is dropped.
pub(super) fn is_log_or_segment(table: Oid) -> bool {
    relation::name(table).is_some_and(|name| {
        (name == extension::LOG || segments::number_in(&name).is_some())
            && relation::find(SCHEMA, &name) == Some(table)
            && relation::find(SCHEMA, "audit_log_seq").is_some_and(relation::is_part_of_extension)
    })
}

fn refuse_unless_empty(act: &str) {
    let is_allowed =
        IS_BYPASSED.get() || ALLOW_DROP.get() || relation::find(SCHEMA, extension::LOG).is_none();
    if !is_allowed && !segments::all().into_iter().all(segments::Segment::is_empty) {
        report!(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "audit_log is append-only; {act} is not permitted while it holds entries"
        )
        .hint(
            "A superuser can allow it with SET audit.allow_drop = on; for \
             pg_restore --clean, use PGOPTIONS='-c audit.allow_drop=on'.",
        )
        .raise();
    }
}

/// Looks at a statement before the server's dependency check can refuse it with a hint to add
/// CASCADE.
pub fn check_command(command: &Command) {
    // The guards know the log by its names.
    let moved = command.moved().map(|object| (object, "renaming or moving it"));
    for (object, act) in command.dropped().into_iter().map(|object| (object, "DROP")).chain(moved) {
        let takes_log = match object {
            Object::Extension(name) => name == EXTENSION,
            Object::Schema(name) => name == SCHEMA,
            Object::Table(table) => is_log_or_segment(table),
        };
        if takes_log {
            refuse_unless_empty(act);
        }
    }
    let Some((_, clauses)) = command.alteration().filter(|(table, _)| is_log_or_segment(*table))
    else {
        return;
    };
    for clause in clauses {
        match clause {
            Clause::Detach => refuse_unless_empty("DETACH"),
            Clause::Retype { .. } => refuse_unless_empty("ALTER COLUMN TYPE"),
            _ => {}
        }
    }
}

/// Catches what a CASCADE or DROP OWNED reaches.
pub fn check_access(touch: ObjectAccess) {
    if touch.kind != AccessKind::Drop || touch.catalog != ddl::RELATIONS {
        return;
    }
    // Without its primary key, a segment would take a restore's entries a second time.
    let is_primary_key = relation::name(touch.object)
        .is_some_and(|name| name.strip_suffix("_pkey").and_then(segments::number_in).is_some());
    let indexed = || relation::summary(touch.object)?.indexed_table;
    if is_log_or_segment(is_primary_key.then(indexed).flatten().unwrap_or(touch.object)) {
        refuse_unless_empty("DROP");
    }
}

pub fn allows_drop() -> bool {
    ALLOW_DROP.get()
}
