//! Stores an entry without some of its fields.

use crate::log::stored::{COLUMN_TYPES, Stored};
use crate::pg::jsonb;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::prelude::*;
use crate::pg::types::JSONBOID;
use crate::pg::utf8;
use ledger::columns::{COUNT, ERASURE, EXTRA, Entry, METADATA, SCALARS, VALUES};
use ledger::erasure::{self, Malformed};
use ledger::leaf::Version;
use std::collections::BTreeSet;

/// `by` is the ADMIN entry that accounts for it.
pub fn without(stored: Stored, entry: &Entry, version: Version, fields: &[String], by: i64) {
    const REWRITE: &str = include_str!("rewrite_entry.sql");
    let blanked = erasure::blank(entry, version, fields, by).unwrap_or_else(|Malformed| {
        report!(
            ERRCODE_DATA_CORRUPTED,
            "the seed or erasure record of entry {} is damaged",
            stored.seq()
        )
        .hint("Run audit.verify().")
        .raise()
    });
    let Some(blanked) = blanked else { return };
    let changed: [_; COUNT] = std::array::from_fn(|column| {
        (COLUMN_TYPES[column] == JSONBOID).then_some(())?;
        let left = blanked.0[column].as_deref().filter(|&left| Some(left) != entry.0[column])?;
        match stored.json(column).filter(|_| column != ERASURE) {
            Some(object) => Some(members_in(left, object)),
            None => Some(input::jsonb(&utf8::to_server(left))),
        }
    });
    let column = |column: usize| match (&changed[column], stored.0.get(column)) {
        (Some(json), _) => Field::Jsonb(json.as_jsonb()),
        (None, Some(same)) if blanked.0[column].is_some() => Field::Value(same),
        (None, _) => Field::NullOf(COLUMN_TYPES[column]),
    };
    let columns = VALUES.into_iter().chain([METADATA, EXTRA, ERASURE]).chain(SCALARS).map(column);
    spi::write(REWRITE, &[Field::Int(stored.seq())].into_iter().chain(columns).collect::<Vec<_>>());
}

/// The members of `object` that the canonical text still has. That text may be too long to parse.
fn members_in(text: &[u8], object: Item) -> JsonbBuf {
    let keys: BTreeSet<_> = ledger::json::members(text).map(|(key, _)| key).collect();
    let kept = jsonb::object(object.members().filter(|(key, _)| {
        let mut quoted = Vec::new();
        print::json(&mut quoted, Item::Text(key), Numbers::AsStored);
        keys.contains(&*utf8::from_server(&quoted[1..quoted.len() - 1]))
    }));
    kept.expect("a part of what was stored")
}
