//! A value as `to_jsonb` gives it under default settings in UTC, except that no cast is ever run.

use crate::pg::jsonb::{self, SIZE_LIMIT, Slot, TooLarge};
use crate::pg::prelude::*;
use crate::pg::view::{Array, View};

/// Tells whether the JSON alone reads back equal.
#[inline]
pub fn value(slot: Slot, value: Option<Value>, data_type: &Type) -> Result<bool, TooLarge> {
    write(slot, value, data_type, false)
}

/// An element that is itself a JSON array would read back as a further dimension.
fn write(
    slot: Slot,
    value: Option<Value>,
    data_type: &Type,
    is_element: bool,
) -> Result<bool, TooLarge> {
    let Some(value) = value else { return Ok(true) };
    // JSON's null would read back as SQL's.
    let is_exact =
        |root: Item| root != Item::Null && !(is_element && matches!(root, Item::Array(_)));
    match value.view(data_type) {
        View::Bool(value) => slot.item(Item::Bool(value)).and(Ok(true)),
        View::Integer(value) => slot.integer(value).and(Ok(true)),
        View::Moment(moment) => slot.item(Item::Text(moment.as_bytes())).and(Ok(true)),
        View::Text(text) => slot.item(Item::Text(text)).and(Ok(true)),
        View::Numeric(numeric) => slot.item(Item::Number(numeric)).and(Ok(true)),
        View::Jsonb(jsonb) => slot.item(jsonb.root()).and(Ok(is_exact(jsonb.root()))),
        View::Json(json) => match &input::try_jsonb(within_limit(json)?) {
            Some(jsonb) => slot.item(jsonb.root()).and(Ok(is_exact(jsonb.root()))),
            None => slot.item(Item::Text(json)).and(Ok(false)),
        },
        View::Float => float(slot, value, data_type),
        View::Xml(stored) => {
            let printed = value.output(data_type);
            slot.item(Item::Text(printed)).and(Ok(printed == stored))
        }
        View::Array(elements, element_type) => {
            Ok(array(slot, &elements, element_type)? && !is_element)
        }
        View::Composite(mut members) => {
            members.sort_by(|left, right| jsonb::key_order(&left.name, &right.name));
            let mut is_exact = true;
            slot.object(
                members.len(),
                |index| &members[index].name,
                |index, slot| {
                    is_exact &=
                        write(slot, members[index].value, &members[index].data_type, false)?;
                    Ok(())
                },
            )?;
            Ok(is_exact)
        }
        View::Other => slot
            .item(Item::Text(printed(value, data_type)?))
            .and(Ok(value.built_in_routine(data_type).is_none())),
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

fn float(slot: Slot, value: Value, data_type: &Type) -> Result<bool, TooLarge> {
    let text = value.output(data_type);
    if matches!(text, b"NaN" | b"Infinity" | b"-Infinity") {
        return slot.item(Item::Text(text)).and(Ok(true));
    }
    let numeric = Type::of(types::NUMERICOID);
    write(slot, Some(Value::parse_as_set(text, &numeric, -1, value.memory())), &numeric, false)
        .and(Ok(text != b"-0"))
}

fn array(slot: Slot, array: &Array, element_type: &Type) -> Result<bool, TooLarge> {
    let mut is_exact = array.lower_bounds.iter().all(|&bound| bound == 1);
    let mut elements = array.elements.iter();
    let lengths = if array.elements.len() == 0 { &[0] } else { array.lengths };
    dimension(slot, lengths, &mut |slot| {
        error::check_interrupts();
        is_exact &= write(slot, elements.next().flatten(), element_type, true)?;
        Ok(())
    })?;
    Ok(is_exact)
}

fn dimension(
    slot: Slot,
    lengths: &[i32],
    element: &mut dyn FnMut(Slot) -> Result<(), TooLarge>,
) -> Result<(), TooLarge> {
    let Some((&length, inner)) = lengths.split_first() else { return element(slot) };
    slot.array(length as usize, |_, slot| dimension(slot, inner, element))
}
