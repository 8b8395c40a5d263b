//! Python's `repr` of lists, dictionaries and plain values, as JSON.

use super::record::quoted;
use serde_json::value::RawValue;
use std::str::Chars;

/// `None` if it holds an object of any other class.
pub fn to_json(repr: &str) -> Option<String> {
    let (mut json, mut rest) = (String::new(), repr);
    while let Some(start) = rest.find(['\'', '"']) {
        json += &words(&rest[..start]);
        let mut chars = rest[start..].chars();
        json += &quoted(&string(chars.next()?, &mut chars)?);
        rest = chars.as_str();
    }
    json += &words(rest);
    serde_json::from_str::<&RawValue>(&json).is_ok().then_some(json)
}

fn words(text: &str) -> String {
    text.replace("None", "null").replace("True", "true").replace("False", "false")
}

fn string(quote: char, chars: &mut Chars) -> Option<String> {
    let mut text = String::new();
    loop {
        text.push(match chars.next()? {
            end if end == quote => return Some(text),
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                kind @ ('x' | 'u' | 'U') => {
                    let digits = chars.take(2 << "xuU".find(kind)?).collect::<String>();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                other => other,
            },
            other => other,
        });
    }
}

#[test]
fn only_plain_values_are_read() {
    let json = to_json(r#"{'a': [None, True, "it's", 'None\n\xe9\'']}"#);
    assert_eq!(json.unwrap(), r#"{"a": [null, true, "it's", "None\né'"]}"#);
    assert_eq!(to_json("[Decimal('1.5')]"), None);
}
