//! One row or line of the old log.

use anyhow::{Result, anyhow, bail, ensure};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;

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

    /// JSON, also where that is stored as text or as Rails's YAML.
    pub fn json(&self) -> Result<Option<Cow<'a, str>>> {
        let Some(text) = self.text()? else { return Ok(None) };
        let json = match self {
            _ if text.starts_with("---") => Cow::Owned(super::yaml::to_json(&text)?),
            Self::Json(json) if !json.starts_with('"') => text,
            _ => match serde_json::from_str::<&RawValue>(&text) {
                Ok(json) if json.get().len() == text.len() => text,
                Ok(json) => Cow::Owned(json.get().into()),
                Err(error) => bail!("it is not JSON: {}", describe(&error)),
            },
        };
        Ok(Some(json).filter(|json| json != "null"))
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

/// The parser counts lines of its own, which would be mistaken for the file's.
pub fn describe(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column ", " at character ")
}

/// An object's members in their order, repeated ones too.
pub struct Members<'a>(pub Vec<(Cow<'a, str>, &'a str)>);

#[derive(serde::Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<Key, &RawValue>()? {
            self.0.push((key.0, value.get()));
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Members<'a> {
    pub fn parse(json: &'a str) -> Result<Self> {
        ensure!(json.trim_start().starts_with('{'), "it is not a JSON object");
        serde_json::from_str(json)
            .map_err(|error| anyhow!("it is not a JSON object: {}", describe(&error)))
    }

    /// By the first of the names that it has.
    pub fn get(&self, names: &[&str]) -> Option<&'a str> {
        names
            .iter()
            .find_map(|name| Some(self.0.iter().find(|(own, _)| is_same_name(own, name))?.1))
    }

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

/// `Record ID`, `record-id` and `recordId` all stand for `record_id`.
pub fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|char| !char.is_whitespace() && !"_-\u{feff}".contains(*char))
        .flat_map(char::to_lowercase)
}

pub fn is_same_name(left: &str, right: &str) -> bool {
    folded(left).eq(folded(right))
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
