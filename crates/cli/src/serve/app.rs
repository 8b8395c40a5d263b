//! What all requests share.

use super::pool::Pool;
use super::tokens::Tokens;
use crate::db::Database;
use crate::log::Places;
use anyhow::{Result, ensure};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

pub struct App {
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
        let actor_names = view
            .zip(database)
            .map(|(view, database)| database.checked_actor_view(view))
            .transpose()?;
        Ok(Self { pool, places, tokens, actor_names, responses_by_status: Mutex::default() })
    }

    pub fn responses(&self) -> std::sync::MutexGuard<'_, BTreeMap<u16, u64>> {
        self.responses_by_status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
