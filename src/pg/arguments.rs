//! Rust functions with typed arguments, as the server calls them.

use super::Oid;
use super::call::Call;
use super::ddl::Command;
use super::jsonb::Jsonb;
use super::row::Row;
use super::rows::Rows;
use super::trigger::Trigger;
use super::value::Value;

/// Exports functions under the names that `sql/` binds with `LANGUAGE c`. Their arguments stand in
/// SQL's order. One that is no `Option` must not be NULL.
///
/// `#[pg_extern]` would rename the symbols that stored databases call, and rebuild errors.
macro_rules! sql_functions {
    ($($(#[$attribute:meta])* fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block)*) => {$(
        $(#[$attribute])*
        fn $name($($argument: $type),*) $(-> $result)? $body

        #[allow(unsafe_code, reason = "the server finds the functions by name")]
        const _: () = {
            use pgrx::pg_sys::{Datum, FunctionCallInfo, Pg_finfo_record};
            use $crate::pg::call::{Call, Outcome};

            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name)))]
            extern "C" fn info() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }

            #[unsafe(export_name = stringify!($name))]
            extern "C-unwind" fn function(info: FunctionCallInfo) -> Datum {
                // SAFETY: the server passes a live call, and nothing keeps it past this function.
                let call = unsafe { Call::new(info) };
                let mut _given = $crate::pg::arguments::Arguments::of(&call);
                $crate::pg::error::boundary(|| {
                    $name($(_given.next(stringify!($argument))),*).into_datum(&call)
                })
            }
        };
    )*};
}

pub struct Arguments<'a> {
    call: &'a Call<'a>,
    position: usize,
}

impl<'a> Arguments<'a> {
    pub fn of(call: &'a Call) -> Self {
        Self { call, position: 0 }
    }

    #[inline]
    pub fn next<T: Argument<'a>>(&mut self, name: &str) -> T {
        T::take(self, name)
    }

    fn advance(&mut self) -> usize {
        self.position += 1;
        self.position - 1
    }
}

pub trait Argument<'a> {
    fn take(given: &mut Arguments<'a>, name: &str) -> Self;
}

pub trait FromValue<'a> {
    fn from_value(value: Value<'a>, name: &str) -> Self;
}

impl<'a, T: FromValue<'a>> Argument<'a> for Option<T> {
    fn take(given: &mut Arguments<'a>, name: &str) -> Self {
        given.call.argument(given.advance()).map(|value| T::from_value(value, name))
    }
}

impl<'a, T: FromValue<'a>> Argument<'a> for T {
    fn take(given: &mut Arguments<'a>, name: &str) -> Self {
        given.next::<Option<T>>(name).unwrap_or_else(|| {
            report!(ERRCODE_NULL_VALUE_NOT_ALLOWED, "{name} must not be NULL")
                .hint(format!("Pass a value for {name}."))
                .raise()
        })
    }
}

macro_rules! from_value {
    ($($type:ty => $read:expr,)*) => {$(
        impl<'a> FromValue<'a> for $type {
            fn from_value(value: Value<'a>, _: &str) -> Self {
                $read(value)
            }
        }
    )*};
}

from_value! {
    bool => Value::bool,
    i64 => Value::int,
    Oid => Value::oid,
    String => Value::string,
    &'a [u8] => Value::bytes,
    Jsonb<'a> => Value::jsonb,
    Row<'a> => Value::fields,
    Value<'a> => std::convert::identity,
    Vec<i64> => |array: Value| array.elements().iter().flatten().map(Value::int).collect(),
}

impl FromValue<'_> for Vec<String> {
    fn from_value(array: Value, name: &str) -> Self {
        let refuse = || {
            report!(ERRCODE_NULL_VALUE_NOT_ALLOWED, "{name} contains NULL")
                .hint("Leave the NULL out of the array.")
                .raise()
        };
        array.elements().iter().map(|text| text.map_or_else(refuse, Value::string)).collect()
    }
}

/// An `anyelement` that is given for its type alone.
pub struct TypeOf(pub Oid);

impl Argument<'_> for TypeOf {
    fn take(given: &mut Arguments, _: &str) -> Self {
        Self(given.call.argument_type(given.advance()))
    }
}

/// A `VARIADIC "any"`; `None` in an overload that lacks it.
pub struct Variadic<'a>(pub Option<Vec<Option<Value<'a>>>>);

impl<'a> Argument<'a> for Variadic<'a> {
    fn take(&mut Arguments { call, position }: &mut Arguments<'a>, _: &str) -> Self {
        Self((position < call.argument_count()).then(|| call.variadic(position)))
    }
}

// These come with the call, and take no place among SQL's arguments.
macro_rules! from_call {
    ($($type:ty => $read:expr,)*) => {$(
        impl<'a> Argument<'a> for $type {
            #[inline]
            fn take(given: &mut Arguments<'a>, _: &str) -> Self {
                $read(given.call)
            }
        }
    )*};
}

from_call! {
    &'a Call<'a> => std::convert::identity,
    Rows<'a> => Call::rows,
    Trigger<'a> => Trigger::of,
    Command<'a> => Command::of,
}
