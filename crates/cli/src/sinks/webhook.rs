//! A webhook, signed as standardwebhooks.com specifies.

use super::sink::{Delivery, Message, Rebuff, Sink};
use crate::network;
use anyhow::{Context, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, Mac};
use reqwest::{Client, RequestBuilder, Response, StatusCode, redirect};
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
        let key = BASE64_STANDARD
            .decode(secret.trim().trim_start_matches("whsec_"))
            .ok()
            .filter(|key| (24..=64).contains(&key.len()));
        let key = key.with_context(|| format!("{SECRET} must be 24 to 64 bytes in base64, with or without whsec_ before them\nMake one with: openssl rand -base64 32"))?;
        let runtime = network::runtime()?;
        // A redirect would turn the POST into a GET, whose success would count as delivery.
        let client = Client::builder()
            .redirect(redirect::Policy::none())
            .timeout(Duration::from_secs(30))
            .user_agent("audit-spine")
            .build()?;
        Ok(Self { url, signer: Hmac::new_from_slice(&key)?, client, runtime })
    }

    fn post(&self, messages: &[Message]) -> Result<Response> {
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
        let send = |request: RequestBuilder| self.runtime.block_on(async { request.send().await });
        let answer = match (request.try_clone(), send(request)) {
            // The receiver may have closed a connection that was kept open.
            (Some(again), Err(error)) if !error.is_timeout() && !error.is_connect() => send(again),
            (_, answer) => answer,
        };
        // The URL may hold a secret.
        Ok(answer.map_err(reqwest::Error::without_url)?)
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
            let answer = self.post(&messages[..count])?;
            match answer.status() {
                status if status.is_success() => return Ok(Delivery::Accepted(count)),
                StatusCode::PAYLOAD_TOO_LARGE if count == 1 => return Ok(Delivery::TooLarge),
                StatusCode::PAYLOAD_TOO_LARGE => count /= 2,
                StatusCode::GONE => {
                    return Err(Rebuff::for_good(
                        "the webhook answered 410 Gone, so it wants no more",
                    ));
                }
                status => {
                    let cause = format!("the webhook answered {status}");
                    let Some(pause) = retry_after(&answer) else { bail!(cause) };
                    return Err(Rebuff {
                        cause,
                        retry_after: Some(pause.min(Duration::from_secs(3600))),
                    }
                    .into());
                }
            }
        }
    }
}

fn retry_after(answer: &Response) -> Option<Duration> {
    let value = answer.headers().get("retry-after")?.to_str().ok()?;
    let until_date =
        || httpdate::parse_http_date(value).ok()?.duration_since(std::time::SystemTime::now()).ok();
    value.parse().ok().map(Duration::from_secs).or_else(until_date)
}
