//! A row's values, or an array's.

use super::Oid;
use super::descriptor::{attributes, position};
use super::memory::Memory;
use super::value::Value;
use pgrx::pg_sys::{self, Datum, FormData_pg_attribute as Attribute};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) values: &'a [Datum],
    pub(super) nulls: &'a [bool],
    pub(super) types: Types<'a>,
    pub(super) memory: Memory<'a>,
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
    pub(super) unsafe fn of_slot(slot: *mut pg_sys::TupleTableSlot, memory: Memory<'a>) -> Self {
        // SAFETY: once deformed, the slot's arrays have an entry for each attribute.
        unsafe {
            let columns = attributes((*slot).tts_tupleDescriptor);
            if ((*slot).tts_nvalid as usize) < columns.len() {
                pg_sys::slot_getsomeattrs_int(slot, columns.len() as i32);
            }
            Self::new(
                (*slot).tts_values,
                (*slot).tts_isnull,
                columns.len(),
                Types::Columns(columns),
                memory,
            )
        }
    }

    /// # Safety
    /// The tuple matches the descriptor, and both live for `'a`.
    pub(super) unsafe fn of_tuple(
        tuple: pg_sys::HeapTuple,
        descriptor: pg_sys::TupleDesc,
        memory: Memory<'a>,
    ) -> Self {
        // SAFETY: both arrays get room for every attribute.
        unsafe {
            let columns = attributes(descriptor);
            let size = columns.len() * (size_of::<Datum>() + 1);
            let values = memory.enter(|| pg_sys::palloc(size)).cast::<Datum>();
            let nulls = values.add(columns.len()).cast();
            pg_sys::heap_deform_tuple(tuple, descriptor, values, nulls);
            Self::new(values, nulls, columns.len(), Types::Columns(columns), memory)
        }
    }

    /// # Safety
    /// Both arrays have `count` entries of these types, and live for `'a`.
    #[inline]
    pub(super) unsafe fn new(
        values: *const Datum,
        nulls: *const bool,
        count: usize,
        types: Types<'a>,
        memory: Memory<'a>,
    ) -> Self {
        use std::slice::from_raw_parts;
        let (values, nulls): (&[_], &[_]) = match count {
            0 => (&[], &[]),
            // SAFETY: the caller's promise.
            _ => unsafe { (from_raw_parts(values, count), from_raw_parts(nulls, count)) },
        };
        Self { values, nulls, types, memory }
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
        (!self.nulls[index])
            .then(|| unsafe { Value::new(self.values[index], type_oid, self.memory) })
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

    pub(super) fn columns(&self) -> &'a [Attribute] {
        match self.types {
            Types::Columns(columns) => columns,
            Types::All(_) => &[],
        }
    }
}
