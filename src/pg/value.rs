//! One non-null value in server memory, which knows its type.

use super::row::Row;
use super::types::{self, Class, Type};
use super::{Oid, error, text};
use pgrx::pg_sys::{self, Datum};
use std::ffi::c_char;
use std::marker::PhantomData;
use std::rc::Rc;
use uuid::Uuid;

guarded_functions! {
    fn OidOutputFunctionCall(function: Oid, value: Datum) -> *mut c_char;
    fn OidFunctionCall2Coll(function: Oid, collation: Oid, left: Datum, right: Datum) -> Datum;
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) datum: Datum,
    pub type_oid: Oid,
    memory: PhantomData<&'a ()>,
}

/// A value's contents, by the class of its type.
pub enum View<'a, 't> {
    Bool(bool),
    Integer(i64),
    /// A numeric without its length word.
    Numeric(&'a [u8]),
    Text(&'a [u8]),
    Json(&'a [u8]),
    /// A jsonb without its length word.
    Jsonb(&'a [u8]),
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
    /// # Safety
    /// `datum` is a value of that type, and lives for `'a`.
    #[inline]
    pub(super) unsafe fn new(datum: Datum, type_oid: Oid) -> Self {
        Self { datum, type_oid, memory: PhantomData }
    }

    #[inline]
    fn expect(self, accepted: &[Oid]) -> Datum {
        assert!(
            accepted.contains(&self.type_oid),
            "a value has unexpected type {:?}",
            self.type_oid
        );
        self.datum
    }

    pub fn bool(self) -> bool {
        self.expect(&[types::BOOLOID]).value() as u8 != 0
    }

    /// Any integer, an `xid8`, a `"char"`, or a `timestamptz` as microseconds since 2000.
    pub fn int(self) -> i64 {
        match self.type_oid {
            pg_sys::CHAROID => i64::from(self.datum.value() as u8),
            types::INT2OID => i64::from(self.datum.value() as i16),
            types::INT4OID => i64::from(self.datum.value() as i32),
            _ => {
                self.expect(&[types::INT8OID, types::TIMESTAMPTZOID, types::XID8OID]).value() as i64
            }
        }
    }

    pub fn oid(self) -> Oid {
        use pg_sys::{REGCLASSOID, REGNAMESPACEOID, REGROLEOID};
        Oid::from(
            self.expect(&[types::OIDOID, REGCLASSOID, REGNAMESPACEOID, REGROLEOID]).value() as u32
        )
    }

    pub fn uuid(self) -> Uuid {
        // SAFETY: a uuid is a pointer to its 16 bytes.
        Uuid::from_bytes(unsafe { *self.expect(&[types::UUIDOID]).cast_mut_ptr() })
    }

    /// The contents of a `name`, or of a built-in type of variable length.
    pub fn bytes(self) -> &'a [u8] {
        use types::{BYTEAOID, INETOID, JSONBOID, NUMERICOID, TEXTOID};
        // SAFETY: the type is checked first.
        unsafe {
            if self.type_oid == pg_sys::NAMEOID {
                return text::borrow(self.datum.cast_mut_ptr()).unwrap_or_default();
            }
            let tree = pg_sys::PG_NODE_TREEOID;
            contents(self.expect(&[TEXTOID, JSONBOID, BYTEAOID, NUMERICOID, INETOID, tree]))
        }
    }

    pub fn string(self) -> String {
        text::decode(self.bytes())
    }

    /// An array's elements, whatever its dimensions.
    pub fn elements(self) -> Row<'a> {
        match self.view(&Type::of(self.type_oid)) {
            View::Array(array, _) => array.elements,
            _ => panic!("a value of type {:?} is no array", self.type_oid),
        }
    }

    /// A composite's fields, dropped ones included.
    pub fn fields(self) -> Row<'a> {
        assert!(matches!(Type::of(self.type_oid).class, Class::Composite));
        // SAFETY: checked just above.
        unsafe { Row::of_composite(self.datum) }
    }

    #[inline]
    pub fn view<'t>(self, data_type: &'t Type) -> View<'a, 't> {
        let datum = self.expect(&[data_type.oid]);
        // SAFETY: the value is of `data_type`, whose class says how it is stored.
        unsafe {
            match &data_type.class {
                Class::Bool => View::Bool(datum.value() as u8 != 0),
                Class::Integer => View::Integer(Self::new(datum, data_type.base).int()),
                Class::Float => View::Float,
                Class::Numeric => View::Numeric(contents(datum)),
                Class::Text => View::Text(contents(datum)),
                Class::Json => View::Json(contents(datum)),
                Class::Jsonb => View::Jsonb(contents(datum)),
                Class::Xml => View::Xml(contents(datum)),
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
                Class::Array(element) => View::Array(array(datum, element), element),
                Class::Composite => View::Composite(Row::of_composite(datum).members()),
                Class::Other => View::Other,
            }
        }
    }

    /// The output function's text under default settings in UTC.
    pub fn output(self, data_type: &Type) -> &'a [u8] {
        data_type.canonically(|| self.output_as_set(data_type))
    }

    /// As `output`; `None` if the text outgrows what the server can allocate. The caller must then
    /// raise an error, since this one has not been cleaned up after.
    pub fn output_unless_huge(self, data_type: &Type) -> Option<&'a [u8]> {
        if self.unpacked_size(data_type) < 1 << 20 {
            return Some(self.output(data_type));
        }
        match super::error::catch(|| self.output(data_type)) {
            Err(failure) if failure.is(error::ERRCODE_INTERNAL_ERROR) => None,
            printed => Some(printed.unwrap_or_else(|failure| failure.raise())),
        }
    }

    /// The output function's text under the session's settings.
    pub fn output_as_set(self, data_type: &Type) -> &'a [u8] {
        let datum = self.expect(&[data_type.oid]);
        // SAFETY: it is the output function of the value's type, and makes a new C string.
        unsafe { text::borrow(OidOutputFunctionCall(data_type.output, datum)) }.unwrap_or_default()
    }

    /// The OID in a `regproc` or `regoper`, if it is one that every database shares.
    pub fn built_in_routine(self, data_type: &Type) -> Option<Self> {
        let number = Self { type_oid: types::OIDOID, ..self };
        (matches!(data_type.base, pg_sys::REGPROCOID | pg_sys::REGOPEROID)
            && types::is_built_in(number.oid()))
        .then_some(number)
    }

    /// The size of a variable-length value once unpacked, found without unpacking it; else 0.
    pub fn unpacked_size(self, data_type: &Type) -> usize {
        let datum = self.expect(&[data_type.oid]);
        // SAFETY: the length says that it is a varlena.
        if data_type.length == -1 { unsafe { pg_sys::toast_raw_datum_size(datum) } } else { 0 }
    }

    /// Whether both have the same bytes, however they are compressed and wherever they are kept.
    /// An unchanged TOAST value is not fetched.
    #[inline]
    pub fn has_same_bytes(self, other: Value, data_type: &Type) -> bool {
        let (left, right) = (self.expect(&[data_type.oid]), other.expect(&[data_type.oid]));
        if data_type.by_value || left == right {
            return left == right;
        }
        // SAFETY: both point at values of this type, whose length says how they are stored.
        unsafe {
            let stored = |datum: Datum| {
                let size = match data_type.length {
                    -1 => pgrx::varsize_any(datum.cast_mut_ptr()),
                    -2 => text::borrow(datum.cast_mut_ptr()).unwrap_or_default().len(),
                    fixed => fixed as usize,
                };
                std::slice::from_raw_parts(datum.cast_mut_ptr::<u8>(), size)
            };
            stored(left) == stored(right)
                || data_type.length == -1
                    && pg_sys::toast_raw_datum_size(left) == pg_sys::toast_raw_datum_size(right)
                    && contents(left) == contents(right)
        }
    }
}

/// # Safety
/// `datum` is a varlena that lives for `'a`.
#[inline]
unsafe fn contents<'a>(datum: Datum) -> &'a [u8] {
    let mut pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
    // SAFETY: the first byte tells whether the value is out of line (1) or compressed (..10).
    unsafe {
        let first = *pointer.cast::<u8>();
        if first == 1 || first & 3 == 2 {
            pointer = pg_sys::pg_detoast_datum_packed(pointer);
        }
        pgrx::varlena_to_byte_slice(pointer)
    }
}

/// # Safety
/// `datum` is an array of `element` that lives for `'a`.
unsafe fn array<'a>(datum: Datum, element: &Type) -> Array<'a> {
    error::check_stack();
    let (mut values, mut nulls, mut count) = (std::ptr::null_mut(), std::ptr::null_mut(), 0);
    // SAFETY: the header is followed by a length for each dimension, then by the lower bounds.
    unsafe {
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
        let elements = Row::of_elements(values, nulls, count as usize, element.oid);
        Array { lengths, lower_bounds, elements }
    }
}

/// SQL's `text LIKE pattern`.
pub fn is_like(text: &str, pattern: &str) -> bool {
    super::memory::scratch(|| {
        let [text, pattern] = [text, pattern].map(|text| super::field::Field::Str(text).datum());
        let function = Oid::from(pg_sys::F_TEXTLIKE);
        // SAFETY: textlike takes two texts and a collation.
        unsafe { OidFunctionCall2Coll(function, pg_sys::C_COLLATION_OID, text, pattern) }.value()
            != 0
    })
}
