//! Puts a schema's rule into effect.

use super::copies::Originals;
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

/// Audits a table that its schema's rule covers.
pub fn adopt(
    table: &Table,
    rule: &Rule,
    old: Option<&State>,
    mut new: State,
    originals: &Originals,
) -> State {
    if old.is_none() {
        originals.hide_in_copy(table.oid, &mut new.options);
        tree::inherit_from_disabled(table.oid, table.oid, &mut new);
    }
    rule.apply_to_table(&mut new.options, table.oid);
    let state = tree::turn_on(table.oid, old, new, Triggers::Repair);
    if old != Some(&state) {
        notices::warn_of_conflicts(table, &state.options);
        notices::mention_guesses(table, old, &state);
    }
    state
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
