//! One non-null value in server memory, which knows its type.

use super::jsonb::Jsonb;
use super::memory::Memory;
use super::settings::ZoneAbbreviations;
use super::types::{self, Type};
use super::{Oid, error, text};
use pgrx::pg_sys::{self, Datum};
use std::ffi::c_char;
use uuid::Uuid;

guarded_functions! {
    fn OidOutputFunctionCall(function: Oid, value: Datum) -> *mut c_char;
    fn OidInputFunctionCall(function: Oid, text: *const c_char, parameter: Oid, modifier: i32) -> Datum;
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) datum: Datum,
    type_oid: Oid,
    memory: Memory<'a>,
}

/// An address as the server stores it.
#[derive(Clone)]
pub struct Inet(pub(super) Box<[u8]>);

impl<'a> Value<'a> {
    /// # Safety
    /// `datum` is a value of that type, and lives for `'a`.
    #[inline]
    pub(super) unsafe fn new(datum: Datum, type_oid: Oid, memory: Memory<'a>) -> Self {
        Self { datum, type_oid, memory }
    }

    /// Reads text as `output` writes it. A domain's own constraints are not checked.
    pub fn parse(text: &[u8], data_type: &Type, memory: Memory<'a>) -> Self {
        let _abbreviations = ZoneAbbreviations::set_aside();
        data_type.canonically(|| Self::parse_as_set(text, data_type, -1, memory))
    }

    /// Reads text under the session's settings.
    pub fn parse_as_set(text: &[u8], data_type: &Type, modifier: i32, memory: Memory<'a>) -> Self {
        // SAFETY: the input function makes a value of this type. Some keep pointing at their
        // argument, so it is copied to server memory first.
        memory.enter(|| unsafe {
            let text = pg_sys::pnstrdup(text.as_ptr().cast(), text.len());
            let datum =
                OidInputFunctionCall(data_type.input, text, data_type.input_parameter, modifier);
            Self::new(datum, data_type.oid, memory)
        })
    }

    #[inline]
    pub fn type_oid(self) -> Oid {
        self.type_oid
    }

    #[inline]
    pub fn memory(self) -> Memory<'a> {
        self.memory
    }

    #[inline]
    pub(super) fn expect(self, accepted: &[Oid]) -> Datum {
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
            contents(
                self.expect(&[TEXTOID, JSONBOID, BYTEAOID, NUMERICOID, INETOID, tree]),
                self.memory,
            )
        }
    }

    pub fn jsonb(self) -> Jsonb<'a> {
        self.expect(&[types::JSONBOID]);
        Jsonb::new(self.bytes())
    }

    pub fn inet(self) -> Inet {
        self.expect(&[types::INETOID]);
        Inet(self.bytes().into())
    }

    pub fn string(self) -> String {
        text::decode(self.bytes())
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
        match error::catch(|| self.output(data_type)) {
            Err(failure) if failure.is(error::ERRCODE_INTERNAL_ERROR) => None,
            printed => Some(printed.unwrap_or_else(|failure| failure.raise())),
        }
    }

    /// The output function's text under the session's settings.
    pub fn output_as_set(self, data_type: &Type) -> &'a [u8] {
        let datum = self.expect(&[data_type.oid]);
        // SAFETY: it is the output function of the value's type, and makes a new C string.
        let output = || unsafe { text::borrow(OidOutputFunctionCall(data_type.output, datum)) };
        self.memory.enter(output).unwrap_or_default()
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
                    && contents(left, Memory::current()) == contents(right, Memory::current())
        }
    }
}

/// # Safety
/// `datum` is a varlena that lives for `'a`.
#[inline]
pub(super) unsafe fn contents<'a>(datum: Datum, memory: Memory<'a>) -> &'a [u8] {
    let mut pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
    // SAFETY: the first byte tells whether the value is out of line (1) or compressed (..10).
    unsafe {
        let first = *pointer.cast::<u8>();
        if first == 1 || first & 3 == 2 {
            pointer = memory.enter(|| pg_sys::pg_detoast_datum_packed(pointer));
        }
        pgrx::varlena_to_byte_slice(pointer)
    }
}
