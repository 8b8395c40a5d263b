//! What `audit.import` takes: its columns, and how other tools spell operations and names.

use crate::op::Op;

/// Names and types. The first three are required.
pub const COLUMNS: [(&str, &str); 20] = [
    ("source_id", "text"),
    ("at", "timestamptz"),
    ("op", "text"),
    ("action", "text"),
    ("table_name", "text"),
    ("record_id", "text"),
    ("old_record_id", "text"),
    ("old_values", "jsonb"),
    ("new_values", "jsonb"),
    ("actor", "text"),
    ("tenant", "text"),
    ("request_id", "text"),
    ("reason", "text"),
    ("ip", "inet"),
    ("metadata", "jsonb"),
    ("db_user", "text"),
    ("db_role", "text"),
    ("application", "text"),
    ("node", "text"),
    ("xid", "xid8"),
];

/// The members that say which field a change is about, as in `{"field": "n", "before": 1, "after": 2}`.
pub const CHANGED_NAME: &[&str] =
    &["field", "field_name", "column", "column_name", "attribute", "property", "name", "key"];

/// The only member of an object that stands for a value which the tool did not record.
pub const UNKNOWN: &str = "!unknown";

pub const OP_HINT: &str = "The ops are insert, update, delete, truncate, snapshot and event.";

/// DDL and ADMIN are only ever the extension's own.
pub fn op(spelling: &[u8]) -> Option<Op> {
    const SPELLINGS: [(Op, &[&str]); 6] = [
        (
            Op::Insert,
            &[
                "insert", "i", "create", "created", "inserted", "ins", "c", "add", "added",
                "restored",
            ],
        ),
        (
            Op::Update,
            &[
                "update", "u", "updated", "upd", "modify", "modified", "change", "changed", "edit",
                "edited",
            ],
        ),
        (
            Op::Delete,
            &["delete", "d", "deleted", "del", "destroy", "destroyed", "remove", "removed"],
        ),
        (Op::Truncate, &["truncate", "t", "truncated"]),
        (Op::Snapshot, &["snapshot"]),
        (Op::Event, &["event"]),
    ];
    let is_it = |own: &&str| own.as_bytes().eq_ignore_ascii_case(spelling.trim_ascii());
    SPELLINGS.into_iter().find(|(_, spellings)| spellings.iter().any(is_it)).map(|(op, _)| op)
}

/// `Record ID`, `record-id` and `recordId` all stand for `record_id`.
pub fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|char| !char.is_whitespace() && !"_-\u{feff}".contains(*char))
        .flat_map(char::to_lowercase)
}

pub fn is_same_name(left: &str, right: &str) -> bool {
    folded(left).eq(folded(right))
}
