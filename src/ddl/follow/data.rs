//! Logs the data that a command destroys, while it is still there.

use super::shadows::Shadows;
use super::size::{Size, log_rows, warn_of_loss};
use crate::capture::migration::{self, Version};
use crate::capture::plan::Plan;
use crate::citus;
use crate::config::state::{self, State};
use crate::ddl::tree;
use crate::pg::ddl::{self, Clause, Command, ObjectAccess};
use crate::pg::prelude::*;
use crate::pg::stash::Stash;
use crate::pg::{locks, references};
use ledger::table::change::Change;
use ledger::table::options::Names;
use std::collections::{HashMap, HashSet};
use std::ffi::CStr;
use std::ops::ControlFlow;

const JOINS_SCANS: &CStr = c"synchronize_seqscans";

/// What one command has dealt with so far.
#[derive(Default)]
pub struct Data {
    command: String,
    first_command: u32,
    /// The columns that the statement itself drops.
    named: Names,
    /// Their table, until they are logged.
    altered: Option<Oid>,
    dropped_tables: HashSet<Oid>,
    dropped_columns: HashMap<Oid, Names>,
    /// By the audited table.
    sizes: HashMap<Oid, Size>,
    /// The tables that have lost rows or values without entries.
    pub lossy: HashSet<Oid>,
    pub shadows: Shadows,
    rewritten: HashMap<Oid, (Plan, Stash)>,
    joined_scans: bool,
}

impl Data {
    pub fn new(command: &Command, first_command: u32) -> Self {
        let mut data = Self { command: command.tag(), first_command, ..Self::default() };
        let mut retypes = false;
        for clause in command.clauses() {
            retypes |= matches!(clause, Clause::Retype { .. });
            data.named.extend(if let Clause::DropColumn(name) = clause {
                Some(name)
            } else {
                None
            });
        }
        data.altered =
            command.alteration().filter(|_| !data.named.is_empty()).map(|(table, _)| table);
        let is_audited = |table| relation::summary(table).is_some_and(|table| table.has_triggers);
        if retypes
            && let Some(table) = command.lock_altered_table().filter(|&table| is_audited(table))
        {
            data.stash_rows(table);
        }
        data
    }

    fn audited(&self, table: Oid) -> Option<(Oid, State)> {
        relation::summary(table).filter(|table| table.has_triggers)?;
        let before = Snapshot::before(self.first_command);
        let state =
            state::read_if_on(&before, table).filter(|_| !citus::is_shard(&before, table))?;
        Some((state::root(&before, table, state.id), state))
    }

    /// For a command that changes columns. It goes on to lock the parts below too.
    pub fn size(&mut self, root: Oid, state: &State) -> Size {
        *self.sizes.entry(root).or_insert_with(|| Size::of(root, state))
    }

    fn stash_rows(&mut self, top: Oid) {
        for member in tree::members(top, Lock::AccessExclusive) {
            let table = Relation::open(member, Lock::AccessShare);
            if let Some((root, state)) = self.audited(member)
                && self.size(root, &state) == Size::Small
                && table.is_heap()
                && is_plannable(member, &state)
            {
                self.rewritten.insert(member, (Plan::new(member, state), Stash::of(&table)));
            }
        }
        // The rewrite then keeps the rows' order, by which they are matched.
        self.joined_scans = !self.rewritten.is_empty() && settings::is(JOINS_SCANS, b"on");
        if self.joined_scans {
            settings::set_local(JOINS_SCANS, c"off");
        }
    }

    /// Whether `log_rewrite` can tell all that has changed in the table.
    pub fn can_compare(&self, table: Oid) -> bool {
        let stashed = self.rewritten.get(&table).map_or(0, |(_, stash)| stash.count);
        !citus::is_distributed(table)
            && Relation::open(table, Lock::AccessShare).count_up_to(stashed + 1) == stashed
    }

    pub fn log_rewrite(&mut self, table: Oid, state: &State) {
        let Some((old, stash)) = self.rewritten.get_mut(&table) else { return };
        let new = Plan::new(table, state.clone());
        let pairs = migration::pair_columns(old, &new);
        Relation::open(table, Lock::AccessShare).scan(&Snapshot::latest(), |row| {
            let new = Version { plan: &new, row };
            stash.next(|row| {
                migration::update(&self.command, &pairs, Version { plan: old, row }, new)
            });
            ControlFlow::Continue(())
        });
    }

    pub fn end(&mut self) {
        self.rewritten.drain().for_each(|(_, (_, stash))| stash.end());
        if self.joined_scans {
            settings::set_local(JOINS_SCANS, c"on");
        }
    }

    /// A table's key, triggers and TOAST table go before it does, so the first of them counts.
    pub fn note_drop(&mut self, dropped: ObjectAccess) {
        let own = (dropped.catalog == ddl::RELATIONS).then_some(dropped.object);
        for table in
            own.into_iter().chain(catalog::relations_above(dropped.catalog, dropped.object))
        {
            self.log_if_doomed(table);
            // Their keys go first, and lead to the rows' ids and tenants.
            if self.altered.take_if(|altered| *altered == table).is_some() {
                let is_partitioned = catalog::require_table(table).is_partitioned();
                let members = if is_partitioned {
                    tree::members(table, Lock::AccessExclusive)
                } else {
                    vec![table]
                };
                members.into_iter().for_each(|member| self.log_columns(member, None));
            }
        }
        if let Some(table) =
            own.filter(|table| dropped.column > 0 && !self.dropped_tables.contains(table))
        {
            self.log_columns(table, Some(dropped.column));
        }
    }

    fn is_doomed(&self, table: Oid) -> bool {
        let triggers = || {
            extension::capture_triggers(&Snapshot::latest(), table)
                .iter()
                .map(|trigger| trigger.oid)
                .collect()
        };
        self.command != "DROP TRIGGER" && locks::is_doomed(table, triggers)
    }

    fn log_if_doomed(&mut self, table: Oid) {
        error::check_stack();
        if self.dropped_tables.contains(&table) || !self.is_doomed(table) {
            return;
        }
        let Some((root, mut state)) = self.audited(table) else { return };
        // The key's index may have gone already.
        state.options.key =
            state.options.key_in_effect(catalog::key(&Snapshot::before(self.first_command), root));
        let mut parents = catalog::parents(&Snapshot::latest(), table).into_iter();
        if let Some(parent) = parents.find(|&parent| {
            table != root
                && self.is_doomed(parent)
                && !self.dropped_tables.contains(&parent)
                && self.audited(parent).is_some()
        }) {
            return self.log_if_doomed(parent);
        }
        self.dropped_tables.extend(catalog::members(table));
        // Their rows' tenants may be found through this one.
        references::to(&Snapshot::latest(), root)
            .iter()
            .for_each(|key| self.log_if_doomed(key.table));
        if !is_plannable(table, &state)
            || log_rows(&self.command, Op::Truncate, root, table, &state) == Size::Large
        {
            self.lossy.insert(table);
        }
    }

    /// Those that the statement names, and this one.
    fn log_columns(&mut self, table: Oid, number: Option<i16>) {
        let Some((root, mut state)) = self.audited(table) else { return };
        let (before, present) =
            (Snapshot::before(self.first_command), tree::column_names(&[table]));
        let former = catalog::columns(&before, table);
        let column =
            former.iter().find(|column| Some(column.number) == number && !column.is_virtual);
        let size = self.size(root, &state);
        column.inspect(|column| self.shadows.compare(table, column.number, &column.name, size));
        let done = self.dropped_columns.entry(table).or_default();
        let mut columns = &self.named & &present;
        columns.extend(column.map(|column| column.name.clone()));
        let columns = &columns - done;
        if columns.is_empty() || size == Size::Empty {
            return;
        }
        done.extend(columns.iter().cloned());
        let key = state.options.key_in_effect(catalog::key(&before, root));
        let dropped = former
            .into_iter()
            .map(|column| column.name)
            .filter(|name| !present.contains(name))
            .collect();
        state.options.follow(&Change { dropped, ..Change::default() }, &Names::new(), true);
        state.options.key = key;
        if size == Size::Small
            && state.options.key.iter().all(|name| present.contains(name))
            && is_plannable(table, &state)
        {
            migration::dropped_values(&self.command, &Plan::new(table, state), table, &columns);
        } else if self.lossy.insert(root) {
            warn_of_loss(&format!(
                "the values that {} loses",
                catalog::require_table(root).qualified_name()
            ));
        }
    }
}

/// Otherwise a secret may have another name, and no row can be logged.
fn is_plannable(table: Oid, state: &State) -> bool {
    state.options.lost_secret(&catalog::columns(&Snapshot::latest(), table)).is_none()
}
