//! One row or line of the old log.

use anyhow::{Result, anyhow, ensure};
use serde_json::value::RawValue;
use std::borrow::Cow;

pub use crate::members::{Members, describe};
pub use ledger::import::{folded, is_same_name};

pub const LARGEST: usize = 16 << 20;

pub fn require_small(bytes: usize) -> Result<()> {
    ensure!(bytes <= LARGEST, "the record is larger than {} MB, the limit for one", LARGEST >> 20);
    Ok(())
}

#[derive(Clone)]
pub enum Cell<'a> {
    Null,
    /// From CSV, which has no types.
    Untyped(&'a str),
    Json(&'a str),
}

pub type Record<'a> = Vec<(Cow<'a, str>, Cell<'a>)>;

impl<'a> Cell<'a> {
    pub fn of_json(json: &'a str) -> Self {
        if json == "null" { Self::Null } else { Self::Json(json) }
    }

    /// A JSON string's contents, or any other value's own text. Blank text counts as NULL.
    pub fn text(&self) -> Result<Option<Cow<'a, str>>> {
        let text = match *self {
            Self::Null => return Ok(None),
            Self::Json(json) if json.starts_with('"') && json.contains('\\') => Cow::Owned(
                serde_json::from_str(json)
                    .map_err(|_| anyhow!("it has half of a surrogate pair"))?,
            ),
            Self::Json(json) if json.starts_with('"') => Cow::Borrowed(&json[1..json.len() - 1]),
            Self::Json(text) | Self::Untyped(text) => Cow::Borrowed(text),
        };
        ensure!(!text.contains('\0'), "it has a NUL character, which PostgreSQL cannot store");
        Ok(Some(text).filter(|text| !text.trim().is_empty()))
    }
}

/// jsonb refuses two kinds of escape that JSON allows.
pub fn require_storable(json: &str) -> Result<()> {
    let (mut rest, mut wants_low) = (json, false);
    while let Some((before, after)) = rest.split_once('\\') {
        let unit =
            after.strip_prefix('u').and_then(|hex| u16::from_str_radix(hex.get(..4)?, 16).ok());
        ensure!(unit != Some(0), "it has a NUL character, which PostgreSQL cannot store");
        let is_low = matches!(unit, Some(0xDC00..=0xDFFF));
        ensure!(
            is_low == wants_low && (!is_low || before.is_empty()),
            "it has half of a surrogate pair"
        );
        wants_low = matches!(unit, Some(0xD800..=0xDBFF));
        rest = after.get(if unit.is_some() { 5 } else { 1 }..).unwrap_or_default();
    }
    ensure!(!wants_low, "it has half of a surrogate pair");
    Ok(())
}

impl<'a> Members<'a> {
    pub fn into_record(self) -> Record<'a> {
        self.0.into_iter().map(|(name, json)| (name, Cell::of_json(json))).collect()
    }
}

/// Of a repeated key, the server keeps the last.
pub fn object<K: AsRef<str>, V: AsRef<str>>(members: impl IntoIterator<Item = (K, V)>) -> String {
    let mut json = String::from("{");
    for (key, value) in members {
        json.extend([
            if json.len() > 1 { "," } else { "" },
            &quoted(key.as_ref()),
            ":",
            value.as_ref(),
        ]);
    }
    json + "}"
}

/// As JSON spells one.
pub fn is_number(text: &str) -> bool {
    text.starts_with(|char: char| char == '-' || char.is_ascii_digit())
        && serde_json::from_str::<&RawValue>(text).is_ok()
}

pub fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap_or_default()
}

/// A value for a message.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    format!("\"{start}{}\"", if start.len() < text.len() { "..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_that_jsonb_refuses_are_found() {
        for json in [r#""\ud83d\ude00""#, r#""\\u0000""#, r#""\"\u00e9""#] {
            assert!(require_storable(json).is_ok(), "{json}");
        }
        for json in [r#""\u0000""#, r#""\ud83d""#, r#""\ude00""#, r#""\ud83d \ude00""#] {
            assert!(require_storable(json).is_err(), "{json}");
        }
    }
}
