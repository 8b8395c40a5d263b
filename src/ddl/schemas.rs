//! Puts a schema's rule into effect.

use super::notices;
use super::tree::{self, Triggers};
use crate::config::rules::{Rule, Rules, SAVED_IN, matches_any};
use crate::config::saved;
use crate::config::state::{self, State};
use crate::log;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use ledger::table::options::{Names, Options};
use serde_json::json;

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
        let columns = tree::column_names(&tree::members(table, Lock::AccessShare));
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
        (Snapshot::latest(), tree::column_names(&tree::members(table.oid, Lock::AccessShare)));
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
