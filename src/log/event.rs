//! `audit.record_event`: what happened without changing a row.

use super::context::{LONGEST_NAME, require_short};
use super::entry::{Entry, Op};
use crate::encode::key;
use crate::pg::call::Call;
use crate::pg::transaction;

/// It shares an index entry with the record id.
pub const LONGEST_ENTITY: usize = 256;

pub fn record_event(call: &Call) -> i64 {
    transaction::require_writable("audit.record_event()");
    let [old_values, new_values, metadata] =
        [3, 4, 5].map(|index| call.argument(index).map(|value| value.jsonb()));
    let [action, entity, record_id] =
        std::array::from_fn(|index| call.argument(index).map(|value| value.bytes()));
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
    super::append(&Entry {
        op: Op::Event,
        action,
        table_name: entity,
        record_id: record_id.as_deref(),
        old_values,
        new_values,
        metadata,
        ..Entry::default()
    })
}
