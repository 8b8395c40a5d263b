//! The viewer's server: a read-only JSON API, and the page that uses it.

mod assets;
mod failure;
mod page;
mod parameters;
mod pool;
mod reader;
mod record;

mod routes;
mod schema;
mod tokens;

use crate::db::Database;
use anyhow::{Result, ensure};
use axum::Router;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{self, Next};
use axum::response::Response;
use axum::routing::get;
use failure::Failure;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

pub use pool::Pool;
pub use tokens::Tokens;

pub struct App {
    pool: Pool,
    tokens: Tokens,
    /// The view of actors' names, quoted.
    actor_names: Option<String>,
    responses_by_status: Mutex<BTreeMap<u16, u64>>,
}

type Shared = Arc<App>;

impl App {
    /// Fails now for whatever would fail every request.
    pub fn new(database: Database, pool: Pool, tokens: Tokens, view: Option<&str>) -> Result<Self> {
        for scope in tokens.scopes() {
            database.begin_request(scope.tenant.as_deref(), pool.timeout)?;
            ensure!(
                scope.tenant.is_some()
                    || database.has_role("audit_reader")?
                    || database.has_role("audit_admin")?,
                "serving the whole log needs a member of audit_reader\n\
                 To serve one tenant, give --tenant."
            );
            database.rollback()?;
        }
        let actor_names = view.map(|view| database.checked_actor_view(view)).transpose()?;
        Ok(Self { pool, tokens, actor_names, responses_by_status: Mutex::default() })
    }

    fn responses(&self) -> std::sync::MutexGuard<'_, BTreeMap<u16, u64>> {
        self.responses_by_status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn router(app: App) -> Router {
    let app = Arc::new(app);
    let (api, document) = routes::api();
    let guarded = api
        .route("/api/v1/openapi.json", get(axum::Json(document)))
        .fallback(async || Failure::new(StatusCode::NOT_FOUND, "there is no such route"))
        .method_not_allowed_fallback(async || {
            Failure::new(StatusCode::METHOD_NOT_ALLOWED, "the API only reads: use GET")
        })
        .layer(middleware::from_fn_with_state(app.clone(), tokens::authenticate));
    assets::router()
        .route("/health", get(routes::health))
        .merge(guarded)
        .layer(middleware::from_fn_with_state(app.clone(), finish))
        .with_state(app)
}

async fn finish(State(app): State<Shared>, request: Request, next: Next) -> Response {
    const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
        connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; \
        require-trusted-types-for 'script'; trusted-types 'none'";
    let mut response = next.run(request).await;
    for (name, value) in [
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("referrer-policy", "no-referrer"),
        ("cache-control", "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    *app.responses().entry(response.status().as_u16()).or_default() += 1;
    response
}
