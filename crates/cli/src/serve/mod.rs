//! The viewer's server: a read-only JSON API, and the page that uses it.

mod app;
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

use anyhow::Result;
use app::Shared;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::Response;
use axum::routing::get;
use failure::Failure;
use std::sync::Arc;

pub use app::App;
pub use pool::Pool;
pub use tokens::Tokens;

pub fn router(app: App) -> Router {
    let app = Arc::new(app);
    let (api, document) = routes::api();
    let guarded = api
        .route("/api/v1/openapi.json", get(axum::Json(document)))
        .fallback(async || Failure::new(StatusCode::NOT_FOUND, "there is no such route"))
        .method_not_allowed_fallback(async || {
            Failure::new(StatusCode::METHOD_NOT_ALLOWED, "the API only reads: use GET")
        })
        .layer(middleware::from_fn_with_state(app.clone(), authenticate));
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

async fn authenticate(
    State(app): State<Shared>,
    mut request: Request,
    next: Next,
) -> Result<Response, Failure> {
    let scope = request
        .headers()
        .get(header::AUTHORIZATION)
        .and_then(|value| value.to_str().ok()?.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .and_then(|(_, token)| app.tokens.find(token.trim()))
        .ok_or(Failure::new(
            StatusCode::UNAUTHORIZED,
            "the token is missing or wrong: send Authorization: Bearer TOKEN",
        ))?;
    request.extensions_mut().insert(scope.clone());
    Ok(next.run(request).await)
}
