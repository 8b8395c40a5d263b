//! A stored entry in the form that is hashed, which no setting or encoding changes.

use crate::log::stored::Stored;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::{memory, utf8};
use ledger::columns::{ALL, COUNT, Entry, Kind, METADATA, VALUES};
use ledger::json::Zeros;

/// Reused from entry to entry.
#[derive(Default)]
pub struct Canonical(Vec<u8>);

impl Canonical {
    pub fn of(&mut self, entry: Stored) -> Entry<'_> {
        let out = &mut self.0;
        memory::recycle(out);
        let spans: [_; COUNT] = std::array::from_fn(|column| {
            let (value, start) = (entry.0.get(column)?, out.len());
            match ALL[column].1 {
                Kind::Integer | Kind::Xid | Kind::Timestamp => {
                    out.extend(value.int().to_be_bytes())
                }
                Kind::Bool => out.push(value.bool().into()),
                Kind::Uuid => out.extend(value.uuid().as_bytes()),
                Kind::Bytes => out.extend(value.bytes()),
                // The first byte is the address family, whose number depends on the system.
                Kind::Inet => out.extend(&value.bytes()[1..]),
                Kind::Text => out.extend_from_slice(&utf8::from_server(value.bytes())),
                Kind::Json => {
                    let is_users = VALUES.contains(&column) || column == METADATA;
                    let numbers = if is_users { Numbers::Abbreviated } else { Numbers::AsStored };
                    print::json(out, value.jsonb().root(), numbers);
                    if utf8::needs_conversion(&out[start..]) {
                        let printed = out.split_off(start);
                        out.extend(ledger::json::with_utf8_key_order(&utf8::from_server(&printed)));
                    }
                }
            }
            Some(start..out.len())
        });
        Entry(spans.map(|span| Some(&self.0[span?])), Zeros::Abbreviated)
    }
}
