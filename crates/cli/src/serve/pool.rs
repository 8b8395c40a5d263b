//! Connections, and the read-only transaction that each request runs in.

use super::failure::Failure;
use super::tokens::Scope;
use crate::database::Database;
use anyhow::{Context, Result, ensure};
use axum::http::StatusCode;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const CONNECTIONS: usize = 8;

pub struct Pool {
    dbname: Option<String>,
    timeout: Duration,
    idle: Mutex<Vec<Database>>,
    places: Arc<Semaphore>,
}

impl Pool {
    pub fn new(dbname: Option<String>, timeout: Duration) -> Self {
        Self { dbname, timeout, idle: Mutex::default(), places: Semaphore::new(CONNECTIONS).into() }
    }

    /// To be held while `transact` runs.
    pub(super) async fn place(&self) -> Result<OwnedSemaphorePermit, Failure> {
        let patience = self.timeout.max(Duration::from_secs(10));
        let place = tokio::time::timeout(patience, self.places.clone().acquire_owned()).await;
        let busy =
            Failure::new(StatusCode::SERVICE_UNAVAILABLE, "all connections are busy: try again");
        place.ok().and_then(Result::ok).ok_or(busy)
    }

    /// Blocks.
    pub(super) fn transact<T>(
        &self,
        scope: &Scope,
        work: impl FnOnce(&Database) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        // After a restart of the database, all the idle ones are dead.
        let alive = std::iter::from_fn(|| idle().pop()).find(Database::is_connected);
        let database = alive
            .map_or_else(|| Database::connect(self.dbname.as_deref()), Ok)
            .map_err(|cause| Failure::unavailable(&cause))?;
        let result =
            self.begin(&database, scope).map_err(Failure::from).and_then(|()| work(&database));
        if database.run("ROLLBACK").is_ok() {
            idle().push(database);
        }
        result
    }

    /// Everything is set for the transaction alone, so a pooler may be in between.
    pub(super) fn begin(&self, database: &Database, scope: &Scope) -> Result<()> {
        // The feed needs READ COMMITTED. Stale statistics must not talk the planner out of an index.
        const SETTINGS: &str = "
            SELECT pg_catalog.set_config(name, value, true)
            FROM (VALUES ('statement_timeout', $1), ('timezone', 'UTC'), ('jit', 'off'),
                         ('search_path', 'pg_catalog, pg_temp'), ('client_min_messages', 'error'),
                         ('max_parallel_workers_per_gather', '0'),
                         ('enable_seqscan', 'off')) s (name, value)";
        const IS_CONFINED: &str = "
            SELECT pg_catalog.row_security_active('audit.audit_log') AND audit.spine_visible_tenant() = $1
              AND NOT (SELECT bool_or(pg_catalog.pg_has_role(name, 'USAGE'))
                       FROM unnest('{audit_reader, audit_admin, pg_read_all_data}'::name[]) name)";
        database.run("BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY")?;
        database.query(SETTINGS, &[self.timeout.as_millis().to_string()])?;
        let Some(tenant) = &scope.tenant else { return Ok(()) };
        database
            .run("SET LOCAL ROLE audit_tenant_reader")
            .context("a tenant's token needs a member of audit_tenant_reader")?;
        database.query("SELECT pg_catalog.set_config('audit.tenant', $1, true)", &[tenant])?;
        ensure!(
            database.query(IS_CONFINED, &[tenant])?.get(0).is_some_and(|row| row.is_true(0)),
            "row security does not confine audit_tenant_reader to tenant {tenant}\n\
             Is the login role bound to another tenant, or has audit_tenant_reader been given more rights?"
        );
        Ok(())
    }
}
