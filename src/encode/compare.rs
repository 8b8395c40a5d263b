//! Whether a column has changed.

use crate::pg::prelude::*;
use crate::pg::view::View;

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
