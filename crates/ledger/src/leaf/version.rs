//! What differs between the versions of the encoding.

use crate::columns::{ERASURE, EXTRA, Entry, METADATA, SCALARS, VALUES};
use crate::json;
use serde::{Deserialize, Serialize};

/// The starts of fields' names. A column's name, or a member's key, follows.
pub const COLUMN: &str = "column:";
pub const EXTRA_KEY: &str = "extra:";
pub const METADATA_KEY: &str = "metadata:";
pub const VALUE: &str = "value:";

/// Of the encoding. An entry's seal says which it has.
#[derive(Clone, Copy, PartialEq, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "i64", into = "i64")]
pub enum Version {
    /// What has no version is from 0.1.0.
    #[default]
    One = 1,
    /// Keys, tenants and all else that a user writes can be erased too.
    Two = 2,
}

impl TryFrom<i64> for Version {
    type Error = &'static str;

    fn try_from(number: i64) -> Result<Self, Self::Error> {
        [Self::One, Self::Two]
            .into_iter()
            .find(|&version| version as i64 == number)
            .ok_or("an unknown encoding")
    }
}

impl From<Version> for i64 {
    fn from(version: Version) -> Self {
        version as i64
    }
}

impl Version {
    pub const LATEST: Self = Self::Two;

    /// Erasing has fixed it, if there was any.
    pub fn of_unsealed(entry: &Entry, newest: Self) -> Self {
        let of_record =
            |record| if json::member(record, "version").is_some() { Self::Two } else { Self::One };
        entry.0[ERASURE].map_or(newest, of_record)
    }

    /// The columns that are one field each. Only an event's action and entity are a user's text.
    pub fn scalars(self, entry: &Entry) -> &'static [usize] {
        match self {
            Self::One => &SCALARS[..3],
            Self::Two if entry.is_event() => &SCALARS,
            Self::Two => &SCALARS[..SCALARS.len() - 2],
        }
    }

    /// The columns whose members are fields: each with their prefix, and its slot in them.
    pub fn objects(self) -> impl Iterator<Item = (usize, &'static str, usize)> {
        let values = VALUES.into_iter().enumerate().map(|(slot, column)| (column, VALUE, slot));
        values
            .chain([(METADATA, METADATA_KEY, 0)])
            .chain((self == Self::Two).then_some((EXTRA, EXTRA_KEY, 0)))
    }
}
