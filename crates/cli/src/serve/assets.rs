//! The page. It holds no data, so it needs no token.

use super::app::Shared;
use super::failure::Failure;
use axum::Router;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;

#[derive(rust_embed::Embed)]
#[folder = "viewer/src"]
struct Files;

pub fn router() -> Router<Shared> {
    let files =
        Router::new().route("/assets/{*name}", get(async |Path::<String>(name)| file(&name)));
    ["/", "/record", "/transaction", "/coverage", "/proof"]
        .into_iter()
        .fold(files, |router, page| router.route(page, get(async || file("index.html"))))
}

fn file(name: &str) -> Result<impl IntoResponse + use<>, Failure> {
    let kind = match name.rsplit('.').next() {
        Some("html") => Some("text/html; charset=utf-8"),
        Some("js") => Some("text/javascript; charset=utf-8"),
        Some("css") => Some("text/css; charset=utf-8"),
        Some("svg") => Some("image/svg+xml"),
        _ => None,
    };
    let found = kind.zip(Files::iter().find(|own| own == name).and_then(|own| Files::get(&own)));
    let (kind, file) = found.ok_or(Failure::new(StatusCode::NOT_FOUND, "there is no such file"))?;
    Ok(([(header::CONTENT_TYPE, kind)], file.data))
}
