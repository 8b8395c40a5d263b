//! The YAML in which Rails stores a record, as JSON. Ruby writes it with libyaml, whose YAML 1.1 has more
//! line breaks than 1.2, so a port of that reads it. No Ruby object is ever made of it.

use super::record::{self, Members, is_number, quoted};
use super::times::{self, Locale};
use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use libyaml_safer::{EventData, Parser, ScalarStyle};
use std::collections::HashMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// The only member of an object that stands for bytes which are no text, in hex.
pub const BINARY: &str = "!binary";
/// Stands for an object of a class that says nothing of the stored value, and may hold whole records.
pub const UNKNOWN: &str = "{\"!unknown\":true}";

struct Converter<'a> {
    events: Parser<&'a [u8]>,
    anchors: HashMap<String, String>,
    /// Aliases can make a small text stand for a huge one.
    copied: usize,
}

pub fn to_json(yaml: &str) -> Result<String> {
    let mut converter = Converter { events: Parser::new(), anchors: HashMap::new(), copied: 0 };
    converter.events.set_input(yaml.as_bytes());
    Ok(converter.value(0).context("it is not usable YAML")?.unwrap_or("null".into()))
}

impl Converter<'_> {
    /// `None` at the end of a collection.
    fn value(&mut self, depth: usize) -> Result<Option<String>> {
        ensure!(depth < 200, "it is nested too deeply");
        let (anchor, json) = match self.events.parse()?.data {
            EventData::StreamStart { .. } | EventData::DocumentStart { .. } => {
                return self.value(depth);
            }
            EventData::Scalar { anchor, tag, value, style, .. } => {
                (anchor, scalar(&value, style, tag.as_deref()))
            }
            // An uploader refers to its model, which refers back to it.
            EventData::Alias { anchor } => match self.anchors.get(&anchor) {
                Some(json) => (None, json.clone()),
                None => bail!("it has an alias for nothing"),
            },
            EventData::SequenceStart { anchor, .. } => {
                let elements = self.values(anchor.as_ref(), depth)?;
                (anchor, format!("[{}]", elements.join(",")))
            }
            EventData::MappingStart { anchor, tag, .. } => {
                let values = self.values(anchor.as_ref(), depth)?;
                let key = |json: &String| serde_json::from_str(json).unwrap_or(json.clone());
                let json = record::object(
                    values.as_chunks().0.iter().map(|[name, value]| (key(name), value)),
                );
                match tag.filter(|tag| {
                    tag.starts_with('!')
                        && !tag.starts_with("!map:")
                        && !tag.starts_with("!ruby/hash:")
                }) {
                    Some(class) => (
                        anchor,
                        instance(&class, &Members::parse(&json)?).unwrap_or(UNKNOWN.into()),
                    ),
                    None => (anchor, json),
                }
            }
            _ => return Ok(None),
        };
        self.copied += json.len();
        ensure!(self.copied <= 8 * record::LARGEST, "its aliases make it too large");
        self.anchors.extend(anchor.map(|anchor| (anchor, json.clone())));
        Ok(Some(json))
    }

    fn values(&mut self, anchor: Option<&String>, depth: usize) -> Result<Vec<String>> {
        self.anchors.extend(anchor.map(|anchor| (anchor.clone(), UNKNOWN.into())));
        std::iter::from_fn(|| self.value(depth + 1).transpose()).collect()
    }
}

/// What Active Record would store for an object of one of its own value classes.
fn instance(class: &str, members: &Members) -> Option<String> {
    let member = |name| members.get(&[name]);
    let text = |name| Some(member(name)?.trim_matches('"')).filter(|text| *text != "null");
    let inner = match class.rsplit([':', '/']).next()? {
        "TimeWithZone" => member("utc"),
        "Value" => member("delegate_dc_obj"),
        "Data" => member("values").or(member("value")),
        "string" | "String" => member("str"),
        _ if class.starts_with("!ruby/hash-with-ivars") => member("elements"),
        "Point" => return Some(quoted(&format!("({},{})", text("x")?, text("y")?))),
        "range" => {
            return Some(quoted(&range(text("begin"), text("end"), member("excl")? == "true")));
        }
        "Duration" => {
            let parts = Members::parse(member("parts")?).ok()?.0.into_iter();
            let parts: String = parts.map(|(unit, count)| format!(" {count} {unit}")).collect();
            return Some(quoted(if parts.is_empty() { "0" } else { &parts }));
        }
        "IPAddr" => {
            let (address, mask) =
                (text("addr")?.parse().ok()?, text("mask_addr")?.parse::<u128>().ok()?);
            let address: IpAddr = match text("family")? {
                "2" => Ipv4Addr::from_bits(u32::try_from(address).ok()?).into(),
                _ => Ipv6Addr::from_bits(address).into(),
            };
            return Some(quoted(&format!("{address}/{}", mask.count_ones())));
        }
        _ => None,
    };
    inner.map(String::from)
}

pub fn range(begin: Option<&str>, end: Option<&str>, is_exclusive: bool) -> String {
    let [begin, end] = [begin, end]
        .map(|bound| bound.filter(|own| !own.ends_with("Infinity")).unwrap_or_default());
    format!("[{begin},{end}{}", if is_exclusive { ')' } else { ']' })
}

fn scalar(text: &str, style: ScalarStyle, tag: Option<&str>) -> String {
    let time = || {
        let is_timestamp = text.get(4..5) == Some("-")
            && text.get(13..14) == Some(":")
            && text.ends_with(|char: char| char == 'Z' || char.is_ascii_digit());
        let time = is_timestamp
            .then(|| times::parse(text, &Locale { zone: None, order: None }).ok())??;
        Some(time.to_string().replace('Z', "+00:00"))
    };
    if let Some(tag) = tag {
        if tag.ends_with("binary")
            && let Ok(bytes) = BASE64_STANDARD.decode(text.replace(char::is_whitespace, ""))
        {
            return match std::str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')) {
                Some(readable) => quoted(readable),
                None => record::object([(BINARY, quoted(&hex::encode(&bytes)))]),
            };
        }
        // A BigDecimal is its precision, a colon and its value.
        return match text.split_once(':').filter(|_| tag.ends_with("BigDecimal")) {
            Some((_, value)) if is_number(value) => value.into(),
            Some((_, value)) => quoted(value),
            None => quoted(text),
        };
    }
    match text {
        _ if style != ScalarStyle::Plain => quoted(text),
        "" | "~" | "null" => "null".into(),
        "true" | "false" => text.into(),
        ".nan" => quoted("NaN"),
        ".inf" | "-.inf" => quoted(&text.replace(".inf", "Infinity")),
        // Ruby leaves a string such as 12e45 unquoted: its floats all have a point.
        _ if is_number(text) && (text.contains('.') || !text.contains(['e', 'E'])) => text.into(),
        // A string that starts with a colon is quoted, so this is a symbol.
        _ => quoted(&time().unwrap_or(text.strip_prefix(':').unwrap_or(text).into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ruby_objects_become_plain_values() {
        let yaml = "---\nzip: '01'\nn: \nprice: !ruby/object:BigDecimal 18:0.125e2\n\
            made: &2 !ruby/object:ActiveSupport::TimeWithZone\n  utc: &1 2020-05-06 07:08:09.500000000 Z\n  time: *1\n\
            seen:\n- \n- *2\n";
        assert_eq!(
            to_json(yaml).unwrap(),
            r#"{"zip":"01","n":null,"price":0.125e2,"made":"2020-05-06T07:08:09.5+00:00","seen":[null,"2020-05-06T07:08:09.5+00:00"]}"#
        );
    }

    #[test]
    fn a_line_separator_ends_a_line() {
        let json = to_json("---\nbio: |\n  one\u{2028}pin: x\n").unwrap();
        assert_eq!(json, "{\"bio\":\"one\u{2028}\",\"pin\":\"x\"}");
    }

    #[test]
    fn another_class_keeps_nothing() {
        let json = to_json("---\nphoto: &1 !ruby/object:Uploader\n  pin: x\n  own: *1\n").unwrap();
        assert_eq!(json, format!("{{\"photo\":{UNKNOWN}}}"));
    }
}
