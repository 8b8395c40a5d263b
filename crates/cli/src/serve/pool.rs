//! Connections, each lent to one request at a time.

use super::failure::Failure;

use crate::db::{Cancel, Database};
use anyhow::Result;
use axum::http::StatusCode;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const CONNECTIONS: usize = 8;

#[derive(Default)]
enum Phase {
    #[default]
    Off,
    On(Cancel),
    GivenUp,
}

/// Whether a request is using a connection.
#[derive(Clone, Default)]
pub struct Running(Arc<Mutex<Phase>>);

impl Running {
    /// Tells whether the client has gone, and then changes nothing.
    fn set(&self, new: Phase) -> bool {
        let mut phase = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_given_up = matches!(*phase, Phase::GivenUp);
        if !is_given_up {
            *phase = new;
        }
        is_given_up
    }
}

/// A request's future is dropped when its client goes.
pub struct CancelOnDrop(pub Running);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        let mut phase = self.0.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Phase::On(cancel) = std::mem::replace(&mut *phase, Phase::GivenUp) {
            // One that arrives between two statements is lost, so it is repeated until the connection closes.
            std::thread::spawn(move || {
                while cancel.send() {
                    std::thread::sleep(Duration::from_millis(100));
                }
            });
        }
    }
}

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

    /// To be held while `lend` runs.
    pub(super) async fn place(&self) -> Result<OwnedSemaphorePermit, Failure> {
        let patience = self.timeout.max(Duration::from_secs(10));
        let place = tokio::time::timeout(patience, self.places.clone().acquire_owned()).await;
        let busy =
            Failure::new(StatusCode::SERVICE_UNAVAILABLE, "all connections are busy: try again");
        place.ok().and_then(Result::ok).ok_or(busy)
    }

    /// Blocks. A transaction that `work` leaves open is rolled back.
    pub(super) fn lend<T>(
        &self,
        running: &Running,
        work: impl FnOnce(Option<&Database>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let Some(dbname) = &self.dbname else { return work(None) };
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        // After a restart of the database, all the idle ones are dead.
        let alive = std::iter::from_fn(|| idle().pop()).find(Database::is_connected);
        let database = alive
            .map_or_else(|| Database::connect(dbname.as_deref()), Ok)
            .map_err(|cause| Failure::unavailable(&cause))?;
        if running.set(Phase::On(database.canceller())) {
            idle().push(database);
            return Err(Failure::new(StatusCode::SERVICE_UNAVAILABLE, "the request was given up"));
        }
        let result = work(Some(&database));
        // A cancel that comes late would hit the next request.
        if !running.set(Phase::Off) && database.end_if_open().is_ok() {
            idle().push(database);
        }
        result
    }
}
