//! `audit.record_event`: what happened without changing a row.

use super::context::{LONGEST_NAME, require_short};
use super::entry::Entry;
use crate::encode::key;
use crate::log;
use crate::pg::jsonb::Item;

/// It shares an index entry with the record id.
pub const LONGEST_ENTITY: usize = 256;

pub fn record(event: Entry) -> i64 {
    let Entry { action, table_name: entity, record_id, metadata, .. } = event;
    if action.is_none_or(<[u8]>::is_empty) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "an event needs an action")
            .hint("Name what happened, such as 'login.failed'.")
            .raise();
    }
    require_short("the event's action", action.unwrap_or_default(), LONGEST_NAME);
    require_short("the event's entity", entity.unwrap_or_default(), LONGEST_ENTITY);
    if metadata.is_some_and(|metadata| !metadata.root().is_object()) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "the event's metadata is not a JSON object")
            .hint("Pass a value such as {\"tries\": 3}, or NULL.")
            .raise();
    }
    let mut record_id = record_id.map(<[u8]>::to_vec);
    record_id.as_mut().map(key::shorten);
    log::append(&Entry { record_id: record_id.as_deref(), ..event })
}

/// `audit.mark`.
pub fn mark(name: &[u8], reason: Option<&[u8]>) -> i64 {
    if name.trim_ascii().is_empty() {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "a mark needs a name")
            .hint("Name it after what follows, such as 'deploy 42'.")
            .raise();
    }
    super::context::require_short("the mark's name", name, 256);
    let values =
        crate::pg::jsonb::object([(&b"name"[..], Item::Text(name))]).expect("a short name");
    // No other entry shares its time.
    super::clock::read();
    let seq = super::append(&Entry {
        action: Some(b"mark"),
        new_values: Some(values.as_jsonb()),
        reason,
        ..Entry::default()
    });

    super::clock::read();
    seq
}
