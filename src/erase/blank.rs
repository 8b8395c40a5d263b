//! Erases fields of stored entries, each batch under an ADMIN entry that accounts for it.

use crate::log::entry::Entry;
use crate::log::stored::{COLUMN_TYPES, Stored};
use crate::log::{self, guard, lookup};
use crate::pg::jsonb;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::prelude::*;
use crate::pg::types::JSONBOID;
use crate::pg::utf8;
use crate::proof::canonical::Canonical;
use ledger::columns::{COUNT, ERASURE, METADATA, SCALARS, VALUES};
use ledger::erasure::{self, BATCH, Erased, Malformed, Wanted};
use std::collections::BTreeSet;

/// One of the `ledger` crate's records, whose strings are UTF-8, as jsonb.
pub fn to_jsonb(record: &impl serde::Serialize) -> JsonbBuf {
    parse(&serde_json::to_vec(record).expect("records have string keys"))
}

fn parse(json: &[u8]) -> JsonbBuf {
    input::jsonb(&utf8::to_server(json))
}

/// Gives the number of entries that had anything left to erase.
pub fn entries(
    seqs: &[i64],
    reason: &[u8],
    erased_actor: Option<&[u8]>,
    wanted: impl Fn(Stored) -> Wanted,
) -> i64 {
    let erase_batch = |seqs: &[i64]| {
        let (mut canonical, mut fields) = (Canonical::default(), Vec::new());
        lookup::by_seq(seqs, |entry| {
            fields.push((entry.seq(), wanted(entry).fields_in(&canonical.of(entry))))
        });
        let account = Erased::new(fields);
        let changed: Vec<_> = account.seqs().collect();
        if !changed.is_empty() {
            let by = log::append(&Entry {
                action: Some(b"erase"),
                reason: Some(reason),
                new_values: Some(to_jsonb(&account).as_jsonb()),
                erased_actor,
                ..Entry::default()
            });
            guard::bypassed(|| {
                lookup::by_seq(&changed, |entry| {
                    rewrite(entry, &canonical.of(entry), account.fields_of(entry.seq()), by)
                })
            });
        }
        changed.len() as i64
    };
    seqs.chunks(BATCH).map(|seqs| memory::scratch(|_| erase_batch(seqs))).sum()
}

fn rewrite(stored: Stored, entry: &ledger::columns::Entry, fields: &[String], by: i64) {
    const REWRITE: &str = include_str!("rewrite_entry.sql");
    let blanked = erasure::blank(entry, fields, by).unwrap_or_else(|Malformed| {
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
            None => Some(parse(left)),
        }
    });
    let column = |column: usize| match (&changed[column], stored.0.get(column)) {
        (Some(json), _) => Field::Jsonb(json.as_jsonb()),
        (None, Some(same)) if blanked.0[column].is_some() => Field::Value(same),
        (None, _) => Field::NullOf(COLUMN_TYPES[column]),
    };
    let columns = VALUES.into_iter().chain([METADATA, ERASURE]).chain(SCALARS).map(column);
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
