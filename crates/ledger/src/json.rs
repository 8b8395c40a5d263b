//! Takes apart JSON as PostgreSQL prints jsonb, without changing a byte of it. A parser would
//! round numbers, and give up on deep nesting.

use std::borrow::Cow;

/// A logged JSON value: jsonb in the server, and its text outside.
pub trait Json<'a>: Copy + PartialEq {
    const NULL: Self;

    /// A column's name as objects have it.
    fn key(name: &str) -> Cow<'_, [u8]>;
    fn is_object(self) -> bool;
    /// Anything but an object has none.
    fn members(self) -> impl Iterator<Item = (Cow<'a, [u8]>, Self)>;
    fn get(self, key: &[u8]) -> Option<Self>;
    /// `None` unless it is an array.
    fn elements(self) -> Option<Vec<Self>>;
    /// Whether both print alike.
    fn is_same(self, other: Self) -> bool;
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Text<'a>(pub &'a [u8]);

impl<'a> Json<'a> for Text<'a> {
    const NULL: Self = Self(b"null");

    fn key(name: &str) -> Cow<'_, [u8]> {
        name.as_bytes().into()
    }

    fn is_object(self) -> bool {
        is_object(self.0)
    }

    fn members(self) -> impl Iterator<Item = (Cow<'a, [u8]>, Self)> {
        members(self.0).map(|(key, value)| (key_bytes(key), Self(value)))
    }

    fn get(self, key: &[u8]) -> Option<Self> {
        self.members().find(|(own, _)| **own == *key).map(|(_, value)| value)
    }

    fn elements(self) -> Option<Vec<Self>> {
        let mut rest = self.0.strip_prefix(b"[")?.strip_suffix(b"]")?;
        let next = || {
            let end = (!rest.is_empty()).then(|| value_end(rest, 0))?;
            let element = Self(&rest[..end]);
            rest = rest.get(end + 2..).unwrap_or_default();
            Some(element)
        };
        Some(std::iter::from_fn(next).collect())
    }

    fn is_same(self, other: Self) -> bool {
        self == other
    }
}

/// The end of the string whose opening quote is at `start`.
fn string_end(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < text.len() && text[at] != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    (at + 1).min(text.len())
}

/// The end of the value that starts at `at`.
fn value_end(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0;
    while let Some(byte) = text.get(at) {
        match byte {
            b'"' => at = string_end(text, at) - 1,
            b'{' | b'[' => depth += 1,
            b'}' | b']' | b',' if depth == 0 => break,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    at
}

pub fn is_object(text: &[u8]) -> bool {
    text.first() == Some(&b'{')
}

/// An object's keys, as printed but without their quotes, and its values. Anything else has none.
pub fn members(text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut at = if is_object(text) { 1 } else { text.len() };
    std::iter::from_fn(move || {
        (text.get(at) == Some(&b'"')).then_some(())?;
        let key_end = string_end(text, at);
        let end = value_end(text, key_end + 2);
        let member = (text.get(at + 1..key_end - 1)?, text.get(key_end + 2..end)?);
        at = end + 2;
        Some(member)
    })
}

/// Whether `members` accounts for every byte. What the server prints always passes.
pub fn is_well_printed(text: &[u8]) -> bool {
    let mut length = 0;
    let is_spaced = members(text).all(|(key, value)| {
        let separator = if length == 0 { &b"{"[..] } else { b", " };
        let start = length + separator.len();
        let is_spaced = text[length..].starts_with(separator)
            && text[start + key.len() + 2..].starts_with(b": ");
        length = start + key.len() + 4 + value.len();
        is_spaced
    });
    !is_object(text) || text == b"{}" || is_spaced && text[length..] == *b"}"
}

pub fn member<'a>(text: &'a [u8], key: &str) -> Option<&'a [u8]> {
    members(text).find(|(own, _)| *own == key.as_bytes()).map(|(_, value)| value)
}

/// The reverse of `members`.
pub fn object<'a>(members: impl IntoIterator<Item = (&'a [u8], &'a [u8])>) -> Vec<u8> {
    let members: Vec<_> =
        members.into_iter().map(|(key, value)| [b"\"", key, b"\": ", value].concat()).collect();
    [b"{", &members.join(&b", "[..])[..], b"}"].concat()
}

/// The text of a key as `members` gives it.
pub fn unescape(key: &[u8]) -> String {
    let key = String::from_utf8_lossy(key);
    serde_json::from_str(&format!("\"{key}\"")).unwrap_or_else(|_| key.into_owned())
}

/// As `unescape`, in whatever encoding the text has.
pub fn key_bytes(key: &[u8]) -> Cow<'_, [u8]> {
    if !key.contains(&b'\\') {
        return key.into();
    }
    let runs = key.chunk_by(|left, right| left.is_ascii() == right.is_ascii());
    runs.flat_map(|run| if run.is_ascii() { unescape(run).into_bytes() } else { run.into() })
        .collect()
}

/// The text of a string, or any other value as it is printed.
pub fn plain(value: &[u8]) -> Cow<'_, [u8]> {
    match value {
        [b'"', inside @ .., b'"'] if inside.contains(&b'\\') => {
            unescape(inside).into_bytes().into()
        }
        [b'"', inside @ .., b'"'] => inside.into(),
        _ => value.into(),
    }
}

/// Every key, string and number at any depth, as `plain` gives it.
pub fn scalars(text: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
    let (is_numeral, mut end) =
        (|byte: &u8| byte.is_ascii_digit() || [b'-', b'.', RUN].contains(byte), 0);
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|byte| *byte == b'"' || is_numeral(byte))?;
        end = match text[start] {
            b'"' => string_end(text, start),
            _ => start + text[start..].iter().take_while(|byte| is_numeral(byte)).count(),
        };
        Some(plain(&text[start..end]))
    })
}

/// Orders each object's keys as a UTF-8 database would: by length in bytes, then by bytes. In a
/// database of another encoding, the keys have other lengths.
pub fn with_utf8_key_order(text: &[u8]) -> Vec<u8> {
    let (mut out, mut at) = (Vec::with_capacity(text.len()), 0);
    let mut open_objects = Vec::new();
    while let Some(&byte) = text.get(at) {
        let end = if byte == b'"' { string_end(text, at) } else { at + 1 };
        if byte == b'{' {
            open_objects.push(out.len());
        }
        out.extend_from_slice(&text[at..end]);
        if byte == b'}'
            && let Some(start) = open_objects.pop()
        {
            let unsorted = out.split_off(start);
            let mut members: Vec<_> = members(&unsorted).collect();
            members.sort_by_cached_key(|(key, _)| (unescape(key).len(), unescape(key)));
            out.extend(object(members));
        }
        at = end;
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_keep_their_text() {
        let text = br#"{"a": 1.10, "b\"": {"c": [1, "}, "]}, "": "\\"}"#;
        let expected: [(&[u8], &[u8]); 3] =
            [(b"a", b"1.10"), (br#"b\""#, br#"{"c": [1, "}, "]}"#), (b"", br#""\\""#)];
        assert_eq!(members(text).collect::<Vec<_>>(), expected);
        assert!(is_well_printed(text));
    }

    #[test]
    fn no_cut_of_a_text_panics_or_passes_as_well_printed() {
        let text = br#"{"a": [1, {"b": "\""}], "c": null}"#;
        for end in 1..text.len() {
            assert!(!is_well_printed(&text[..end]), "{end}");
            with_utf8_key_order(&text[..end]);
        }
        assert!(!is_well_printed(br#"{"a": 1,"hidden": 2}"#));
    }

    #[test]
    fn keys_are_ordered_by_their_utf8_length() {
        let from_latin1 = r#"[{"ää": {"ü": 1, "ab": 2}, "abc": "{"}]"#;
        assert_eq!(
            with_utf8_key_order(from_latin1.as_bytes()),
            r#"[{"abc": "{", "ää": {"ab": 2, "ü": 1}}]"#.as_bytes()
        );
    }
}

/// How the numbers in an entry's values and metadata are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Zeros {
    /// As the server prints them. Whatever comes from a file or a connection is read so.
    InFull,
    /// By `abbreviate_zeros`. A few megabytes of jsonb can print as more than any memory holds.
    Abbreviated,
}

/// Stands before and after the length of a run of zeros. JSON has no raw control characters.
const RUN: u8 = 1;

/// Shortens the long runs of zeros in the number that `text` has from `start` on.
pub fn abbreviate_zeros(text: &mut Vec<u8>, start: usize) {
    const LONG: usize = 64;
    if text.len() - start < LONG {
        return;
    }
    let number = text.split_off(start);
    let mut rest = &number[..];
    while let Some(&first) = rest.first() {
        let blocks = rest.chunks_exact(LONG).take_while(|&block| block == [first; LONG]).count();
        let count = LONG * blocks
            + rest[LONG * blocks..].iter().take_while(|&&digit| digit == first).count();
        let (run, after) = rest.split_at(count);
        match run {
            [b'0', ..] if count >= LONG => {
                text.extend([&[RUN], count.to_string().as_bytes(), &[RUN]].concat())
            }
            _ => text.extend_from_slice(run),
        }
        rest = after;
    }
}

impl Zeros {
    /// Visits the text as the server prints it, piece by piece.
    pub fn spell_out(self, text: &[u8], mut visit: impl FnMut(&[u8])) {
        static ZEROS: [u8; 4096] = [b'0'; 4096];
        if self == Self::InFull || !text.contains(&RUN) {
            return visit(text);
        }
        for (index, piece) in text.split(|&byte| byte == RUN).enumerate() {
            if index % 2 == 0 {
                visit(piece);
            } else {
                let count = piece.iter().fold(0, |sum, digit| 10 * sum + usize::from(digit - b'0'));
                (0..count)
                    .step_by(ZEROS.len())
                    .for_each(|done| visit(&ZEROS[..ZEROS.len().min(count - done)]));
            }
        }
    }
}
