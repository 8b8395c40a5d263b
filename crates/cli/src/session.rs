//! What every command gets, and what it gives back.

use crate::db::Database;
use crate::render::output::Output;

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Fine,
    Problems,
}

/// It connects only if it needs to.
pub struct Session {
    pub dbname: Option<String>,
    pub output: Output,
}

impl Session {
    /// For a command that another one runs.
    pub fn quiet(&self, is_json: bool) -> Self {
        Self { dbname: self.dbname.clone(), output: Output::kept(is_json) }
    }

    pub fn connect(&self) -> anyhow::Result<Database> {
        Database::connect(self.dbname.as_deref())
    }
}
