//! A row's key as `record_id`.

use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::jsonb::{Slot, TooLarge, Writer};
use crate::pg::prelude::*;
use crate::pg::view::View;
use sha2::{Digest, Sha256};

/// With the longest table name, this just fits a B-tree entry of 2,704 bytes.
pub const LONGEST: usize = 2400;
const KEPT_OF_LONGER: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Whole,
    /// Too long to index: a prefix and a hash stand for it.
    Shortened,
    /// No key, or a single key column that is NULL.
    Missing,
}

/// Replaces `out` with the record id.
pub fn record_id<'a, 't>(
    out: &mut Vec<u8>,
    scratch: &mut Writer,
    columns: impl ExactSizeIterator<Item = (Option<Value<'a>>, &'t Type)>,
) -> Result<Form, TooLarge> {
    let (count, mut columns) = (columns.len(), columns.peekable());
    out.clear();
    let Some(&(first, first_type)) =
        columns.peek().filter(|(first, _)| count > 1 || first.is_some())
    else {
        return Ok(Form::Missing);
    };
    // The commonest keys need no JSON.
    let is_simple = count == 1 && matches!(first_type.class, Class::Integer | Class::Text);
    match first.filter(|_| is_simple).map(|value| value.view(first_type)) {
        Some(View::Integer(number)) => {
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes())
        }
        Some(View::Text(text)) if text.len() <= LONGEST => out.extend_from_slice(text),
        _ => {
            let element = |_, slot: Slot| {
                let (value, data_type) = columns.next().expect("as many as were counted");
                super::value(slot, value, data_type).map(drop)
            };
            let values = scratch.write(|slot| slot.array(count, element))?;
            let (Item::Array(array), false) = (values.root(), print::is_too_long(values)) else {
                return Err(TooLarge);
            };
            match array.elements().next().filter(|_| count == 1) {
                None => print::json(out, values.root(), Numbers::Trimmed),
                // The quotes tell the JSON string "1" from the number 1.
                Some(only) if matches!(first_type.class, Class::Json | Class::Jsonb) => {
                    print::json(out, only, Numbers::Trimmed)
                }
                Some(only) => print::plain(out, only, Numbers::Trimmed),
            }
        }
    }
    Ok(shorten(out))
}

pub fn shorten(id: &mut Vec<u8>) -> Form {
    if id.len() <= LONGEST {
        return Form::Whole;
    }
    let suffix = format!("...sha256:{:x}", Sha256::digest(&id));
    id.truncate(text::clip(id, KEPT_OF_LONGER).len());
    id.extend_from_slice(suffix.as_bytes());
    Form::Shortened
}
