//! Brings each key's table rows and changes together, in order and in bounded memory.
//!
//! An update that changes the key logs the whole row, so it is simply a departure from one key and
//! an arrival at another, and each key can be followed without looking at any other.

use crate::log::stored::Stored;
use crate::past::effect::{Effect, Key};
use crate::past::subject::Subject;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::sort::Sorter;
use ledger::past::image::Image;
use ledger::past::replay::RowEvent;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// The table's rows, then the changes from the newest.
    Backward,
    /// The changes from the oldest, then the table's rows.
    Forward,
}

/// Transactions that change one row take turns, so their last entries give their order: among all
/// entries, or among any that include those about the row.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Time {
    pub last_seq_of_tx: i64,
    pub step: i64,
    pub seq: i64,
}

type Order = [[u8; 8]; 4];

const NOW: Time = Time { last_seq_of_tx: i64::MAX, step: 0, seq: 0 };

pub struct Fold<'m> {
    sorter: Sorter<'m>,
    direction: Direction,
    buffer: Vec<u8>,
}

impl<'m> Fold<'m> {
    pub fn new(direction: Direction, memory: Memory<'m>) -> Self {
        Self { sorter: Sorter::new(memory), direction, buffer: Vec::new() }
    }

    /// `wanted` picks among the keys that the entry touches.
    pub fn add_entry(
        &mut self,
        entry: Stored,
        last_seq_of_tx: i64,
        effect: &Effect,
        mut wanted: impl FnMut(&Key) -> bool,
    ) {
        let time = Time { last_seq_of_tx, step: entry.step(), seq: entry.seq() };
        let mut add = |key: &Key, event| _ = wanted(key).then(|| self.add(key, time, event));
        match effect {
            Effect::Fields { key, old, new } => add(key, RowEvent::Changed { old, new }),
            Effect::Whole { left, arrived } => {
                left.iter().for_each(|(key, old)| add(key, RowEvent::Left(old)));
                let event = if !entry.changes_a_row() { RowEvent::Seen } else { RowEvent::Arrived };
                arrived.iter().for_each(|(key, new)| add(key, event(new)));
            }
        }
    }

    pub fn add_present(&mut self, key: &Key, row: &Image) {
        self.add(key, NOW, RowEvent::Present(row));
    }

    /// A record is its key, a prefix that sorts by time, and the event.
    fn add(&mut self, key: &Key, time: Time, event: RowEvent<&Image>) {
        // Within one entry, a row leaves before it arrives.
        let order = [
            time.last_seq_of_tx,
            time.step,
            time.seq,
            i64::from(!matches!(event, RowEvent::Left(_))),
        ];
        // Flipping every bit reverses the order of numbers that are not negative.
        let directed =
            |number: i64| if self.direction == Direction::Backward { !number } else { number };
        let order: Order = order.map(|number| directed(number).to_be_bytes());
        let record =
            postcard::to_extend(&(key, order, time, event), std::mem::take(&mut self.buffer));
        self.buffer = record.expect("plain data");
        self.sorter.push(&self.buffer);
        self.buffer.clear();
    }

    /// Calls `step` for each event, with a state made by `start` for its key, and `finish` once the key
    /// has no more.
    pub fn run<S>(
        self,
        mut start: impl FnMut(Key, Time) -> S,
        mut step: impl FnMut(&mut S, Time, RowEvent<Image>),
        mut finish: impl FnMut(S),
    ) {
        let mut current: Option<(Key, S)> = None;
        self.sorter.drain(|bytes| {
            let (key, _, time, event): (Key, Order, _, _) =
                postcard::from_bytes(bytes).expect("written above");
            if let Some((_, done)) = current.take_if(|(known, _)| *known != key) {
                finish(done);
            }
            step(
                &mut current.get_or_insert_with(|| (key.clone(), start(key, time))).1,
                time,
                event,
            );
        });
        if let Some((_, done)) = current {
            finish(done);
        }
    }
}

/// Visits the table's entries by the transactions that ended after the moment, each with its last.
pub fn entries_since(
    subject: &Subject,
    moment: i64,
    in_flight: &[i64],
    mut visit: impl FnMut(Stored, i64),
) {
    const SINCE: &str = include_str!("entries_since.sql");
    let parameters =
        [Field::Uuid(&subject.state.id), Field::Timestamp(moment), Field::Ints(in_flight)];
    spi::by_brin(|| {
        spi::read(SINCE, &parameters, |row| visit(Stored(row), Stored(row).extra().int()))
    });
}
