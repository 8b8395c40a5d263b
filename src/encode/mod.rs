//! Values to jsonb, and back.
//!
//! The JSON is `to_jsonb`'s under default settings in UTC, except that no cast is ever run.

pub mod key;
pub mod literal;

use crate::jsonb::write::{self, Open};
use crate::jsonb::{self, Item, Kind, SIZE_LIMIT, number, print};
use crate::pg::row::Row;
use crate::pg::types::{self, Class, Type};
use crate::pg::value::{Array, Value, View};
use crate::pg::{error, text};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The value would take a jsonb past its size limit.
pub struct TooLarge;

pub struct Encoded {
    pub kind: Kind,
    /// Whether the JSON alone reads back equal.
    pub is_exact: bool,
}

fn exact(kind: Kind) -> Result<Encoded, TooLarge> {
    Ok(Encoded { kind, is_exact: true })
}

/// Appends one value as a child of the container being written to `out`.
#[inline]
pub fn value(
    out: &mut Vec<u8>,
    value: Option<Value>,
    data_type: &Type,
) -> Result<Encoded, TooLarge> {
    let Some(value) = value else { return exact(Kind::Null) };
    match value.view(data_type) {
        View::Bool(value) => exact(write::item(out, Item::Bool(value))),
        View::Integer(value) => exact(write::integer(out, value)),
        View::Moment(moment) => exact(write::text(out, moment.as_bytes())),
        View::Text(text) => exact(string(out, text)?),
        View::Numeric(numeric) if number::is_finite(numeric) => {
            exact(write::item(out, Item::Number(numeric)))
        }
        View::Jsonb(jsonb) => document(out, jsonb),
        View::Json(json) => match types::try_parse_jsonb(within_limit(json)?) {
            Some(jsonb) => document(out, jsonb),
            None => Ok(Encoded { kind: string(out, json)?, is_exact: false }),
        },
        View::Float => float(out, value.output(data_type)),
        View::Xml(stored) => {
            let printed = value.output(data_type);
            Ok(Encoded { kind: string(out, printed)?, is_exact: printed == stored })
        }
        View::Array(elements, element_type) => array(out, &elements, element_type),
        View::Composite(mut members) => {
            members.sort_by(|left, right| jsonb::key_order(&left.name, &right.name));
            let mut object = Open::object(out, members.iter().map(|member| &member.name[..]));
            let mut is_exact = true;
            for member in &members {
                let child = self::value(out, member.value, &member.data_type)?;
                object.end_child(out, child.kind);
                is_exact &= child.is_exact;
            }
            Ok(Encoded { kind: Kind::Container, is_exact })
        }
        View::Numeric(_) | View::Other => Ok(Encoded {
            kind: string(out, printed(value, data_type)?)?,
            is_exact: value.built_in_routine(data_type).is_none(),
        }),
    }
}

/// The text to keep beside JSON that is not exact.
pub fn exact_text<'a>(value: Value<'a>, data_type: &Type) -> Result<&'a [u8], TooLarge> {
    // A `regproc` or `regoper` prints a bare name, which overloads share.
    if let Some(number) = value.built_in_routine(data_type) {
        return Ok(number.output(&Type::of(types::OIDOID)));
    }
    match value.view(data_type) {
        View::Xml(stored) => within_limit(stored),
        _ => within_limit(printed(value, data_type)?),
    }
}

/// Refuses before printing, which past 1 GB would fail with an internal error.
fn printed<'a>(value: Value<'a>, data_type: &Type) -> Result<&'a [u8], TooLarge> {
    if value.unpacked_size(data_type) > SIZE_LIMIT {
        Err(TooLarge)
    } else {
        value.output_unless_huge(data_type).ok_or(TooLarge)
    }
}

fn within_limit(bytes: &[u8]) -> Result<&[u8], TooLarge> {
    if bytes.len() > SIZE_LIMIT { Err(TooLarge) } else { Ok(bytes) }
}

#[inline]
fn make_room(out: &mut Vec<u8>, more: usize) -> Result<(), TooLarge> {
    if out.len() + more > SIZE_LIMIT {
        return Err(TooLarge);
    }
    out.reserve(more + 64);
    Ok(())
}

#[inline]
fn string(out: &mut Vec<u8>, text: &[u8]) -> Result<Kind, TooLarge> {
    make_room(out, text.len())?;
    Ok(write::text(out, text))
}

fn document(out: &mut Vec<u8>, jsonb: &[u8]) -> Result<Encoded, TooLarge> {
    make_room(out, jsonb.len())?;
    let kind = write::item(out, Item::of(jsonb));
    // JSON's null would read back as SQL's.
    Ok(Encoded { kind, is_exact: kind != Kind::Null })
}

fn float(out: &mut Vec<u8>, text: &[u8]) -> Result<Encoded, TooLarge> {
    if matches!(text, b"NaN" | b"Infinity" | b"-Infinity") {
        return exact(write::text(out, text));
    }
    let numeric = Type::of(types::NUMERICOID).parse_as_typed(text, -1).bytes();
    Ok(Encoded { kind: write::item(out, Item::Number(numeric)), is_exact: text != b"-0" })
}

fn array(out: &mut Vec<u8>, array: &Array, element_type: &Type) -> Result<Encoded, TooLarge> {
    let mut is_exact = array.lower_bounds.iter().all(|&bound| bound == 1);
    let mut elements = array.elements.iter();
    let mut element = |out: &mut Vec<u8>| {
        error::check_interrupts();
        let start = out.len().next_multiple_of(4);
        let child = value(out, elements.next().flatten(), element_type)?;
        // An element that is itself a JSON array would read back as a further dimension.
        let is_array =
            child.kind == Kind::Container && matches!(Item::of(&out[start..]), Item::Array(_));
        is_exact &= child.is_exact && !is_array;
        Ok(child.kind)
    };
    let lengths = if array.elements.len() == 0 { &[0] } else { array.lengths };
    let kind = dimension(out, lengths, &mut element)?;
    Ok(Encoded { kind, is_exact })
}

fn dimension(
    out: &mut Vec<u8>,
    lengths: &[i32],
    element: &mut dyn FnMut(&mut Vec<u8>) -> Result<Kind, TooLarge>,
) -> Result<Kind, TooLarge> {
    let Some((&length, inner)) = lengths.split_first() else { return element(out) };
    make_room(out, 4 * length as usize)?;
    let mut array = Open::array(out, length as usize);
    for _ in 0..length {
        let kind = dimension(out, inner, element)?;
        make_room(out, 0)?;
        array.end_child(out, kind);
    }
    Ok(Kind::Container)
}

/// Whether two stored values are the same, however they and their parts are packed.
#[inline]
pub fn is_same(left: Option<Value>, right: Option<Value>, data_type: &Type) -> bool {
    match (left, right) {
        (Some(left), Some(right)) => {
            left.has_same_bytes(right, data_type)
                || matches!(data_type.class, Class::Array(_) | Class::Composite)
                    && has_same_parts(left, right, data_type)
        }
        _ => left.is_none() == right.is_none(),
    }
}

fn has_same_parts(left: Value, right: Value, data_type: &Type) -> bool {
    let same_elements =
        |left: Row, right: Row, of| left.iter().zip(right.iter()).all(|(a, b)| is_same(a, b, of));
    match (left.view(data_type), right.view(data_type)) {
        (View::Array(left, of), View::Array(right, _)) => {
            (left.lengths, left.lower_bounds) == (right.lengths, right.lower_bounds)
                && same_elements(left.elements, right.elements, of)
        }
        (View::Composite(left), View::Composite(right)) => {
            left.iter().zip(&right).all(|(a, b)| is_same(a.value, b.value, &a.data_type))
        }
        _ => false,
    }
}

/// One of the extension's own records as jsonb.
pub fn to_jsonb(record: &impl Serialize) -> Vec<u8> {
    let json = serde_json::to_string(record).expect("records have string keys");
    Type::of(types::JSONBOID).parse_as_typed(&text::encode(&json), -1).bytes().to_vec()
}

pub fn from_jsonb<T: DeserializeOwned>(jsonb: &[u8]) -> serde_json::Result<T> {
    let mut json = Vec::new();
    print::json(&mut json, Item::of(jsonb), print::Numbers::AsStored);
    serde_json::from_str(&text::decode(&json))
}
