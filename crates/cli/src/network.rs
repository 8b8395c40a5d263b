//! The network libraries are asynchronous; this program is not.

use anyhow::Result;
use tokio::runtime::{Builder, Runtime};

#[allow(
    deprecated,
    reason = "ring lacks post-quantum key exchange; the alternative adds minutes to a build"
)]
pub fn runtime() -> Result<Runtime> {
    // Fails only if it has been done before.
    let _ = rustls::crypto::ring::default_provider().install_default();
    Ok(Builder::new_current_thread().enable_all().build()?)
}

pub async fn listen(address: &str) -> Result<tokio::net::TcpListener> {
    let listener = tokio::net::TcpListener::bind(address).await;
    anyhow::Context::with_context(listener, || {
        format!("cannot listen on {address} (name another ADDRESS:PORT with --listen)")
    })
}
