//! The YAML in which Rails stores a record, as JSON. No Ruby object is ever made of it.

use super::record::{self, Members, is_number, quoted};
use super::times::{self, Locale};
use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use saphyr_parser::{Event, Parser, ScalarStyle, StrInput, Tag};
use std::collections::HashMap;

struct Converter<'a> {
    events: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, String>,
    /// Aliases can make a small text stand for a huge one.
    copied: usize,
}

pub fn to_json(yaml: &str) -> Result<String> {
    let mut converter =
        Converter { events: Parser::new_from_str(yaml), anchors: HashMap::new(), copied: 0 };
    Ok(converter.value(0).context("it is not usable YAML")?.unwrap_or("null".into()))
}

impl Converter<'_> {
    /// `None` at the end of a collection.
    fn value(&mut self, depth: usize) -> Result<Option<String>> {
        ensure!(depth < 200, "it is nested too deeply");
        let Some((event, _)) = self.events.next().transpose()? else { return Ok(None) };
        let (anchor, json) = match event {
            Event::StreamStart | Event::DocumentStart(_) => return self.value(depth),
            Event::Scalar(text, style, anchor, tag) => {
                (anchor, scalar(&text, style, tag.as_deref()))
            }
            Event::Alias(anchor) => {
                let Some(json) = self.anchors.get(&anchor) else { bail!("it contains itself") };
                (0, json.clone())
            }
            Event::SequenceStart(anchor, _) => {
                (anchor, format!("[{}]", self.values(depth)?.join(",")))
            }
            Event::MappingStart(anchor, tag) => {
                let values = self.values(depth)?;
                let key = |json: &String| serde_json::from_str(json).unwrap_or(json.clone());
                let json = record::object(
                    values.as_chunks().0.iter().map(|[name, value]| (key(name), value)),
                );
                let is_time = tag.is_some_and(|tag| tag.suffix.ends_with("TimeWithZone"));
                let utc =
                    is_time.then(|| Members::parse(&json).ok()?.get(&["utc"]).map(String::from));
                (anchor, utc.flatten().unwrap_or(json))
            }
            _ => return Ok(None),
        };
        self.copied += json.len();
        ensure!(self.copied <= 8 * record::LARGEST, "its aliases make it too large");
        if anchor > 0 {
            self.anchors.insert(anchor, json.clone());
        }
        Ok(Some(json))
    }

    fn values(&mut self, depth: usize) -> Result<Vec<String>> {
        std::iter::from_fn(|| self.value(depth + 1).transpose()).collect()
    }
}

fn scalar(text: &str, style: ScalarStyle, tag: Option<&Tag>) -> String {
    if let Some(tag) = tag {
        if tag.suffix == "binary"
            && let Ok(bytes) = BASE64_STANDARD.decode(text.replace(char::is_whitespace, ""))
        {
            let readable = std::str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
            return quoted(readable.unwrap_or(&format!("\\x{}", hex::encode(&bytes))));
        }
        // A BigDecimal is its precision, a colon and its value.
        let decimal = text
            .split_once(':')
            .filter(|(_, value)| tag.suffix.ends_with("BigDecimal") && is_number(value));
        return decimal.map_or_else(|| quoted(text), |(_, value)| value.into());
    }
    let time = || {
        let is_timestamp = text.get(4..5) == Some("-")
            && text.get(13..14) == Some(":")
            && text.ends_with(|char: char| char == 'Z' || char.is_ascii_digit());
        let time = is_timestamp
            .then(|| times::parse(text, &Locale { zone: None, order: None }).ok())??;
        Some(time.to_string().replace('Z', "+00:00"))
    };
    match text {
        _ if style != ScalarStyle::Plain => quoted(text),
        "" | "~" | "null" => "null".into(),
        "true" | "false" => text.into(),
        // Ruby leaves a string such as 12e45 unquoted: its floats all have a point.
        _ if is_number(text) && (text.contains('.') || !text.contains(['e', 'E'])) => text.into(),
        _ => quoted(&time().unwrap_or(text.into())),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ruby_objects_become_plain_values() {
        let yaml = "---\nzip: '01'\nn: \nprice: !ruby/object:BigDecimal 18:0.125e2\n\
            made: &2 !ruby/object:ActiveSupport::TimeWithZone\n  utc: &1 2020-05-06 07:08:09.500000000 Z\n  time: *1\n\
            seen:\n- \n- *2\n";
        assert_eq!(
            super::to_json(yaml).unwrap(),
            r#"{"zip":"01","n":null,"price":0.125e2,"made":"2020-05-06T07:08:09.5+00:00","seen":[null,"2020-05-06T07:08:09.5+00:00"]}"#
        );
    }
}
