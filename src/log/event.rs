//! `audit.record_event`: what happened without changing a row.

use super::context::{LONGEST_NAME, require_short};
use super::entry::Entry;
use crate::encode::key;
use crate::log;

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
