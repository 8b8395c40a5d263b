//! `audit.configure` and `audit.config`.

use crate::config::policy::{Fallback, SAVED_IN, Statements, Values, values};
use crate::config::saved;
use crate::log;
use crate::pg::prelude::*;
use serde_json::json;

const NAMES: [&str; 9] = [
    "actor_fallback",
    "ddl_rows",
    "node",
    "require_archive",
    "retention",
    "rotate_every",
    "statements",
    "strict_context",
    "tenant_fallback",
];

/// The value as it is saved.
fn checked(name: &str, value: String) -> String {
    let invalid = |hint: &str| -> ! {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "invalid value for {name}: \"{value}\"")
            .hint(hint)
            .raise()
    };
    match name {
        "rotate_every" | "retention" => crate::config::age::checked(name, &value),
        "strict_context" | "require_archive" => match value.trim().to_lowercase().as_str() {
            "on" | "true" | "t" | "yes" | "1" => "on".into(),
            "off" | "false" | "f" | "no" | "0" => "off".into(),
            _ => invalid("Use on or off."),
        },
        "ddl_rows" => value
            .trim()
            .parse::<u32>()
            .unwrap_or_else(|_| invalid("Use a whole number of rows, such as 100000."))
            .to_string(),
        "statements" => Some(value.trim().to_lowercase())
            .filter(|name| Statements::named(name).is_some())
            .unwrap_or_else(|| invalid("Use off, anonymous or all.")),
        "actor_fallback" | "tenant_fallback" => {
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

pub fn configure(name: String, value: Option<String>) {
    if !NAMES.contains(&name.as_str()) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "there is no policy named \"{name}\"")
            .hint(format!("The names are {}.", NAMES.join(", ")))
            .raise();
    }
    let value = value.filter(|value| !value.is_empty()).map(|value| checked(&name, value));
    let changed = saved::update(SAVED_IN, |values: &mut Values| match value {
        Some(value) => drop(values.insert(name.clone(), value)),
        None => drop(values.remove(&name)),
    });
    if let Some((old, new)) = changed {
        let [old, new] = [old, new].map(|values| json!({ &name: values.get(&name) }));
        log::append_admin("configure", Some(&old), Some(&new));
    }
}

/// The rows of `audit.config`.
pub fn list(mut rows: Rows) {
    let values = values();
    for name in NAMES {
        rows.push([Field::Str(name), Field::or_null(values.get(name), |value| Field::Str(value))]);
    }
}
