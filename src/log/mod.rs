//! The log: its entries, their context, and the segments that hold them.

pub mod batch;
pub mod context;
pub mod entry;
pub mod event;
pub mod guard;
pub mod horizon;
pub mod lookup;
pub mod numbers;
pub mod policy;
mod readers;
pub mod reset;
pub mod rotation;
pub mod segments;
pub mod storage;
pub mod stored;
pub mod tenants;
mod writer;

use crate::pg::call::Call;
use crate::pg::{Oid, relation};

pub use batch::flush;
pub use readers::{require_whole_log, sees_whole_log};
pub use writer::{append, hold, hold_from, next_step};

const TABLE: &str = "audit_log";

pub fn table() -> Oid {
    own_relation(TABLE)
}

pub fn own_relation(name: &str) -> Oid {
    relation::find(crate::SCHEMA, name).unwrap_or_else(|| {
        report!(ERRCODE_UNDEFINED_TABLE, "audit_spine cannot find {}.{name}", crate::SCHEMA)
            .hint("If it or its schema was renamed, rename it back.")
            .raise()
    })
}

/// The argument that says why entries are removed.
pub fn required_reason<'a>(call: &'a Call, index: usize) -> &'a [u8] {
    let reason = call.argument(index).map(|reason| reason.bytes());
    reason.filter(|reason| !reason.trim_ascii().is_empty()).unwrap_or_else(|| {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "a reason is needed")
            .hint("Say why: it is logged for the auditors.")
            .raise()
    })
}
