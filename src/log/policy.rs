//! `audit.configure`: choices for the whole database, which no connection can reset.

use super::entry;
use crate::pg::call::Call;
use crate::pg::error::{self};
use crate::pg::field::Field;
use crate::pg::invalidation::{Cached, Subject};
use crate::pg::spi;
use crate::pg::{settings, text, transaction};
use crate::{access, saved};
use serde_json::json;
use std::collections::BTreeMap;
use std::ffi::CString;
use std::rc::Rc;

const SAVED_IN: &str = "spine_saved_policy";
const NAMES: [&str; 6] =
    ["actor_fallback", "node", "require_archive", "retention", "rotate_every", "strict_context"];

type Values = BTreeMap<String, String>;

#[derive(Default)]
pub struct Policy {
    pub node: Vec<u8>,
    pub actor_fallback: Option<Fallback>,
    pub strict_context: bool,
}

/// A setting, and the path to follow if it holds JSON.
pub struct Fallback {
    pub setting: CString,
    pub path: Vec<Vec<u8>>,
}

pub fn values() -> Values {
    saved::load(SAVED_IN)
}

#[inline]
pub fn current() -> Rc<Policy> {
    thread_local!(static POLICY: Cached<Policy> = const { Cached::new() });
    let load = || {
        let values = values();
        Policy {
            node: values.get("node").map(|node| text::encode(node).into()).unwrap_or_default(),
            actor_fallback: values.get("actor_fallback").and_then(|value| Fallback::parse(value)),
            strict_context: values.get("strict_context").is_some_and(|value| value == "on"),
        }
    };
    POLICY.with(|policy| policy.get(Subject::Functions, load))
}

impl Fallback {
    /// Takes `setting->a->b`, and SQL's spelling `setting->>'a'` too.
    fn parse(value: &str) -> Option<Self> {
        let mut parts =
            value.split("->").map(|part| part.trim_start_matches('>').trim().trim_matches('\''));
        let is_name = |name: &&str| {
            name.split('.').all(|word| {
                !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_')
            })
        };
        let setting = CString::new(text::encode(parts.next().filter(is_name)?)).ok()?;
        let path = parts
            .map(|key| (!key.is_empty()).then(|| text::encode(key).into()))
            .collect::<Option<_>>()?;
        Some(Self { setting, path })
    }
}

/// The value as it is saved.
fn checked(name: &str, value: String) -> String {
    let invalid = |hint: &str| -> ! {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "invalid value for {name}: \"{value}\"")
            .hint(hint)
            .raise()
    };
    match name {
        "rotate_every" | "retention" => {
            const CHECKED: &str = "SELECT $1::interval::text WHERE now() - $1::interval \
                      BETWEEN '0001-01-01' AND now() - interval '1 ms'";
            let check = || {
                settings::with_default_formats(|| {
                    spi::one(CHECKED, &[Field::Str(&value)], |row| row.at(0).string())
                })
            };
            match transaction::attempt(true, check) {
                Ok(Some(age)) => age,
                Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
                _ => invalid("Use a positive interval, such as 1 day or 7 years."),
            }
        }
        "strict_context" | "require_archive" => match value.trim().to_lowercase().as_str() {
            "on" | "true" | "t" | "yes" | "1" => "on".into(),
            "off" | "false" | "f" | "no" | "0" => "off".into(),
            _ => invalid("Use on or off."),
        },
        "actor_fallback" => {
            let fallback = Fallback::parse(&value).unwrap_or_else(|| {
                invalid("Name a setting, with a JSON path if need be: request.jwt.claims->sub.")
            });
            // Otherwise the log would reveal a setting that only superusers may read.
            settings::require_visible(&fallback.setting);
            value
        }
        _ if text::encode(&value).len() > 255 => invalid("Use at most 255 bytes."),
        _ => value,
    }
}

pub fn configure(call: &Call) {
    access::begin_administration("audit.configure()");
    let name = call.required(0, "name").string();
    if !NAMES.contains(&name.as_str()) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "there is no policy named \"{name}\"")
            .hint(format!("The names are {}.", NAMES.join(", ")))
            .raise();
    }
    let value = call.argument(1).map(|value| value.string()).filter(|value| !value.is_empty());
    let value = value.map(|value| checked(&name, value));
    let changed = saved::update(SAVED_IN, |values: &mut Values| match value {
        Some(value) => drop(values.insert(name.clone(), value)),
        None => drop(values.remove(&name)),
    });
    if let Some((old, new)) = changed {
        let [old, new] = [old, new].map(|values| json!({ &name: values.get(&name) }));
        entry::log_administration("configure", Some(&old), Some(&new));
    }
}

/// The rows of `audit.config`.
pub fn list(call: &Call) {
    let (mut rows, values) = (call.rows(), values());
    for name in NAMES {
        rows.push([Field::Str(name), Field::or_null(values.get(name), |value| Field::Str(value))]);
    }
}
