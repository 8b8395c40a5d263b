//! The page. It holds no data, so it needs no token.

use super::app::Shared;
use super::failure::Failure;
use axum::Router;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use sha2::{Digest, Sha256};
use std::sync::LazyLock;

#[derive(rust_embed::Embed)]
#[folder = "viewer/src"]
struct Files;

pub fn router() -> Router<Shared> {
    let files =
        Router::new().route("/assets/{*name}", get(async |Path::<String>(name)| file(&name)));
    ["/", "/record", "/transaction", "/transactions", "/coverage", "/proof"]
        .into_iter()
        .fold(files, |router, page| router.route(page, get(async || file("index.html"))))
}

/// The page asks for its files under this folder, which changes with them, so a browser may keep those.
static VERSION: LazyLock<String> = LazyLock::new(|| {
    let hashes = Files::iter().filter_map(|name| Some(Files::get(&name)?.metadata.sha256_hash()));
    format!("{:.12x}/", hashes.fold(Sha256::new(), Sha256::chain_update).finalize())
});

fn file(name: &str) -> Result<impl IntoResponse + use<>, Failure> {
    // A debug build reads the files anew each time.
    let versioned = name.strip_prefix(&*VERSION).filter(|_| !cfg!(debug_assertions));
    let (name, lasting) = (
        versioned.unwrap_or(name),
        versioned.map(|_| [(header::CACHE_CONTROL, "max-age=31536000, immutable")]),
    );
    let kind = match name.rsplit('.').next() {
        Some("html") => Some("text/html; charset=utf-8"),
        Some("js") => Some("text/javascript; charset=utf-8"),
        Some("css") => Some("text/css; charset=utf-8"),
        Some("svg") => Some("image/svg+xml"),
        _ => None,
    };
    let found = kind.zip(Files::iter().find(|own| own == name).and_then(|own| Files::get(&own)));
    let (kind, file) = found.ok_or(Failure::new(StatusCode::NOT_FOUND, "there is no such file"))?;
    let data = match name == "index.html" && !cfg!(debug_assertions) {
        true => String::from_utf8_lossy(&file.data)
            .replace("/assets/", &format!("/assets/{}", *VERSION))
            .into_bytes()
            .into(),
        false => file.data,
    };
    Ok(([(header::CONTENT_TYPE, kind)], lasting, data))
}
