//! Tables, roles and questions that tests of several areas share.

use super::support::*;

pub const SECRET: &str = "SEKRET";
pub const REDACTED: &str = "[redacted]";

/// An audited table that holds one row from before auditing began.
pub fn posts() {
    run("CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
         INSERT INTO posts VALUES (1, 'a', 0);
         SELECT audit.enable('posts')");
}

/// An audited table with two partitions, of which `high` has another column order.
pub fn parts() {
    run("CREATE TABLE parts (id int PRIMARY KEY, title text, n int) PARTITION BY RANGE (id);
         CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (10);
         CREATE TABLE high (n int, title text, id int NOT NULL);
         ALTER TABLE parts ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
         INSERT INTO parts VALUES (1, 'a', 0), (2, 'b', 0), (11, 'k', 0);
         SELECT audit.enable('parts')");
}

/// Runs one case of a test and rolls it back, so that the next has the same start.
pub fn undone(case: impl FnOnce()) {
    crate::pg::transaction::dry_run(case);
}

/// Makes a role that may create tables in `public`.
pub fn role(name: &str, member_of: Option<&str>) {
    run(&format!("CREATE ROLE {name}; GRANT ALL ON SCHEMA public TO {name}"));
    if let Some(group) = member_of {
        run(&format!("GRANT {group} TO {name}"));
    }
}

/// Runs `body` with the role as the session's user.
pub fn acting_as<T>(role: &str, body: impl FnOnce() -> T) -> T {
    run(&format!("SET SESSION AUTHORIZATION {role}"));
    let result = body();
    run("RESET SESSION AUTHORIZATION");
    result
}

pub fn run_as(role: &str, sql: &str) {
    acting_as(role, || run(sql));
}

/// Runs `body` under settings that change how types are printed and parsed, then resets all.
pub fn under_odd_settings<T>(body: impl FnOnce() -> T) -> T {
    run("SET TimeZone = 'Asia/Kathmandu';
         SET DateStyle = 'German, DMY';
         SET IntervalStyle = sql_standard;
         SET extra_float_digits = -15;
         SET bytea_output = escape;
         SET search_path = '';
         SET quote_all_identifiers = on;
         SET xmloption = document;
         SET array_nulls = off");
    let result = body();
    run("RESET ALL");
    result
}

pub fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

pub fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The only value of a query, which is text.
pub fn text(query: &str) -> String {
    value(query).as_str().expect(query).to_owned()
}

/// The only column of a query, which is text.
pub fn texts(query: &str) -> Vec<String> {
    serde_json::from_value(column(query)).expect(query)
}

/// Text that does not compress well, 32 characters for each block.
pub fn noise(blocks: u32) -> String {
    text(&format!("SELECT string_agg(md5(n::text), '') FROM generate_series(1, {blocks}) n"))
}

/// An array in the order of its elements' JSON text.
pub fn sorted(mut array: Value) -> Value {
    array.as_array_mut().unwrap().sort_by_key(Value::to_string);
    array
}

/// As `fails`, where the message, detail or hint must hold `mention`.
#[track_caller]
pub fn fails_with(code: PgSqlErrorCode, mention: &str, sql: &str) {
    let error = fails(code, sql);
    assert!(error.contains(mention), "{sql}: {error}");
}

#[track_caller]
pub fn assert_empty(rows: Value) {
    assert_eq!(rows, json!([]));
}

/// These columns of the entries that match, oldest first.
pub fn entries(columns: &str, condition: &str) -> Value {
    rows(&format!("SELECT {columns} FROM audit.audit_log WHERE {condition} ORDER BY seq"))
}

/// The numbers of the entries that match, oldest first.
pub fn seqs(condition: &str) -> Vec<i64> {
    let query = format!("SELECT seq FROM audit.audit_log WHERE {condition} ORDER BY seq");
    serde_json::from_value(column(&query)).unwrap()
}

pub fn last_seq() -> i64 {
    value("SELECT coalesce(max(seq), -1) FROM audit.audit_log").as_i64().unwrap()
}

pub fn whole_log() -> Value {
    column("SELECT l::text FROM audit.audit_log l ORDER BY seq")
}

/// Runs the statements, and gives these columns of the entries that they wrote.
pub fn logged(sql: &str, columns: &str) -> Value {
    let before = last_seq();
    run(sql);
    entries(columns, &format!("seq > {before}"))
}

/// As `logged`, with the statements run by a role.
pub fn logged_by(role: &str, sql: &str, columns: &str) -> Value {
    let before = last_seq();
    run_as(role, sql);
    entries(columns, &format!("seq > {before}"))
}

/// One record's history. `key` is SQL, such as `1, 'a'`.
pub fn history(table: &str, key: &str, columns: &str) -> Value {
    rows(&format!("SELECT {columns} FROM audit.history({}, {key})", literal(table)))
}

/// A table's row in `audit.status`, by its name with the schema.
pub fn status(table: &str, columns: &str) -> Value {
    row(&format!("SELECT {columns} FROM audit.status WHERE table_name = {}", literal(table)))
}

pub fn audited() -> Value {
    column("SELECT table_name FROM audit.status WHERE audited ORDER BY 1")
}

pub fn problems() -> Value {
    rows("SELECT table_name, problem FROM audit.status WHERE problem IS NOT NULL")
}

/// The columns of `audit.status` that show a table's options.
pub const OPTIONS: &str = "exclude, redact, ignore, full_rows, key, require_actor, tenant_column,
    context_columns, soft_delete, ops, truncate_rows";

/// All that decides what gets logged.
pub fn setup() -> Value {
    let tables = format!("table_name, audited, logged_as, problem, {OPTIONS}");
    json!({
        "status": rows(&format!("SELECT {tables} FROM audit.status ORDER BY 1")),
        "config": rows("SELECT name, value FROM audit.config ORDER BY 1"),
        "calls": sorted(column("SELECT audit.config_sql()")),
    })
}

/// Asserts that `SECRET` is in none of the extension's tables or their statistics, as text or as
/// bytes.
#[track_caller]
pub fn assert_no_leak() {
    let mut sources = texts(
        "SELECT format('audit.%I', relname) FROM pg_class
         WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'm')",
    );
    let statistics = "(SELECT s.* FROM pg_statistic s JOIN pg_class c ON c.oid = starelid
                       WHERE relnamespace = 'audit'::regnamespace)";
    sources.push(statistics.to_owned());
    let pattern = format!("'{SECRET}|' || encode('{SECRET}', 'hex')");
    for source in sources {
        let found = column(&format!("SELECT t::text FROM {source} t WHERE t::text ~ ({pattern})"));
        assert_eq!(found, json!([]), "{source}");
    }
}
