//! Transactions, their settings and their locks.

use super::database::Database;
use anyhow::{Context, Result, ensure};
use std::time::Duration;

/// As pg_dump does: work on the whole log would never finish under these limits.
const NO_TIMEOUTS: &str =
    "SELECT pg_catalog.set_config(name, '0', true) FROM pg_catalog.pg_settings
    WHERE name IN ('transaction_timeout', 'idle_in_transaction_session_timeout')";

impl Database {
    /// From here on, everything is read at one moment.
    pub fn begin_snapshot(&self) -> Result<()> {
        self.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")?;
        self.confine_search_path()
    }

    /// As `begin_snapshot`. Emptying or dropping a table shows to older snapshots too, so the log and its
    /// seals are locked first.
    pub fn begin_snapshot_with_seals(&self) -> Result<()> {
        self.begin_snapshot()?;
        self.run("LOCK audit.spine_seals, ONLY audit.audit_log IN ACCESS SHARE MODE")
            .context("this needs a member of audit_reader")?;
        self.lift_timeouts()
    }

    /// For a transaction that reads the whole log.
    pub fn lift_timeouts(&self) -> Result<()> {
        self.run(NO_TIMEOUTS).map(drop)
    }

    /// Until the transaction ends. A user's function could otherwise pass for a built-in one.
    pub fn confine_search_path(&self) -> Result<()> {
        self.run("SET LOCAL search_path = pg_catalog, pg_temp").map(drop)
    }

    /// For this program's queries between those of the user.
    pub fn confined<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_local("search_path = pg_catalog, pg_temp", read)
    }

    /// For the user's own names and queries.
    pub fn restore_search_path(&self) -> Result<()> {
        self.run("SET LOCAL search_path TO DEFAULT").map(drop)
    }

    /// One run of a command at a time for each subject, until this connection ends.
    pub fn lock_command(&self, command: &str, subject: &str) -> Result<()> {
        self.default_to_read_committed()?;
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
        let _progress = crate::render::output::spinner("sealing");
        let statements = [
            "BEGIN ISOLATION LEVEL READ COMMITTED",
            "SET LOCAL synchronous_commit = on",
            NO_TIMEOUTS,
            "SELECT audit.seal()",
            "COMMIT",
        ];
        statements.into_iter().try_for_each(|statement| self.run(statement).map(drop))
    }

    pub fn begin_reading(&self) -> Result<()> {
        self.run("BEGIN READ ONLY").map(drop)
    }

    pub fn commit(&self) -> Result<()> {
        self.run("COMMIT").map(drop)
    }

    pub fn rollback(&self) -> Result<()> {
        self.run("ROLLBACK").map(drop)
    }

    /// The feed needs it.
    pub fn default_to_read_committed(&self) -> Result<()> {
        self.run("SET default_transaction_isolation = 'read committed'").map(drop)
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
