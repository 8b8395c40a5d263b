//! Calls of the functions that find what went wrong, and put it right.

use super::condition::array;
use super::database::Database;
use super::libpq::Refusal;
use super::tables::FoundTable;
use anyhow::Result;

/// A call whose rows are read as JSON.
#[derive(Clone)]
pub struct Call {
    function: &'static str,
    arguments: Vec<String>,
    parameters: Vec<String>,
    /// What follows the call in its query.
    rest: String,
}

impl Call {
    pub fn new(function: &'static str) -> Self {
        Self { function, arguments: Vec::new(), parameters: Vec::new(), rest: String::new() }
    }

    /// Of a function that takes a table and a value for each key column.
    pub fn about_record(function: &'static str, table: &FoundTable, key: &[String]) -> Self {
        let first = if function == "versions" {
            format!("NULL::{}", table.name)
        } else {
            format!("{}::pg_catalog.regclass", table.oid)
        };
        let values = (1..=key.len()).map(|number| format!("${number}::pg_catalog.text"));
        Self {
            arguments: [first].into_iter().chain(values).collect(),
            parameters: key.into(),
            ..Self::new(function)
        }
    }

    /// `None` leaves the argument to its default.
    pub fn with(mut self, name: &'static str, value: Option<impl ToString>) -> Self {
        if let Some(value) = value {
            self.parameters.push(value.to_string());
            self.arguments.push(format!("{name} => ${}", self.parameters.len()));
        }
        self
    }

    pub fn with_list(self, name: &'static str, values: &[impl ToString]) -> Self {
        self.with(name, (!values.is_empty()).then(|| array(values.iter().map(ToString::to_string))))
    }

    pub fn first_rows(self, skipped: u64, count: usize) -> Self {
        Self { rest: format!("OFFSET {skipped} LIMIT {count}"), ..self }
    }

    /// For `transactions`: the last of those before a `tx`, newest first.
    pub fn newest(self, before: i64, count: usize, by_size: bool) -> Self {
        let size = if by_size { "inserts + updates + deletes + truncates DESC, " } else { "" };
        Self { rest: format!("WHERE tx < {before} ORDER BY {size}tx DESC LIMIT {count}"), ..self }
    }

    fn from(&self) -> String {
        format!("audit.{}({}) found {}", self.function, self.arguments.join(", "), self.rest)
    }
}

/// What a revert has done, or would do.
pub struct Totals {
    pub changes: i64,
    pub skipped: i64,
    /// With those of which nothing is left to undo.
    pub matched: i64,
    /// The first of each, as JSON.
    pub examples: Vec<String>,
}

impl Database {
    /// Visits each row as JSON. Needs a transaction.
    pub fn for_each_result(
        &self,
        call: &Call,
        mut visit: impl FnMut(String) -> Result<()>,
    ) -> Result<()> {
        // A cast that a user wrote would run with the reader's rights.
        let has_casts = call.function == "versions"
            && self.confined(|| self.run(include_str!("foreign_casts.sql")))?.len() > 0;
        let row = match () {
            _ if has_casts => {
                "pg_catalog.json_build_object('seq', seq, 'at', at, 'actor', actor, 'op', op, 'version', pg_catalog.format('%s', version))"
            }
            _ => "pg_catalog.to_json(found)",
        };
        self.run("SET LOCAL timezone = 'UTC'")?;
        let mut rows = self.cursor(
            "results",
            &format!("SELECT {row}::pg_catalog.text FROM {}", call.from()),
            &call.parameters,
        )?;
        while let Some(row) = rows.next_row()? {
            visit(row.text(0).unwrap_or_default())?;
        }
        self.run("CLOSE results").map(drop)
    }

    /// As `for_each_result`, for a few rows and a call that may well be refused.
    pub fn results(&self, call: &Call) -> Result<Result<Vec<String>, Refusal>> {
        let mut rows = Vec::new();
        let outcome = self.for_each_result(call, |row| {
            rows.push(row);
            Ok(())
        });
        match outcome.map_err(|error| error.downcast::<Refusal>()) {
            Ok(()) => Ok(Ok(rows)),
            Err(Ok(refusal)) if !refusal.is_about_the_server() => Ok(Err(refusal)),
            Err(other) => Err(other.map_or_else(|error| error, Into::into)),
        }
    }

    /// Runs `revert` or `restore`, and sums its rows up in the server.
    pub fn revert(&self, call: &Call, examples: usize) -> Result<Totals> {
        let sql = format!(
            "WITH steps AS MATERIALIZED (SELECT * FROM {})
             SELECT count(*) FILTER (WHERE conflict IS NULL AND undo NOT LIKE '--%'), count(conflict), count(*), NULL FROM steps
             UNION ALL (SELECT NULL, NULL, NULL, pg_catalog.to_json(steps)::text FROM steps WHERE conflict IS NULL LIMIT {examples})
             UNION ALL (SELECT NULL, NULL, NULL, pg_catalog.to_json(steps)::text FROM steps WHERE conflict IS NOT NULL LIMIT {examples})",
            call.from()
        );
        let rows = self.query(&sql, &call.parameters)?;
        let [changes, skipped, matched] =
            [0, 1, 2].map(|column| rows.iter().find_map(|row| row.integer(column)).unwrap_or(0));
        Ok(Totals {
            changes,
            skipped,
            matched,
            examples: rows.iter().filter_map(|row| row.text(3)).collect(),
        })
    }

    /// Those of a function's entries; `None` if it refuses.
    pub fn seqs_of(&self, call: &Call) -> Result<Option<Vec<i64>>> {
        let rows = self.attempt(&format!("SELECT seq FROM {}", call.from()), &call.parameters)?;
        Ok(rows.ok().map(|rows| rows.iter().filter_map(|row| row.integer(0)).collect()))
    }

    /// For a function that gives one number.
    pub fn call(&self, call: &Call) -> Result<i64> {
        Ok(self
            .number(&format!("SELECT found FROM {}", call.from()), &call.parameters)?
            .unwrap_or(0))
    }

    /// Nothing is kept unless `commit` follows, so a command that is killed leaves nothing half done.
    pub fn begin_change(&self, actor: Option<&str>, reason: Option<&str>) -> Result<()> {
        self.run("BEGIN ISOLATION LEVEL READ COMMITTED")?;
        self.run("SET LOCAL client_min_messages = notice")?;
        self.query(
            "SELECT audit.set_context(actor => nullif($1, ''), reason => nullif($2, ''))",
            &[actor, reason].map(Option::unwrap_or_default),
        )
        .map(drop)
    }
}
