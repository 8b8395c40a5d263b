//! NATS JetStream. Messages go out back to back on one connection, which keeps them in order.

use super::sink::{Delivery, Message, Rebuff, Sink};
use crate::network;
use anyhow::{Context, Result, ensure};
use async_nats::ConnectOptions;
use async_nats::jetstream::context::CreateStreamErrorKind;
use async_nats::jetstream::context::GetStreamByNameErrorKind;
use async_nats::jetstream::message::PublishMessage;
use async_nats::jetstream::{self, stream};
use async_nats::{Event, ServerError};
use futures_util::FutureExt;
use futures_util::future::{Either, select};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use tokio::sync::watch;
use url::Url;

const DEFAULT_SUBJECT: &str = "audit_spine.entries";
/// The message id, and the header block around it.
const HEADER_BYTES: usize = 80;

pub struct Nats {
    url: Url,
    subject: String,
    link: Option<Link>,
    /// What the broker has last said that this user may not do. The request itself only times out.
    violation: watch::Sender<Option<String>>,
    may_only_publish: bool,
}

/// Dropping the runtime ends the connection, and with it whatever was not sent.
struct Link {
    jetstream: jetstream::Context,
    limits: Limits,
    runtime: tokio::runtime::Runtime,
    used_at: Instant,
}

struct Limits {
    largest: usize,
    /// A stream that refuses new messages when it is full might take a smaller, later one.
    may_refuse: bool,
}

impl Nats {
    pub fn new(url: Url) -> Result<Self> {
        let subject = Some(url.path().trim_matches('/'))
            .filter(|subject| !subject.is_empty())
            .unwrap_or(DEFAULT_SUBJECT)
            .to_owned();
        let is_token = |token: &str| {
            !token.is_empty()
                && token.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        };
        ensure!(
            subject.split('.').all(is_token),
            "the URL's path must be a subject, such as /{DEFAULT_SUBJECT}"
        );
        ensure!(url.host_str().is_some(), "the URL has no host");
        Ok(Self {
            url,
            subject,
            link: None,
            violation: watch::Sender::default(),
            may_only_publish: false,
        })
    }

    /// Ends `work` as soon as the broker forbids something, and then gives what it said.
    async fn unless_forbidden<T>(
        &self,
        work: impl Future<Output = Result<T>>,
    ) -> Result<Result<T, String>> {
        let mut changes = self.violation.subscribe();
        match select(pin!(work), pin!(changes.wait_for(Option::is_some).map(drop))).await {
            Either::Left((done, _)) => done.map(Ok),
            Either::Right(_) => Ok(Err(self.violation.send_replace(None).unwrap_or_default())),
        }
    }

    async fn connect(&mut self) -> Result<(jetstream::Context, Limits)> {
        let decoded = |text: &str| {
            percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
        };
        let options =
            match (self.url.username(), self.url.password(), std::env::var_os("NATS_CREDS")) {
                (_, _, Some(file)) => ConnectOptions::with_credentials_file(file)
                    .await
                    .context("cannot read NATS_CREDS")?,
                (user, Some(password), _) => {
                    ConnectOptions::with_user_and_password(decoded(user), decoded(password))
                }
                ("", ..) => ConnectOptions::new(),
                (token, ..) => ConnectOptions::with_token(decoded(token)),
            };
        // If the client reconnected by itself, later messages could overtake lost ones.
        let is_connected = Arc::new(AtomicBool::new(false));
        let was_connected = is_connected.clone();
        let options = options.name("audit-spine").reconnect_delay_callback(move |_| {
            Duration::from_secs(if was_connected.load(Relaxed) { 86_400 } else { 0 })
        });
        let violation = self.violation.clone();
        let options = options.event_callback(move |event| {
            if let Event::ServerError(ServerError::Other(text)) = event
                && text.to_lowercase().contains("permissions violation")
            {
                // One about the inbox comes first, and explains the others.
                violation.send_modify(|first| _ = first.get_or_insert(text));
            }
            async {}
        });
        let address = format!(
            "{}://{}:{}",
            self.url.scheme(),
            self.url.host_str().unwrap_or_default(),
            self.url.port().unwrap_or(4222)
        );
        let client = options.connect(address).await?;
        is_connected.store(true, Relaxed);

        let jetstream = jetstream::new(client.clone());
        let cautious = Limits { largest: client.server_info().max_payload, may_refuse: true };
        if self.may_only_publish {
            return Ok((jetstream, cautious));
        }
        match self.unless_forbidden(self.limits(&jetstream, cautious.largest)).await? {
            Ok(limits) => Ok((jetstream, limits)),
            Err(text) if text.to_uppercase().contains("$JS.API") => {
                self.may_only_publish = true;
                Ok((jetstream, cautious))
            }
            Err(text) => Err(forbidden(&text)),
        }
    }

    async fn limits(&self, jetstream: &jetstream::Context, max_payload: usize) -> Result<Limits> {
        let stream = match jetstream.stream_by_subject(&self.subject).await {
            Err(error) if error.kind() == GetStreamByNameErrorKind::NotFound => {
                let name = self.subject.replace('.', "_").to_uppercase();
                crate::render::output::tell(&format!(
                    "No stream takes {}, so creating {name}.",
                    self.subject
                ));
                let duplicate_window = Duration::from_secs(600);
                jetstream
                    .create_stream(stream::Config {
                        name,
                        subjects: vec![self.subject.clone()],
                        duplicate_window,
                        ..Default::default() }).await.map_err(|error| match error.kind() {
 CreateStreamErrorKind::JetStream(refusal) if refusal.code() < 500 => Rebuff::for_good(format!("the broker does not create the stream: {refusal}\nCreate one for this subject yourself.")),
 _ => error.into(),
})?
            }
            found => jetstream.get_stream(found?).await?,
        };
        let of_stream = usize::try_from(stream.cached_info().config.max_message_size)
            .ok()
            .filter(|&size| size > 0);
        let largest = of_stream.unwrap_or(usize::MAX).min(max_payload);
        Ok(Limits {
            largest,
            may_refuse: stream.cached_info().config.discard == stream::DiscardPolicy::New,
        })
    }
}

impl Sink for Nats {
    fn deliver(&mut self, messages: &[Message]) -> Result<Delivery> {
        // Between deliveries nothing answers the broker's pings, and in the end it hangs up.
        let mut link = match self.link.take().filter(|link| link.used_at.elapsed().as_secs() < 60) {
            Some(link) => link,
            None => {
                let runtime = network::runtime()?;
                let (jetstream, limits) = runtime.block_on(self.connect())?;
                Link { jetstream, limits, runtime, used_at: Instant::now() }
            }
        };
        let fitting = messages
            .iter()
            .take(if link.limits.may_refuse { 1 } else { usize::MAX })
            .take_while(|message| message.json.len() + HEADER_BYTES <= link.limits.largest)
            .count();
        let sent = link.runtime.block_on(self.unless_forbidden(async {
            let mut acks = Vec::new();
            for message in &messages[..fitting] {
                let publish = PublishMessage::build()
                    .payload(message.json.clone().into())
                    .message_id(&message.id);
                acks.push(link.jetstream.send_publish(self.subject.clone(), publish).await?);
            }
            for ack in acks {
                // Some brokers remember the id of a message that they refused, and call it a
                // duplicate.
                ensure!(
                    ack.await?.sequence != 0,
                    "the broker knows an entry's id but has not stored it"
                );
            }
            anyhow::Ok(())
        }));
        match sent {
            // Only one was sent, if the stream's limit is not known.
            Err(error) if self.may_only_publish && format!("{error:#}").contains("10054") => {
                return Ok(Delivery::TooLarge);
            }
            sent => sent?.map_err(|text| forbidden(&text))?,
        }
        link.used_at = Instant::now();
        self.link = Some(link);
        Ok(if fitting == 0 { Delivery::TooLarge } else { Delivery::Accepted(fitting) })
    }
}

fn forbidden(violation: &str) -> anyhow::Error {
    Rebuff::for_good(format!(
        "the broker refuses: {violation}\nThe user must be allowed to publish to the subject, and to subscribe to _INBOX.>."
    ))
}
