//! `audit.enable_schema` and `audit.disable_schema`.

use super::copies::Originals;
use super::{follow, locking, schemas, tree, triggers};
use crate::citus;
use crate::config::access;
use crate::config::rules::{self, Rule};
use crate::config::state::{self, Mode, State};
use crate::log::rotation;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use ledger::table::options::{Names, Options};
use std::collections::HashSet;

/// The arguments of `enable_schema`. `None` leaves things as they are.
pub struct Request {
    pub except_tables: Option<Names>,
    pub exclude: Option<Names>,
    pub redact: Option<Names>,
    pub ignore: Option<Names>,
    pub tenant_column: Option<Option<String>>,
    pub require_actor: Option<bool>,
}

impl Request {
    fn rule_after(&self, former: &Rule) -> Rule {
        let joined = |own: &Names, more: &Option<Names>| {
            own.iter().chain(more.iter().flatten()).cloned().collect()
        };
        Rule {
            except_tables: self.except_tables.as_ref().unwrap_or(&former.except_tables).clone(),
            exclude: joined(&former.exclude, &self.exclude),
            redact: joined(&former.redact, &self.redact),
            ignore: joined(&former.ignore, &self.ignore),
            tenant_column: self.tenant_column.as_ref().unwrap_or(&former.tenant_column).clone(),
            require_actor: self.require_actor.unwrap_or(former.require_actor),
        }
    }

    /// The rule to apply to a table, and the state to apply it to. `None` if it is left alone.
    fn for_table(
        &self,
        former: &Rule,
        table: &Table,
        old: Option<&State>,
    ) -> Option<(Rule, State)> {
        let mut rule = self.rule_after(former);
        if !rule.covers(table) || old.is_some_and(|old| old.mode == Mode::Off) {
            return None;
        }
        let mut new = old.cloned().unwrap_or_else(|| state::new(Options::default()));
        // A table's own choices stand, unless this call speaks of them.
        if let Some(column) = &self.tenant_column {
            let has_new = column
                .as_ref()
                .is_some_and(|column| tree::column_names(&[table.oid]).contains(column));
            let by_rule = [
                former.tenant_column.clone(),
                former.key_of_tenants(&Snapshot::latest(), table.oid),
            ];
            new.options
                .tenant_column
                .take_if(|own| has_new || by_rule.contains(&Some(own.clone())));
        }
        if old.is_some() {
            new.options.require_actor = self.require_actor.unwrap_or(new.options.require_actor);
            rule.require_actor = false;
        }
        Some((rule, new))
    }

    fn would_change(&self, former: &Rule, table: &Table, old: Option<&State>) -> bool {
        self.for_table(former, table, old).is_some_and(|(rule, mut new)| {
            old.is_none() || {
                rule.apply_to_table(&mut new.options, table.oid);
                !tree::is_in_place(table.oid, &new)
            }
        })
    }
}

pub fn enable_schema(schema: Oid, request: &Request) {
    let name = name_of(schema);
    if name.starts_with("pg_") || name == "information_schema" || name == extension::SCHEMA {
        report!(ERRCODE_WRONG_OBJECT_TYPE, "schema \"{name}\" cannot be audited as a whole")
            .hint("Name a schema that holds the application's tables.")
            .raise();
    }

    follow::start_following();
    access::lock_configuration();
    let saved = rules::all().get(&name).cloned();
    let former = saved.clone().unwrap_or_default();
    let rule = request.rule_after(&former);
    let survey = Survey::of(schema, |table, old| request.would_change(&former, table, old));
    if saved.as_ref() != Some(&rule) || !survey.to_lock.is_empty() {
        survey.lock(triggers::lock_to_install(&survey.to_lock));
        schemas::change_rule("enable_schema", |rules| {
            drop(rules.insert(name_of(schema), rule.clone()))
        });
        let originals = Originals::default();
        survey.change(|table, old| {
            if let Some((rule, new)) = request.for_table(&former, table, old) {
                schemas::adopt(table, &rule, old, new, &originals);
            }
        });
    }
    rotation::keep_spare();
    let unmatched = rule.unmatched(&Snapshot::latest(), schema);
    if !unmatched.is_empty() {
        report!("nothing in schema \"{name}\" matches: {}", unmatched.join(", "))
            .hint("Check the spelling. The rule still holds for later tables and columns.")
            .warn();
    }
}

pub fn patterns(given: Option<Vec<String>>, what: &str) -> Option<Names> {
    let patterns = given?;
    if let Some(starred) = patterns.iter().find(|pattern| pattern.replace("\\*", "").contains('*'))
    {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "the pattern \"{starred}\" in {what} has a *")
            .hint("Write % for any text, as in LIKE, or \\* for the star itself.")
            .raise();
    }
    // LIKE would notice only when some later name reaches the pattern's end.
    if let Some(broken) = patterns
        .iter()
        .find(|pattern| pattern.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1)
    {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "the pattern \"{broken}\" in {what} ends with a backslash"
        )
        .hint("Double the backslash, or remove it.")
        .raise();
    }
    Some(patterns.into_iter().collect())
}

pub fn disable_schema(schema: Oid) {
    access::lock_configuration();
    let survey = Survey::of(schema, |_, state| state.is_some_and(State::is_on));
    survey.lock(Lock::AccessExclusive);
    schemas::change_rule("disable_schema", |rules| drop(rules.remove(&name_of(schema))));
    survey.change(|table, state| {
        if let Some(state) = state.filter(|state| state.is_on()) {
            tree::turn_off(table.oid, state, Mode::OffWithSchema);
        }
    });
}

fn name_of(schema: Oid) -> String {
    catalog::schema_name(&Snapshot::latest(), schema).unwrap_or_else(|| {
        report!(ERRCODE_UNDEFINED_OBJECT, "schema with OID {} does not exist", schema.to_u32())
            .raise()
    })
}

/// Which of a schema's tables a call would change, found without holding up any writer.
struct Survey {
    schema: Oid,
    to_lock: Vec<Oid>,
    unchanged: HashSet<Oid>,
}

impl Survey {
    fn of(schema: Oid, would_change: impl Fn(&Table, Option<&State>) -> bool) -> Self {
        let mut survey = Self { schema, to_lock: Vec::new(), unchanged: HashSet::new() };
        for oid in parents_first(schema) {
            let look = || {
                top_table(schema, oid)
                    .is_some_and(|(table, state)| would_change(&table, state.as_ref()))
            };
            if memory::scratch(|_| transaction::dry_run(look)) {
                survey.to_lock.extend(catalog::members(oid));
            } else {
                survey.unchanged.insert(oid);
            }
        }
        survey.to_lock.iter().for_each(|oid| _ = survey.unchanged.remove(oid));
        survey
    }

    fn lock(&self, lock: Lock) {
        locking::lock_among_writers(lock, Some(self.schema), self.to_lock.iter().copied());
    }

    /// Visits those tables, and any that have come since.
    fn change(&self, mut visit: impl FnMut(&Table, Option<&State>)) {
        for oid in
            parents_first(self.schema).into_iter().filter(|oid| !self.unchanged.contains(oid))
        {
            memory::scratch(|_| {
                Lock::ShareRowExclusive.take(oid);
                top_table(self.schema, oid).inspect(|(table, state)| visit(table, state.as_ref()));
            });
        }
    }
}

fn parents_first(schema: Oid) -> Vec<Oid> {
    fn depth(at: &Snapshot, table: Oid) -> usize {
        catalog::parents(at, table)
            .into_iter()
            .map(|parent| depth(at, parent) + 1)
            .max()
            .unwrap_or(0)
    }
    let mut tables = catalog::tables(&Snapshot::latest(), Some(schema));
    tables.retain(|&table| !citus::is_shard(&Snapshot::latest(), table));
    tables.sort_by_cached_key(|&table| depth(&Snapshot::latest(), table));
    tables
}

/// `None` if it has left the schema, or is logged under another table.
fn top_table(schema: Oid, oid: Oid) -> Option<(Table, Option<State>)> {
    let now = Snapshot::latest();
    let table = catalog::table(&now, oid).filter(|table| table.schema_oid == schema)?;
    let state = state::read_in_force(&now, oid);
    let is_top =
        state.as_ref().map_or(!table.is_partition, |state| state::root(&now, oid, state.id) == oid);
    is_top.then_some((table, state))
}
