//! The viewer's server: a JSON API, and the page that uses it.

mod access;
mod app;
mod assets;
mod failure;
mod page;
mod parameters;
mod past;
mod people;
mod pool;
mod reader;
mod record;
mod routes;
mod schema;
mod shapes;
mod streaming;
mod tickets;
mod tokens;

use app::Shared;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::{self, Next};
use axum::response::Response;
use axum::routing::get;
use failure::Failure;
use std::sync::Arc;

pub use app::{App, Reporter};
pub use people::People;
pub use pool::Pool;
pub use tokens::Tokens;

pub fn router(app: App) -> Router {
    let app = Arc::new(app);
    let (api, document) = routes::api();
    let guarded = api
        .route("/api/v1/openapi.json", get(axum::Json(document)))
        .fallback(async || Failure::new(StatusCode::NOT_FOUND, "there is no such route"))
        .method_not_allowed_fallback(async || {
            Failure::new(StatusCode::METHOD_NOT_ALLOWED, "this route takes another method")
        })
        .layer(middleware::from_fn_with_state(app.clone(), access::authenticate));
    assets::router()
        .route("/health", get(routes::health))
        .route("/api/v1/tickets/{ticket}", axum::routing::delete(routes::withdraw))
        .merge(guarded)
        .layer(axum::extract::DefaultBodyLimit::max(16 << 20))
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
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    *app.responses().entry(response.status().as_u16()).or_default() += 1;
    response
}
