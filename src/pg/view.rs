//! A value's contents, by the class of its type.

use super::descriptor::name_of;
use super::error;
use super::jsonb::{Jsonb, Numeric};
use super::memory::Memory;
use super::row::{Row, Types};
use super::types::{Class, Type};
use super::value::{Value, contents};
use pgrx::pg_sys::{self, Datum};
use std::rc::Rc;

pub enum View<'a, 't> {
    Bool(bool),
    Integer(i64),
    Numeric(Numeric<'a>),
    Text(&'a [u8]),
    Json(&'a [u8]),
    Jsonb(Jsonb<'a>),
    Xml(&'a [u8]),
    Moment(Iso8601),
    Array(Array<'a>, &'t Type),
    Composite(Vec<Member<'a>>),
    Float,
    Other,
}

pub struct Iso8601([u8; pg_sys::MAXDATELEN as usize + 1]);

impl Iso8601 {
    pub fn as_bytes(&self) -> &[u8] {
        &self.0[..self.0.iter().position(|&byte| byte == 0).unwrap_or(0)]
    }
}

pub struct Array<'a> {
    pub lengths: &'a [i32],
    pub lower_bounds: &'a [i32],
    pub elements: Row<'a>,
}

pub struct Member<'a> {
    pub name: Vec<u8>,
    pub data_type: Rc<Type>,
    pub value: Option<Value<'a>>,
}

impl<'a> Value<'a> {
    /// An array's elements, whatever its dimensions.
    pub fn elements(self) -> Row<'a> {
        match self.view(&Type::of(self.type_oid())) {
            View::Array(array, _) => array.elements,
            _ => panic!("a value of type {:?} is no array", self.type_oid()),
        }
    }

    /// A composite's fields, dropped ones included.
    pub fn fields(self) -> Row<'a> {
        assert!(matches!(Type::of(self.type_oid()).class, Class::Composite));
        // SAFETY: checked just above.
        unsafe { composite(self.datum, self.memory()) }
    }

    #[inline]
    pub fn view<'t>(self, data_type: &'t Type) -> View<'a, 't> {
        let (datum, memory) = (self.expect(&[data_type.oid]), self.memory());
        // SAFETY: the value is of `data_type`, whose class says how it is stored.
        unsafe {
            match &data_type.class {
                Class::Bool => View::Bool(datum.value() as u8 != 0),
                Class::Integer => View::Integer(Self::new(datum, data_type.base, memory).int()),
                Class::Float => View::Float,
                Class::Numeric => {
                    Numeric::new(contents(datum, memory)).map_or(View::Other, View::Numeric)
                }
                Class::Text => View::Text(contents(datum, memory)),
                Class::Json => View::Json(contents(datum, memory)),
                Class::Jsonb => View::Jsonb(Jsonb::new(contents(datum, memory))),
                Class::Xml => View::Xml(contents(datum, memory)),
                Class::Moment => {
                    let mut moment = Iso8601([0; _]);
                    pg_sys::JsonEncodeDateTime(
                        moment.0.as_mut_ptr().cast(),
                        datum,
                        data_type.base,
                        &0,
                    );
                    View::Moment(moment)
                }
                Class::Array(element) => View::Array(array(datum, element, memory), element),
                Class::Composite => View::Composite(members(composite(datum, memory))),
                Class::Other => View::Other,
            }
        }
    }
}

/// # Safety
/// `datum` is an array of `element` that lives for `'a`.
unsafe fn array<'a>(datum: Datum, element: &Type, memory: Memory<'a>) -> Array<'a> {
    error::check_stack();
    let (mut values, mut nulls, mut count) = (std::ptr::null_mut(), std::ptr::null_mut(), 0);
    // SAFETY: the header is followed by a length for each dimension, then by the lower bounds.
    memory.enter(|| unsafe {
        let header = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
        pg_sys::deconstruct_array(
            header,
            (*header).elemtype,
            element.length.into(),
            element.by_value,
            element.alignment,
            &mut values,
            &mut nulls,
            &mut count,
        );
        let dimensions = (*header).ndim as usize;
        let shape = std::slice::from_raw_parts(header.add(1).cast::<i32>(), 2 * dimensions);
        let (lengths, lower_bounds) = shape.split_at(dimensions);
        let elements = Row::new(values, nulls, count as usize, Types::All(element.oid), memory);
        Array { lengths, lower_bounds, elements }
    })
}

/// # Safety
/// `datum` is a composite value that lives for `'a`.
unsafe fn composite(datum: Datum, memory: Memory<'_>) -> Row<'_> {
    error::check_stack();
    // SAFETY: a composite is a tuple whose header names its type.
    memory.enter(|| unsafe {
        let header: pg_sys::HeapTupleHeader = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
        let own = (*header).t_choice.t_datum;
        let descriptor = pg_sys::lookup_rowtype_tupdesc_copy(own.datum_typeid, own.datum_typmod);
        let t_len = pgrx::varsize_any(header.cast()) as u32;
        let mut tuple = pg_sys::HeapTupleData { t_len, t_data: header, ..Default::default() };
        Row::of_tuple(&mut tuple, descriptor, memory)
    })
}

fn members(row: Row<'_>) -> Vec<Member<'_>> {
    let live = row.columns().iter().enumerate().filter(|(_, column)| !column.attisdropped);
    live.map(|(index, column)| Member {
        name: name_of(column).to_vec(),
        data_type: Type::of(column.atttypid),
        value: row.get(index),
    })
    .collect()
}
