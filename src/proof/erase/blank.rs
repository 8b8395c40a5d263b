//! Erases fields of stored entries, each batch under an ADMIN entry that accounts for it.

use crate::jsonb::print::{self, Numbers};
use crate::jsonb::{Item, write};
use crate::log::entry::Entry;
use crate::log::lookup;
use crate::log::stored::{COLUMN_TYPES, Stored};
use crate::log::{self, guard};
use crate::pg::field::Field;
use crate::pg::spi;
use crate::pg::types::{JSONBOID, Type};
use crate::pg::{memory, text};
use crate::proof::canonical::Canonical;
use ledger::columns::{COUNT, ERASURE, METADATA, SCALARS, VALUES};
use ledger::erasure::{self, BATCH, Erased, Malformed, Wanted};
use std::collections::BTreeSet;

/// One of the `ledger` crate's records, whose strings are UTF-8, as jsonb.
pub fn to_jsonb<'a>(record: &impl serde::Serialize) -> Field<'a> {
    parse(&serde_json::to_vec(record).expect("records have string keys"))
}

fn parse<'a>(json: &[u8]) -> Field<'a> {
    Field::Jsonb(Type::of(JSONBOID).parse_as_typed(&text::from_utf8(json), -1).bytes())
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
        if let (false, Field::Jsonb(values)) = (changed.is_empty(), to_jsonb(&account)) {
            let by = log::append(&Entry {
                action: Some(b"erase"),
                reason: Some(reason),
                new_values: Some(values),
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
    seqs.chunks(BATCH).map(|seqs| memory::scratch(|| erase_batch(seqs))).sum()
}

fn rewrite(stored: Stored, entry: &ledger::columns::Entry, fields: &[String], by: i64) {
    const REWRITE: &str = "UPDATE audit.audit_log
              SET (old_values, new_values, old_exact, new_exact, unchanged, metadata, erasure, actor, reason, ip, erased, seed)
                = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, true, NULL)
              WHERE seq = $1";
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
    let kept: [_; COUNT] = std::array::from_fn(|column| {
        let is_changed = |&left: &&[u8]| {
            (column == METADATA || VALUES.contains(&column)) && Some(left) != entry.0[column]
        };
        Some(members_in(blanked.0[column].as_deref().filter(is_changed)?, stored.json(column)?))
    });
    let column = |column: usize| match (&kept[column], blanked.0[column].as_deref()) {
        (Some(members), _) => Field::Jsonb(members),
        (_, same) if same == entry.0[column] => Field::or_null(stored.0.get(column), Field::Value),
        (_, changed) => Field::or_null(changed, parse),
    };
    let typed = |index| match column(index) {
        Field::Null => Field::NullOf(COLUMN_TYPES[index]),
        field => field,
    };
    let columns = VALUES.into_iter().chain([METADATA, ERASURE]).chain(SCALARS).map(typed);
    spi::write(REWRITE, &[Field::Int(stored.seq())].into_iter().chain(columns).collect::<Vec<_>>());
}

/// The members of `object` that the canonical text still has. That text may be too long to parse.
fn members_in(text: &[u8], object: Item) -> Vec<u8> {
    let keys: BTreeSet<_> = ledger::json::members(text).map(|(key, _)| key).collect();
    write::object(object.members().filter(|(key, _)| {
        let mut quoted = Vec::new();
        print::json(&mut quoted, Item::Text(key), Numbers::AsStored);
        keys.contains(&*text::to_utf8(&quoted[1..quoted.len() - 1]))
    }))
}
