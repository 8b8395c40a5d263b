//! The kinds of entry.

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Op {
    Insert,
    Update,
    Delete,
    Truncate,
    Snapshot,
    Ddl,
    Event,
    #[default]
    Admin,
}

impl Op {
    pub const ALL: [Self; 8] = {
        use Op::*;
        [Insert, Update, Delete, Truncate, Snapshot, Ddl, Event, Admin]
    };

    #[inline]
    pub fn name(self) -> &'static str {
        match self {
            Self::Insert => "INSERT",
            Self::Update => "UPDATE",
            Self::Delete => "DELETE",
            Self::Truncate => "TRUNCATE",
            Self::Snapshot => "SNAPSHOT",
            Self::Ddl => "DDL",
            Self::Event => "EVENT",
            Self::Admin => "ADMIN",
        }
    }

    pub fn named(name: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|op| op.name().as_bytes() == name)
    }
}
