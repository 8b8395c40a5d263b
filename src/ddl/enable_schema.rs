//! `audit.enable_schema` and `audit.disable_schema`.

use super::schemas::{Adoption, Schemas};
use super::{follow, locking, schemas, tree, triggers};
use crate::citus;
use crate::config::access;
use crate::config::rules::{self, Rule, Rules};
use crate::config::state::{self, Mode, State};
use crate::log::rotation;
use crate::pg::catalog::Table;
use crate::pg::hypertables;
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
            ..Rule::default()
        }
    }

    /// The rule to apply to a table, and the state to apply it to. `None` if it is left alone.
    fn for_table(
        &self,
        rules: [&Rules; 2],
        table: &Table,
        old: Option<&State>,
    ) -> Option<(Rule, State)> {
        let [former, rule] = rules.map(|rules| rules::in_effect(rules, &table.schema));
        let (former, mut rule) = (former.unwrap_or_default(), rule?);
        if !rule.covers(table)
            || hypertables::of(table).is_some()
            || old.is_some_and(|old| old.mode == Mode::Off)
        {
            return None;
        }
        let mut new = old.cloned().unwrap_or_else(|| state::new(Options::default()));
        // A table's own choices stand, unless this call speaks of them.
        if self.tenant_column.is_some() {
            let has_new = rule
                .tenant_column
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
            new.options.require_actor =
                self.require_actor.map_or(new.options.require_actor, |_| rule.require_actor);
            rule.require_actor = false;
        }
        Some((rule, new))
    }

    fn would_change(&self, rules: [&Rules; 2], table: &Table, old: Option<&State>) -> bool {
        self.for_table(rules, table, old).is_some_and(|(rule, mut new)| {
            old.is_none() || {
                rule.apply_to_table(&mut new.options, table.oid);
                !tree::is_in_place(table.oid, &new)
            }
        })
    }
}

pub fn enable_schema(subject: &Schemas, request: &Request) {
    let (name, is_pattern) = (subject.key(), matches!(subject, Schemas::Matching(_)));
    let is_by_owner = !access::is_administrator();
    if let Schemas::Named(name) = subject {
        require_own_schema(name);
    } else {
        access::require_administrator("audit the schemas that match a pattern");
    }
    follow::start_following();
    access::lock_configuration();
    let (before, present) = (rules::all(), subject.present());
    let mut after = Rules::clone(&before);
    after.retain(|key, rule| key != name || !rule.is_off);
    let former = if is_pattern { after.get(name).cloned() } else { rules::in_effect(&after, name) };
    let rule = Rule {
        is_pattern,
        is_by_owner: is_by_owner && former.as_ref().is_none_or(|former| former.is_by_owner),
        ..request.rule_after(&former.clone().unwrap_or_default())
    };
    let has_audited_table = || {
        let now = Snapshot::latest();
        present
            .iter()
            .flat_map(|(schema, _)| catalog::tables(&now, Some(*schema)))
            .any(|table| state::stored(&now, table).is_some())
    };
    let is_laxer = |former: Rule| Rule { redact: rule.redact.clone(), ..former } != rule;
    let is_anothers = former.as_ref().is_some_and(|former| !former.is_by_owner);
    if is_by_owner && former.map_or_else(|| rule.loosens() && has_audited_table(), is_laxer) {
        access::require_administrator(
            "change what is logged of an audited schema, other than by adding to redact",
        );
    }
    // Under a pattern, an owner's rule has only what it hides.
    let own = after.get(name).cloned().unwrap_or(Rule { is_by_owner: true, ..Rule::default() });
    let rule = match is_by_owner && is_anothers && own.is_by_owner {
        true => Rule {
            redact: own.redact.iter().chain(request.redact.iter().flatten()).cloned().collect(),
            ..own
        },
        false => rule,
    };
    after.insert(name.clone(), rule.clone());
    let rules = [&*before, &after];
    let survey = Survey::of(&present, |table, old| request.would_change(rules, table, old));
    if *before != after || !survey.to_lock.is_empty() {
        survey.lock(triggers::lock_to_install(&survey.to_lock));
        schemas::change_rule("enable_schema", |rules| {
            drop(rules.insert(name.clone(), rule.clone()))
        });
        let mut adoption = Adoption::default();
        adoption.is_by_owner = is_by_owner;
        survey.change(|table, old| {
            if let Some((rule, new)) = request.for_table(rules, table, old) {
                adoption.adopt(table, &rule, old, new);
            }
        });
    }
    rotation::keep_spare();
    let each = present.iter().map(|(schema, _)| rule.unmatched(&Snapshot::latest(), *schema));
    let unmatched = each.reduce(|all, own| all.into_iter().filter(|it| own.contains(it)).collect());
    if let Some(unmatched) = unmatched.filter(|unmatched| !unmatched.is_empty()) {
        report!("nothing in schema \"{name}\" matches: {}", unmatched.join(", "))
            .hint("Check the spelling. The rule still holds for later tables and columns.")
            .warn();
    }
}

fn require_own_schema(name: &str) {
    let owner =
        relation::find_schema(name).and_then(|oid| catalog::schema_owner(&Snapshot::latest(), oid));
    if !roles::has_rights_of(roles::current(), owner.unwrap_or_else(|| no_such_schema(name))) {
        access::require_administrator(&format!("audit schema \"{name}\" without owning it"));
    }
    if !rules::is_for_users(name) {
        report!(ERRCODE_WRONG_OBJECT_TYPE, "schema \"{name}\" cannot be audited as a whole")
            .hint("Name a schema that holds the application's tables.")
            .raise();
    }
}

fn no_such_schema(name: &str) -> ! {
    report!(ERRCODE_INVALID_SCHEMA_NAME, "schema \"{name}\" does not exist")
        .hint("Name a schema, or give a pattern with % in it.")
        .raise()
}

pub fn disable_schema(subject: &Schemas) {
    access::lock_configuration();
    let (name, mut present, mut after) =
        (subject.key(), subject.present(), Rules::clone(&rules::all()));
    let had_rule = after.remove(name).is_some();
    match subject {
        // A schema that has another rule goes on under that.
        Schemas::Matching(_) if had_rule => {
            present.retain(|(_, name)| rules::in_effect(&after, name).is_none())
        }
        Schemas::Matching(_) => {
            report!(ERRCODE_UNDEFINED_OBJECT, "no rule has the pattern \"{name}\"")
                .hint("audit.config_sql() lists the rules.")
                .raise()
        }
        Schemas::Named(_) if rules::in_effect(&after, name).is_some() => {
            after.insert(name.clone(), Rule { is_off: true, ..Rule::default() });
        }
        Schemas::Named(_) if !had_rule && present.is_empty() => no_such_schema(name),
        Schemas::Named(_) => {}
    }
    let patterns: Vec<_> =
        after.iter().filter(|(_, rule)| rule.is_pattern).map(|(key, _)| key.clone()).collect();
    after.retain(|name, rule| {
        !rule.is_off || patterns.iter().any(|pattern| rules::names_schema(pattern, name))
    });
    let survey = Survey::of(&present, |_, state| state.is_some_and(State::is_on));
    survey.lock(Lock::AccessExclusive);
    schemas::change_rule("disable_schema", |rules| *rules = after);
    survey.change(|table, state| {
        if let Some(state) = state.filter(|state| state.is_on()) {
            tree::turn_off(table.oid, state, Mode::OffWithSchema);
        }
    });
}

/// Which of the schemas' tables a call would change, found without holding up any writer.
struct Survey {
    schemas: Vec<Oid>,
    to_lock: Vec<Oid>,
    unchanged: HashSet<Oid>,
}

impl Survey {
    fn of(
        schemas: &[(Oid, String)],
        would_change: impl Fn(&Table, Option<&State>) -> bool,
    ) -> Self {
        let schemas = schemas.iter().map(|(oid, _)| *oid).collect();
        let mut survey = Self { schemas, to_lock: Vec::new(), unchanged: HashSet::new() };
        for (schema, oid) in parents_first(&survey.schemas) {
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
        locking::lock_among_writers(lock, &self.schemas, self.to_lock.iter().copied());
    }

    /// Visits those tables, and any that have come since.
    fn change(&self, mut visit: impl FnMut(&Table, Option<&State>)) {
        for (schema, oid) in parents_first(&self.schemas)
            .into_iter()
            .filter(|(_, oid)| !self.unchanged.contains(oid))
        {
            memory::scratch(|_| {
                Lock::ShareRowExclusive.take(oid);
                top_table(schema, oid).inspect(|(table, state)| visit(table, state.as_ref()));
            });
        }
    }
}

/// Each table with its schema.
fn parents_first(schemas: &[Oid]) -> Vec<(Oid, Oid)> {
    fn depth(at: &Snapshot, table: Oid) -> usize {
        catalog::parents(at, table)
            .into_iter()
            .map(|parent| depth(at, parent) + 1)
            .max()
            .unwrap_or(0)
    }
    let now = Snapshot::latest();
    let of = |&schema: &Oid| {
        catalog::tables(&now, Some(schema)).into_iter().map(move |table| (schema, table))
    };
    let mut tables: Vec<_> = schemas.iter().flat_map(of).collect();
    tables.retain(|&(_, table)| !citus::is_shard(&now, table));
    tables.sort_by_cached_key(|&(_, table)| depth(&now, table));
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
