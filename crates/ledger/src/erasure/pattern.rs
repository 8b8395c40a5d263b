//! A text to find, in any letter case.

use crate::entry::REDACTED;
use crate::json;
use regex::bytes::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::net::IpAddr;

/// Whether it is unlikely to turn up in other texts by chance.
pub fn is_telling(text: &str) -> bool {
    text.chars().count() >= 3 && text.parse::<u16>().is_err()
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern {
    text: String,
    regex: Regex,
}

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let literal = |char: char| {
            crate::text::stray_byte(char)
                .map_or(regex::escape(&char.to_string()), |byte| format!("(?-u:\\x{byte:02X})"))
        };
        Ok(Self {
            regex: RegexBuilder::new(&text.chars().map(literal).collect::<String>())
                .case_insensitive(true)
                .build()?,
            text,
        })
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.text
    }
}

impl Pattern {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn is_in(&self, text: &[u8]) -> bool {
        self.regex.is_match(text)
    }

    /// In a key, a string or a number, and not in JSON's own punctuation or words.
    pub fn is_in_json(&self, text: &[u8]) -> bool {
        json::scalars(text).any(|scalar| *scalar != *REDACTED.as_bytes() && self.is_in(&scalar))
    }

    /// `address` has 4 or 16 bytes at its end, after one or two others.
    pub fn is_in_address(&self, address: &[u8]) -> bool {
        let address = address
            .last_chunk::<16>()
            .map(|bytes| IpAddr::from(*bytes))
            .or(address.last_chunk::<4>().map(|bytes| IpAddr::from(*bytes)));
        address.is_some_and(|address| self.is_in(address.to_string().as_bytes()))
    }

    pub fn may_be_in_number(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte))
    }

    pub fn may_be_in_address(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_hexdigit() || b".:".contains(&byte))
    }

    pub fn remove_from<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        self.regex.replace_all(text, &b"[erased]"[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_in(pattern: &str, json: &str) -> bool {
        Pattern::try_from(pattern.to_string()).unwrap().is_in_json(json.as_bytes())
    }

    #[test]
    fn text_is_found_as_it_was_written() {
        assert!(is_in("müller", r#"{"a": ["MÜLLER"]}"#));
        assert!(is_in("\"Bob\" \\", r#""x \"bob\" \\ y""#));
        assert!(is_in("555", "[45556]") && is_in("a.b", r#"{"A.B": 1}"#));
    }

    #[test]
    fn json_itself_is_no_match() {
        for (pattern, json) in [
            ("nul", "null"),
            ("name", r#""\name""#),
            ("a.b", r#""axb""#),
            ("1, 2", "[1, 2]"),
            ("red", r#""[redacted]""#),
        ] {
            assert!(!is_in(pattern, json), "{pattern}");
        }
    }
}
