//! Tests of the log's columns.

/// Tests, and their parameters.
#[derive(Clone, Default)]
pub struct Condition {
    pub(super) tests: Vec<Test>,
    pub(super) parameters: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Test {
    pub column: &'static str,
    pub operator: &'static str,
    pub operand: String,
}

/// All of the tests, as SQL.
pub(super) fn conjunction<'a>(tests: impl IntoIterator<Item = &'a Test>) -> String {
    tests.into_iter().fold("true".into(), |sql, Test { column, operator, operand }| {
        format!("{sql} AND {column} {operator} {operand}")
    })
}

impl Condition {
    pub fn sql(&self) -> String {
        conjunction(&self.tests)
    }

    /// The same, as a condition for each name that the table stands for. An index gives the entries
    /// of one name in order, but not those of two.
    pub fn for_each_table_name(self) -> Vec<Self> {
        if self.tests.first().is_none_or(|test| test.column != "table_name") {
            return vec![self];
        }
        let mut names = self.parameters[..2].to_vec();
        names.dedup();
        let with_name = |name: String| {
            let mut one = self.clone();
            one.parameters[..2].fill(name);
            // The server wants each parameter to be used.
            one.tests[0] =
                Test { column: "table_name", operator: "=", operand: "coalesce($1, $2)".into() };
            one
        };
        names.into_iter().map(with_name).collect()
    }

    /// It comes before any other test.
    pub fn add_table_names(&mut self, names: [&String; 2]) {
        let operand = format!("({})", names.map(|name| self.bind(name)).join(", "));
        self.tests.push(Test { column: "table_name", operator: "IN", operand });
    }

    pub fn bind(&mut self, value: impl ToString) -> String {
        self.parameters.push(value.to_string());
        format!("${}", self.parameters.len())
    }

    pub fn add(&mut self, column: &'static str, operator: &'static str, value: impl ToString) {
        let operand = self.bind(value);
        self.tests.push(Test { column, operator, operand });
    }
}
