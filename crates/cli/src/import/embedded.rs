//! JSON inside a cell.

use super::record::{Cell, describe};
use anyhow::{Result, bail};
use serde_json::value::RawValue;
use std::borrow::Cow;

impl<'a> Cell<'a> {
    /// Also where that is stored as text or as Rails's YAML.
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
