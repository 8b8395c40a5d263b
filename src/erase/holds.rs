//! `audit.hold` and `audit.release_hold`. While there is a hold, nothing leaves the log.

use crate::log::entry::{self, Entry};
use crate::log::{self, context, guard};
use crate::pg::prelude::*;
use crate::pg::{ddl, locks};
use crate::{citus, encode};

/// Erasures, pruning and holds take turns.
pub fn lock_erasures() {
    locks::lock_object(ddl::RELATIONS, extension::log());
}

/// Its name.
pub fn first() -> Option<String> {
    const FIRST: &str = "SELECT name FROM audit.spine_holds ORDER BY since LIMIT 1";
    // A database that has not been updated from 0.1.0 has none.
    relation::find(extension::SCHEMA, "spine_holds")?;
    roles::as_superuser(|| {
        Snapshot::latest().activate(|| spi::one(FIRST, &[], |row| row.at(0).string()))
    })
}

pub fn require_none(function: &str) {
    if let Some(name) = first() {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "{function} cannot run during the hold \"{name}\""
        )
        .hint("audit.holds says why it is there, and audit.release_hold() ends it.")
        .raise();
    }
}

pub fn hold(name: &[u8], reason: Option<&[u8]>) {
    const ADD: &str = "INSERT INTO audit.spine_holds (name) VALUES ($1) ON CONFLICT DO NOTHING";
    context::require_short("the hold's name", name, 256);
    if name.trim_ascii().is_empty() {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "a hold needs a name")
            .hint("Name it after its case.")
            .raise();
    } else if !change("hold", ADD, name, reason) {
        report!(
            ERRCODE_DUPLICATE_OBJECT,
            "there is a hold named \"{}\" already",
            text::decode(name)
        )
        .hint("Give each hold its own name, so that it can end by itself.")
        .raise();
    }
}

pub fn release(name: &[u8], reason: Option<&[u8]>) {
    if !change("release_hold", "DELETE FROM audit.spine_holds WHERE name = $1", name, reason) {
        report!(ERRCODE_UNDEFINED_OBJECT, "there is no hold named \"{}\"", text::decode(name))
            .hint("audit.holds lists them.")
            .raise();
    }
}

fn change(action: &str, statement: &'static str, name: &[u8], reason: Option<&[u8]>) -> bool {
    const ON_WORKERS: &str = "SELECT count(*) FROM audit.spine_on_workers(format(
        'SELECT count(audit.%s(%L, %L)) WHERE EXISTS (SELECT FROM audit.holds WHERE name = %2$L) = %4$L', $1, $2, $3, $1 <> 'hold'))";
    let reason = entry::required_reason(reason);
    lock_erasures();
    if guard::bypassed(|| spi::write(statement, &[Field::Text(name)])) == 0 {
        return false;
    }
    if citus::has_workers() && !citus::is_worker() {
        spi::number(ON_WORKERS, &[Field::Str(action), Field::Text(name), Field::Text(reason)]);
    }
    let values = encode::to_jsonb(&serde_json::json!({ "name": text::decode(name) }));
    log::append(&Entry {
        action: Some(action.as_bytes()),
        new_values: Some(values.as_jsonb()),
        reason: Some(reason),
        ..Entry::default()
    });
    true
}
