//! `stream`. The cursor moves only after the destination has acknowledged, so an entry may arrive
//! twice but is never missed.

use crate::db::{Database, Refusal};
use crate::render::{entries, output, values};
use crate::session::{Session, Verdict};
use crate::sinks::{self, Delivery, Message, Rebuff, Sink};
use anyhow::Result;
use jiff::SignedDuration;
use ledger::columns::{Entry, ID, Kind, METADATA, REASON, STRUCTURE, VALUES};
use std::time::{Duration, Instant};

pub const PAGE: usize = 1000;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Stream {
    /// nats://HOST:PORT/SUBJECT, or a webhook's URL with its secret in AUDIT_SPINE_WEBHOOK_SECRET
    #[arg(long, value_name = "URL")]
    to: String,
    /// Names the cursor that is kept in the database
    #[arg(long)]
    name: String,
    /// Where a new cursor starts
    #[arg(long, default_value_t = 0, value_name = "SEQ")]
    after: i64,
    /// Stop once everything settled has been delivered
    #[arg(long)]
    once: bool,
    /// What to do with an entry that is too large for the destination
    #[arg(long, default_value = "stop")]
    oversized: Oversized,
    /// Stop after failing for this long [default: never]
    #[arg(long, value_name = "AGE", value_parser = values::age)]
    give_up_after: Option<SignedDuration>,
    /// How often to look for new entries
    #[arg(long, default_value = "500ms", value_parser = values::age)]
    interval: SignedDuration,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Oversized {
    /// Stop before it, with an error
    Stop,
    /// Send it without its values, marked "stripped": true
    Strip,
}

fn message(entry: &Entry) -> Message {
    Message {
        seq: entry.seq(),
        id: values::to_text(Kind::Uuid, entry.0[ID].unwrap_or_default()),
        json: entries::to_json(entry),
    }
}

fn stripped(entry: &Entry) -> Message {
    let mut bare = *entry;
    VALUES
        .into_iter()
        .chain([METADATA, REASON, STRUCTURE])
        .for_each(|column| bare.0[column] = None);
    let message = message(&bare);
    Message { json: message.json.replacen('{', "{\"stripped\":true,", 1), ..message }
}

/// One consumer's turn at its destination.
pub struct Streamer {
    database: Database,
    name: String,
    oversized: Oversized,
    position: i64,
}

impl Stream {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let (mut sink, start) = (sinks::open(&self.to)?, || {
            Streamer::start(session, &self.name, self.after, self.oversized)
        });
        let (mut streamer, mut pause, mut failing_since) = (Some(start()?), Duration::ZERO, None);
        loop {
            // The stored cursor counts: the database may have been restored or reset.
            let outcome = streamer.take().map_or_else(start, Ok).and_then(|mut own| {
                let (before, outcome) = (own.position, own.send_page(&mut *sink));
                if outcome.is_ok() || own.position > before {
                    (pause, failing_since) = (Duration::ZERO, None);
                }
                streamer = own.database.rollback().is_ok().then_some(own);
                outcome
            });
            match outcome {
                Ok(PAGE) => {}
                Ok(_) if self.once => return Ok(Verdict::Fine),
                Ok(_) => std::thread::sleep(self.interval.unsigned_abs()),
                Err(error) => {
                    let failing_for = failing_since.get_or_insert_with(Instant::now).elapsed();
                    let asked = error
                        .downcast_ref::<Rebuff>()
                        .map_or(Some(Duration::ZERO), |rebuff| rebuff.retry_after);
                    let Some(asked) = asked.filter(|&asked| {
                        self.give_up_after
                            .is_none_or(|limit| failing_for + asked < limit.unsigned_abs())
                    }) else {
                        return Err(error);
                    };
                    pause = (2 * pause).clamp(Duration::from_millis(100), LONGEST_PAUSE);
                    output::tell(&format!(
                        "warning: {error:#}\nTrying again in {:?}.",
                        pause.max(asked)
                    ));
                    std::thread::sleep(pause.max(asked));
                }
            }
        }
    }
}

impl Streamer {
    pub fn start(session: &Session, name: &str, after: i64, oversized: Oversized) -> Result<Self> {
        let database = session.connect()?;
        database.take_turn("stream", name)?;
        Ok(Self {
            position: database.register_consumer(name, after)?,
            database,
            name: name.into(),
            oversized,
        })
    }

    /// Gives the number of entries that there were to send.
    pub fn send_page(&mut self, sink: &mut dyn Sink) -> Result<usize> {
        let rows = self.database.feed(self.position, PAGE)?;
        if rows.len() < PAGE {
            self.database.mention_blockers("feed")?;
        }
        self.database.commit()?;
        let mut messages: Vec<_> = rows.iter().map(|row| message(&row.as_entry())).collect();
        let (mut sent, mut last_stripped) = (0, None);
        while let Some(row) = rows.get(sent) {
            let (seq, bytes) = (messages[sent].seq, messages[sent].json.len());
            match sink.deliver(&messages[sent..])? {
                Delivery::Accepted(count) => {
                    sent += count;
                    // The consumer may have been dropped, or the right to move it taken away.
                    let is_final = |error: &anyhow::Error| {
                        error
                            .downcast_ref::<Refusal>()
                            .is_some_and(|refusal| refusal.state.starts_with("42"))
                    };
                    self.database.advance_consumer(&self.name, messages[sent - 1].seq).map_err(
                        |error| if is_final(&error) { Rebuff::for_good(error) } else { error },
                    )?;
                    self.position = messages[sent - 1].seq;
                }
                Delivery::TooLarge
                    if self.oversized == Oversized::Strip && last_stripped != Some(sent) =>
                {
                    output::tell(&format!(
                        "warning: entry {seq} is too large, and is sent without its values"
                    ));
                    (messages[sent], last_stripped) = (stripped(&row.as_entry()), Some(sent));
                }
                Delivery::TooLarge => {
                    return Err(Rebuff::for_good(format!(
                        "entry {seq} is too large for the destination: {bytes} bytes\nRaise its limit, or pass --oversized strip. Nothing was skipped."
                    )));
                }
            }
        }
        Ok(sent)
    }
}
