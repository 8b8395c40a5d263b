//! What a route reads the log with, as its token allows.

use super::app::{App, Shared};
use super::failure::Failure;
use super::pool::{CancelOnDrop, Running};
use super::tickets::Withdrawal;
use super::tokens::Scope;
use crate::db::condition::Condition;
use crate::db::search::Position;
use crate::db::{Database, Names};
use crate::filter::Filter;
use crate::log::{Log, Stretch};
use anyhow::{Context, Result};
use axum::extract::{FromRequestParts, OriginalUri};
use axum::http::StatusCode;
use axum::http::request::Parts;
use ledger::table::change::Change;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Each with its entry's `seq` and time.
pub type Changes = Rc<[(i64, i64, Rc<Change>)]>;

/// A request whose token has been accepted.
pub struct Visitor {
    pub app: Shared,
    pub scope: Scope,
    pub withdrawal: Withdrawal,
    route: String,
    parameters: Vec<(String, String)>,
}

pub struct Reader<'a> {
    pub log: Log<'a>,
    pub app: &'a App,
    pub tenant: Option<&'a str>,
    pub(super) changes: RefCell<HashMap<uuid::Uuid, Changes>>,
}

impl FromRequestParts<Shared> for Visitor {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, app: &Shared) -> Result<Self, Failure> {
        let scope = request.extensions.get::<Scope>().context("the route is not guarded")?.clone();
        let address = request.extensions.get::<OriginalUri>().map_or(&request.uri, |own| &own.0);
        Ok(Self {
            withdrawal: request.extensions.get().cloned().unwrap_or_default(),
            route: address.path().trim_start_matches("/api/v1/").into(),
            parameters: super::parameters::pairs(request.uri.query().unwrap_or_default())?,
            ..Self::new(app.clone(), scope)
        })
    }
}

impl Visitor {
    pub fn new(app: Shared, scope: Scope) -> Self {
        Self {
            app,
            scope,
            withdrawal: Withdrawal::default(),
            route: String::new(),
            parameters: Vec::new(),
        }
    }

    /// On a thread of its own. If the client goes, its query is cancelled.
    async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self, Option<&Database>) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (place, running) = (self.app.pool.place().await?, Running::default());
        let _cancel = CancelOnDrop(running.clone());
        let task = tokio::task::spawn_blocking(move || {
            let _place = place;
            self.app.pool.lend(&running, |database| work(&self, database))
        });
        task.await.context("a request's thread failed")?
    }

    pub async fn read<T: Send + 'static>(
        self,
        work: impl FnOnce(&Reader) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.run(|visitor, database| {
            work(&visitor.reader(database, Some(visitor.app.pool.timeout))?)
        })
        .await
    }

    pub async fn read_unhurried(
        self,
        work: impl FnOnce(&Reader) -> Result<(), Failure> + Send + 'static,
    ) -> Result<(), Failure> {
        self.run(|visitor, database| work(&visitor.reader(database, None)?)).await
    }

    /// With the person as the actor. Nothing is kept unless `work` commits.
    pub async fn write<T: Send + 'static>(
        self,
        reason: Option<String>,
        work: impl FnOnce(&Database) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.run(move |visitor, database| {
            let database = database.context("there is no database")?;
            database.begin_change(visitor.scope.person.as_deref(), reason.as_deref())?;
            work(database)
        })
        .await
    }

    fn reader<'a>(
        &'a self,
        database: Option<&'a Database>,
        timeout: Option<Duration>,
    ) -> Result<Reader<'a>, Failure> {
        let tenant = self.scope.tenant.as_deref();
        if let Some(database) = database {
            // The database's encoding may be unable to hold these.
            for (name, value) in self.parameters.iter().filter(|(_, value)| !value.is_ascii()) {
                database
                    .refusal_of(value)?
                    .map_or(Ok(()), |refusal| Err(Failure::parameter(name, refusal)))?;
            }
            self.action().map_or(Ok(()), |action| self.record(database, action))?;
            database.begin_request(tenant, timeout.unwrap_or_default())?;
            timeout.map_or_else(|| database.lift_timeouts(), |_| Ok(()))?;
        }
        let log = Log::open(database, &self.app.places)?
            .limited(tenant, timeout.map(|timeout| Instant::now() + timeout));
        Ok(Reader { log, app: &self.app, tenant, changes: RefCell::default() })
    }

    fn record(&self, database: &Database, action: &str) -> Result<()> {
        if !self.app.people.log_reads {
            return Ok(());
        }
        let mut parameters = BTreeMap::<_, Vec<_>>::new();
        self.parameters
            .iter()
            .for_each(|(name, value)| parameters.entry(name).or_default().push(value));
        let what = serde_json::json!({ "route": self.route, "parameters": parameters }).to_string();
        let Scope { person, tenant, .. } = &self.scope;
        database.record_read(
            action,
            person.as_deref(),
            tenant.as_deref(),
            &what,
            self.app.pool.timeout,
        )
    }

    /// `work` says whether its answer is worth an event. The feed would otherwise feed on its own.
    pub async fn read_and_log_if<T: Send + 'static>(
        self,
        work: impl FnOnce(&Reader) -> Result<(T, bool), Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.run(|visitor, database| {
            let (answer, is_due) =
                work(&visitor.reader(database, Some(visitor.app.pool.timeout))?)?;
            if let Some(database) = database.filter(|_| is_due) {
                database.end_if_open()?;
                visitor.record(database, "viewer.read")?;
            }
            Ok(answer)
        })
        .await
    }

    /// The event that logs this request before it is answered. What only goes with a page has none.
    fn action(&self) -> Option<&'static str> {
        const BESIDE_A_PAGE: [&str; 10] = [
            "",
            "session",
            "counts",
            "marks",
            "actors",
            "labels",
            "references",
            "tickets",
            "/metrics",
            "/health",
        ];
        match &*self.route {
            "export" => Some("viewer.export"),
            "report" => Some("viewer.report"),
            "feed" if self.parameters.iter().any(|(name, _)| name == "after") => None,
            route => (!BESIDE_A_PAGE.contains(&route)).then_some("viewer.read"),
        }
    }

    pub fn of_reverter(self) -> Result<Self, Failure> {
        match (self.app.people.allow_revert, self.scope.may_revert) {
            (false, _) => Err(Failure::new(
                StatusCode::FORBIDDEN,
                "this server was started without --allow-revert",
            )),
            (_, false) => Err(Failure::new(
                StatusCode::FORBIDDEN,
                "this token or person has no right to revert",
            )),
            _ => self.of_whole_log(),
        }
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

    /// The newest that match. A search through values stops at the deadline, with what it has by then.
    pub fn search(
        &self,
        filter: Filter,
        before: Option<Position>,
        limit: usize,
        deadline: Instant,
    ) -> Result<Stretch> {
        let wide = filter.without_searches().map(|wide| self.condition(wide)).transpose()?;
        match (wide, self.condition(filter)?) {
            (Some(wide), whole) => self.log.newest_until([&wide, &whole], before, limit, deadline),
            (None, whole) => {
                Ok(Stretch { found: self.log.newest(whole, before, limit)?, end: None })
            }
        }
    }

    pub fn names_of(&self, actors: impl IntoIterator<Item = String>) -> Result<Names> {
        let names = |(view, database): (&String, &Database)| {
            database.names_of(view, actors.into_iter().collect())
        };
        self.app.actor_names.as_ref().zip(self.log.database).map_or(Ok(Names::new()), names)
    }
}
