//! `audit.config_sql`: the calls that would set everything up again.

use super::{status, tree};
use crate::config::policy;
use crate::config::rules::{self, Rule};
use crate::config::state::{self, State};
use crate::log::tenants;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use crate::pg::text::{quote_literal, quote_name};
use ledger::table::options::{Names, Options};

/// One call, with only the arguments that make a difference.
struct Statement(String);

impl Statement {
    fn new(function: &str, subject: &str) -> Self {
        Self(format!("SELECT audit.{function}({}", quote_literal(subject)))
    }

    fn argument(mut self, name: &str, value: Option<String>) -> Self {
        self.0.extend(value.map(|value| format!(", {name} => {value}")));
        self
    }

    fn list<'a>(self, name: &str, values: impl IntoIterator<Item = &'a String>) -> Self {
        let values: Vec<_> = values.into_iter().map(|value| quote_literal(value)).collect();
        self.argument(name, (!values.is_empty()).then(|| format!("ARRAY[{}]", values.join(", "))))
    }

    fn text(self, name: &str, value: &Option<String>, default: &Option<String>) -> Self {
        self.argument(
            name,
            (value != default).then(|| quote_literal(value.as_deref().unwrap_or_default())),
        )
    }

    fn flag(self, name: &str, value: bool, default: bool) -> Self {
        self.argument(name, (value != default).then(|| value.to_string()))
    }

    fn end(self) -> String {
        self.0 + ");"
    }
}

pub fn list(mut rows: Rows) {
    let now = Snapshot::latest();
    let mut statements = Vec::new();
    for (name, value) in policy::values() {
        statements
            .push(Statement::new("configure", &name).text("value", &Some(value), &None).end());
    }
    let mut all = Vec::from_iter(rules::Rules::clone(&rules::all()));
    // A schema's own rule would take over what a pattern before it says.
    all.sort_by_key(|(_, rule)| (rule.is_off, rule.is_pattern));
    statements.extend(all.iter().map(|(schema, rule)| schema_rule(schema, rule)));
    let mut tables: Vec<_> =
        status::user_tables(&now).filter_map(|(table, state)| Some((table, state?))).collect();
    tables.sort_by_key(|(table, _)| (table.schema.clone(), table.name.clone()));
    for (table, state) in
        tables.iter().filter(|(table, state)| state::root(&now, table.oid, state.id) == table.oid)
    {
        statements.push(enable(&now, table, state));
        if !state.is_on() {
            statements.push(Statement::new("disable", &table.qualified_name()).end());
        }
    }
    let mut bindings: Vec<_> =
        tenants::bindings().into_iter().map(|(role, tenant)| (roles::name(role), tenant)).collect();
    bindings.sort();
    for (role, tenant) in bindings.into_iter().filter(|(role, _)| roles::find(role).is_some()) {
        statements.push(
            Statement::new("bind_tenant", &quote_name(&role))
                .text("tenant", &Some(tenant), &None)
                .end(),
        );
    }

    statements.iter().for_each(|statement| rows.push([Field::Str(statement)]));
}

fn schema_rule(key: &str, rule: &Rule) -> String {
    let name = quote_name(key);
    match rule {
        Rule { is_pattern: true, .. } => enable_schema(key, rule),
        Rule { is_off: true, .. } => Statement::new("disable_schema", &name).end(),
        _ if relation::find_schema(key).is_some() => enable_schema(&name, rule),
        // It waits for the next schema of its name.
        _ => {
            let (call, literal) =
                (enable_schema(&name, rule).replacen("SELECT", "PERFORM", 1), quote_literal(&name));
            let block = format!(
                "BEGIN IF to_regnamespace({literal}) IS NULL THEN CREATE SCHEMA {name}; {call} DROP SCHEMA {name}; ELSE {call} END IF; END"
            );
            format!("DO {};", quote_literal(&block))
        }
    }
}

fn enable_schema(schema: &str, rule: &Rule) -> String {
    Statement::new("enable_schema", schema)
        .list("except_tables", &rule.except_tables)
        .list("exclude", &rule.exclude)
        .list("redact", &rule.redact)
        .list("ignore", &rule.ignore)
        .text("tenant_column", &rule.tenant_column, &None)
        .flag("require_actor", rule.require_actor, false)
        .end()
}

fn enable(at: &Snapshot, table: &Table, state: &State) -> String {
    // What the schema's rule will have done by the time this call runs.
    let mut given = Options::default();
    if let Some(rule) = rules::rule_for(table) {
        rule.apply_to_table(&mut given, table.oid);
    }
    let options = &state.options;
    let lists = |options: &Options| {
        [&options.exclude - &options.left_out, options.redact.clone(), options.ignore.clone()]
    };
    let mut revealed: Names =
        lists(&given).iter().zip(&lists(options)).flat_map(|(given, own)| given - own).collect();
    let dropped = status::dropped_secrets(at, table.oid, options);
    let [exclude, redact, ignore] = lists(options).map(|list| &list - &dropped);
    let present = tree::column_names(&catalog::members(table.oid));
    revealed.extend(&options.revealed & &present);
    revealed.extend(
        options
            .paths
            .keys()
            .filter(|name| given.hides(name) && given.paths.get(*name) != options.paths.get(*name))
            .cloned(),
    );
    // What will be guessed again stays a guess.
    let mut again = state.clone();
    again.options.redact = &options.redact - &std::mem::take(&mut again.options.guessed);
    state::screen(at, &[table.oid], &Names::new(), &mut again);
    let redact: Vec<_> = redact
        .iter()
        .filter(|name| !again.options.guessed.contains(*name))
        .flat_map(|name| options.spell_redacted(name))
        .collect();
    Statement::new("enable", &table.qualified_name())
        .list("exclude", &exclude)
        .list("redact", &redact)
        .list("ignore", &ignore)
        .list("reveal", &revealed)
        .flag("full_rows", options.full_rows, false)
        .list("key", &options.key)
        .flag("require_actor", options.require_actor, given.require_actor)
        .text("tenant_column", &options.tenant_column, &given.tenant_column)
        .list("context_columns", &options.context_columns)
        .text("soft_delete", &options.soft_delete, &None)
        .list("ops", &options.ops)
        .flag("truncate_rows", options.truncate_rows, true)
        .list("include", &(&options.include & &present))
        .text("parent", &options.parent, &None)
        .text("retention", &options.retention, &None)
        .list("patch", &options.patch)
        .end()
}
