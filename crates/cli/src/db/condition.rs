//! Tests of the log's columns.

use crate::render::columnar::Hint;
use jiff::Timestamp;
use ledger::UNIX_TO_SERVER_EPOCH;
use ledger::columns::{self, AT, Entry, TX};
use std::rc::Rc;

type Check = Rc<dyn Fn(&Entry) -> bool>;

/// In place of a test's column: no index is worth using for it.
pub(super) const SELDOM_FAILS: &str = "seldom fails";
pub(super) const NO_ACTOR: &str = "no actor";

/// Tests and their parameters, and the same for entries in files.
#[derive(Clone, Default)]
pub struct Condition {
    pub(super) tests: Vec<Test>,
    pub(super) parameters: Vec<String>,
    /// A matching entry meets each of these, and passes each check.
    pub hints: Vec<Hint>,
    checks: Vec<Check>,
}

#[derive(Clone)]
pub(super) struct Test {
    /// Empty unless the test is about this column alone.
    pub column: &'static str,
    pub sql: String,
    /// The values that it accepts, if it is a test of equality.
    pub operands: Vec<String>,
}

impl Test {
    fn one_of(column: &'static str, operands: Vec<String>) -> Self {
        let mut sql = format!("{column} IN ({})", operands.join(", "));
        // As a closed segment's index has them.
        if matches!(column, "db_role" | "application") {
            sql += &format!(" AND {column}::name IN ({}::name)", operands.join("::name, "));
        }
        Self { column, sql, operands }
    }
}

/// All of the tests, as SQL.
pub(super) fn conjunction<'a>(tests: impl IntoIterator<Item = &'a Test>) -> String {
    tests.into_iter().fold("true".into(), |all, test| format!("{all} AND {}", test.sql))
}

/// As the server reads an array.
pub(super) fn array(values: impl IntoIterator<Item = impl ToString>) -> String {
    let quote = |value: String| format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""));
    format!(
        "{{{}}}",
        values.into_iter().map(|value| quote(value.to_string())).collect::<Vec<_>>().join(",")
    )
}

impl Condition {
    pub fn sql(&self) -> String {
        conjunction(&self.tests)
    }

    /// The same, as a condition for each value that this test accepts. An index gives the entries of
    /// one value in order, but not those of two.
    pub(super) fn for_each_value(self, test: usize) -> Vec<Self> {
        let Test { column, operands, .. } = self.tests[test].clone();
        if operands.is_empty() {
            return vec![self];
        }
        let with_value = |operand: String| {
            let mut one = self.clone();
            one.tests[test] = Test::one_of(column, vec![operand]);
            one
        };
        operands.into_iter().map(with_value).collect()
    }

    pub fn bind(&mut self, value: impl ToString) -> String {
        self.parameters.push(value.to_string());
        format!("${}", self.parameters.len())
    }

    pub fn passes(&self, entry: &Entry) -> bool {
        self.checks.iter().all(|check| check(entry))
    }

    pub fn is_by_time(&self) -> bool {
        self.tests.iter().any(|test| test.column == "at")
    }

    /// In microseconds since 2000.
    pub fn earliest(&self) -> Option<i64> {
        self.hints
            .iter()
            .filter_map(|hint| {
                if let Hint::Within(AT, range) = hint { Some(*range.start()) } else { None }
            })
            .max()
    }

    pub fn add_times(&mut self, since: Option<Timestamp>, until: Option<Timestamp>) {
        let micros = |at: Timestamp| at.as_microsecond() - UNIX_TO_SERVER_EPOCH;
        for (operator, at) in [(">=", since), ("<", until)] {
            if let Some(at) = at {
                let sql = format!("at {operator} {}", self.bind(at));
                self.tests.push(Test { column: "at", sql, operands: Vec::new() });
            }
        }
        let range =
            since.map_or(i64::MIN, micros)..=until.map_or(i64::MAX, |until| micros(until) - 1);
        self.hints.extend(since.or(until).map(|_| Hint::Within(AT, range)));
    }

    /// Without values it adds nothing.
    pub fn add_any(
        &mut self,
        column: &'static str,
        values: impl IntoIterator<Item = impl ToString>,
    ) {
        let values: std::collections::BTreeSet<_> =
            values.into_iter().map(|value| value.to_string()).collect();
        if !values.is_empty() {
            let position = columns::ALL
                .iter()
                .position(|(name, _)| *name == column)
                .expect("a column of the log");
            self.hints.push(match position {
                TX => Hint::numbers(TX, values.iter().filter_map(|tx| tx.parse().ok())),
                _ => Hint::texts(&[position], &values),
            });
            // One parameter for all, because the server wants each to be used.
            let list = format!(
                "({}::{}[])",
                self.bind(array(&values)),
                if column == "tx" { "bigint" } else { "text" }
            );
            let operands: Vec<_> =
                (1..=values.len()).map(|index| format!("{list}[{index}]")).collect();
            self.tests.push(Test::one_of(column, operands));
        }
    }

    pub(super) fn add_test(
        &mut self,
        column: &'static str,
        sql: String,
        check: impl Fn(&Entry) -> bool + 'static,
    ) {
        self.tests.push(Test { column, sql: format!("({sql})"), operands: Vec::new() });
        self.checks.push(Rc::new(check));
    }

    pub fn exclude_all(&mut self) {
        self.add_test("", "false".into(), |_| false);
    }
}
