//! From the way that a tool prints a value to text that its column's type reads. The server then spells
//! that as capture would. `None` always means that the tool did not record the value.

use super::python;
use super::record::{Members, is_number, quoted};
use super::tables::Column;
use super::yaml::{BINARY, UNKNOWN, range};
use jiff::tz::TimeZone;
use serde_json::value::RawValue;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Plain,
    /// Each value is text, as PostgreSQL prints it.
    Hstore,
    /// `is_serialized`: a JSON column's value is the text that Active Record sends.
    PaperTrail {
        is_serialized: bool,
    },
    Audited,
    /// `is_text`: each value is Python's `str` of it.
    Django {
        is_text: bool,
    },
}

/// What tools log in place of a value.
const PLACEHOLDERS: [&str; 2] = ["\"__debezium_unavailable_value\"", "\"unchanged-toast-datum\""];
const AUDITED_PLACEHOLDERS: [&str; 2] = ["\"[REDACTED]\"", "\"[FILTERED]\""];

fn string(json: &str) -> Option<String> {
    json.starts_with('"').then(|| serde_json::from_str(json).ok())?
}

fn parsed(text: &str) -> Option<String> {
    serde_json::from_str::<&RawValue>(text).ok().map(|json| json.get().into())
}

fn bytes(text: &str) -> String {
    quoted(&format!("\\x{}", hex::encode(text)))
}

impl Dialect {
    /// Whether any value of the object may need `convert`.
    pub fn concerns(self, object: &str) -> bool {
        self != Self::Plain
            || object.contains("{\"!")
            || PLACEHOLDERS.iter().any(|own| object.contains(own))
    }

    pub fn convert<'a>(
        self,
        json: &'a str,
        column: &Column,
        zone: &TimeZone,
    ) -> Option<Cow<'a, str>> {
        let is_placeholder = self == Self::Audited
            && AUDITED_PLACEHOLDERS.iter().any(|own| {
                json.trim_matches(['[', ']']).split(',').all(|part| part.trim() == *own)
            })
            || PLACEHOLDERS.contains(&json)
            || json.contains(UNKNOWN);
        let binary =
            json.starts_with("{\"!").then(|| Members::parse(json).ok()?.get(&[BINARY])).flatten();
        let converted = match self {
            _ if json == "null" => return Some(json.into()),
            _ if is_placeholder => None,
            _ if binary.is_some() => binary.map(|hex| hex.replacen('"', "\"\\\\x", 1)),
            Self::Plain => return Some(json.into()),
            Self::Hstore | Self::PaperTrail { is_serialized: true } if column.is_json() => {
                Some(string(json).and_then(|text| parsed(&text)).unwrap_or(json.into()))
            }
            Self::Hstore => return Some(json.into()),
            Self::PaperTrail { .. } | Self::Audited => ruby(json, column, zone),
            Self::Django { is_text } => django(json, column, is_text),
        };
        // That a hidden value was there, and that it changed, is all that the log keeps of it.
        converted
            .or_else(|| (column.is_hidden && json != UNKNOWN).then(|| quoted(json)))
            .map(Cow::Owned)
    }
}

fn ruby(json: &str, column: &Column, zone: &TimeZone) -> Option<String> {
    if column.is_array
        && let Ok(elements) = serde_json::from_str::<Vec<&RawValue>>(json)
    {
        let each = elements.iter().map(|element| ruby(element.get(), column, zone));
        return Some(format!("[{}]", each.collect::<Option<Vec<_>>>()?.join(",")));
    }
    let (text, object) = (string(json), Members::parse(json).ok());
    let member = |name| object.as_ref()?.get(&[name]);
    let local = |text: &String| Some(zone.to_datetime(text.parse().ok()?));
    Some(match (&*column.type_name, &text) {
        ("bytea", Some(text)) => bytes(text),
        ("bytea", None) if json != "null" => bytes(&string(member("value")?)?),
        ("timestamp", Some(text)) => {
            local(text).map_or(json.into(), |local| quoted(&local.to_string()))
        }
        ("time", Some(text)) => {
            local(text).map_or(json.into(), |local| quoted(&local.time().to_string()))
        }
        ("point", None) if object.is_some() => {
            quoted(&format!("({},{})", member("x")?, member("y")?))
        }
        // As JSON it has lost its mask, and a long interval its months.
        ("cidr", Some(text)) if !text.contains('/') => return None,
        ("interval", None) if is_number(json) => {
            json.parse::<f64>().is_ok_and(|seconds| seconds.abs() < 2.6e6).then(|| quoted(json))?
        }
        (name, Some(text)) if name.ends_with("range") && text.contains("..") => {
            let (begin, end) = text.split_once("..")?;
            quoted(&range(Some(begin), Some(end.trim_start_matches('.')), end.starts_with('.')))
        }
        _ if column.is_array && object.is_some() && !column.is_json() => return None,
        _ => json.into(),
    })
}

fn django(json: &str, column: &Column, is_text: bool) -> Option<String> {
    let Some(text) = string(json) else { return Some(json.into()) };
    let is_masked = text.chars().count() > 1
        && text.chars().take(text.chars().count() / 2).all(|char| char == '*');
    Some(match &*column.type_name {
        _ if text == "**ne"
            || text == "None" && is_text && !(column.is_text() && column.is_required) =>
        {
            "null".into()
        }
        _ if is_masked && text.len() > 3 => return None,
        _ if column.is_array || column.type_name == "hstore" => python::to_json(&text)?,
        _ if column.is_json() && is_text => match parsed(&text) {
            None if text.starts_with(['{', '[']) => python::to_json(&text)?,
            None => python::to_json(&text).unwrap_or(json.into()),
            Some(json) => json,
        },
        "bytea"
            if text.starts_with("<memory at")
                || text.starts_with("b'")
                || text.starts_with("b\"") =>
        {
            return None;
        }
        "bytea" => bytes(&text),
        // Only the days have a sign.
        "interval" => quoted(&text.replace(", ", " +")),
        // Some versions log the related object's own text.
        "int2" | "int4" | "int8" if text.parse::<i64>().is_err() => return None,
        "uuid" if text.parse::<uuid::Uuid>().is_err() => return None,
        _ => json.into(),
    })
}
