//! jsonb as text, exactly as the server prints it.

use super::number;
use super::read::{Container, Item, Jsonb};

/// The longest text that a logged value may have. It must fit into memory wherever it is read.
pub const LENGTH_LIMIT: usize = 256 << 20;
/// No byte of jsonb prints as more bytes than this; `1e131071` comes closest.
const MOST_GROWTH: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    AsStored,
    /// Equal numbers give equal text.
    Trimmed,
    /// As stored, but with `ledger::json::abbreviate_zeros`.
    Abbreviated,
}

enum Piece<'a> {
    Fixed(&'static [u8]),
    Number(&'a [u8]),
    Text(&'a [u8]),
}

/// Keeps its own stack, so that no depth of nesting can overflow the process's.
fn walk<'a>(value: Item<'a>, mut visit: impl FnMut(Piece<'a>)) {
    let mut open: Vec<(Container, bool, usize)> = Vec::new();
    let mut next = Some(value);
    loop {
        match next.take() {
            Some(Item::Null) => visit(Piece::Fixed(b"null")),
            Some(Item::Bool(value)) => visit(Piece::Fixed(if value { b"true" } else { b"false" })),
            Some(Item::Number(numeric)) => visit(Piece::Number(numeric.0)),
            Some(Item::Text(text)) => visit(Piece::Text(text)),
            Some(Item::Array(array)) => {
                visit(Piece::Fixed(b"["));
                open.push((array, false, 0));
            }
            Some(Item::Object(object)) => {
                visit(Piece::Fixed(b"{"));
                open.push((object, true, 0));
            }
            None => {}
        }
        let Some((container, is_object, index)) = open.last_mut() else { return };
        if *index == container.count() {
            visit(Piece::Fixed(if *is_object { b"}" } else { b"]" }));
            open.pop();
            continue;
        }
        if *index > 0 {
            visit(Piece::Fixed(b", "));
        }
        if *is_object {
            visit(Piece::Text(container.key(*index)));
            visit(Piece::Fixed(b": "));
        }
        next = Some(container.child(*index + if *is_object { container.count() } else { 0 }));
        *index += 1;
    }
}

pub fn json(out: &mut Vec<u8>, value: Item, numbers: Numbers) {
    walk(value, |piece| match piece {
        Piece::Fixed(bytes) => out.extend_from_slice(bytes),
        Piece::Text(text) => string(out, text),
        Piece::Number(numeric) => {
            let start = out.len();
            number::print(out, numeric, numbers == Numbers::Trimmed);
            if numbers == Numbers::Abbreviated {
                ledger::json::abbreviate_zeros(out, start);
            }
        }
    });
}

/// That of `json`'s text, with numbers as stored.
pub fn length(value: Item) -> usize {
    measure(value, |text| {
        text.iter().map(|&byte| escape(byte).map_or(1, |(_, length)| length)).sum()
    })
}

fn measure(value: Item, text_length: fn(&[u8]) -> usize) -> usize {
    let mut length = 0;
    walk(value, |piece| {
        length += match piece {
            Piece::Fixed(bytes) => bytes.len(),
            Piece::Number(numeric) => number::length(numeric),
            Piece::Text(text) => 2 + text_length(text),
        }
    });
    length
}

/// Whether its text would pass `LENGTH_LIMIT`. Only a value that might is looked at closely.
#[inline]
pub fn is_too_long(jsonb: Jsonb) -> bool {
    jsonb.as_bytes().len() > LENGTH_LIMIT / MOST_GROWTH
        && measure(jsonb.root(), |text| LONGEST_ESCAPE * text.len()) > LENGTH_LIMIT
        && length(jsonb.root()) > LENGTH_LIMIT
}

/// As `json`, but a string comes without its quotes: SQL's `#>> '{}'`.
pub fn plain(out: &mut Vec<u8>, value: Item, numbers: Numbers) {
    match value {
        Item::Text(text) => out.extend_from_slice(text),
        other => json(out, other, numbers),
    }
}

const LONGEST_ESCAPE: usize = 6;

/// The bytes that stand for this one inside a string, and how many they are.
#[inline]
fn escape(byte: u8) -> Option<([u8; LONGEST_ESCAPE], usize)> {
    let letter = match byte {
        b'"' | b'\\' => byte,
        0x08 => b'b',
        0x0C => b'f',
        b'\n' => b'n',
        b'\r' => b'r',
        b'\t' => b't',
        ..b' ' => {
            let [high, low] =
                [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
            return Some(([b'\\', b'u', b'0', b'0', high, low], LONGEST_ESCAPE));
        }
        _ => return None,
    };
    Some(([b'\\', letter, 0, 0, 0, 0], 2))
}

fn string(out: &mut Vec<u8>, text: &[u8]) {
    out.reserve(text.len() + 2);
    out.push(b'"');
    for &byte in text {
        match escape(byte) {
            Some((bytes, length)) => out.extend_from_slice(&bytes[..length]),
            None => out.push(byte),
        }
    }
    out.push(b'"');
}
