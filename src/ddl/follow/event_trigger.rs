//! The event trigger that sees the end of each command.

use crate::config::{access, own_ddl};
use crate::pg::ddl;
use crate::pg::prelude::*;

pub const EVENT_TRIGGER: &str = "audit_spine_follow";

/// The event trigger is made at run time, not by the extension's script, because pg_dump restores
/// event triggers last: so a restore adds no entry, and no schema rule acts on it.
pub fn start_following() {
    let is_on = || {
        ddl::find_event_trigger(EVENT_TRIGGER)
            .map(|oid| catalog::is_event_trigger_always_on(&Snapshot::latest(), oid))
    };
    if is_on() == Some(true) {
        return;
    }
    access::lock_configuration();
    let create = format!(
        "CREATE EVENT TRIGGER {EVENT_TRIGGER} ON ddl_command_end \
         EXECUTE FUNCTION audit.spine_ddl_end();"
    );
    let statements = format!(
        "{}ALTER EVENT TRIGGER {EVENT_TRIGGER} ENABLE ALWAYS",
        if is_on().is_none() { &create } else { "" }
    );
    own_ddl::run(&statements);
}
