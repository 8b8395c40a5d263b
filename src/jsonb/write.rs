//! Writes jsonb. Each function appends one child to a buffer and says what kind it was.

use super::{
    ARRAY, HAS_OFFSET, Item, Kind, LENGTH_MASK, OBJECT, OFFSET_STRIDE, SCALAR, key_order, number,
};

/// A container whose children are being appended.
pub struct Open {
    entries: usize,
    data: usize,
    children: usize,
    last_end: usize,
}

impl Open {
    pub fn array(out: &mut Vec<u8>, elements: usize) -> Self {
        Self::new(out, ARRAY | elements as u32, elements)
    }

    /// `keys` are distinct and in `key_order`. A value for each must follow.
    pub fn object<'k>(out: &mut Vec<u8>, keys: impl ExactSizeIterator<Item = &'k [u8]>) -> Self {
        let mut object = Self::new(out, OBJECT | keys.len() as u32, 2 * keys.len());
        for key in keys {
            let kind = text(out, key);
            object.end_child(out, kind);
        }
        object
    }

    fn new(out: &mut Vec<u8>, header: u32, children: usize) -> Self {
        pad(out);
        out.extend_from_slice(&header.to_ne_bytes());
        let entries = out.len();
        out.resize(entries + 4 * children, 0);
        Self { entries, data: out.len(), children: 0, last_end: out.len() }
    }

    /// Records what was appended since the last child. The caller checks `SIZE_LIMIT`.
    #[inline]
    pub fn end_child(&mut self, out: &mut [u8], kind: Kind) {
        let (from, flag) = if self.children.is_multiple_of(OFFSET_STRIDE) {
            (self.data, HAS_OFFSET)
        } else {
            (self.last_end, 0)
        };
        let entry = kind as u32 | flag | (out.len() - from) as u32 & LENGTH_MASK;
        out[self.entries + 4 * self.children..][..4].copy_from_slice(&entry.to_ne_bytes());
        self.children += 1;
        self.last_end = out.len();
    }
}

#[inline]
fn pad(out: &mut Vec<u8>) {
    out.resize(out.len().next_multiple_of(4), 0);
}

#[inline]
pub fn text(out: &mut Vec<u8>, text: &[u8]) -> Kind {
    out.extend_from_slice(text);
    Kind::Text
}

#[inline]
pub fn integer(out: &mut Vec<u8>, value: i64) -> Kind {
    item(out, Item::Number(number::from_integer(value, &mut [0; 12])))
}

#[inline]
pub fn item(out: &mut Vec<u8>, item: Item) -> Kind {
    match item {
        Item::Null => Kind::Null,
        Item::Bool(false) => Kind::False,
        Item::Bool(true) => Kind::True,
        Item::Text(bytes) => text(out, bytes),
        Item::Number(bytes) => {
            pad(out);
            out.extend_from_slice(&((bytes.len() as u32 + 4) << 2).to_ne_bytes());
            out.extend_from_slice(bytes);
            Kind::Number
        }
        Item::Array(container) | Item::Object(container) => {
            pad(out);
            out.extend_from_slice(container.0);
            Kind::Container
        }
    }
}

/// Replaces `out` with a whole jsonb value: the child that `write` appends.
pub fn document(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>) -> Kind) {
    out.clear();
    let mut wrapper = Open::new(out, ARRAY | SCALAR | 1, 1);
    match write(out) {
        Kind::Container => drop(out.drain(..wrapper.data)),
        scalar => wrapper.end_child(out, scalar),
    }
}

pub fn to_document(value: Item) -> Vec<u8> {
    let mut out = Vec::new();
    document(&mut out, |out| item(out, value));
    out
}

/// A whole jsonb object. Of two members with one key, the later stays.
pub fn object<'a>(members: impl IntoIterator<Item = (&'a [u8], Item<'a>)>) -> Vec<u8> {
    let mut members: Vec<_> = members.into_iter().collect();
    members.reverse();
    members.sort_by(|left, right| key_order(left.0, right.0));
    members.dedup_by_key(|member| member.0);
    let mut out = Vec::new();
    let mut object = Open::object(&mut out, members.iter().map(|member| member.0));
    for (_, value) in members {
        let kind = item(&mut out, value);
        object.end_child(&mut out, kind);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_found_past_the_offset_stride() {
        let keys: Vec<String> = (0..100).map(|n| format!("k{n}")).collect();
        let stored =
            object(keys.iter().map(|key| (key.as_bytes(), Item::Text(&key.as_bytes()[1..]))));
        for key in &keys {
            assert_eq!(
                Item::of(&stored).get(key.as_bytes()),
                Some(Item::Text(&key.as_bytes()[1..]))
            );
        }
        assert_eq!(Item::of(&stored).get(b"k100"), None);
    }

    #[test]
    fn the_later_of_two_members_stays() {
        let stored = object([(&b"a"[..], Item::Null), (b"a", Item::Bool(true))]);
        assert_eq!(
            Item::of(&stored).members().collect::<Vec<_>>(),
            [(&b"a"[..], Item::Bool(true))]
        );
    }

    #[test]
    fn a_lone_scalar_reads_back() {
        assert_eq!(Item::of(&to_document(Item::Text(b"x"))), Item::Text(b"x"));
    }
}
