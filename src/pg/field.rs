//! A value on its way to the server: a parameter, a result or a column of the log.

use super::jsonb::Jsonb;
use super::memory::{self, Memory};
use super::types::{self, Type};
use super::value::{Inet, Value};
use super::{Oid, text};
use pgrx::pg_sys::{self, Datum};
use uuid::Uuid;

#[derive(Clone, Copy)]
pub enum Field<'a> {
    Null,
    /// For a parameter, whose type the query cannot tell.
    NullOf(Oid),
    Bool(bool),
    Int(i64),
    Oid(Oid),
    Xid(u64),
    /// Microseconds since 2000.
    Timestamp(i64),
    Uuid(&'a Uuid),
    Str(&'a str),
    /// In the database's encoding.
    Text(&'a [u8]),
    Bytea(&'a [u8]),
    Jsonb(Jsonb<'a>),
    Inet(&'a Inet),
    /// A type, and the text that `Value::parse` reads.
    Literal(Oid, &'a [u8]),
    Ints(&'a [i64]),
    Strs(&'a [String]),
    /// The type of its elements, which must have an array type.
    Array(Oid, &'a [Field<'a>]),
    /// A row type, and a field for each column that is not dropped.
    Record(Oid, &'a [Field<'a>]),
    Value(Value<'a>),
}

impl<'a> Field<'a> {
    /// `make(value)`, or NULL.
    #[inline]
    pub fn or_null<T>(value: Option<T>, make: impl FnOnce(T) -> Self) -> Self {
        value.map_or(Self::Null, make)
    }

    #[inline]
    pub(super) fn type_oid(&self) -> Option<Oid> {
        Some(match self {
            Self::Null => return None,
            Self::NullOf(type_oid) | Self::Literal(type_oid, _) | Self::Record(type_oid, _) => {
                *type_oid
            }
            Self::Array(of, _) => types::array_of(*of).expect("an array type"),
            Self::Bool(_) => types::BOOLOID,
            Self::Int(_) => types::INT8OID,
            Self::Oid(_) => types::OIDOID,
            Self::Xid(_) => types::XID8OID,
            Self::Timestamp(_) => types::TIMESTAMPTZOID,
            Self::Uuid(_) => types::UUIDOID,
            Self::Str(_) | Self::Text(_) => types::TEXTOID,
            Self::Bytea(_) => types::BYTEAOID,
            Self::Jsonb(_) => types::JSONBOID,
            Self::Inet(_) => types::INETOID,
            Self::Ints(_) => types::INT8ARRAYOID,
            Self::Strs(_) => types::TEXTARRAYOID,
            Self::Value(value) => value.type_oid(),
        })
    }

    /// Whether it is NULL. Panics rather than hand the server a value of another type.
    #[inline]
    pub(super) fn is_null_as(&self, wanted: Oid) -> bool {
        let Some(own) = self.type_oid() else { return true };
        assert!(
            own == wanted || Type::of(own).base == Type::of(wanted).base,
            "{own:?} is no {wanted:?}"
        );
        matches!(self, Self::NullOf(_))
    }

    /// Of a value that is a run of bytes already; else nothing.
    #[inline]
    pub(super) fn contents(&self) -> &'a [u8] {
        match *self {
            Self::Text(bytes) | Self::Bytea(bytes) => bytes,
            Self::Jsonb(jsonb) => jsonb.as_bytes(),
            Self::Inet(inet) => &inet.0,
            _ => &[],
        }
    }

    /// It lives in the current memory context.
    pub(super) fn datum(&self) -> Datum {
        match *self {
            Self::Null | Self::NullOf(_) => Datum::null(),
            Self::Bool(value) => value.into(),
            Self::Int(value) | Self::Timestamp(value) => value.into(),
            Self::Oid(value) => value.into(),
            Self::Xid(value) => value.into(),
            Self::Uuid(value) => value.as_bytes().as_ptr().into(),
            Self::Str(value) => varlena(&text::encode(value)),
            Self::Text(_) | Self::Bytea(_) | Self::Jsonb(_) | Self::Inet(_) => {
                varlena(self.contents())
            }
            Self::Literal(type_oid, text) => {
                // SAFETY: only the datum is kept, which is as good as the others here.
                Value::parse(text, &Type::of(type_oid), unsafe { Memory::current() }).datum
            }
            Self::Ints(values) => array(values.iter().map(|&value| value.into()), types::INT8OID),
            Self::Strs(values) => {
                array(values.iter().map(|value| Field::Str(value).datum()), types::TEXTOID)
            }
            Self::Array(of, fields) => {
                assert!(!fields.iter().any(|field| field.is_null_as(of)));
                array(fields.iter().map(Field::datum), of)
            }
            Self::Record(row_type, fields) => record(row_type, fields),
            Self::Value(value) => value.datum,
        }
    }

    /// Its text under default settings in UTC.
    pub fn to_text(self) -> String {
        let Some(type_oid) = self.type_oid() else { return "NULL".into() };
        memory::scratch(|memory| {
            // SAFETY: the datum is made for this type.
            let value = unsafe { Value::new(self.datum(), type_oid, memory) };
            text::decode(value.output(&Type::of(type_oid)))
        })
    }
}

fn varlena(bytes: &[u8]) -> Datum {
    // SAFETY: the allocation has room for the length word and the bytes.
    unsafe {
        let copy = pg_sys::palloc(4 + bytes.len()).cast::<u8>();
        pgrx::set_varsize_4b(copy.cast(), 4 + bytes.len() as i32);
        copy.add(4).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        copy.into()
    }
}

fn record(row_type: Oid, fields: &[Field]) -> Datum {
    let mut fields = fields.iter();
    // SAFETY: there is a value of the right type for each column. The descriptor is released below,
    // or by the abort that follows an error.
    unsafe {
        let descriptor = pg_sys::lookup_rowtype_tupdesc(row_type, -1);
        let of_column = |column: &pg_sys::FormData_pg_attribute| {
            let field =
                if column.attisdropped { &Field::Null } else { fields.next().expect("a field") };
            (field.datum(), field.is_null_as(column.atttypid))
        };
        let (mut values, mut nulls): (Vec<_>, Vec<_>) =
            super::descriptor::attributes(descriptor).iter().map(of_column).unzip();
        let tuple = pg_sys::heap_form_tuple(descriptor, values.as_mut_ptr(), nulls.as_mut_ptr());
        if (*descriptor).tdrefcount >= 0 {
            pg_sys::DecrTupleDescRefCount(descriptor);
        }
        pg_sys::HeapTupleHeaderGetDatum((*tuple).t_data)
    }
}

fn array(elements: impl Iterator<Item = Datum>, of: Oid) -> Datum {
    let (mut elements, of): (Vec<_>, _) = (elements.collect(), Type::of(of));
    let (first, count) = (elements.as_mut_ptr(), elements.len() as i32);
    // SAFETY: the elements are of that type, and are copied.
    unsafe {
        pg_sys::construct_array(first, count, of.oid, of.length.into(), of.by_value, of.alignment)
    }
    .into()
}

guarded_functions! {
    fn OidFunctionCall2Coll(function: Oid, collation: Oid, left: Datum, right: Datum) -> Datum;
}

/// SQL's `text ILIKE pattern`, whatever the locale.
pub fn is_ilike(text: &str, pattern: &str) -> bool {
    is_like(&text::lowercase(text), &text::lowercase(pattern))
}

pub fn is_like(text: &str, pattern: &str) -> bool {
    memory::scratch(|_| {
        let [text, pattern] = [text, pattern].map(|text| Field::Str(text).datum());
        let function = Oid::from(pg_sys::F_TEXTLIKE);
        // SAFETY: textlike takes two texts and a collation.
        unsafe { OidFunctionCall2Coll(function, pg_sys::C_COLLATION_OID, text, pattern) }.value()
            != 0
    })
}
