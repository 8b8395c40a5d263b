//! A table that takes an audited one's name, in the transaction that freed it, continues that one.
//!
//! It gets the other's id, so all that reads the log finds one table with a change of columns.

use super::size::{Size, warn_of_loss};
use super::touched::Work;
use super::{retyping, shadows};
use crate::capture::migration::{self, Succession};
use crate::capture::plan::Plan;
use crate::config::rules;
use crate::config::state::{self, State};
use crate::ddl::identity::Identities;
use crate::ddl::tree::{self, Triggers};
use crate::ddl::{change, notices};
use crate::pg::catalog::{Column, Table};
use crate::pg::prelude::*;
use crate::pg::transaction::Ending;
use ledger::table::change::{Change, Gap, Shape};
use ledger::table::options::Names;
use std::cell::RefCell;

/// An audited table as it was when it gave up a name.
#[derive(Clone)]
struct Vacated {
    savepoint: u32,
    oid: Oid,
    is_dropped: bool,
    was_distributed: bool,
    state: State,
    shape: Shape,
    columns: Vec<Column>,
}

thread_local!(static VACATED: RefCell<Vec<Vacated>> = const { RefCell::new(Vec::new()) });

pub fn is_any_name_vacant() -> bool {
    VACATED.with_borrow(|all| !all.is_empty())
}

pub fn transaction_ended(ending: Ending) {
    VACATED.with_borrow_mut(|all| all.retain(|vacated| ending.spares(vacated.savepoint)));
}

pub fn follow(before: &Snapshot, work: &Work, command: &str) {
    for oid in work.tables.values().map(|touched| touched.oid) {
        let table = catalog::table(&Snapshot::latest(), oid);
        let name = table.as_ref().map(Table::qualified_name);
        if catalog::table(before, oid).map(|former| former.qualified_name()) == name {
            continue;
        }
        let own = state::read_if_on(before, oid)
            .filter(|state| state::root(before, oid, state.id) == oid);
        if let Some((state, shape)) =
            own.and_then(|state| Some((state.clone(), change::shape(before, oid, &state.options)?)))
        {
            let (savepoint, columns) = (transaction::savepoint_id(), catalog::columns(before, oid));
            VACATED.with_borrow_mut(|all| {
                all.push(Vacated {
                    savepoint,
                    oid,
                    is_dropped: table.is_none(),
                    was_distributed: crate::citus::was_distributed(before, oid),
                    state,
                    shape,
                    columns,
                })
            });
        }
        let latest = VACATED.with_borrow(|all| {
            let id =
                all.iter().rfind(|vacated| Some(&vacated.shape.table) == name.as_ref())?.state.id;
            all.iter().rfind(|vacated| vacated.state.id == id).cloned()
        });
        if let Some((table, vacated)) = table.zip(latest).filter(|(table, _)| can_succeed(table)) {
            take_over(&table, vacated, command);
        }
    }
}

fn can_succeed(table: &Table) -> bool {
    table.is_lasting_table()
        && catalog::parents(&Snapshot::latest(), table.oid).is_empty()
        && !crate::citus::is_distributed(table.oid)
}

fn take_over(table: &Table, mut vacated: Vacated, command: &str) {
    let (now, id) = (Snapshot::latest(), vacated.state.id);
    let own = state::read(&now, table.oid);
    let holder = state::find(id);
    if let Some(holder) = holder {
        // It has its own name back, or has been disabled or distributed meanwhile.
        let is_usable =
            holder == vacated.oid && holder != table.oid && !crate::citus::is_distributed(holder);
        let Some(state) = state::read_if_on(&now, holder).filter(|_| is_usable) else { return };
        tree::members(holder, Lock::AccessExclusive);
        vacated.shape = change::shape(&now, holder, &state.options).unwrap_or(vacated.shape);
        (vacated.columns, vacated.state) = (catalog::columns(&now, holder), state);
    }
    tree::members(table.oid, Lock::AccessExclusive);
    let mut change =
        Change { before: Some(vacated.shape.clone()), is_succession: true, ..Change::default() };
    let is_large = holder
        .into_iter()
        .chain([table.oid])
        .any(|oid| Size::of(oid, &vacated.state) == Size::Large);
    if let Some(holder) = holder.filter(|_| !is_large) {
        change.renamed = shadows::renamed_in_copy(holder, table.oid);
    }
    let mut new = inherited_state(table, &vacated, own.as_ref(), &mut change);
    own.filter(State::is_on).inspect(|own| tree::log_disable(table.oid, own));
    catalog::members(table.oid).into_iter().for_each(crate::ddl::triggers::remove);
    tree::spread(table.oid, table.oid, &mut new, Triggers::Repair);
    change.after = change::shape(&Snapshot::latest(), table.oid, &new.options);

    if holder.is_none() && !vacated.is_dropped {
        change.gap = Some(Gap::capture("it had no table for a time"));
    } else if vacated.was_distributed {
        change.gap = Some(Gap::capture("it was distributed, and its entries are on other nodes"));
    } else if is_large {
        warn_of_loss(&format!(
            "the rows in which the new {} differs from the old",
            table.qualified_name()
        ));
        change.gap = Some(Gap::rows("another table took its place without comparing their rows"));
    }
    let log_change = || change::log_ddl(&change, command, &id, Default::default());
    if change.gap.is_some() {
        log_change();
    } else {
        let mut old = vacated.state.clone();
        old.options.hide_as(
            &new.options,
            &vacated.columns.iter().map(|column| column.name.clone()).collect(),
        );
        let parts = |top, state: &State| -> Vec<_> {
            let plan = |member| {
                let mut plan = Plan::new(member, state.clone());
                plan.table_name = text::encode(&table.qualified_name()).into();
                plan
            };
            catalog::members(top)
                .into_iter()
                .map(|member| (Relation::open(member, Lock::AccessShare), plan(member)))
                .collect()
        };
        let key = vacated.shape.key.iter().map(|name| change.name_after(name));
        let has_same_key =
            change.after.as_ref().is_some_and(|after| key.eq(after.key.iter().map(Some)));
        let old = holder.map(|holder| parts(holder, &old)).unwrap_or_default();
        for (part, plan) in old.iter().filter(|_| !change.dropped.is_empty()) {
            migration::dropped_values(command, plan, part.oid(), &change.dropped);
        }
        Succession { command, old, new: parts(table.oid, &new), has_same_key }.log(log_change);
    }
    notices::mention_guesses(table, Some(&vacated.state), &new);
    tree::hide_in_referrers(table.oid, &new.options);
    // Otherwise a swap would be a way for an owner to end auditing.
    if let Some(holder) = holder {
        let apart = State {
            id: Identities::default().fresh(&catalog::require_table(holder)),
            ..vacated.state
        };
        tree::rewrite(holder, id, &apart);
        tree::turn_on(holder, None, apart, Triggers::Keep);
    }
}

/// The options, for columns that are matched by name.
fn inherited_state(
    table: &Table,
    vacated: &Vacated,
    own: Option<&State>,
    change: &mut Change,
) -> State {
    let (now, mut state) = (Snapshot::latest(), vacated.state.clone());
    let columns = catalog::columns(&now, table.oid);
    let mut added: Names = columns.iter().map(|column| column.name.clone()).collect();
    for old in &vacated.columns {
        let name = change.renamed.get(&old.name).unwrap_or(&old.name).clone();
        match columns.iter().find(|new| new.name == name) {
            // It went with the old table.
            Some(_) if !types::exists(old.type_oid) => drop(change.recast.insert(old.name.clone())),
            Some(new) => retyping::note_types(old, new, change),
            None => drop(change.dropped.insert(old.name.clone())),
        }
        added.remove(&name);
    }
    // One of the new columns may be a secret under another name.
    let has_lost_secret = change.dropped.iter().any(|name| state.options.is_secret(name));
    state.options.follow(change, &added, true);
    added.iter().filter(|_| has_lost_secret).for_each(|name| state.options.guess(name));
    if let Some(own) = own {
        tree::inherit_secrets(
            &mut state.options,
            &own.options,
            &(&tree::column_names(&[table.oid]) - &vacated.state.options.revealed),
        );
    }
    rules::rule_for(table)
        .inspect(|rule| rule.apply_to_columns(&mut state.options, &added, table.oid));
    state.options.settle(&columns);
    state::screen(&now, &catalog::members(table.oid), &added, &mut state);
    state
}
