//! The columns of a tuple descriptor.

use super::text;
use pgrx::pg_sys::{self, FormData_pg_attribute as Attribute};

pub fn position(columns: &[Attribute], name: &str) -> usize {
    let is_named = |column: &Attribute| {
        column.attname.data[name.len()] == 0
            && name.bytes().zip(column.attname.data).all(|(a, b)| a == b as u8)
    };
    columns.iter().position(is_named).unwrap_or_else(|| panic!("no column {name}"))
}

pub fn name_of(attribute: &Attribute) -> &[u8] {
    // SAFETY: a name ends with a NUL inside its buffer.
    unsafe { text::borrow(attribute.attname.data.as_ptr()) }.unwrap_or_default()
}

/// # Safety
/// The descriptor lives for `'a`.
#[inline]
pub unsafe fn attributes<'a>(descriptor: pg_sys::TupleDesc) -> &'a [Attribute] {
    // SAFETY: the attributes end the descriptor; since 18 they follow their compact copies.
    unsafe {
        let count = (*descriptor).natts as usize;
        #[cfg(not(feature = "pg18"))]
        let first = (*descriptor).attrs.as_ptr();
        #[cfg(feature = "pg18")]
        let first = (*descriptor).compact_attrs.as_ptr().add(count).cast();
        std::slice::from_raw_parts(first, count)
    }
}
