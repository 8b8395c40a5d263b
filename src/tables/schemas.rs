//! Rules that audit all of a schema's tables, today's and later ones.

use super::options::{Names, Options, is_default};
use super::state::{self, Mode, State};
use super::tree::{self, Triggers};
use super::{follow, notices};
use crate::catalog::{self, Table};
use crate::log::{entry, rotation};
use crate::pg::call::Call;
use crate::pg::error::{self, report};
use crate::pg::invalidation::{Cached, Subject};
use crate::pg::relation::{self, Lock};
use crate::pg::snapshot::Snapshot;
use crate::pg::value::is_like;
use crate::pg::{Oid, locks, memory};
use crate::{access, saved};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeMap;
use std::rc::Rc;

const SAVED_IN: &str = "spine_saved_schema_rules";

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

pub fn rules() -> Rc<Rules> {
    thread_local!(static RULES: Cached<Rules> = const { Cached::new() });
    RULES.with(|rules| rules.get(Subject::Functions, || saved::load(SAVED_IN)))
}

/// The rule that wants this table audited.
pub fn rule_for(table: &Table) -> Option<Rule> {
    let rule = rules().get(&table.schema)?.clone();
    let is_covered = table.is_lasting_table()
        && !matches_any(&rule.except_tables, &table.name)
        && !relation::is_part_of_extension(table.oid)
        && !state::is_the_extensions(table);
    is_covered.then_some(rule)
}

fn matches_any(patterns: &Names, name: &str) -> bool {
    patterns.iter().any(|pattern| is_like(name, pattern))
}

impl Rule {
    /// For columns that the enabled table `root`, or a child of it, has just got.
    pub fn apply_to_columns(&self, options: &mut Options, columns: &Names, root: Oid) {
        let matching = |patterns| columns.iter().filter(move |name| matches_any(patterns, name));
        options.hide(matching(&self.exclude), matching(&self.redact));
        options.ignore.extend(matching(&self.ignore).cloned());
        let wanted = self
            .tenant_column
            .as_ref()
            .filter(|name| options.tenant_column.is_none() && columns.contains(*name));
        let own = |name: &String| {
            catalog::columns(&Snapshot::latest(), root)
                .into_iter()
                .find(|column| column.name == *name)
        };
        match wanted.and_then(own) {
            Some(column) if column.is_virtual => {
                notices::warn_of_virtual_tenant(root, &column.name)
            }
            Some(column) => options.tenant_column = Some(column.name),
            None => {}
        }
    }

    pub fn apply_to_table(&self, options: &mut Options, table: Oid) {
        let columns = tree::column_names(&tree::members(table, Lock::Read));
        self.apply_to_columns(options, &columns, table);
        options.require_actor |= self.require_actor;
    }
}

/// Audits a table that its schema's rule covers.
pub fn adopt(table: &Table, rule: &Rule, old: Option<&State>, mut new: State) -> State {
    if old.is_none() {
        tree::inherit_from_disabled(table.oid, table.oid, &mut new);
    }
    rule.apply_to_table(&mut new.options, table.oid);
    let state = tree::turn_on(table.oid, old, new, Triggers::Repair);
    if old != Some(&state) {
        notices::warn_of_conflicts(table, &state.options);
        notices::mention_secrets(table, &state.options, &tree::column_names(&[table.oid]));
    }
    state
}

/// A table that arrives with rows is most likely a copy, so it keeps its neighbours' secrets.
pub fn hide_as_neighbours(table: &Table, options: &mut Options, is_audited: bool) {
    let (now, columns) =
        (Snapshot::latest(), tree::column_names(&tree::members(table.oid, Lock::Read)));
    for neighbour in catalog::tables(&now, Some(table.schema_oid))
        .into_iter()
        .filter_map(|oid| state::read(&now, oid))
    {
        match is_audited {
            true => tree::inherit_secrets(table.oid, options, &neighbour.options, &columns),
            false => options.hide_as(&neighbour.options, &columns),
        }
    }
}

/// Takes the schema for the rest of the transaction, and gives its name.
fn lock(schema: Oid) -> String {
    locks::lock_schema(schema);
    catalog::schema_name(&Snapshot::latest(), schema).unwrap_or_else(|| {
        report(
            error::UNDEFINED_OBJECT,
            format!("schema with OID {} does not exist", schema.to_u32()),
        )
        .raise()
    })
}

/// Saves a change to one schema's rule, with an entry if it is one.
pub fn change_rule(action: &str, change: impl FnOnce(&mut Rules)) {
    if let Some((old, new)) = saved::update(SAVED_IN, change) {
        let differing = |rules: &Rules, others: &Rules| {
            let (name, rule) = rules.iter().find(|(name, rule)| others.get(*name) != Some(rule))?;
            let mut values = json!(rule);
            values["schema"] = json!(name);
            Some(values)
        };
        entry::log_administration(
            action,
            differing(&old, &new).as_ref(),
            differing(&new, &old).as_ref(),
        );
    }
}

pub fn enable_schema(call: &Call) {
    access::begin_administration("audit.enable_schema()");
    let schema = call.required(0, "schema").oid();
    let name = lock(schema);
    if name.starts_with("pg_") || name == "information_schema" || name == crate::SCHEMA {
        report(error::WRONG_OBJECT_TYPE, format!("schema \"{name}\" cannot be audited as a whole"))
            .hint("Name a schema that holds the application's tables.")
            .raise();
    }
    let [except_tables, exclude, redact, ignore] =
        [(1, "except_tables"), (2, "exclude"), (3, "redact"), (4, "ignore")]
            .map(|(index, what)| patterns(call, index, what));
    let (tenant_column, require_actor) =
        (call.clearable(5), call.argument(6).map(|value| value.bool()));
    follow::start_following();
    let former_tenant_column = rules().get(&name).and_then(|rule| rule.tenant_column.clone());
    change_rule("enable_schema", |rules| {
        let rule = rules.entry(name).or_default();
        rule.except_tables = except_tables.unwrap_or(rule.except_tables.clone());
        rule.exclude.extend(exclude.unwrap_or_default());
        rule.redact.extend(redact.unwrap_or_default());
        rule.ignore.extend(ignore.unwrap_or_default());
        rule.tenant_column = tenant_column.clone().unwrap_or(rule.tenant_column.clone());
        rule.require_actor = require_actor.unwrap_or(rule.require_actor);
    });
    for_each_top_table(schema, |table, old| {
        let Some(mut rule) =
            rule_for(table).filter(|_| old.as_ref().is_none_or(|old| old.mode != Mode::Off))
        else {
            return;
        };
        let mut new = old.clone().unwrap_or_else(|| State::new(Options::default()));
        // A table's own choices stand, unless this call speaks of them.
        if let Some(column) = &tenant_column {
            let has_new = column
                .as_ref()
                .is_some_and(|column| tree::column_names(&[table.oid]).contains(column));
            new.options
                .tenant_column
                .take_if(|own| has_new || former_tenant_column.as_ref() == Some(own));
        }
        if old.is_some() {
            new.options.require_actor = require_actor.unwrap_or(new.options.require_actor);
            rule.require_actor = false;
        }
        adopt(table, &rule, old.as_ref(), new);
    });
    rotation::keep_spare();
}

fn patterns(call: &Call, index: usize, what: &str) -> Option<Names> {
    let patterns = call.names(index, what)?;
    // LIKE would notice only when some later name reaches the pattern's end.
    if let Some(broken) = patterns
        .iter()
        .find(|pattern| pattern.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1)
    {
        report(
            error::INVALID_PARAMETER,
            format!("the pattern \"{broken}\" in {what} ends with a backslash"),
        )
        .hint("Double the backslash, or remove it.")
        .raise();
    }
    Some(patterns.into_iter().collect())
}

pub fn disable_schema(call: &Call) {
    access::begin_administration("audit.disable_schema()");
    let schema = call.required(0, "schema").oid();
    let name = lock(schema);
    change_rule("disable_schema", |rules| drop(rules.remove(&name)));
    for_each_top_table(schema, |table, state| {
        if let Some(state) = state.filter(State::is_on) {
            tree::turn_off(table.oid, &state, Mode::OffWithSchema);
        }
    });
}

/// Visits, parents first, the schema's tables that are not logged under another table.
fn for_each_top_table(schema: Oid, mut visit: impl FnMut(&Table, Option<State>)) {
    fn depth(at: &Snapshot, table: Oid) -> usize {
        catalog::parents(at, table)
            .into_iter()
            .map(|parent| depth(at, parent) + 1)
            .max()
            .unwrap_or(0)
    }
    let mut tables = catalog::tables(&Snapshot::latest(), Some(schema));
    tables.retain(|&table| !crate::citus::is_shard(&Snapshot::latest(), table));
    tables.sort_by_cached_key(|&table| depth(&Snapshot::latest(), table));
    for oid in tables {
        memory::scratch(|| {
            Lock::Change.take(oid);
            let now = Snapshot::latest();
            let Some(table) = catalog::table(&now, oid).filter(|table| table.schema_oid == schema)
            else {
                return;
            };
            let state = state::read_in_force(&now, oid);
            if state
                .as_ref()
                .map_or(!table.is_partition, |state| state::root(&now, oid, state.id) == oid)
            {
                visit(&table, state);
            }
        });
    }
}
