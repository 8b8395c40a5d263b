//! A row's values, or an array's.

use super::types::Type;
use super::value::{Member, Value};
use super::{Oid, error, text};
use pgrx::pg_sys::{self, Datum, FormData_pg_attribute as Attribute};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) values: &'a [Datum],
    pub(super) nulls: &'a [bool],
    pub(super) types: Types<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Types<'a> {
    Columns(&'a [Attribute]),
    All(Oid),
}

impl<'a> Row<'a> {
    /// # Safety
    /// The slot holds a row, and keeps it for `'a`.
    #[inline]
    pub(super) unsafe fn of_slot(slot: *mut pg_sys::TupleTableSlot) -> Self {
        // SAFETY: once deformed, the slot's arrays have an entry for each attribute.
        unsafe {
            let columns = attributes((*slot).tts_tupleDescriptor);
            if ((*slot).tts_nvalid as usize) < columns.len() {
                pg_sys::slot_getsomeattrs_int(slot, columns.len() as i32);
            }
            let row = Self::of_elements(
                (*slot).tts_values,
                (*slot).tts_isnull,
                columns.len(),
                Oid::INVALID,
            );
            Self { types: Types::Columns(columns), ..row }
        }
    }

    /// # Safety
    /// The tuple matches the descriptor, and both live for `'a`.
    pub(super) unsafe fn of_tuple(tuple: pg_sys::HeapTuple, descriptor: pg_sys::TupleDesc) -> Self {
        // SAFETY: both arrays get room for every attribute.
        unsafe {
            let columns = attributes(descriptor);
            let values = pg_sys::palloc(columns.len() * (size_of::<Datum>() + 1)).cast::<Datum>();
            let nulls = values.add(columns.len()).cast();
            pg_sys::heap_deform_tuple(tuple, descriptor, values, nulls);
            let row = Self::of_elements(values, nulls, columns.len(), Oid::INVALID);
            Self { types: Types::Columns(columns), ..row }
        }
    }

    /// # Safety
    /// `datum` is a composite value that lives for `'a`.
    pub(super) unsafe fn of_composite(datum: Datum) -> Self {
        error::check_stack();
        // SAFETY: a composite is a tuple whose header names its type.
        unsafe {
            let header: pg_sys::HeapTupleHeader =
                pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
            let own = (*header).t_choice.t_datum;
            let descriptor =
                pg_sys::lookup_rowtype_tupdesc_copy(own.datum_typeid, own.datum_typmod);
            let t_len = pgrx::varsize_any(header.cast()) as u32;
            let mut tuple = pg_sys::HeapTupleData { t_len, t_data: header, ..Default::default() };
            Self::of_tuple(&mut tuple, descriptor)
        }
    }

    /// # Safety
    /// Both arrays have `count` entries of that type, and live for `'a`.
    #[inline]
    pub(super) unsafe fn of_elements(
        values: *mut Datum,
        nulls: *mut bool,
        count: usize,
        of: Oid,
    ) -> Self {
        use std::slice::from_raw_parts;
        if count == 0 {
            return Self { values: &[], nulls: &[], types: Types::All(of) };
        }
        // SAFETY: the caller's promise.
        let (values, nulls) =
            unsafe { (from_raw_parts(values, count), from_raw_parts(nulls, count)) };
        Self { values, nulls, types: Types::All(of) }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Value<'a>> {
        let type_oid = match self.types {
            Types::Columns(columns) => columns[index].atttypid,
            Types::All(type_oid) => type_oid,
        };
        // SAFETY: the descriptor gives the value's type.
        (!self.nulls[index]).then(|| unsafe { Value::new(self.values[index], type_oid) })
    }

    /// A column that is never NULL.
    pub fn at(&self, index: usize) -> Value<'a> {
        self.get(index).expect("a NULL where none can be")
    }

    /// By name, because the catalogs' columns move between versions.
    pub fn optional(&self, name: &str) -> Option<Value<'a>> {
        self.get(position(self.columns(), name))
    }

    pub fn named(&self, name: &str) -> Value<'a> {
        self.at(position(self.columns(), name))
    }

    pub fn iter(self) -> impl Iterator<Item = Option<Value<'a>>> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub(super) fn members(&self) -> Vec<Member<'a>> {
        let live = self.columns().iter().enumerate().filter(|(_, column)| !column.attisdropped);
        live.map(|(index, column)| Member {
            name: name_of(column).to_vec(),
            data_type: Type::of(column.atttypid),
            value: self.get(index),
        })
        .collect()
    }

    fn columns(&self) -> &'a [Attribute] {
        match self.types {
            Types::Columns(columns) => columns,
            Types::All(_) => &[],
        }
    }
}

pub(super) fn position(columns: &[Attribute], name: &str) -> usize {
    let is_named = |column: &Attribute| {
        column.attname.data[name.len()] == 0
            && name.bytes().zip(column.attname.data).all(|(a, b)| a == b as u8)
    };
    columns.iter().position(is_named).unwrap_or_else(|| panic!("no column {name}"))
}

pub(super) fn name_of(attribute: &Attribute) -> &[u8] {
    // SAFETY: a name ends with a NUL inside its buffer.
    unsafe { text::borrow(attribute.attname.data.as_ptr()) }.unwrap_or_default()
}

/// # Safety
/// The descriptor lives for `'a`.
#[inline]
pub(super) unsafe fn attributes<'a>(descriptor: pg_sys::TupleDesc) -> &'a [Attribute] {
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
