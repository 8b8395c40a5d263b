//! Where `stream` delivers to.

mod nats;
mod sink;
mod webhook;

use anyhow::{Context, Result, bail};
use url::Url;

pub use sink::{Delivery, Message, Rebuff, Sink};

/// Does not connect yet, so any error here is the user's to mend.
pub fn open(url: &str) -> Result<Box<dyn Sink>> {
    let url = Url::parse(url).context("--to is not a URL")?;
    Ok(match url.scheme() {
        "nats" | "tls" => Box::new(nats::Nats::new(url)?),
        "http" | "https" => Box::new(webhook::Webhook::new(url)?),
        _ => bail!("--to must start with nats://, tls://, http:// or https://"),
    })
}
