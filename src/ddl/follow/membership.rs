//! Tables that join or leave an audited table, or come under a schema's rule.

use super::columns::Reports;
use super::size::{self, Size};
use super::touched::Work;
use crate::config::rules;
use crate::config::state::{self, State};
use crate::ddl::copies;
use crate::ddl::tree::{self, Triggers};
use crate::ddl::{schemas, snapshot};
use crate::pg::ddl::copies::Sources;
use crate::pg::prelude::*;
use ledger::table::change::{Gap, Scope};
use std::collections::HashMap;

/// Tables that have just left an audited table, with its state.
pub type Left = HashMap<Oid, State>;

/// Also opens a report for each audited table that the command touched.
pub fn follow_departures(
    before: &Snapshot,
    work: &Work,
    command: &str,
    reports: &mut Reports,
) -> Left {
    let mut left = Left::new();
    for touched in work.tables.values() {
        let (oid, now) = (touched.oid, Snapshot::latest());
        let Some(old) = state::read(before, oid) else { continue };
        let root = state::root(before, oid, old.id);
        let report = reports.about(root);
        report.members.push(oid);
        if oid == root {
            continue;
        }
        let is_partition = catalog::table(before, oid).is_some_and(|table| table.is_partition);
        let is_lossy = if catalog::table(&now, oid).is_none() {
            work.data.borrow().lossy.contains(&oid)
        } else if state::root(&now, oid, old.id) != root
            && catalog::parents(before, oid) != catalog::parents(&now, oid)
        {
            let is_lossy = old.is_on()
                && size::log_rows(command, Op::Truncate, root, oid, &old) == Size::Large;
            tree::release(oid, &old);
            left.insert(oid, old);
            // A grandchild may still belong to the root by another parent.
            report.needs_spreading |= !is_partition;
            is_lossy
        } else {
            continue;
        };
        report.is_due = true;
        if is_lossy {
            let scope = if is_partition { Scope::Left } else { Scope::Table };
            report.gap =
                Some(Gap { scope, ..Gap::rows("rows left it with a partition or child table") });
            report.is_lossy = true;
        }
    }
    left
}

pub fn follow_arrivals(work: &Work, left: &Left, command: &str, reports: &mut Reports) {
    for oid in work.tables.values().map(|touched| touched.oid) {
        let now = Snapshot::latest();
        let audited = |parent| {
            state::read_if_on(&now, parent)
                .map(|state| (state::root(&now, parent, state.id), state))
        };
        let parents: Vec<_> = catalog::parents(&now, oid).into_iter().filter_map(audited).collect();
        if parents.len() > 1 {
            parents.iter().for_each(|(root, _)| reports.about(*root).needs_spreading = true);
        }
        let own = state::read(&now, oid);
        let is_member =
            parents.iter().any(|(_, parent)| own.as_ref().is_some_and(|own| own.id == parent.id));
        // An administrator who has just dropped a member's triggers gets what they asked for.
        let is_stripped = reports.has_member(oid) && own.is_none() && !left.contains_key(&oid);
        let Some((root, old)) = parents.into_iter().next().filter(|_| !is_member && !is_stripped)
        else {
            continue;
        };

        let (mut new, columns) =
            (old.clone(), tree::column_names(&tree::members(oid, Lock::ShareRowExclusive)));
        if let Some(former) = left.get(&oid) {
            if former.is_on() {
                tree::require_no_weakening(root, &new, oid, former);
            }
            tree::inherit_secrets(&mut new.options, &former.options, &columns);
            new.keeps_leavers |= former.keeps_leavers;
        }
        if let Some(rule) = rules::rule_for(&catalog::require_table(root)) {
            let inherited = tree::column_names(&[root]);
            rule.apply_to_columns(
                &mut new.options,
                &columns.difference(&inherited).cloned().collect(),
                root,
            );
        }
        tree::spread(root, oid, &mut new, Triggers::Keep);
        if new != old {
            tree::spread(root, root, &mut new, Triggers::Keep);
        }
        let report = reports.about(root);
        report.is_due = true;
        if size::log_rows(command, Op::Snapshot, root, oid, &new) == Size::Large {
            let scope = tree::digest_of_bounds(oid)
                .filter(|_| report.gap.is_none())
                .map_or(Scope::Table, Scope::Joined);
            report.gap =
                Some(Gap { scope, ..Gap::rows("rows joined it with a partition or child table") });
        }
    }
}

pub fn apply_rules(before: &Snapshot, work: &Work, left: &Left, sources: Option<&Sources>) {
    let adoption = schemas::Adoption::default();
    for oid in work.tables.values().map(|touched| touched.oid) {
        let now = Snapshot::latest();
        let Some(table) = catalog::table(&now, oid).filter(|table| !table.is_partition) else {
            continue;
        };
        let is_kept = || left.get(&oid).is_some_and(|former| former.keeps_leavers);
        let Some(rule) = rules::rule_for(&table).or_else(|| is_kept().then(rules::Rule::default))
        else {
            continue;
        };
        let former = catalog::table(before, oid);
        let has_moved = former.as_ref().is_some_and(|former| {
            former.schema_oid != table.schema_oid
                || former.schema != table.schema && rules::rule_for(former).as_ref() != Some(&rule)
        });
        let old = state::read_in_force(&now, oid);
        let is_under_audited = || {
            catalog::parents(&now, oid)
                .into_iter()
                .any(|parent| state::read_if_on(&now, parent).is_some())
        };
        if old.as_ref().is_some_and(|old| !has_moved || !old.is_on())
            || is_under_audited()
            || crate::pg::hypertables::of(&table).is_some()
        {
            continue;
        }
        if old.is_some()
            && rule.is_by_owner
            && rule.loosens()
            && former.as_ref().and_then(rules::rule_for).as_ref() != Some(&rule)
        {
            crate::config::access::require_administrator(
                "put an audited table under an owner's rule that logs less",
            );
        }
        let mut new = old.clone().unwrap_or_else(|| {
            state::new(left.get(&oid).map(|former| former.options.clone()).unwrap_or_default())
        });
        // Whatever was there already has been missed so far, unless it has just left a parent.
        let brings_rows = former.is_some() && !left.contains_key(&oid)
            || sources.is_some_and(|sources| sources.query.is_some());
        if brings_rows {
            copies::hide_as_neighbours(&table, &mut new.options, old.is_some());
        }
        if let Some(sources) = sources.filter(|_| former.is_none()) {
            copies::hide_as_sources(sources, oid, &mut new.options);
        }
        new.keeps_leavers |= is_kept();
        let state = adoption.adopt(&table, &rule, old.as_ref(), new);
        if brings_rows && old.is_none() {
            snapshot::log_rows(oid, &state);
        }
    }
}
