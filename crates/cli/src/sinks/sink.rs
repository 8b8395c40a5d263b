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
