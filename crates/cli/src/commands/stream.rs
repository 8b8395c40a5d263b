//! `stream`. The cursor moves only after the destination has acknowledged, so an entry may arrive
//! twice but is never missed.

use crate::db::{Database, Refusal};
use crate::render::{entries, output, values};
use crate::session::{Session, Verdict};
use crate::sinks::{self, Delivery, Message, Sink};
use anyhow::{Result, bail};
use jiff::SignedDuration;
use ledger::columns::{Entry, ID, Kind, METADATA, REASON, STRUCTURE, VALUES};
use std::time::{Duration, Instant};

const PAGE: usize = 1000;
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
enum Oversized {
    /// Stop before it, with an error
    Stop,
    /// Send it without its values, marked "stripped": true
    Strip,
}

/// Trying again would not help.
struct Fatal(anyhow::Error);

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

impl Stream {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let mut sink = sinks::open(&self.to)?;
        let mut database = self.connect(session)?;
        let mut position = database.register_consumer(&self.name, self.after)?;
        let (mut pause, mut failing_since) = (Duration::ZERO, None);
        loop {
            let before = position;
            let outcome = self.send_page(&database, &mut *sink, &mut position);
            if outcome.is_ok() || position > before {
                (pause, failing_since) = (Duration::ZERO, None);
            }
            match outcome {
                Ok(Err(Fatal(error))) => return Err(error),
                Ok(Ok(PAGE)) => {}
                Ok(Ok(_)) if self.once => return Ok(Verdict::Fine),
                Ok(Ok(_)) => std::thread::sleep(self.interval.unsigned_abs()),
                Err(error) => {
                    let failing_for = failing_since.get_or_insert_with(Instant::now).elapsed();
                    if self.give_up_after.is_some_and(|limit| failing_for >= limit.unsigned_abs()) {
                        return Err(error);
                    }
                    pause = (2 * pause).clamp(Duration::from_millis(100), LONGEST_PAUSE);
                    output::tell(&format!("warning: {error:#}\nTrying again in {pause:?}."));
                    std::thread::sleep(pause);
                    // The stored cursor counts: the database may have been restored or reset.
                    if !database.is_connected()
                        && let Ok(again) = self.connect(session)
                        && let Ok(stored) = again.register_consumer(&self.name, self.after)
                    {
                        (database, position) = (again, stored);
                    }
                }
            }
        }
    }

    fn connect(&self, session: &Session) -> Result<Database> {
        let database = session.connect()?;
        database.lock_command("stream", &self.name)?;
        Ok(database)
    }

    /// Gives the number of entries that there were to send.
    fn send_page(
        &self,
        database: &Database,
        sink: &mut dyn Sink,
        position: &mut i64,
    ) -> Result<Result<usize, Fatal>> {
        let rows = database.feed(*position, PAGE)?;
        let mut messages: Vec<_> = rows.iter().map(|row| message(&row.as_entry())).collect();
        let (mut sent, mut last_stripped) = (0, None);
        while let Some(row) = rows.get(sent) {
            match sink.deliver(&messages[sent..])? {
                Delivery::Accepted(count) => {
                    sent += count;
                    let reached = messages[sent - 1].seq;
                    if let Err(error) = database.advance_consumer(&self.name, reached) {
                        // The consumer was dropped, or the right to move it taken away.
                        let is_final = error
                            .downcast_ref::<Refusal>()
                            .is_some_and(|refusal| refusal.state.starts_with("42"));
                        return if is_final { Ok(Err(Fatal(error))) } else { Err(error) };
                    }
                    *position = reached;
                }
                Delivery::TooLarge
                    if self.oversized == Oversized::Strip && last_stripped != Some(sent) =>
                {
                    output::tell(&format!(
                        "warning: entry {} is too large, and is sent without its values",
                        messages[sent].seq
                    ));
                    (messages[sent], last_stripped) = (stripped(&row.as_entry()), Some(sent));
                }
                Delivery::TooLarge => return Ok(too_large(&messages[sent]).map_err(Fatal)),
            }
        }
        Ok(Ok(sent))
    }
}

fn too_large(message: &Message) -> Result<usize> {
    let (seq, bytes) = (message.seq, message.json.len());
    bail!(
        "entry {seq} is too large for the destination: {bytes} bytes\n\
         Raise its limit, or pass --oversized \
         strip. Nothing was skipped."
    )
}
