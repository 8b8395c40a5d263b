//! What the server tests share. Each runs in one transaction, as a superuser, and is rolled back.

use crate::pg::{spi, transaction};
use pgrx::Spi;

pub use pgrx::PgSqlErrorCode::{self, *};
pub use pgrx::pg_test;
pub use serde_json::{Value, json};

/// Runs one statement or several.
pub fn run(sql: &str) {
    Spi::run(sql).unwrap();
}

/// A query's rows, each as an array of its values as `to_json` gives them.
pub fn rows(query: &str) -> Value {
    let as_arrays = format!(
        "WITH result AS ({query})
         SELECT coalesce(json_agg((SELECT json_agg(value) FROM json_each(to_json(result.*)))), '[]')
         FROM result"
    );
    Spi::get_one::<pgrx::Json>(&as_arrays).unwrap().unwrap().0
}

/// The only row of a query.
pub fn row(query: &str) -> Value {
    only(rows(query))
}

/// The only value of a query.
pub fn value(query: &str) -> Value {
    only(row(query))
}

/// The only column of a query.
pub fn column(query: &str) -> Value {
    let Value::Array(rows) = rows(query) else { unreachable!() };
    rows.into_iter().map(only).collect()
}

fn only(array: Value) -> Value {
    let Value::Array(mut all) = array else { unreachable!() };
    assert_eq!(all.len(), 1, "{all:?}");
    all.remove(0)
}

/// These columns of the entries about rows, oldest first.
pub fn writes(columns: &str) -> Value {
    rows(&format!(
        "SELECT {columns} FROM audit.audit_log
         WHERE op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'SNAPSHOT') ORDER BY seq"
    ))
}

/// Asserts that the statement fails with this code, and undoes it. Gives the message, detail and
/// hint, a line each.
#[track_caller]
pub fn fails(code: PgSqlErrorCode, sql: &str) -> String {
    let (actual, lines) =
        transaction::attempt(false, || spi::run(sql)).expect_err(sql).into_parts();
    assert_eq!(actual, code, "{lines:?}");
    lines.join("\n")
}
