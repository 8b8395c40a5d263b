//! The log's columns, and an entry in the form that is hashed.

use crate::json::Zeros;

/// How a column's value is written as bytes.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    /// Eight bytes, big-endian, as are the next two.
    Integer,
    Xid,
    /// Microseconds since 2000-01-01 00:00 UTC.
    Timestamp,
    /// One byte.
    Bool,
    Uuid,
    /// UTF-8.
    Text,
    /// As a UTF-8 database prints jsonb.
    Json,
    /// The prefix length in one byte, then the address in 4 or 16.
    Inet,
    Bytes,
}

macro_rules! columns {
    ($($constant:ident $name:literal $kind:ident,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        $(pub const $constant: usize = Position::$constant as usize;)*
        pub const COUNT: usize = [$($name),*].len();
        pub const ALL: [(&str, Kind); COUNT] = [$(($name, Kind::$kind)),*];
    };
}

columns! {
    SEQ "seq" Integer,
    ID "id" Uuid,
    AT "at" Timestamp,
    TX "tx" Integer,
    XID "xid" Xid,
    OP "op" Text,
    ACTION "action" Text,
    TABLE_NAME "table_name" Text,
    TABLE_ID "table_id" Uuid,
    RECORD_ID "record_id" Text,
    OLD_RECORD_ID "old_record_id" Text,
    OLD_VALUES "old_values" Json,
    NEW_VALUES "new_values" Json,
    ACTOR "actor" Text,
    TENANT "tenant" Text,
    REQUEST_ID "request_id" Text,
    REASON "reason" Text,
    IP "ip" Inet,
    METADATA "metadata" Json,
    DB_USER "db_user" Text,
    DB_ROLE "db_role" Text,
    APPLICATION "application" Text,
    NODE "node" Text,
    SOURCE "source" Text,
    SOURCE_ID "source_id" Text,
    ERASED "erased" Bool,
    OLD_EXACT "old_exact" Json,
    NEW_EXACT "new_exact" Json,
    UNCHANGED "unchanged" Json,
    STEP "step" Integer,
    PRIOR_STEP "prior_step" Integer,
    CAUSE_STEP "cause_step" Integer,
    STRUCTURE "structure" Json,
    SEED "seed" Bytes,
    ERASURE "erasure" Json,
    EXTRA "extra" Json,
}

/// The columns whose members are a row's values.
pub const VALUES: [usize; 5] = [OLD_VALUES, NEW_VALUES, OLD_EXACT, NEW_EXACT, UNCHANGED];
/// The columns that can be erased as a whole; see `Version::scalars`.
pub const SCALARS: [usize; 13] = [
    ACTOR,
    REASON,
    IP,
    RECORD_ID,
    OLD_RECORD_ID,
    TENANT,
    REQUEST_ID,
    DB_USER,
    DB_ROLE,
    APPLICATION,
    SOURCE_ID,
    ACTION,
    TABLE_NAME,
];

/// Each column's bytes, or NULL.
#[derive(Clone, Copy)]
pub struct Entry<'a>(pub [Option<&'a [u8]>; COUNT], pub Zeros);

impl<'a> Entry<'a> {
    pub fn new(cells: [Option<&'a [u8]>; COUNT]) -> Self {
        Self(cells, Zeros::InFull)
    }

    pub fn integer(&self, column: usize) -> Option<i64> {
        Some(i64::from_be_bytes(self.0[column]?.try_into().ok()?))
    }

    pub fn seq(&self) -> i64 {
        self.integer(SEQ).unwrap_or(0)
    }

    /// In microseconds since 2000. An imported entry has this time in its id, and its own in `at`.
    pub fn written_at(&self) -> Option<i64> {
        use crate::UNIX_TO_SERVER_EPOCH;
        if self.0[SOURCE].is_none() {
            return self.integer(AT);
        }
        let milliseconds =
            self.0[ID]?.get(..6)?.iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte));
        Some(1000 * milliseconds - UNIX_TO_SERVER_EPOCH)
    }

    pub fn is_event(&self) -> bool {
        self.0[OP] == Some(b"EVENT")
    }

    pub fn is_admin_act(&self, action: &str) -> bool {
        self.0[OP] == Some(b"ADMIN")
            && self.0[ACTION] == Some(action.as_bytes())
            && self.0[SOURCE].is_none()
    }
}

/// An entry that holds its own bytes.
#[derive(Clone)]
pub struct Owned(pub [Option<Vec<u8>>; COUNT]);

impl From<&Entry<'_>> for Owned {
    fn from(entry: &Entry) -> Self {
        Self(entry.0.map(|cell| cell.map(<[u8]>::to_vec)))
    }
}

impl Owned {
    pub fn as_entry(&self) -> Entry<'_> {
        Entry::new(self.0.each_ref().map(Option::as_deref))
    }
}
