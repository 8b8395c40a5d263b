//! Where `stream` delivers to.

mod nats;
mod webhook;

use anyhow::{Context, Result, bail};
use url::Url;

pub struct Message {
    pub seq: i64,
    /// The entry's id, by which a receiver tells a replay.
    pub id: String,
    pub json: String,
}

pub enum Delivery {
    /// This many from the start, at least one, have been acknowledged.
    Accepted(usize),
    /// The first can never be accepted as it is.
    TooLarge,
}

pub trait Sink {
    /// After an error, the same messages are offered again.
    fn deliver(&mut self, messages: &[Message]) -> Result<Delivery>;
}

/// Does not connect yet, so any error here is the user's to mend.
pub fn open(url: &str) -> Result<Box<dyn Sink>> {
    let url = Url::parse(url).context("--to is not a URL")?;
    Ok(match url.scheme() {
        "nats" | "tls" => Box::new(nats::Nats::new(url)?),
        "http" | "https" => Box::new(webhook::Webhook::new(url)?),
        _ => bail!("--to must start with nats://, tls://, http:// or https://"),
    })
}
