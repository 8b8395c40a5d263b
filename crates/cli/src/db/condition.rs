//! Tests of the log's columns.

/// Tests, and their parameters.
#[derive(Clone, Default)]
pub struct Condition {
    pub(super) tests: Vec<Test>,
    pub(super) parameters: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Test {
    /// Empty unless the test is about this column alone.
    pub column: &'static str,
    pub sql: String,
    /// The values that it accepts, if it is a test of equality.
    pub operands: Vec<String>,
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
        let with_value = |operand: String| {
            let mut one = self.clone();
            one.tests[test] =
                Test { column, sql: format!("{column} = {operand}"), operands: vec![operand] };
            one
        };
        operands.into_iter().map(with_value).collect()
    }

    pub fn bind(&mut self, value: impl ToString) -> String {
        self.parameters.push(value.to_string());
        format!("${}", self.parameters.len())
    }

    pub fn add_bound(
        &mut self,
        column: &'static str,
        operator: &'static str,
        value: impl ToString,
    ) {
        let sql = format!("{column} {operator} {}", self.bind(value));
        self.tests.push(Test { column, sql, operands: Vec::new() });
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
            // One parameter for all, because the server wants each to be used.
            let list = format!(
                "({}::{}[])",
                self.bind(array(&values)),
                if column == "tx" { "bigint" } else { "text" }
            );
            let operands: Vec<_> =
                (1..=values.len()).map(|index| format!("{list}[{index}]")).collect();
            self.tests.push(Test {
                column,
                sql: format!("{column} IN ({})", operands.join(", ")),
                operands,
            });
        }
    }

    pub fn add_sql(&mut self, column: &'static str, sql: String) {
        self.tests.push(Test { column, sql: format!("({sql})"), operands: Vec::new() });
    }
}
