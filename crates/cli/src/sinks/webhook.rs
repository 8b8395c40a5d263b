//! A webhook, signed as standardwebhooks.com specifies.

use super::sink::{Delivery, Message, Sink};
use crate::network;
use anyhow::{Context, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, Mac};
use reqwest::{Client, StatusCode, redirect};
use std::time::Duration;
use url::Url;

const SECRET: &str = "AUDIT_SPINE_WEBHOOK_SECRET";
const MOST_ENTRIES: usize = 100;
const MOST_BYTES: usize = 512 << 10;

pub struct Webhook {
    url: Url,
    signer: Hmac<sha2::Sha256>,
    client: Client,
    runtime: tokio::runtime::Runtime,
}

impl Webhook {
    pub fn new(url: Url) -> Result<Self> {
        let secret = std::env::var(SECRET).ok().filter(|secret| !secret.is_empty());
        let secret = secret
            .with_context(|| format!("a webhook needs a secret to sign with\nSet {SECRET}."))?;
        let key = match secret.strip_prefix("whsec_") {
            Some(encoded) => BASE64_STANDARD
                .decode(encoded)
                .ok()
                .with_context(|| format!("{SECRET} is not base64 after whsec_"))?,
            None => secret.into_bytes(),
        };
        let runtime = network::runtime()?;
        // A redirect would turn the POST into a GET, whose success would count as delivery.
        let client = Client::builder()
            .redirect(redirect::Policy::none())
            .timeout(Duration::from_secs(30))
            .user_agent("audit-spine")
            .build()?;
        Ok(Self { url, signer: Hmac::new_from_slice(&key)?, client, runtime })
    }

    fn post(&self, messages: &[Message]) -> Result<StatusCode> {
        let entries: Vec<_> = messages.iter().map(|message| &message.json[..]).collect();
        let body = format!("{{\"entries\":[{}]}}", entries.join(","));
        // The same id only ever stands for the same entries.
        let (id, now) =
            (format!("{}_{}", messages[0].id, messages.len()), jiff::Timestamp::now().as_second());
        let signature = self
            .signer
            .clone()
            .chain_update(format!("{id}.{now}."))
            .chain_update(&body)
            .finalize()
            .into_bytes();
        let request = self
            .client
            .post(self.url.clone())
            .header("content-type", "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", now);
        let request = request
            .header("webhook-signature", format!("v1,{}", BASE64_STANDARD.encode(signature)))
            .body(body);
        // The URL may hold a secret.
        Ok(self
            .runtime
            .block_on(async { request.send().await })
            .map_err(reqwest::Error::without_url)?
            .status())
    }
}

impl Sink for Webhook {
    fn deliver(&mut self, messages: &[Message]) -> Result<Delivery> {
        let mut bytes = 0;
        let fits = |message: &&Message| {
            bytes += message.json.len();
            bytes <= MOST_BYTES
        };
        let mut count = messages.iter().take(MOST_ENTRIES).take_while(fits).count().max(1);
        loop {
            match self.post(&messages[..count])? {
                status if status.is_success() => return Ok(Delivery::Accepted(count)),
                StatusCode::PAYLOAD_TOO_LARGE if count == 1 => return Ok(Delivery::TooLarge),
                StatusCode::PAYLOAD_TOO_LARGE => count /= 2,
                status => bail!("the webhook answered {status}"),
            }
        }
    }
}
