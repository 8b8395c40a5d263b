//! From logged JSON back to the text that a type's input function reads.

use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::jsonb::{Slot, TooLarge};
use crate::pg::prelude::*;
use ledger::past::image::Literal;

/// One stored value always gives the same text.
pub fn from_json(json: Item, data_type: &Type) -> Literal {
    (json != Item::Null).then(|| {
        let mut out = Vec::new();
        append(&mut out, json, data_type);
        out
    })
}

/// A label, or an array of labels, after each of these renames in turn.
pub fn relabeled(json: Item, renames: &[(String, String)]) -> JsonbBuf {
    fn write(slot: Slot, json: Item, renames: &[(String, String)]) -> Result<(), TooLarge> {
        match json {
            _ if renames.is_empty() => slot.item(json),
            Item::Array(array) => {
                let mut elements = array.elements();
                slot.array(array.count(), |_, slot| {
                    write(slot, elements.next().unwrap_or(Item::Null), renames)
                })
            }
            Item::Text(label) => {
                let rename = |label: String, (old, new): &(String, String)| {
                    if label == *old { new.clone() } else { label }
                };
                slot.item(Item::Text(&text::encode(
                    &renames.iter().fold(text::decode(label), rename),
                )))
            }
            other => slot.item(other),
        }
    }
    JsonbBuf::write(|slot| write(slot, json, renames)).unwrap_or_else(|error| error.raise())
}

/// Whether the type reads a value that was logged under another type, and as that same value.
pub fn survives(literal: &[u8], json: Item, data_type: &Type) -> bool {
    let is_container = |json: Item| matches!(json, Item::Array(_) | Item::Object(_));
    input::reads_as(literal, data_type, |value| {
        to_json(Some(value), data_type).is_ok_and(|(again, _)| {
            let [old, new] = [json, again.root()].map(|json| from_json(json, data_type));
            is_container(json) == is_container(again.root()) && old == new
        })
    })
}

/// What `from_json`, or the exact text, would give had the value been logged.
pub fn from_value(value: Option<Value>, data_type: &Type) -> Result<Literal, TooLarge> {
    let Some(value) = value else { return Ok(None) };
    let (json, is_exact) = to_json(Some(value), data_type)?;
    Ok(if is_exact {
        from_json(json.root(), data_type)
    } else {
        Some(super::exact_text(value, data_type)?.to_vec())
    })
}

/// A whole jsonb value, and whether it is exact.
pub fn to_json(value: Option<Value>, data_type: &Type) -> Result<(JsonbBuf, bool), TooLarge> {
    let mut is_exact = true;
    let json =
        JsonbBuf::write(|slot| super::value(slot, value, data_type).map(|it| is_exact = it))?;
    Ok((json, is_exact))
}

fn append(out: &mut Vec<u8>, json: Item, data_type: &Type) {
    error::check_stack();
    match (&data_type.class, json) {
        (Class::Json | Class::Jsonb, _) => print::json(out, json, Numbers::AsStored),
        (Class::Array(element_type), Item::Array(array)) => {
            out.push(b'{');
            for (index, element) in array.elements().enumerate() {
                if index > 0 {
                    out.push(element_type.delimiter);
                }
                match element {
                    Item::Null => out.extend_from_slice(b"NULL"),
                    Item::Array(_) => append(out, element, data_type),
                    _ => append_quoted(out, element, element_type),
                }
            }
            out.push(b'}');
        }
        (Class::Composite, Item::Object(_)) => {
            out.push(b'(');
            for (index, (name, field_type)) in data_type.fields().iter().enumerate() {
                if index > 0 {
                    out.push(b',');
                }
                if let Some(field) = json.get(name).filter(|field| *field != Item::Null) {
                    append_quoted(out, field, field_type);
                }
            }
            out.push(b')');
        }
        _ => print::plain(out, json, Numbers::AsStored),
    }
}

pub fn append_quoted(out: &mut Vec<u8>, json: Item, data_type: &Type) {
    let mut inner = Vec::new();
    append(&mut inner, json, data_type);
    out.push(b'"');
    for byte in inner {
        if matches!(byte, b'"' | b'\\') {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out.push(b'"');
}
