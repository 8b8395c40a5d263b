//! Replaces what version 0.1.0 made at run time. The upgrade script calls for it, and maintenance
//! does the same for a restored dump, which no script has seen.

use crate::config::state;
use crate::ddl::{notices, status};
use crate::log::{rotation, segments};
use crate::pg::extension::SCHEMA;
use crate::pg::prelude::*;
use crate::pg::trigger::kind;

/// Whether the database still runs the SQL of 0.1.0 against this library.
pub fn is_pending() -> bool {
    relation::find_function(SCHEMA, "spine_upgrade").is_none()
}

pub fn catch_up() {
    if !is_pending() {
        share_old_segments();
        close_old_segments();
        narrow_old_triggers();
    }
}

/// Names the secrets that 0.1.0 has logged.
pub fn mention_secrets() {
    let now = Snapshot::latest();
    for (table, state) in status::user_tables(&now) {
        let Some((new, old)) = state.zip(state::stored(&now, table.oid)) else { continue };
        let hidden = new
            .options
            .exclude
            .union(&new.options.redact)
            .filter(|name| !old.options.hides(name) || new.options.guessed.contains(*name));
        let hidden = hidden.filter(|name| !new.options.vacated.contains(*name));
        for name in hidden.filter(|_| state::root(&now, table.oid, new.id) == table.oid) {
            // An extension's script runs with notices off.
            settings::with(&[(c"client_min_messages", c"notice")], || {
                notices::mention_logged_secret(&table, name)
            });
        }
    }
}

/// Readers dump them. 0.1.0 gave them none, and a writer with an old snapshot knows of no new reader.
fn share_old_segments() {
    const SHARE: &str = "SELECT audit.spine_share_segment(inhrelid::regclass) FROM pg_inherits
        WHERE inhparent = 'audit.audit_log'::regclass AND EXISTS (
          SELECT FROM (SELECT audit.spine_holders() UNION SELECT 'audit_reader') readers (role)
          WHERE NOT has_table_privilege(role::oid, inhrelid, 'SELECT'))";
    crate::config::own_ddl::run(SHARE);
}

/// They have nearly all of a closed segment's indexes from the start.
fn close_old_segments() {
    let current = rotation::in_use().pop().map_or(0, |current| current.number);
    let mut not_closed = segments::all().into_iter().filter(|segment| segment.number >= current);
    if let Some(old) =
        not_closed.rfind(|old| old.index("at").is_some() && old.index("span").is_none())
    {
        rotation::start_after(old.number);
    }
}

/// The trigger before TRUNCATE fired before INSERT too, for nothing, and that makes the server keep
/// memory for each savepoint. CREATE OR REPLACE TRIGGER would keep the table's writers out. A
/// table that is being vacuumed or altered is left for the next time.
fn narrow_old_triggers() {
    const TABLES: &str = "SELECT DISTINCT tgrelid FROM pg_trigger WHERE tgfoid = 'audit.spine_capture()'::regprocedure AND tgtype = $1";
    const NARROW: &str = "UPDATE pg_trigger SET tgtype = $2
              WHERE tgfoid = 'audit.spine_capture()'::regprocedure AND tgtype = $1 AND tgrelid = $3";
    let narrow = kind::BEFORE | kind::TRUNCATE;
    let [old, new] = [narrow | kind::INSERT, narrow].map(|bits| Field::Int(bits.into()));
    roles::as_superuser(|| {
        for table in spi::collect(TABLES, &[old], |row| row.at(0).oid()) {
            if Lock::ShareUpdateExclusive.take_if_free(&[table])
                && spi::write(NARROW, &[old, new, Field::Oid(table)]) > 0
            {
                relation::invalidate(table);
            }
        }
    });
}
