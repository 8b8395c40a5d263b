//! A connection to a database that has the log.

use super::libpq::{Connection, Refusal, Rows};
use super::transcoder::Transcoder;
use anyhow::{Context, Result};
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

pub const NO_PARAMETERS: &[&str] = &[];

#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    Extension,
    /// There, this program does the sealing and the erasing.
    Sql,
}

pub struct Database {
    /// `None` only for the installer.
    pub edition: Option<Edition>,
    pub(super) connection: Connection,
    pub(super) transcoder: Option<Transcoder>,
    /// The role's search path, as an array.
    pub(super) schemas: String,
    /// The blockers that the user has been told of.
    pub(super) mentioned: RefCell<HashSet<(Option<i64>, Option<String>)>>,
    /// See `take_turn`.
    pub(super) has_turn: Cell<bool>,
    /// The cursor or COPY that the server is working on, and the results that have arrived.
    pub(super) fetching: Cell<Option<&'static str>>,
    pub(super) fetched: RefCell<HashMap<&'static str, Result<Rows>>>,
}

impl Database {
    pub fn connect(dbname: Option<&str>) -> Result<Self> {
        let database = Self::open(dbname)?;
        database.edition.context(
            "audit_spine is not installed in this database\n\
             Name another with -d, or run CREATE EXTENSION audit_spine or audit-spine install.",
        )?;
        Ok(database)
    }

    pub fn open(dbname: Option<&str>) -> Result<Self> {
        let mut connection = Connection::open(dbname, c"UTF8")?;
        let encoding = connection.server_encoding();
        if encoding == "SQL_ASCII" {
            connection = Connection::open(dbname, c"SQL_ASCII")?;
        }
        let transcoder = (encoding != "UTF8" && encoding != "SQL_ASCII")
            .then(|| Connection::open(dbname, c"UTF8").map(Transcoder::new));
        let schemas = connection
            .query("SELECT pg_catalog.current_schemas(true)::pg_catalog.text", NO_PARAMETERS)?;
        let schemas = schemas.get(0).and_then(|row| row.text(0)).unwrap_or_default();
        let mut database = Self {
            edition: None,
            connection,
            transcoder: transcoder.transpose()?,
            schemas,
            mentioned: RefCell::default(),
            has_turn: Cell::default(),
            fetching: Cell::default(),
            fetched: RefCell::default(),
        };

        let installed = database.run(include_str!("editions.sql"))?;
        if let Some(row) = installed.get(0) {
            let (edition, version) = match row.text(0) {
                None => {
                    (Edition::Sql, database.text("SELECT audit.spine_edition()", NO_PARAMETERS)?)
                }
                version => (Edition::Extension, version),
            };
            crate::versions::require_known_extension(&version.unwrap_or_default())?;
            database.edition = Some(edition);
        }
        Ok(database)
    }

    pub fn is_sql_edition(&self) -> bool {
        self.edition == Some(Edition::Sql)
    }

    /// The installer's, which begins and commits its own transaction.
    pub fn run_script(&self, script: &str) -> Result<()> {
        self.execute(script)
    }

    pub fn count_entries(&self) -> Result<i64> {
        Ok(self
            .number("SELECT pg_catalog.sum(entries)::bigint FROM audit.segments", NO_PARAMETERS)?
            .unwrap_or(0))
    }

    /// Whether there are the three roles, and the event triggers.
    pub fn optional_parts(&self) -> Result<[bool; 2]> {
        const PARTS: &str = "SELECT pg_catalog.to_regrole('audit_admin') IS NOT NULL,
            EXISTS (SELECT FROM pg_catalog.pg_event_trigger WHERE evtname = 'audit_spine_follow')";
        let rows = self.run(PARTS)?;
        Ok([0, 1].map(|column| rows.get(0).is_some_and(|row| row.is_true(column))))
    }

    pub(super) fn run(&self, sql: &str) -> Result<Rows> {
        self.query(sql, NO_PARAMETERS)
    }

    pub(super) fn query(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<Rows> {
        self.idle().query(sql, parameters)
    }

    pub(super) fn execute(&self, statements: &str) -> Result<()> {
        self.idle().execute(statements)
    }

    pub(super) fn idle(&self) -> &Connection {
        if let Some(cursor) = self.fetching.take() {
            self.fetched.borrow_mut().insert(cursor, self.connection.receive());
        }
        &self.connection
    }

    /// For a statement that may well be refused: a transaction goes on afterwards.
    pub(super) fn attempt(
        &self,
        sql: &str,
        parameters: &[impl AsRef<str>],
    ) -> Result<Result<Rows, Refusal>> {
        let is_nested = self.idle().is_in_transaction();
        if is_nested {
            self.run("SAVEPOINT attempt")?;
        }
        let refusal = match self.query(sql, parameters) {
            Ok(rows) => return Ok(Ok(rows)),
            Err(error) => error.downcast::<Refusal>()?,
        };
        if refusal.is_about_the_server() {
            return Err(refusal.into());
        }
        if is_nested {
            self.run("ROLLBACK TO attempt")?;
        }
        Ok(Err(refusal))
    }

    /// The query's rows, read by their columns' names.
    pub(super) fn objects<T: serde::de::DeserializeOwned>(
        &self,
        sql: &str,
        parameters: &[impl AsRef<str>],
    ) -> Result<Vec<T>> {
        let rows = self.query(
            &format!("SELECT pg_catalog.to_jsonb(found)::text FROM ({sql}) found"),
            parameters,
        )?;
        rows.iter().map(|row| Ok(serde_json::from_str(&row.text(0).unwrap_or_default())?)).collect()
    }

    /// The first value of the first row, as with the next two.
    pub(super) fn number(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<Option<i64>> {
        Ok(self.query(sql, parameters)?.get(0).and_then(|row| row.integer(0)))
    }

    pub(super) fn text(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<Option<String>> {
        Ok(self.query(sql, parameters)?.get(0).and_then(|row| row.text(0)))
    }

    pub(super) fn is_true(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<bool> {
        Ok(self.query(sql, parameters)?.get(0).is_some_and(|row| row.is_true(0)))
    }

    pub fn canceller(&self) -> super::Cancel {
        self.connection.canceller()
    }

    pub fn is_writable(&self) -> Result<bool> {
        self.is_true("SELECT NOT pg_catalog.pg_is_in_recovery()", NO_PARAMETERS)
    }

    pub fn name(&self) -> Result<String> {
        Ok(self.text("SELECT pg_catalog.current_database()", NO_PARAMETERS)?.unwrap_or_default())
    }

    /// In microseconds since 2000.
    pub fn clock(&self) -> Result<Option<i64>> {
        self.number("SELECT pg_catalog.clock_timestamp()", NO_PARAMETERS)
    }

    /// One of those that `audit.grant` gives.
    pub fn has_right(&self, right: &str) -> Result<bool> {
        self.is_true(include_str!("has_right.sql"), &[right])
    }

    pub fn policy(&self, name: &str) -> Result<Option<String>> {
        self.text("SELECT value FROM audit.config WHERE name = $1", &[name])
    }

    /// Why the database's encoding cannot hold this text.
    pub fn refusal_of(&self, text: &str) -> Result<Option<Refusal>> {
        Ok(self.attempt("SELECT $1::text", &[text])?.err())
    }

    pub fn is_connected(&self) -> bool {
        self.run("SELECT").is_ok()
    }
}
