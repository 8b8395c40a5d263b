//! Connections, and the read-only transaction that each request runs in.

use super::failure::Failure;
use super::tokens::Scope;
use crate::db::Database;
use anyhow::Result;
use axum::http::StatusCode;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const CONNECTIONS: usize = 8;

pub struct Pool {
    /// `None` if only archives are served.
    dbname: Option<Option<String>>,
    pub(super) timeout: Duration,
    idle: Mutex<Vec<Database>>,
    places: Arc<Semaphore>,
}

impl Pool {
    pub fn new(dbname: Option<Option<String>>, timeout: Duration) -> Self {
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
        work: impl FnOnce(Option<&Database>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let Some(dbname) = &self.dbname else { return work(None) };
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        // After a restart of the database, all the idle ones are dead.
        let alive = std::iter::from_fn(|| idle().pop()).find(Database::is_connected);
        let database = alive
            .map_or_else(|| Database::connect(dbname.as_deref()), Ok)
            .map_err(|cause| Failure::unavailable(&cause))?;
        let result = database
            .begin_request(scope.tenant.as_deref(), self.timeout)
            .map_err(Failure::from)
            .and_then(|()| work(Some(&database)));
        if database.rollback().is_ok() {
            idle().push(database);
        }
        result
    }
}
