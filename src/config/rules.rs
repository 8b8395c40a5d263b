//! Rules that audit all of a schema's tables, today's and later ones.

use super::saved;
use crate::pg::catalog::Table;
use crate::pg::field::is_like;
use crate::pg::invalidation::{Cached, Subject};
use crate::pg::prelude::*;
use ledger::table::options::{Names, is_default};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::rc::Rc;

pub const SAVED_IN: &str = "spine_saved_schema_rules";

/// The lists hold LIKE patterns.
#[derive(Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Rule {
    #[serde(skip_serializing_if = "is_default")]
    pub except_tables: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub exclude: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub redact: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub ignore: Names,
    #[serde(skip_serializing_if = "is_default")]
    pub tenant_column: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub require_actor: bool,
}

/// By the schema's name.
pub type Rules = BTreeMap<String, Rule>;

pub fn all() -> Rc<Rules> {
    thread_local!(static RULES: Cached<Rules> = const { Cached::new() });
    RULES.with(|rules| rules.get(Subject::Functions, || saved::load(SAVED_IN)))
}

/// The rule that wants this table audited.
pub fn rule_for(table: &Table) -> Option<Rule> {
    all().get(&table.schema).filter(|rule| rule.covers(table)).cloned()
}

pub fn matches_any(patterns: &Names, name: &str) -> bool {
    patterns.iter().any(|pattern| is_like(name, pattern))
}

impl Rule {
    pub fn covers(&self, table: &Table) -> bool {
        table.is_lasting_table()
            && !matches_any(&self.except_tables, &table.name)
            && !relation::is_part_of_extension(table.oid)
            && !extension::owns(table)
    }
}
