//! Brings each key's table rows and changes together, in order and in bounded memory.
//!
//! An update that changes the key logs the whole row, so it is simply a departure from one key and
//! an arrival at another, and each key can be followed without looking at any other.

use super::effect::{Effect, Key};
use super::image::Image;
use crate::log::entry::Op;
use crate::log::stored::Stored;
use crate::pg::memory::Memory;
use crate::pg::sort::Sorter;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// The table's rows, then the changes from the newest.
    Backward,
    /// The changes from the oldest, then the table's rows.
    Forward,
}

pub enum Happening {
    Left(Image),
    Changed {
        old: Image,
        new: Image,
    },
    Arrived(Image),
    Seen(Image),
    /// The row is in the table now.
    Present(Image),
}

/// Transactions that change one row take turns, so their last entries give their order: among all
/// entries, or among any that include those about the row.
#[derive(Clone, Copy, PartialEq)]
pub struct Time {
    pub last_seq_of_tx: i64,
    pub step: i64,
    pub seq: i64,
}

const NOW: Time = Time { last_seq_of_tx: i64::MAX, step: 0, seq: 0 };

pub struct Fold<'m> {
    sorter: Sorter<'m>,
    direction: Direction,
    columns: usize,
    buffer: Vec<u8>,
}

impl<'m> Fold<'m> {
    pub fn new(direction: Direction, columns: usize, memory: Memory<'m>) -> Self {
        Self { sorter: Sorter::new(memory), direction, columns, buffer: Vec::new() }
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
        let mut add = |key: &Key, kind, images: &[&Image]| {
            wanted(key).then(|| self.add(key, time, kind, images))
        };
        match effect {
            Effect::Fields { key, old, new } => drop(add(key, 1, &[old, new])),
            Effect::Whole { left, arrived } => {
                left.as_ref().map(|(key, old)| add(key, 0, &[old]));
                let kind = if entry.op() == Some(Op::Snapshot) { 3 } else { 2 };
                arrived.as_ref().map(|(key, new)| add(key, kind, &[new]));
            }
        }
    }

    pub fn add_present(&mut self, key: &Key, row: &Image) {
        self.add(key, NOW, 4, &[row]);
    }

    /// Flipping every bit reverses the order of numbers that are not negative.
    fn directed(&self, number: i64) -> i64 {
        if self.direction == Direction::Backward { !number } else { number }
    }

    fn add(&mut self, key: &Key, time: Time, kind: i64, images: &[&Image]) {
        let order = [time.last_seq_of_tx, time.step, time.seq, kind]
            .map(|number| self.directed(number).to_be_bytes());
        let (id, is_record) = match key {
            Key::Record(id) => (&id[..], true),
            Key::Contents(hash) => (&hash[..], false),
        };
        // Text has no NUL and a hash has a fixed length, so no key is the start of another.
        self.buffer.clear();
        self.buffer
            .extend([u8::from(is_record)].iter().chain(id).chain(&[0]).chain(order.as_flattened()));
        images.iter().for_each(|image| image.write(&mut self.buffer));
        self.sorter.push(&self.buffer);
    }

    /// Calls `step` for each happening, with a state made by `start` for its key, and `finish`
    /// once the key has no more.
    pub fn run<S>(
        self,
        mut start: impl FnMut(Key, Time) -> S,
        mut step: impl FnMut(&mut S, Time, Happening),
        mut finish: impl FnMut(S),
    ) {
        let (flip, columns) = (self.directed(0), self.columns);
        let mut current: Option<(Key, S)> = None;
        self.sorter.drain(|bytes| {
            let (key, mut rest) = match bytes.split_first().expect("a key") {
                (0, rest) => (Key::Contents(rest[..32].try_into().expect("a hash")), &rest[33..]),
                (_, rest) => {
                    let end = rest.iter().position(|&byte| byte == 0).expect("a key's end");
                    (Key::Record(rest[..end].to_vec()), &rest[end + 1..])
                }
            };
            let [last_seq_of_tx, step_number, seq, kind] = std::array::from_fn(|_| {
                flip ^ i64::from_be_bytes(
                    rest.split_off(..8).and_then(|word| word.try_into().ok()).expect("a number"),
                )
            });
            let time = Time { last_seq_of_tx, step: step_number, seq };
            let mut image = || Image::read(&mut rest, columns);
            let happening = match kind {
                0 => Happening::Left(image()),
                1 => Happening::Changed { old: image(), new: image() },
                2 => Happening::Arrived(image()),
                3 => Happening::Seen(image()),
                _ => Happening::Present(image()),
            };
            if let Some((_, done)) = current.take_if(|(known, _)| *known != key) {
                finish(done);
            }
            step(
                &mut current.get_or_insert_with(|| (key.clone(), start(key, time))).1,
                time,
                happening,
            );
        });
        if let Some((_, done)) = current {
            finish(done);
        }
    }
}
