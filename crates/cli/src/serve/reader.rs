//! What a route reads the log with, as its token allows.

use super::app::{App, Shared};
use super::failure::Failure;
use super::tokens::Scope;
use crate::db::condition::Condition;
use crate::db::{Database, Names};
use crate::filter::Filter;
use crate::log::Log;
use anyhow::{Context, Result};
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use std::time::Instant;

/// A request whose token has been accepted.
pub struct Visitor {
    pub app: Shared,
    pub scope: Scope,
    /// The parameters that the database's encoding may be unable to hold.
    pub beyond_ascii: Vec<(String, String)>,
}

pub struct Reader<'a> {
    pub log: Log<'a>,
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
                for (database, (name, value)) in database.iter().cycle().zip(&beyond_ascii) {
                    database
                        .refusal_of(value)?
                        .map_or(Ok(()), |refusal| Err(Failure::parameter(name, refusal)))?;
                }
                let tenant = scope.tenant.as_deref();
                let log = Log::open(database, &app.places)?
                    .limited(tenant, Instant::now() + app.pool.timeout);
                work(&Reader { log, app: &app, tenant })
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
    pub fn database(&self) -> Result<&Database, Failure> {
        self.log.database.ok_or(Failure::new(
            StatusCode::NOT_IMPLEMENTED,
            "this needs a database, and only an archive is served",
        ))
    }

    /// What the answers so far may lack, as a sentence.
    pub fn note(&self) -> Option<String> {
        self.log.missing().map(|missing| format!("Note: {missing}."))
    }

    /// Row security does the confining; naming the tenant only leads the search to its index.
    pub fn condition(&self, mut filter: Filter) -> Result<Condition> {
        if filter.tenant.is_empty() {
            filter.tenant.extend(self.tenant.map(String::from));
        }
        filter.condition(&self.log)
    }

    pub fn names_of(&self, actors: impl IntoIterator<Item = String>) -> Result<Names> {
        let names = |(view, database): (&String, &Database)| {
            database.names_of(view, actors.into_iter().collect())
        };
        self.app.actor_names.as_ref().zip(self.log.database).map_or(Ok(Names::new()), names)
    }
}
