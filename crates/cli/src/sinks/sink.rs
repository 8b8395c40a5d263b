//! What a destination has to do.

use anyhow::Result;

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

/// An error after which the destination wants no prompt second try.
#[derive(Debug)]
pub struct Rebuff {
    pub cause: String,
    /// `None`: trying again would not help.
    pub retry_after: Option<std::time::Duration>,
}

impl Rebuff {
    pub fn for_good(cause: impl ToString) -> anyhow::Error {
        Self { cause: cause.to_string(), retry_after: None }.into()
    }
}

impl std::error::Error for Rebuff {}

impl std::fmt::Display for Rebuff {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.cause)
    }
}
