//! Choices for the whole database, which no connection can reset.

use super::saved;
use crate::pg::invalidation::{Cached, Subject};
use crate::pg::text;
use std::collections::BTreeMap;
use std::ffi::CString;
use std::rc::Rc;

pub const SAVED_IN: &str = "spine_saved_policy";

pub type Values = BTreeMap<String, String>;

#[derive(Default)]
pub struct Policy {
    pub node: Vec<u8>,
    /// For the actor and the tenant.
    pub fallbacks: [Option<Fallback>; 2],
    pub strict_context: bool,
    pub statements: Statements,
    /// The most rows that one command's effect on a table is logged for.
    pub ddl_rows: u64,
}

/// Which writes' entries keep their statement.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Statements {
    #[default]
    Off,
    /// Those that have no actor.
    Anonymous,
    All,
}

impl Statements {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "off" => Some(Self::Off),
            "anonymous" => Some(Self::Anonymous),
            "all" => Some(Self::All),
            _ => None,
        }
    }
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
            fallbacks: ["actor_fallback", "tenant_fallback"]
                .map(|name| Fallback::parse(values.get(name)?)),
            statements: values
                .get("statements")
                .and_then(|name| Statements::named(name))
                .unwrap_or_default(),
            ddl_rows: values
                .get("ddl_rows")
                .and_then(|value| value.parse().ok())
                .unwrap_or(100_000),
            strict_context: values.get("strict_context").is_some_and(|value| value == "on"),
        }
    };
    POLICY.with(|policy| policy.get(Subject::Functions, load))
}

impl Fallback {
    /// Takes `setting->a->b`, and SQL's spelling `setting->>'a'` too.
    pub fn parse(value: &str) -> Option<Self> {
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
