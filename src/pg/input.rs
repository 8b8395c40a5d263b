//! Text that a type may refuse. The errors of built-in types that need nothing but memory to read it
//! can be dropped without a subtransaction.

use super::error::{self, PgSqlErrorCode};
use super::jsonb::JsonbBuf;
use super::types::{self, Class, INETOID, JSONBOID, Type};
use super::value::{Inet, Value};
use super::{Oid, memory};

/// These say nothing of the text.
const PASSING: [PgSqlErrorCode; 2] =
    [error::ERRCODE_OPERATOR_INTERVENTION, error::ERRCODE_INSUFFICIENT_RESOURCES];

/// Whether any type's input function takes the text, and `test` the value. It costs a savepoint.
pub fn reads_as(text: &[u8], data_type: &Type, test: impl FnOnce(Value) -> bool) -> bool {
    let read = || memory::scratch(|memory| test(Value::parse(text, data_type, memory)));
    super::transaction::attempt(false, read)
        .unwrap_or_else(|failure| if failure.is_any(&PASSING) { failure.raise() } else { false })
}

/// Under the session's settings. `None` if the type refuses the text.
pub fn try_reading<T>(
    text: &[u8],
    data_type: &Type,
    modifier: i32,
    keep: impl FnOnce(Value) -> T,
) -> Option<T> {
    // Bad data, a conversion that does not exist, and nesting past the stack's depth.
    const REFUSALS: [PgSqlErrorCode; 4] = [
        error::ERRCODE_DATA_EXCEPTION,
        error::ERRCODE_FEATURE_NOT_SUPPORTED,
        error::ERRCODE_SYNTAX_ERROR,
        error::ERRCODE_STATEMENT_TOO_COMPLEX,
    ];
    let needs_only_memory =
        !matches!(data_type.class, Class::Xml | Class::Array(_) | Class::Composite | Class::Other)
            || [INETOID, types::UUIDOID, types::BYTEAOID, types::TIMEOID, types::INTERVALOID]
                .contains(&data_type.base);
    memory::scratch(|memory| {
        let read = || Value::parse_as_set(text, data_type, modifier, memory);
        match if needs_only_memory {
            error::catch(read)
        } else {
            super::transaction::attempt(true, read)
        } {
            Ok(value) => Some(keep(value)),
            Err(failure) if failure.is_any(&REFUSALS) => None,
            Err(failure) if !needs_only_memory && !failure.is_any(&PASSING) => None,
            Err(failure) => failure.raise(),
        }
    })
}

fn try_parse<T>(oid: Oid, text: &[u8], keep: impl FnOnce(Value) -> T) -> Option<T> {
    try_reading(text, &Type::of(oid), -1, keep)
}

pub fn try_jsonb(text: &[u8]) -> Option<JsonbBuf> {
    try_parse(JSONBOID, text, |value| value.jsonb().into())
}

/// Under the session's settings.
pub fn try_timestamp(text: &[u8]) -> Option<i64> {
    try_parse(super::types::TIMESTAMPTZOID, text, |value| value.int())
}

pub fn try_inet(text: &[u8]) -> Option<Inet> {
    try_parse(INETOID, text, |value| value.inet())
}

pub fn jsonb(text: &[u8]) -> JsonbBuf {
    memory::scratch(|memory| {
        Value::parse_as_set(text, &Type::of(JSONBOID), -1, memory).jsonb().into()
    })
}
