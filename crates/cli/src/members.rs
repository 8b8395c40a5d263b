//! A JSON object as it is written.

use anyhow::{Result, anyhow, ensure};
use ledger::import::is_same_name;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;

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
}
