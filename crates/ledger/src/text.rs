//! Bytes as a string, with nothing lost: a SQL_ASCII database can hold any.

use std::borrow::Cow;

/// A byte that is no part of UTF-8 becomes the private character this far above it.
const STRAY: u32 = 0x10_FF00;

pub fn from_bytes(bytes: &[u8]) -> Cow<'_, str> {
    let chars = bytes.utf8_chunks().flat_map(|chunk| {
        let strays =
            chunk.invalid().iter().filter_map(|&byte| char::from_u32(STRAY + u32::from(byte)));
        chunk.valid().chars().chain(strays)
    });
    str::from_utf8(bytes).map_or_else(|_| chars.collect(), Cow::Borrowed)
}

/// As `from_bytes`, but `to_bytes` also gives back a text that had such a character of its own.
pub fn spelled_out(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes)
        && !bytes.contains(&0xF4)
    {
        return text.into();
    }
    let stray = |byte: &u8| char::from_u32(STRAY + u32::from(*byte));
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for char in chunk.valid().chars() {
            match stray_byte(char) {
                Some(_) => text.extend(char.to_string().as_bytes().iter().filter_map(stray)),
                None => text.push(char),
            }
        }
        text.extend(chunk.invalid().iter().filter_map(stray));
    }
    text.into()
}

pub fn stray_byte(char: char) -> Option<u8> {
    u8::try_from(u32::from(char).checked_sub(STRAY)?).ok()
}

pub fn to_bytes(text: &str) -> Vec<u8> {
    let bytes = |char: char| {
        stray_byte(char).map_or_else(|| char.to_string().into_bytes(), |byte| vec![byte])
    };
    if text.is_ascii() { text.into() } else { text.chars().flat_map(bytes).collect() }
}

#[test]
fn any_bytes_read_back() {
    for bytes in [&b"plain"[..], "ü".as_bytes(), b"\xff\xe4 a\xc3"] {
        assert_eq!(to_bytes(&from_bytes(bytes)), bytes);
    }
    let own = "\u{10ffe4}".as_bytes();
    assert_eq!(to_bytes(&spelled_out(own)), own);
}
