//! A JSON value with some of its members hidden.

use crate::pg::jsonb::{Slot, TooLarge};
use crate::pg::prelude::*;
use crate::pg::view::View;
use ledger::entry::REDACTED;
use ledger::table::options::Path;

/// Without paths, or where the value is no JSON, all of it is hidden.
pub fn redacted(
    slot: Slot,
    value: Value,
    data_type: &Type,
    paths: &[Path],
) -> Result<(), TooLarge> {
    let paths: Vec<_> = paths.iter().map(Vec::as_slice).collect();
    match (!paths.is_empty()).then(|| value.view(data_type)) {
        Some(View::Jsonb(jsonb)) => without(slot, jsonb.root(), &paths),
        Some(View::Json(json)) => match input::try_jsonb(json) {
            Some(jsonb) => without(slot, jsonb.root(), &paths),
            None => slot.item(Item::Text(REDACTED.as_bytes())),
        },
        _ => slot.item(Item::Text(REDACTED.as_bytes())),
    }
}

/// A path leads through every element of an array, and its keys match in any letter case.
pub fn without(slot: Slot, json: Item, paths: &[&[String]]) -> Result<(), TooLarge> {
    error::check_stack();
    match json {
        _ if paths.is_empty() || json == Item::Null => slot.item(json),
        _ if paths.iter().any(|path| path.is_empty()) => slot.item(Item::Text(REDACTED.as_bytes())),
        Item::Array(array) => {
            let elements: Vec<_> = array.elements().collect();
            // An index, as in `cards.0.pin`, stands for all: elements move.
            let is_index = |key: &String| key == "*" || key.parse::<u32>().is_ok();
            let paths: Vec<_> =
                paths.iter().map(|path| &path[usize::from(is_index(&path[0]))..]).collect();
            slot.array(elements.len(), |index, slot| without(slot, elements[index], &paths))
        }
        Item::Object(_) => {
            let members: Vec<_> = json.members().collect();
            let member = |index: usize, slot: Slot| {
                let (key, value) = members[index];
                let inside = paths.iter().filter(|path| {
                    path[0] == "*" || text::encode(&path[0]).eq_ignore_ascii_case(key)
                });
                without(slot, value, &inside.map(|path| &path[1..]).collect::<Vec<_>>())
            };
            slot.object(members.len(), |index| members[index].0, member)
        }
        // Some drivers store a document as a JSON string.
        Item::Text([b'{' | b'[', ..]) => slot.item(Item::Text(REDACTED.as_bytes())),
        _ => slot.item(json),
    }
}
