//! A row's key as `record_id`.

use super::TooLarge;
use crate::jsonb::Item;
use crate::jsonb::print::{self, Numbers};
use crate::jsonb::write::Open;
use crate::pg::text;
use crate::pg::types::{Class, Type};
use crate::pg::value::{Value, View};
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

/// Replaces `out` with the record id. `scratch` is for the values' JSON.
pub fn record_id<'a, 't>(
    out: &mut Vec<u8>,
    scratch: &mut Vec<u8>,
    columns: impl ExactSizeIterator<Item = (Option<Value<'a>>, &'t Type)>,
) -> Result<Form, TooLarge> {
    let count = columns.len();
    out.clear();
    scratch.clear();
    let mut values = Open::array(scratch, count);
    let mut is_json = false;
    for (value, data_type) in columns {
        if value.is_none() && count == 1 {
            return Ok(Form::Missing);
        }
        // The commonest keys need no JSON.
        let is_simple = count == 1 && matches!(data_type.class, Class::Integer | Class::Text);
        match value.filter(|_| is_simple).map(|value| value.view(data_type)) {
            Some(View::Integer(number)) => {
                out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
                return Ok(Form::Whole);
            }
            Some(View::Text(text)) if text.len() <= LONGEST => {
                out.extend_from_slice(text);
                return Ok(Form::Whole);
            }
            _ => {}
        }
        is_json = matches!(data_type.class, Class::Json | Class::Jsonb);
        let kind = super::value(scratch, value, data_type)?.kind;
        values.end_child(scratch, kind);
    }
    if print::is_too_long(scratch) {
        return Err(TooLarge);
    }
    let Item::Array(array) = Item::of(scratch) else { unreachable!("written as an array") };
    match array.elements().next() {
        None => return Ok(Form::Missing),
        Some(_) if count > 1 => print::json(out, Item::Array(array), Numbers::Trimmed),
        // The quotes tell the JSON string "1" from the number 1.
        Some(only) if is_json => print::json(out, only, Numbers::Trimmed),
        Some(only) => print::plain(out, only, Numbers::Trimmed),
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
