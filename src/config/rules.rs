//! Rules that audit all of a schema's tables, today's and later ones.

use super::saved;
use crate::pg::catalog::{Column, Table};
use crate::pg::field::{is_ilike, is_like};
use crate::pg::invalidation::{Cached, Subject};
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::table::options::{Names, Options, Path, is_default};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::rc::Rc;

pub const SAVED_IN: &str = "spine_saved_schema_rules";

/// The lists hold ILIKE patterns.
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
    /// It is saved under an ILIKE pattern, and not under one schema's name.
    #[serde(skip_serializing_if = "is_default")]
    pub is_pattern: bool,
    /// Takes one schema out of the patterns' rules.
    #[serde(skip_serializing_if = "is_default")]
    pub is_off: bool,
    /// The schema's owner made it, so it has no say over tables that were audited without it.
    #[serde(skip_serializing_if = "is_default")]
    pub is_by_owner: bool,
}

/// By the schema's name.
pub type Rules = BTreeMap<String, Rule>;

pub fn all() -> Rc<Rules> {
    thread_local!(static RULES: Cached<Rules> = const { Cached::new() });
    RULES.with(|rules| rules.get(Subject::Functions, || saved::load(SAVED_IN)))
}

/// The rule that wants this table audited.
pub fn rule_for(table: &Table) -> Option<Rule> {
    in_effect(&all(), &table.schema).filter(|rule| rule.covers(table))
}

pub fn is_for_users(schema: &str) -> bool {
    !schema.starts_with("pg_") && schema != "information_schema" && schema != extension::SCHEMA
}

pub fn names_schema(pattern: &str, schema: &str) -> bool {
    is_for_users(schema) && is_ilike(schema, pattern)
}

/// What any rule for the schema hides is hidden. For the rest its own counts, or else the longest pattern's.
/// An owner's own gives way to the patterns.
pub fn in_effect(rules: &Rules, schema: &str) -> Option<Rule> {
    let mut all: Vec<_> = rules
        .iter()
        .filter(|(pattern, rule)| rule.is_pattern && names_schema(pattern, schema))
        .collect();
    all.sort_by_key(|(pattern, _)| pattern.len());
    if let Some(own) = rules.get_key_value(schema).filter(|(_, own)| !own.is_pattern) {
        all.insert(if own.1.is_by_owner { 0 } else { all.len() }, own);
    }
    let mut rule = all.pop().filter(|(_, rule)| !rule.is_off)?.1.clone();
    for (_, wider) in all {
        rule.exclude.extend(wider.exclude.iter().cloned());
        rule.redact.extend(wider.redact.iter().cloned());
    }
    Some(Rule { is_pattern: false, ..rule })
}

fn is_match(name: &str, pattern: &str) -> bool {
    let unquoted = pattern.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    is_ilike(name, pattern) || unquoted.is_some_and(|pattern| is_ilike(name, pattern))
}

/// `table` or `schema.table`.
pub fn names_table(pattern: &str, table: &Table) -> bool {
    let is_qualified =
        |(schema, name)| is_match(&table.schema, schema) && is_match(&table.name, name);
    is_match(&table.name, pattern) || splits(pattern).any(is_qualified)
}

/// At each dot. A backslash before one makes it a part of the name.
fn splits(pattern: &str) -> impl Iterator<Item = (&str, &str)> {
    let all = pattern.match_indices('.').map(|(dot, _)| (&pattern[..dot], &pattern[dot + 1..]));
    all.filter(|(before, _)| !before.ends_with('\\'))
}

/// `column` or `table.column`, and then perhaps a path into its JSON. Gives that path.
pub fn names_column(pattern: &str, table: &Table, column: &Column) -> Option<Path> {
    let qualified = splits(pattern).filter(|(before, _)| names_table(before, table));
    let rests: Vec<_> = qualified.map(|(_, rest)| rest).chain([pattern]).collect();
    if rests.iter().any(|rest| is_match(&column.name, rest)) {
        return Some(Path::new());
    }
    let (_, path) =
        rests.into_iter().flat_map(splits).find(|(name, _)| is_match(&column.name, name))?;
    Type::of(column.type_oid).is_json().then(|| path.split('.').map(String::from).collect())
}

impl Rule {
    /// For columns of the audited table `root`, or of a child. Only `redact` knows paths, so the
    /// other lists take the whole column.
    pub fn hide(&self, options: &mut Options, root: &Table, columns: &[Column]) {
        for column in columns {
            let matches = |patterns: &Names| -> Vec<_> {
                patterns.iter().filter_map(|pattern| names_column(pattern, root, column)).collect()
            };
            options.hide(matches(&self.exclude).first().map(|_| &column.name), []);
            for path in matches(&self.redact) {
                match path.is_empty() {
                    true => options.hide([], [&column.name]),
                    false => options.hide_path(&column.name, path),
                }
            }
        }
    }

    pub fn ignores(&self, root: &Table, column: &Column) -> bool {
        self.ignore
            .iter()
            .any(|pattern| names_column(pattern, root, column).is_some_and(|path| path.is_empty()))
    }

    /// The table of tenants is its own, by the column that the others' tenant column refers to.
    pub fn key_of_tenants(&self, at: &Snapshot, table: Oid) -> Option<String> {
        let wanted = self.tenant_column.as_ref()?;
        let keys = references::to(at, table);
        keys.iter()
            .flat_map(|key| key.pairs())
            .find(|(own, _)| *own == wanted)
            .map(|(_, target)| target.clone())
    }

    /// Ties a table that lacks the tenant column to its tenant, by foreign keys.
    pub fn tie_to_tenant(&self, at: &Snapshot, options: &mut Options, table: Oid) {
        let lacks_column = !catalog::columns(at, table)
            .iter()
            .any(|column| Some(&column.name) == self.tenant_column.as_ref());
        if options.tenant_column.is_none() && lacks_column {
            options.tenant_column = self.key_of_tenants(at, table);
        }
        options.tenant_by_keys =
            self.tenant_column.clone().filter(|_| options.tenant_column.is_none());
    }

    /// What 0.1.0 did not do for a table under this rule. What it did match may have been revealed.
    pub fn apply_anew(&self, at: &Snapshot, options: &mut Options, root: Oid) {
        let Some(table) = catalog::table(at, root) else { return };
        let mut columns = catalog::columns(at, root);
        columns.retain(|column| {
            !self.exclude.union(&self.redact).any(|pattern| is_like(&column.name, pattern))
        });
        self.hide(options, &table, &columns);
        self.tie_to_tenant(at, options, root);
    }

    /// Whether it leaves changes out of the log, or decides who sees them.
    pub fn loosens(&self) -> bool {
        !self.exclude.is_empty() || !self.ignore.is_empty() || self.tenant_column.is_some()
    }

    pub fn covers(&self, table: &Table) -> bool {
        table.is_lasting_table()
            && !self.except_tables.iter().any(|pattern| names_table(pattern, table))
            && !relation::is_part_of_extension(table.oid)
            && !extension::owns(table)
    }
}
