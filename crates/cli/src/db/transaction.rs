//! Transactions, their settings and their locks.

use super::database::Database;
use anyhow::{Context, Result, ensure};
use std::time::Duration;

const CONFINE: &str = "SET LOCAL search_path = pg_catalog, pg_temp";
const FOR_WRITING: &str = "ISOLATION LEVEL READ COMMITTED READ WRITE";

/// Another copy of the command is at work, or a transaction is in the way. That will pass.
#[derive(Debug)]
pub struct Busy(pub String);

impl std::error::Error for Busy {}

impl std::fmt::Display for Busy {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.has_turn.get() {
            let _ = self.execute(
                "ROLLBACK AND CHAIN; SELECT pg_catalog.pg_advisory_unlock_all(); ROLLBACK",
            );
        }
    }
}

impl Database {
    fn begin(&self, mode: &str) -> Result<()> {
        let start = if self.has_turn.get() { "COMMIT AND CHAIN; SET TRANSACTION" } else { "BEGIN" };
        self.execute(&format!("{start} {mode}; {CONFINE}"))
    }

    fn end(&self, verb: &str) -> Result<()> {
        match self.has_turn.get() {
            true => self.execute(&format!(
                "{verb} AND CHAIN; SET TRANSACTION {FOR_WRITING}; {CONFINE}; {}",
                self.no_timeouts()
            )),
            false => self.execute(verb),
        }
    }

    /// In a transaction of its own, without timeouts.
    pub fn write<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.begin(FOR_WRITING)?;
        let result = self.lift_timeouts().and_then(|()| work());
        let ended = if result.is_ok() { self.commit() } else { self.rollback() };
        result.and_then(|value| ended.map(|()| value))
    }

    /// As pg_dump does: work on the whole log would never finish under these limits.
    fn no_timeouts(&self) -> String {
        let newest = (self.connection.server_version() >= 170_000).then_some("transaction");
        let limits = ["statement", "lock", "idle_in_transaction_session"].into_iter().chain(newest);
        limits.map(|limit| format!("SET LOCAL {limit}_timeout = 0;")).collect()
    }

    /// From here on, everything is read at one moment, however long that takes.
    pub fn begin_snapshot(&self) -> Result<()> {
        self.begin("ISOLATION LEVEL REPEATABLE READ READ ONLY")?;
        self.lift_timeouts()
    }

    /// As `begin_snapshot`. Dropping a segment shows to older snapshots too, so the log is locked first.
    pub fn begin_snapshot_of_log(&self) -> Result<()> {
        self.begin_snapshot()?;
        self.execute("LOCK ONLY audit.audit_log IN ACCESS SHARE MODE")
    }

    /// The feed needs this isolation level.
    pub fn begin_following(&self) -> Result<()> {
        self.begin("ISOLATION LEVEL READ COMMITTED READ ONLY")
    }

    /// As `begin_snapshot_of_log`, for its seals too.
    pub fn begin_snapshot_with_seals(&self) -> Result<()> {
        self.begin_snapshot()?;
        self.execute("LOCK audit.spine_seals, ONLY audit.audit_log IN ACCESS SHARE MODE")
            .context("this needs the right to read: see audit.grant()")
    }

    /// For a transaction that reads the whole log.
    pub fn lift_timeouts(&self) -> Result<()> {
        self.execute(&self.no_timeouts())
    }

    /// Until the transaction ends. A user's function could otherwise pass for a built-in one.
    pub fn confine_search_path(&self) -> Result<()> {
        self.execute(CONFINE)
    }

    /// For this program's queries between those of the user.
    pub fn confined<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_local("search_path = pg_catalog, pg_temp", read)
    }

    /// For the user's own names and queries.
    pub fn restore_search_path(&self) -> Result<()> {
        self.run("SET LOCAL search_path TO DEFAULT").map(drop)
    }

    /// One run of a command at a time for each subject, until this value is dropped.
    ///
    /// From here on each transaction is chained to the next. So a pooler lends the session, which has
    /// the lock, to nobody else, and closes it if this program is killed.
    pub fn take_turn(&self, command: &str, subject: &str) -> Result<()> {
        self.begin(FOR_WRITING)?;
        self.has_turn.set(true);
        // Long enough for the server to notice that a killed run is gone.
        self.execute(&format!("{} SET LOCAL lock_timeout = '2s'", self.no_timeouts()))?;
        match self.attempt(
            "SELECT pg_advisory_lock(hashtextextended($1, 0))",
            &[format!("audit-spine {command} {subject}")],
        )? {
            Ok(_) => self.commit(),
            Err(refusal) if refusal.state == "55P03" => {
                Err(Busy(format!("another {command} is running for {subject}")).into())
            }
            Err(refusal) => Err(refusal.into()),
        }
    }

    /// It tells the user what holds sealing back.
    pub fn seal(&self) -> Result<()> {
        let progress = crate::render::output::spinner("sealing");
        self.write(|| self.mention_blockers("sealing"))?;
        match self.is_sql_edition() {
            true => self.seal_from_outside()?,
            false => self
                .write(|| self.execute("SET LOCAL synchronous_commit = on; SELECT audit.seal()"))?,
        }
        drop(progress);
        self.write(|| self.mention_blockers("feed"))
    }

    pub fn maintain(&self) -> Result<Vec<String>> {
        let (done, notices) =
            self.write(|| self.with_notices(|| self.execute("SELECT audit.maintain()")))?;
        done.map(|()| notices)
    }

    pub fn begin_reading(&self) -> Result<()> {
        self.run("BEGIN READ ONLY").map(drop)
    }

    pub fn commit(&self) -> Result<()> {
        self.end("COMMIT")
    }

    pub fn rollback(&self) -> Result<()> {
        self.end("ROLLBACK")
    }

    pub fn end_if_open(&self) -> Result<()> {
        if self.idle().is_outside_transaction() { Ok(()) } else { self.rollback() }
    }

    /// In a transaction of its own, so that it stands whatever becomes of the reading.
    pub fn record_read(
        &self,
        action: &str,
        person: Option<&str>,
        tenant: Option<&str>,
        what: &str,
        timeout: Duration,
    ) -> Result<()> {
        const RECORD: &str = "SELECT audit.set_context(actor => $2, tenant => $3), audit.record_event($1, new_values => $4::jsonb)";
        self.write(|| {
            self.run(&format!("SET LOCAL statement_timeout = {}", timeout.as_millis()))?;
            self.query(
                RECORD,
                &[action, person.unwrap_or_default(), tenant.unwrap_or_default(), what],
            )
            .map(drop)
        })
    }

    /// Runs `read` after a `SET LOCAL`, and takes that back.
    pub(super) fn with_local<T>(
        &self,
        setting: &str,
        read: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.run("SAVEPOINT with_local")?;
        self.run(&format!("SET LOCAL {setting}"))?;
        let found = read()?;
        self.run("ROLLBACK TO with_local")?;
        self.run("RELEASE with_local").map(|_| found)
    }

    /// For searches that the planner cannot judge: the log keeps no statistics on people, and a young
    /// segment has none at all.
    pub(super) fn by_index<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_local("enable_seqscan = off", read)
    }

    /// With the login role's rights, for what is outside the log.
    pub fn as_login<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_local("ROLE TO DEFAULT", read)
    }

    /// Everything is set for the transaction alone, so a pooler may be in between.
    pub fn begin_request(&self, tenant: Option<&str>, timeout: Duration) -> Result<()> {
        // The feed needs READ COMMITTED.
        self.run("BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY")?;
        self.query(include_str!("request_settings.sql"), &[timeout.as_millis().to_string()])?;
        let Some(tenant) = tenant else { return Ok(()) };
        self.run("SET LOCAL ROLE audit_tenant_reader")
            .context("a tenant's token needs a member of audit_tenant_reader")?;
        self.query("SELECT pg_catalog.set_config('audit.tenant', $1, true)", &[tenant])?;
        ensure!(
            self.is_true(include_str!("is_confined.sql"), &[tenant])?,
            "row security does not confine audit_tenant_reader to tenant {tenant}\n\
             Is the login role bound to another tenant, or has audit_tenant_reader been given more rights?"
        );
        Ok(())
    }

    /// With the notices that the database gave meanwhile.
    pub fn with_notices<T>(&self, work: impl FnOnce() -> T) -> Result<(T, Vec<String>)> {
        self.run("SET LOCAL client_min_messages = notice")?;
        Ok(super::libpq::keep_notices(work))
    }
}
