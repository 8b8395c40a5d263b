//! What a route reads the log with, as its token allows.

use super::actors::{self, Names};
use super::failure::Failure;
use super::tokens::Scope;
use super::{App, Shared};
use crate::database::Database;
use crate::filter::{Condition, Filter};
use crate::libpq::Refusal;
use anyhow::{Context, Result};
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;

/// A request whose token has been accepted.
pub struct Visitor {
    pub app: Shared,
    pub scope: Scope,
    /// The parameters that the database's encoding may be unable to hold.
    pub beyond_ascii: Vec<(String, String)>,
}

pub struct Reader<'a> {
    pub database: &'a Database,
    pub app: &'a App,
    pub tenant: Option<&'a str>,
}

impl FromRequestParts<Shared> for Visitor {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, app: &Shared) -> Result<Self, Failure> {
        let scope = request.extensions.get::<Scope>().context("the route is not guarded")?.clone();
        let mut beyond_ascii = super::parameters::pairs(request)?;
        beyond_ascii.retain(|(_, value)| !value.is_ascii());
        Ok(Self { app: app.clone(), scope, beyond_ascii })
    }
}

impl Visitor {
    pub async fn read<T: Send + 'static>(
        self,
        work: impl FnOnce(&Reader) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let place = self.app.pool.place().await?;
        let task = tokio::task::spawn_blocking(move || {
            let (_place, Self { app, scope, beyond_ascii }) = (place, self);
            app.pool.transact(&scope, |database| {
                for (name, value) in &beyond_ascii {
                    let refused = |refusal: Refusal| Failure::parameter(name, refusal);
                    database.attempt("SELECT $1::text", &[value])?.map_err(refused)?;
                }
                work(&Reader { database, app: &app, tenant: scope.tenant.as_deref() })
            })
        });
        task.await.context("a request's thread failed")?
    }

    /// For what is not divided by tenant.
    pub fn of_whole_log(self) -> Result<Self, Failure> {
        match self.scope.tenant {
            Some(_) => Err(Failure::new(StatusCode::FORBIDDEN, "a tenant's token cannot see this")),
            None => Ok(self),
        }
    }
}

impl Reader<'_> {
    /// Row security does the confining; naming the tenant only leads the search to its index.
    pub fn condition(&self, mut filter: Filter) -> Result<Condition> {
        filter.tenant = filter.tenant.or(self.tenant.map(String::from));
        filter.condition(self.database)
    }

    /// Runs `work` with the login role's rights, for what is outside the log.
    pub fn as_login<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.database.run("SAVEPOINT confined")?;
        self.database.run("SET LOCAL ROLE TO DEFAULT")?;
        let result = work()?;
        self.database.run("ROLLBACK TO confined")?;
        Ok(result)
    }

    pub fn names_of(&self, actors: impl IntoIterator<Item = String>) -> Result<Names> {
        actors::names_of(self, actors.into_iter().collect())
    }
}
