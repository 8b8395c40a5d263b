//! Intervals that decide when entries go.

use crate::pg::prelude::*;

/// As it is saved. The server would take `90` for seconds, and `6m` for minutes.
pub fn checked(name: &str, value: &str) -> String {
    const CHECKED: &str = "SELECT $1::interval::text, $1 ~* '(^|[\\sa-z@])[+-]?[0-9.]+\\s*(ago\\s*)?$' AND $1 !~* '^\\s*P',
          $1 ~* '[0-9.]\\s*m([^a-z]|$)' AND $1 !~* '^\\s*P'
        WHERE now() - $1::interval BETWEEN '0001-01-01' AND now() - interval '1 ms'";
    let read = |row: Row| (row.at(0).string(), row.at(1).bool(), row.at(2).bool());
    let check = || settings::with_default_formats(|| spi::one(CHECKED, &[Field::Str(value)], read));
    let hint = match transaction::attempt(true, check) {
        Ok(Some((_, true, _))) => "Give each number its unit, as in 90 days.",
        Ok(Some((_, _, true))) => "Write minutes or months in place of m.",
        Ok(Some((age, ..))) => return age,
        Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
        _ => "Use a positive interval, such as 1 day or 7 years.",
    };
    report!(ERRCODE_INVALID_PARAMETER_VALUE, "invalid value for {name}: \"{value}\"")
        .hint(hint)
        .raise()
}

/// A table's `retention`, as an interval or as text. The empty string clears it.
pub fn from_argument(value: Value) -> Option<String> {
    let given = text::decode(value.output(&Type::of(value.type_oid())));
    (!given.is_empty()).then(|| checked("retention", &given))
}

pub fn ago(age: &str) -> i64 {
    const AGO: &str = "SELECT clock_timestamp() - $1::interval";
    settings::with_default_formats(|| spi::number(AGO, &[Field::Str(age)])).unwrap_or(i64::MIN)
}
