//! Chooses row changes by who made them, when, and to what.

use super::events;
use crate::config::state;
use crate::pg::prelude::*;
use uuid::Uuid;

pub const ROW_CHANGES: &str = "source IS NULL AND op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE')";

/// Each that is given must hold.
#[derive(Default)]
pub struct Selection<'a> {
    pub actor: Option<&'a [u8]>,
    pub db_role: Option<&'a [u8]>,
    pub tenant: Option<&'a [u8]>,
    pub request_id: Option<&'a [u8]>,
    pub since: Option<i64>,
    pub until: Option<i64>,
    pub target: Option<Target>,
    pub txs: Option<Vec<i64>>,
    pub seq: Option<i64>,
    /// A jsonpath.
    pub matching: Option<Value<'a>>,
}

/// An audited table, with every name that it has had.
pub struct Target(pub Uuid, Vec<String>);

impl Target {
    pub fn of(oid: Oid) -> Self {
        let table = catalog::require_table(oid);
        let Some(state) = state::of_whole_table(&table) else {
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "{} has never been audited",
                table.qualified_name()
            )
            .hint("Name a table that audit.status lists as audited.")
            .raise()
        };
        let mut names = events::of(&state.id).1;
        names.insert(table.qualified_name());
        Self(state.id, names.into_iter().collect())
    }
}

pub fn require_order(since: Option<i64>, until: Option<i64>) {
    if since.zip(until).is_some_and(|(since, until)| until < since) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "until is earlier than since")
            .hint("Give the earlier time first.")
            .raise();
    }
}

/// SQL about the log's row `l`, and its parameters.
pub struct Condition<'a> {
    pub sql: String,
    pub parameters: Vec<Field<'a>>,
}

impl<'a> Condition<'a> {
    pub fn bind(&mut self, value: Field<'a>) -> String {
        self.parameters.push(value);
        format!("${}", self.parameters.len())
    }
}

impl Selection<'_> {
    /// `None` if nothing is given.
    pub fn condition(&self) -> Option<Condition<'_>> {
        require_order(self.since, self.until);
        let txs = self.txs.as_deref();
        // A path chooses by finding anything, and a test by being true.
        let matching = match self.matching.is_some_and(is_test) {
            true => "to_jsonb(l) @@ ?",
            false => "to_jsonb(l) @? ?",
        };
        let tests = [
            ("actor = ?", self.actor.map(Field::Text)),
            ("db_role = ?", self.db_role.map(Field::Text)),
            ("tenant = ?", self.tenant.map(Field::Text)),
            ("request_id = ?", self.request_id.map(Field::Text)),
            ("at >= ?", self.since.map(Field::Timestamp)),
            ("at < ?", self.until.map(Field::Timestamp)),
            ("table_id = ?", self.target.as_ref().map(|target| Field::Uuid(&target.0))),
            ("table_name = ANY (?)", self.target.as_ref().map(|target| Field::Strs(&target.1))),
            ("seq = ?", self.seq.map(Field::Int)),
            ("tx = ANY (?)", txs.map(Field::Ints)),
            ("seq >= ?", txs.and_then(|txs| txs.iter().min().copied()).map(Field::Int)),
            (matching, self.matching.map(Field::Value)),
        ];
        let mut condition = Condition { sql: "true".into(), parameters: Vec::new() };
        for (test, value) in tests.into_iter().filter_map(|(test, value)| Some((test, value?))) {
            let (head, tail) = test.rsplit_once('?').expect("a place for the value");
            let parameter = condition.bind(value);
            condition.sql += &format!(" AND {head}{parameter}{tail}");
        }
        (!condition.parameters.is_empty()).then_some(condition)
    }
}

/// Only a test gives a truth value whatever it is asked of.
fn is_test(path: Value) -> bool {
    const GIVES_TRUTH: &str = "SELECT FROM jsonb_path_query('{}', $1, '{}', true) it WHERE jsonb_typeof(it) IN ('boolean', 'null')";
    !spi::collect(GIVES_TRUTH, &[Field::Value(path)], |_| ()).is_empty()
}
