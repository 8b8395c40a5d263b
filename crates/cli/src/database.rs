//! A connection to a database that has the extension.

use crate::libpq::{Connection, CopyIn, Refusal, Row, Rows};
use crate::transcoder::Transcoder;
use anyhow::{Context, Result};
use ledger::columns::{self, COUNT, Entry, Kind};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

pub const NO_PARAMETERS: &[&str] = &[];

/// As pg_dump does: work on the whole log would never finish under these limits.
const NO_TIMEOUTS: &str =
    "SELECT pg_catalog.set_config(name, '0', true) FROM pg_catalog.pg_settings
    WHERE name IN ('transaction_timeout', 'idle_in_transaction_session_timeout')";

pub struct Database {
    connection: Connection,
    transcoder: Option<Transcoder>,
    /// The role's search path, as an array.
    schemas: String,
    /// The cursor whose next page the server is working on, and the pages that have arrived.
    fetching: Cell<Option<&'static str>>,
    fetched: RefCell<HashMap<&'static str, Result<Rows>>>,
}

pub struct FoundTable {
    pub oid: String,
    /// As the log has it.
    pub name: String,
}

impl Database {
    pub fn connect(dbname: Option<&str>) -> Result<Self> {
        let connection = Connection::open(dbname)?;
        let encoding = connection.server_encoding();
        let transcoder = (encoding != "UTF8" && encoding != "SQL_ASCII")
            .then(|| Connection::open(dbname).map(Transcoder::new));
        let schemas = connection
            .query("SELECT pg_catalog.current_schemas(true)::pg_catalog.text", NO_PARAMETERS)?;
        let schemas = schemas.get(0).and_then(|row| row.text(0)).unwrap_or_default();
        let database = Self {
            connection,
            transcoder: transcoder.transpose()?,
            schemas,
            fetching: Cell::default(),
            fetched: RefCell::default(),
        };
        if encoding == "SQL_ASCII" {
            database.run("SET client_encoding = SQL_ASCII")?;
        }
        let installed = database.run(
            "SELECT extversion FROM pg_catalog.pg_extension
             WHERE extname OPERATOR(pg_catalog.=) 'audit_spine'",
        )?;
        let version = installed.get(0).and_then(|row| row.text(0)).context(
            "audit_spine is not installed in this database\n\
             Name another with -d, or run CREATE EXTENSION audit_spine.",
        )?;
        crate::versions::require_known_extension(&version)?;
        Ok(database)
    }

    pub fn run(&self, sql: &str) -> Result<Rows> {
        self.query(sql, NO_PARAMETERS)
    }

    pub fn query(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<Rows> {
        self.idle().query(sql, parameters)
    }

    fn idle(&self) -> &Connection {
        if let Some(cursor) = self.fetching.take() {
            self.fetched.borrow_mut().insert(cursor, self.connection.receive());
        }
        &self.connection
    }

    /// Asks for the page after it too, so that the server and this program work at the same time.
    fn next_page(&self, cursor: &'static str) -> Result<Rows> {
        // Few enough to fit the socket's buffer.
        let (sql, connection) = (format!("FETCH 250 FROM {cursor}"), self.idle());
        let page = self
            .fetched
            .borrow_mut()
            .remove(cursor)
            .unwrap_or_else(|| connection.query(&sql, NO_PARAMETERS))?;
        if page.len() > 0 {
            connection.send(&sql, NO_PARAMETERS)?;
            self.fetching.set(Some(cursor));
        }
        Ok(page)
    }

    /// For a statement that may well be refused: a transaction goes on afterwards.
    pub fn attempt(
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

    /// By a name as SQL writes it. Unlike `regclass`, this needs no right to the schema, and works
    /// under any search path.
    pub fn find_table(&self, name: &str) -> Result<Option<FoundTable>> {
        const NAMED: &str = "
    SELECT c.oid::text, pg_catalog.format('%I.%I', n.nspname, c.relname)
    FROM pg_catalog.parse_ident($1) part, pg_catalog.cardinality(part) parts, pg_catalog.pg_class c
    JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relname = part[parts]::name
      AND CASE parts WHEN 1 THEN n.nspname = ANY ($2::name[]) WHEN 2 THEN n.nspname = part[1]::name END
    ORDER BY pg_catalog.array_position($2::name[], n.nspname) LIMIT 1";
        let read = |rows: Rows| {
            Some(FoundTable { oid: rows.get(0)?.text(0)?, name: rows.get(0)?.text(1)? })
        };
        Ok(self.attempt(NAMED, &[name, &self.schemas])?.ok().and_then(read))
    }

    /// The query's rows, read by their columns' names.
    pub fn objects<T: serde::de::DeserializeOwned>(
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

    pub fn copy_in(&self, sql: &str) -> Result<CopyIn<'_>> {
        self.idle().copy_in(sql)
    }

    /// From here on, everything is read at one moment.
    pub fn freeze(&self) -> Result<()> {
        self.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")?;
        self.confine_search_path()
    }

    /// Until the transaction ends. A user's function could otherwise pass for a built-in one.
    pub fn confine_search_path(&self) -> Result<()> {
        self.run("SET LOCAL search_path = pg_catalog, pg_temp").map(drop)
    }

    /// For this program's queries between those of the user.
    pub fn confined<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.run("SAVEPOINT confined")?;
        self.confine_search_path()?;
        let found = read()?;
        self.run("ROLLBACK TO confined")?;
        self.run("RELEASE confined").map(|_| found)
    }

    /// For the user's own names and queries.
    pub fn restore_search_path(&self) -> Result<()> {
        self.run("SET LOCAL search_path TO DEFAULT").map(drop)
    }

    /// As `freeze`. Emptying or dropping a table shows to older snapshots too, so the log and its
    /// seals are locked first.
    pub fn freeze_with_seals(&self) -> Result<()> {
        self.freeze()?;
        self.run("LOCK audit.spine_seals, ONLY audit.audit_log IN ACCESS SHARE MODE")
            .context("this needs a member of audit_reader")?;
        self.take_time()
    }

    /// For a transaction that reads the whole log.
    pub fn take_time(&self) -> Result<()> {
        self.run(NO_TIMEOUTS).map(drop)
    }

    /// Reads any number of rows in flat memory. Needs a transaction.
    pub fn cursor(
        &self,
        name: &'static str,
        sql: &str,
        parameters: &[impl AsRef<str>],
    ) -> Result<Cursor<'_>> {
        self.query(&format!("DECLARE {name} NO SCROLL CURSOR FOR {sql}"), parameters)?;
        self.fetched.borrow_mut().remove(name);
        Ok(Cursor { database: self, name, page: None, next: 0 })
    }

    /// One run of a command at a time for each subject, until this connection ends.
    pub fn take_turn(&self, command: &str, subject: &str) -> Result<()> {
        self.run("SET default_transaction_isolation = 'read committed'")?;
        self.run("SET search_path = pg_catalog, pg_temp")?;
        // Long enough for the server to notice that a killed run is gone.
        self.run("SET lock_timeout = '2s'")?;
        let lock = self.query(
            "SELECT pg_catalog.pg_advisory_lock(pg_catalog.hashtextextended($1, 0))",
            &[format!("audit-spine {command} {subject}")],
        );
        lock.with_context(|| format!("another {command} is running for {subject}"))?;
        self.run("RESET lock_timeout").map(drop)
    }

    pub fn seal(&self) -> Result<()> {
        let _progress = crate::output::spinner("sealing");
        let statements = [
            "BEGIN ISOLATION LEVEL READ COMMITTED",
            "SET LOCAL synchronous_commit = on",
            NO_TIMEOUTS,
            "SELECT audit.seal()",
            "COMMIT",
        ];
        statements.into_iter().try_for_each(|statement| self.run(statement).map(drop))
    }

    pub fn is_connected(&self) -> bool {
        self.run("SELECT").is_ok()
    }

    /// The log's columns by name, so that one which a later version adds changes nothing here.
    pub fn entry_columns(&self) -> String {
        let select = |(name, kind): (&str, Kind)| match kind {
            Kind::Text | Kind::Json => self.text_column(name),
            _ => name.into(),
        };
        columns::ALL.map(select).join(", ")
    }

    /// Selects logged text so that no character in it can fail the query. `decode` reads it.
    pub fn text_column(&self, name: &str) -> String {
        match self.transcoder {
            Some(_) => format!("pg_catalog.convert_to({name}::pg_catalog.text, 'SQL_ASCII')"),
            None => name.into(),
        }
    }

    pub fn decode(&self, text: &[u8]) -> Result<String> {
        let converted = self.transcoder.as_ref().map(|from| from.to_utf8(text)).transpose()?;
        Ok(String::from_utf8_lossy(converted.as_deref().unwrap_or(text)).into())
    }

    /// Gives `visit` a row that starts with `entry_columns`, in the form that is hashed.
    pub fn with_entry<T>(&self, row: Row, visit: impl FnOnce(&Entry) -> T) -> Result<T> {
        let mut cells = [const { None }; COUNT];
        for (column, cell) in cells.iter_mut().enumerate() {
            let Some(bytes) = row.bytes(column) else { continue };
            *cell = Some(match (columns::ALL[column].1, bytes, &self.transcoder) {
                // The first byte is a version.
                (Kind::Json, [_, text @ ..], None) => Cow::Borrowed(text),
                (Kind::Json, text, Some(from)) if !text.is_ascii() => {
                    Cow::Owned(ledger::json::with_utf8_key_order(&from.to_utf8(text)?))
                }
                (Kind::Text, text, Some(from)) if !text.is_ascii() => {
                    Cow::Owned(from.to_utf8(text)?)
                }
                (Kind::Inet, [_family, bits, _is_cidr, _length, address @ ..], _) => {
                    Cow::Owned([&[*bits], address].concat())
                }
                _ => Cow::Borrowed(bytes),
            });
        }
        Ok(visit(&Entry::new(cells.each_ref().map(Option::as_deref))))
    }

    pub fn find_entry<T>(&self, seq: i64, visit: impl FnOnce(&Entry) -> T) -> Result<Option<T>> {
        let rows = self.query(
            &format!("SELECT {} FROM audit.audit_log WHERE seq = $1", self.entry_columns()),
            &[seq.to_string()],
        )?;
        rows.get(0).map(|row| self.with_entry(row, visit)).transpose()
    }
}

pub struct Cursor<'a> {
    database: &'a Database,
    name: &'static str,
    page: Option<Rows>,
    next: usize,
}

impl Cursor<'_> {
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        if self.page.as_ref().is_none_or(|page| self.next >= page.len()) {
            (self.page, self.next) = (Some(self.database.next_page(self.name)?), 0);
        }
        self.next += 1;
        Ok(self.page.as_ref().and_then(|page| page.get(self.next - 1)))
    }
}
