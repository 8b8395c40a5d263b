//! Reads jsonb.

use super::number::Numeric;
use std::cmp::Ordering;

pub(super) const LENGTH_MASK: u32 = 0x0FFF_FFFF;
pub(super) const HAS_OFFSET: u32 = 0x8000_0000;
pub(super) const OFFSET_STRIDE: usize = 32;
pub(super) const SCALAR: u32 = 0x1000_0000;
pub(super) const OBJECT: u32 = 0x2000_0000;
pub(super) const ARRAY: u32 = 0x4000_0000;

/// The most that one jsonb value can hold.
pub const SIZE_LIMIT: usize = LENGTH_MASK as usize;

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(u32)]
pub(super) enum Kind {
    Text = 0,
    Number = 0x1000_0000,
    False = 0x2000_0000,
    True = 0x3000_0000,
    Null = 0x4000_0000,
    Container = 0x5000_0000,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Item<'a> {
    Null,
    Bool(bool),
    Number(Numeric<'a>),
    Text(&'a [u8]),
    Array(Container<'a>),
    Object(Container<'a>),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Container<'a>(pub(super) &'a [u8]);

/// A whole, well-formed value without its length word.
#[derive(Clone, Copy, PartialEq, Debug, Hash)]
pub struct Jsonb<'a>(&'a [u8]);

#[derive(Clone)]
pub struct JsonbBuf(pub(super) Vec<u8>);

impl<'a> Jsonb<'a> {
    pub(in crate::pg) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    pub fn root(self) -> Item<'a> {
        let container = Container(self.0);
        match container.word(0) {
            header if header & SCALAR != 0 => container.child(0),
            header if header & OBJECT != 0 => Item::Object(container),
            _ => Item::Array(container),
        }
    }
}

impl JsonbBuf {
    pub fn as_jsonb(&self) -> Jsonb<'_> {
        Jsonb(&self.0)
    }

    pub fn root(&self) -> Item<'_> {
        self.as_jsonb().root()
    }
}

impl From<Jsonb<'_>> for JsonbBuf {
    fn from(jsonb: Jsonb) -> Self {
        Self(jsonb.0.to_vec())
    }
}

/// The order of an object's keys.
pub fn key_order(left: &[u8], right: &[u8]) -> Ordering {
    (left.len(), left).cmp(&(right.len(), right))
}

impl<'a> Item<'a> {
    pub fn is_object(self) -> bool {
        matches!(self, Self::Object(_))
    }

    /// An object's keys and values, in stored order. Anything else has none.
    pub fn members(self) -> impl Iterator<Item = (&'a [u8], Item<'a>)> {
        let object = if let Self::Object(object) = self { Some(object) } else { None };
        object.into_iter().flat_map(|object| {
            (0..object.count())
                .map(move |index| (object.key(index), object.child(object.count() + index)))
        })
    }

    pub fn get(self, key: &[u8]) -> Option<Item<'a>> {
        let Self::Object(object) = self else { return None };
        let (mut low, mut high) = (0, object.count());
        while low < high {
            let middle = (low + high) / 2;
            match key_order(object.key(middle), key) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(object.child(object.count() + middle)),
            }
        }
        None
    }
}

impl<'a> Container<'a> {
    /// Elements of an array, or members of an object.
    pub fn count(self) -> usize {
        (self.word(0) & LENGTH_MASK) as usize
    }

    pub fn elements(self) -> impl Iterator<Item = Item<'a>> {
        (0..self.count()).map(move |index| self.child(index))
    }

    fn word(self, index: usize) -> u32 {
        u32::from_ne_bytes(self.0[4 * index..4 * index + 4].try_into().expect("four bytes"))
    }

    pub(super) fn key(self, index: usize) -> &'a [u8] {
        match self.child(index) {
            Item::Text(key) => key,
            _ => unreachable!("keys are strings"),
        }
    }

    /// Where the first `children` children end.
    fn offset(self, children: usize) -> usize {
        let mut offset = 0;
        for entry in (1..=children).rev().map(|index| self.word(index)) {
            offset += (entry & LENGTH_MASK) as usize;
            if entry & HAS_OFFSET != 0 {
                break;
            }
        }
        offset
    }

    pub(super) fn child(self, index: usize) -> Item<'a> {
        let entries = if self.word(0) & OBJECT != 0 { 2 * self.count() } else { self.count() };
        let data = &self.0[4 + 4 * entries..];
        let (entry, start) = (self.word(1 + index), self.offset(index));
        let end = (entry & LENGTH_MASK) as usize + if entry & HAS_OFFSET != 0 { 0 } else { start };
        let padded = || &data[start.next_multiple_of(4)..end];
        match entry & !(LENGTH_MASK | HAS_OFFSET) {
            kind if kind == Kind::Text as u32 => Item::Text(&data[start..end]),
            // The length word has one byte if its lowest bit is set, and else four.
            kind if kind == Kind::Number as u32 => {
                Item::Number(Numeric(&padded()[if padded()[0] & 1 == 1 { 1 } else { 4 }..]))
            }
            kind if kind == Kind::False as u32 => Item::Bool(false),
            kind if kind == Kind::True as u32 => Item::Bool(true),
            kind if kind == Kind::Null as u32 => Item::Null,
            _ => Jsonb(padded()).root(),
        }
    }
}
