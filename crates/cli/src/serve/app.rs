//! What all requests share.

use super::people::People;
use super::pool::Pool;
use super::tickets::Tickets;
use super::tokens::Tokens;
use crate::db::Database;
use crate::log::Places;
use anyhow::{Result, ensure};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};
use tokio::sync::Semaphore;

/// Makes the report for a period, with or without the pruned entries that are missing. It stops once
/// its last argument says that nobody waits for it.
pub type Reporter =
    Box<dyn Fn(&str, Option<&str>, bool, &dyn Fn() -> bool) -> Result<String> + Send + Sync>;

pub struct App {
    pub people: People,
    /// That of the people whom a proxy names.
    pub tenant: Option<String>,
    pub tickets: Tickets,
    /// Each holds a connection for long.
    pub downloads: Arc<Semaphore>,
    pub report: Reporter,
    pub pool: Pool,
    pub places: Places,
    pub tokens: Tokens,
    /// The view of actors' names, quoted.
    pub actor_names: Option<String>,
    responses_by_status: Mutex<BTreeMap<u16, u64>>,
}

pub type Shared = Arc<App>;

impl App {
    /// Fails now for whatever would fail every request.
    pub fn new(
        database: Option<Database>,
        pool: Pool,
        places: Places,
        tokens: Tokens,
        view: Option<&str>,
        people: People,
        report: Reporter,
    ) -> Result<Self> {
        for (database, scope) in database.iter().cycle().zip(tokens.scopes()) {
            database.begin_request(scope.tenant.as_deref(), pool.timeout)?;
            ensure!(
                scope.tenant.is_some() || database.has_right("read")?,
                "serving the whole log needs the right to read: see audit.grant()\n\
                 To serve one tenant, give --tenant."
            );
            database.rollback()?;
        }
        let writes = people.allow_revert || people.log_reads;
        ensure!(
            !writes || database.as_ref().map_or(Ok(false), Database::is_writable)?,
            "--allow-revert and --log-reads need a database that can be written to"
        );
        let actor_names = view
            .zip(database)
            .map(|(view, database)| database.checked_actor_view(view))
            .transpose()?;
        let tenant = tokens.scopes().next().and_then(|main| main.tenant.clone());
        Ok(Self {
            people,
            tenant,
            tickets: Tickets::default(),
            downloads: Semaphore::new(4).into(),
            report,
            pool,
            places,
            tokens,
            actor_names,
            responses_by_status: Mutex::default(),
        })
    }

    pub fn responses(&self) -> std::sync::MutexGuard<'_, BTreeMap<u16, u64>> {
        self.responses_by_status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
