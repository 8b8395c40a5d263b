//! What `audit.import` takes: its columns, and how other tools spell the operations.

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

pub const OP_HINT: &str = "The ops are insert, update, delete, truncate, snapshot and event.";

/// The log's name for an imported entry's op. DDL and ADMIN are only ever the extension's own.
pub fn op(spelling: &[u8]) -> Option<&'static str> {
    const SPELLINGS: [(&str, &[&str]); 6] = [
        ("INSERT", &["insert", "i", "create", "created", "inserted", "ins", "c", "add", "added"]),
        (
            "UPDATE",
            &[
                "update", "u", "updated", "upd", "modify", "modified", "change", "changed", "edit",
                "edited",
            ],
        ),
        ("DELETE", &["delete", "d", "deleted", "del", "destroy", "destroyed", "remove", "removed"]),
        ("TRUNCATE", &["truncate", "t", "truncated"]),
        ("SNAPSHOT", &["snapshot"]),
        ("EVENT", &["event"]),
    ];
    let is_it = |own: &&str| own.as_bytes().eq_ignore_ascii_case(spelling.trim_ascii());
    SPELLINGS.into_iter().find(|(_, spellings)| spellings.iter().any(is_it)).map(|(op, _)| op)
}
