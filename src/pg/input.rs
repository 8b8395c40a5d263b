//! Text that a type may refuse. The errors of built-in types that need nothing but memory to read it
//! can be dropped without a subtransaction.

use super::error::{self, PgSqlErrorCode};
use super::jsonb::JsonbBuf;
use super::types::{INETOID, JSONBOID, Type};
use super::value::{Inet, Value};
use super::{Oid, memory};

/// Whether any type's input function takes the text, and `test` the value. It costs a savepoint.
pub fn reads_as(text: &[u8], data_type: &Type, test: impl FnOnce(Value) -> bool) -> bool {
    let read = || memory::scratch(|memory| test(Value::parse(text, data_type, memory)));
    super::transaction::attempt(false, read).unwrap_or_else(|failure| {
        let passing = [error::ERRCODE_OPERATOR_INTERVENTION, error::ERRCODE_INSUFFICIENT_RESOURCES];
        if failure.is_any(&passing) { failure.raise() } else { false }
    })
}

/// `None` if the type refuses the text.
fn try_parse<T>(oid: Oid, text: &[u8], keep: impl FnOnce(Value) -> T) -> Option<T> {
    // Bad data, a conversion that does not exist, and nesting past the stack's depth.
    const REFUSALS: [PgSqlErrorCode; 4] = [
        error::ERRCODE_DATA_EXCEPTION,
        error::ERRCODE_FEATURE_NOT_SUPPORTED,
        error::ERRCODE_SYNTAX_ERROR,
        error::ERRCODE_STATEMENT_TOO_COMPLEX,
    ];
    let parser = Type::of(oid);
    memory::scratch(|memory| {
        match error::catch(|| Value::parse_as_set(text, &parser, -1, memory)) {
            Ok(value) => Some(keep(value)),
            Err(failure) if failure.is_any(&REFUSALS) => None,
            Err(failure) => failure.raise(),
        }
    })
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
