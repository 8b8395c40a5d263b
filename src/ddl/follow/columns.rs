//! What a command did to an audited table's name, columns and key: one DDL entry for each table.

use super::touched::Work;
use super::{additions, retyping, rights};
use crate::citus;
use crate::config::state::{self, State};
use crate::config::{access, rules};
use crate::ddl::tree::{self, Triggers};
use crate::ddl::{change, notices};
use crate::pg::catalog::Column;
use crate::pg::prelude::*;
use ledger::table::change::{Change, Gap};
use ledger::table::options::{Names, Options};
use ledger::table::secrets::is_built_on;
use std::collections::BTreeMap;

/// By the audited table.
#[derive(Default)]
pub struct Reports(BTreeMap<u32, Report>);

#[derive(Default)]
pub struct Report {
    /// The touched tables that belonged to it when the command began.
    pub members: Vec<Oid>,
    /// Log it even if its shape is the same.
    pub is_due: bool,
    pub needs_spreading: bool,
    pub gap: Option<Gap>,
    pub is_lossy: bool,
}

impl Reports {
    pub fn about(&mut self, root: Oid) -> &mut Report {
        self.0.entry(root.to_u32()).or_default()
    }

    pub fn has_member(&self, table: Oid) -> bool {
        self.0.values().any(|report| report.members.contains(&table))
    }

    pub fn log(self, before: &Snapshot, work: &Work, tag: &str) {
        for (root, report) in self.0 {
            report.log(before, root.into(), work, tag);
        }
    }
}

impl Report {
    fn log(self, before: &Snapshot, root: Oid, work: &Work, tag: &str) {
        let Some(old) = state::read(before, root) else { return };
        let mut change = Change {
            before: change::shape(before, root, &old.options),
            gap: self.gap.clone(),
            is_lossy: self.is_lossy || work.data.borrow().lossy.contains(&root),
            ..Change::default()
        };
        let Some(table) = catalog::table(&Snapshot::latest(), root) else {
            if old.is_on() {
                let gap =
                    change.is_lossy.then(|| Gap::rows("it was dropped without logging its rows"));
                change::log_ddl(&Change { gap, ..change }, tag, &old.id, Default::default());
            }
            return;
        };
        // Otherwise it has just become part of another audited table.
        let Some(current) =
            state::read(&Snapshot::latest(), root).filter(|current| current.id == old.id)
        else {
            return;
        };

        // The secrets of a table from 0.1.0 are known only by the names that they had before.
        let is_stored =
            state::stored(&Snapshot::latest(), root).is_some_and(|state| state.is_screened);
        let mut new = if is_stored { current.clone() } else { old.clone() };
        let mut arrived =
            self.follow_columns(before, root, work, (&old, &mut new.options), &mut change);
        if catalog::table(before, root).is_some_and(|former| former.name != table.name) {
            arrived.extend(&tree::column_names(&[root]) - &new.options.revealed);
        }
        let is_owners_rename = work.is_rename && !access::is_administrator();
        if let Some(rule) = rules::rule_for(&table) {
            let ignored = new.options.ignore.clone();
            rule.apply_to_columns(&mut new.options, &arrived, root);
            new.options.ignore.retain(|name| !is_owners_rename || ignored.contains(name));
        }
        let tables: Vec<_> = [root].into_iter().chain(self.members.iter().copied()).collect();
        let added = if work.is_rename { Names::new() } else { arrived };
        state::screen(&Snapshot::latest(), &tables, &added, &mut new);
        if is_owners_rename && new.is_on() {
            require_still_logged(before, &tables, &old.options, &new.options);
        }
        let has_changed = new != current || !is_stored;
        if !new.is_on() {
            if has_changed {
                tree::rewrite(root, current.id, &new);
            }
            return;
        }
        if catalog::table(before, root).is_some_and(|former| former.owner != table.owner) {
            citus::prepare(root);
        }
        if has_changed || self.needs_spreading {
            tree::spread(root, root, &mut new, Triggers::Keep);
            tree::hide_in_referrers(root, &new.options);
        }
        change.after = change::shape(&Snapshot::latest(), root, &new.options);
        let is_subject = self.members.iter().any(|member| work.tables[&member.to_u32()].is_subject);
        let rights = rights::changes(before, root, &self.members);
        if self.is_due
            || is_subject
            || !rights[1].is_empty()
            || change.before != change.after
            || !change.dropped.is_empty()
        {
            retyping::follow(before, root, &self.members, work, &new, &mut change);
            change.added =
                additions::values(before, &self.members, &change.new_columns(), &new.options);
            change.follows_at_once = !change.is_void() && change::follows_at_once(root, &new.id);
            change::log_ddl(&change, tag, &new.id, rights);
            if new.options.conflicts().len() > old.options.conflicts().len() {
                notices::warn_of_conflicts(&table, &new.options);
            }
            notices::mention_guesses(&table, Some(&old), &new);
        }
    }

    /// Makes the options follow the columns, and gives the names that are new.
    fn follow_columns(
        &self,
        before: &Snapshot,
        root: Oid,
        work: &Work,
        (state, options): (&State, &mut Options),
        change: &mut Change,
    ) -> Names {
        let (now, former_options) = (Snapshot::latest(), options.clone());
        let (mut arrived, mut added) = (Names::new(), Names::new());
        let mut renamed_in_children = Vec::new();
        for &member in self.members.iter().filter(|&&member| catalog::table(&now, member).is_some())
        {
            let is_unlogged =
                |at| catalog::table(at, member).is_some_and(|table| table.is_unlogged());
            if is_unlogged(before) && !is_unlogged(&now) {
                change.gap = Some(Gap::capture("it was unlogged, and a crash may have emptied it"));
            }
            let (old, new) = (catalog::columns(before, member), catalog::columns(&now, member));
            let twin = |columns: &'_ [Column], column: &Column| {
                columns.iter().position(|twin| twin.number == column.number)
            };
            let is_new = |column: &&Column| {
                twin(&old, column).is_none_or(|index| old[index].name != column.name)
            };
            arrived.extend(new.iter().filter(is_new).map(|column| column.name.clone()));

            if member == root {
                added.extend(
                    new.iter()
                        .filter(|column| twin(&old, column).is_none())
                        .map(|column| column.name.clone()),
                );
            }
            for column in &old {
                if work.is_rename
                    && twin(&new, column).is_some_and(|index| new[index].name != column.name)
                {
                    let mut data = work.data.borrow_mut();
                    if new.iter().any(|copy| {
                        copy.number != column.number && is_built_on(&copy.name, &column.name)
                    }) {
                        let size = data.size(root, state);
                        data.shadows.compare(member, column.number, &column.name, size);
                    }
                }
                match twin(&new, column).map(|index| &new[index]) {
                    None if member == root => _ = change.dropped.insert(column.name.clone()),
                    None => {}
                    Some(twin) if twin.name == column.name => {}
                    Some(_) if !work.is_rename => refuse_nested_rename(member),
                    Some(twin) if member == root => {
                        drop(change.renamed.insert(column.name.clone(), twin.name.clone()))
                    }
                    Some(twin) => {
                        renamed_in_children.push((column.name.clone(), twin.name.clone()))
                    }
                }
            }
        }
        change.copies = work.data.borrow().shadows.copies(&self.members);
        options.follow(change, &added, access::is_administrator());
        // Another child may have a column of the old name, so that stays hidden too.
        for (old, new) in &renamed_in_children {
            options.hide(former_options.exclude.get(old).map(|_| new), []);
            former_options
                .redact
                .get(old)
                .inspect(|old| options.redact_as(new, &former_options, old));
        }
        arrived
    }
}

/// Otherwise an owner could take a column out of the log by giving it a secret's name.
fn require_still_logged(before: &Snapshot, tables: &[Oid], old: &Options, new: &Options) {
    for &table in tables {
        let now = catalog::columns(&Snapshot::latest(), table);
        for former in
            catalog::columns(before, table).iter().filter(|former| !old.hides(&former.name))
        {
            if now.iter().any(|column| column.number == former.number && new.hides(&column.name)) {
                let name = &former.name;
                report!(
                    ERRCODE_INSUFFICIENT_PRIVILEGE,
                    "this new name would hide the logged column \"{name}\""
                )
                .hint(
                    "Hide it first with audit.enable() and redact, or use a member of audit_admin.",
                )
                .raise();
            }
        }
    }
}

/// The inner command has been followed already, and following it again could uncover a secret.
fn refuse_nested_rename(table: Oid) -> ! {
    let table = catalog::require_table(table).qualified_name();
    report!(
        ERRCODE_FEATURE_NOT_SUPPORTED,
        "a column of {table} was renamed while another command was altering that table"
    )
    .hint("Rename it in a statement of its own.")
    .raise()
}
