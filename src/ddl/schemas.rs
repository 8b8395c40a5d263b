//! Puts a schema's rule into effect.

use super::copies::Originals;
use super::identity::Identities;
use super::notices;
use super::tree::{self, Triggers};
use crate::config::rules::{self, Rule, Rules, SAVED_IN};
use crate::config::saved;
use crate::config::state::State;
use crate::log;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use ledger::table::options::{Names, Options};
use serde_json::json;

impl Rule {
    /// For columns that the enabled table `root`, or a child of it, has just got.
    pub fn apply_to_columns(&self, options: &mut Options, columns: &Names, root: Oid) {
        let (now, table) = (Snapshot::latest(), catalog::require_table(root));
        let members = tree::members_at(&now, root)
            .into_iter()
            .filter(|member| member.oid == root || !member.is_partition);
        let mut named: Vec<_> =
            members.flat_map(|member| catalog::columns(&now, member.oid)).collect();
        named.retain(|column| columns.contains(&column.name));
        self.hide(options, &table, &named);
        options.ignore.extend(
            named
                .into_iter()
                .filter(|column| self.ignores(&table, column))
                .map(|column| column.name),
        );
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
        self.tie_to_tenant(&now, options, root);
    }

    /// The patterns, and the tenant column, that match nothing in the schema.
    pub fn unmatched(&self, at: &Snapshot, schema: Oid) -> Vec<String> {
        let (mut tables, mut tenant) = (self.except_tables.clone(), self.tenant_column.clone());
        let mut columns = &(&self.exclude | &self.redact) | &self.ignore;
        for table in
            catalog::tables(at, Some(schema)).into_iter().filter_map(|oid| catalog::table(at, oid))
        {
            tables.retain(|pattern| !rules::names_table(pattern, &table));
            if !columns.is_empty() || tenant.is_some() {
                for column in catalog::columns(at, table.oid) {
                    columns
                        .retain(|pattern| rules::names_column(pattern, &table, &column).is_none());
                    tenant.take_if(|name| *name == column.name);
                }
            }
        }
        tables.into_iter().chain(columns).chain(tenant).collect()
    }

    pub fn apply_to_table(&self, options: &mut Options, table: Oid) {
        let columns = tree::column_names(&tree::members(table, Lock::AccessShare));
        self.apply_to_columns(options, &columns, table);
        options.require_actor |= self.require_actor;
    }
}

/// What the tables that one command adopts have in common.
#[derive(Default)]
pub struct Adoption {
    originals: Originals,
    identities: Identities,
    /// The rule is being made by the schema's owner, who may not loosen a table's options.
    pub is_by_owner: bool,
}

impl Adoption {
    /// Audits a table that its schema's rule covers.
    pub fn adopt(&self, table: &Table, rule: &Rule, old: Option<&State>, mut new: State) -> State {
        if old.is_none() {
            new.id = self.identities.fresh(table);
            self.originals.hide_in_copy(table.oid, &mut new.options);
            tree::inherit_from_disabled(table.oid, table.oid, &mut new);
        }
        rule.apply_to_table(&mut new.options, table.oid);
        if let Some(old) = old.filter(|_| self.is_by_owner) {
            crate::config::access::require_right_to_change(&old.options, &new.options);
        }
        let state = tree::turn_on(table.oid, old, new, Triggers::Repair);
        if old != Some(&state) {
            notices::warn_of_conflicts(table, &state.options);
            notices::mention_guesses(table, old, &state);
        }
        state
    }
}

/// What `enable_schema` and `disable_schema` are about.
pub enum Schemas {
    /// It need not exist.
    Named(String),
    Matching(String),
}

impl Schemas {
    /// From a `regnamespace`, or from text: a name as SQL writes it, or a pattern if it has a `%`.
    pub fn given(argument: Value) -> Self {
        const NAME: &str = "SELECT CASE WHEN $1 ~ '^[0-9]+$' THEN (SELECT nspname::text FROM pg_namespace WHERE oid = $1::oid)
            WHEN $1 !~ '[\".]' THEN lower($1 COLLATE \"C\")::name::text ELSE array_to_string(parse_ident($1), '.') END";
        let given = text::decode(argument.output(&Type::of(argument.type_oid())));
        if !given.starts_with('"') && given.contains(['%', '*']) {
            patterns(Some(vec![given.clone()]), "schema");
            return Self::Matching(given);
        }
        let read =
            || spi::one(NAME, &[Field::Str(given.trim())], |row| row.get(0).map(Value::string));
        Self::Named(roles::as_superuser(read).flatten().unwrap_or(given))
    }

    /// What their rule is saved under.
    pub fn key(&self) -> &String {
        let (Self::Named(key) | Self::Matching(key)) = self;
        key
    }

    pub fn present(&self) -> Vec<(Oid, String)> {
        let mut all = catalog::schemas(&Snapshot::latest());
        all.retain(|(_, name)| match self {
            Self::Named(wanted) => name == wanted,
            Self::Matching(pattern) => rules::names_schema(pattern, name),
        });
        all
    }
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
        log::append_admin(action, differing(&old, &new).as_ref(), differing(&new, &old).as_ref());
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
