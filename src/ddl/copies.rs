//! A table that starts as a copy of another keeps that one's secrets.

use super::tree::{self, Triggers};
use crate::config::access;
use crate::config::state::{self, State};
use crate::pg::catalog::Table;
use crate::pg::ddl::Command;
use crate::pg::ddl::copies::{Query, Sources};
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::table::options::{Names, Options};
use std::cell::OnceCell;

/// The tables that have secrets, with their columns. They are read at most once for a command.
#[derive(Default)]
pub struct Originals(OnceCell<Vec<(Options, Names)>>);

impl Originals {
    /// A copy is told by its columns, so it does not matter how or when it was made.
    pub fn hide_in_copy(&self, table: Oid, options: &mut Options) {
        let own = tree::column_names(&[table]);
        for (original, columns) in self.0.get_or_init(Self::load) {
            if 4 * own.intersection(columns).count() >= 3 * own.len().max(columns.len()) {
                options.hide_as(original, &own);
            }
        }
    }

    fn load() -> Vec<(Options, Names)> {
        let (now, function) = (Snapshot::latest(), extension::capture_function());
        let mut tables =
            catalog::tables_with_trigger(&now, function, &["\"exclude\"", "\"redact\""]);
        tables.retain(|&oid| catalog::table(&now, oid).is_some_and(|table| !table.is_partition));
        let with_columns =
            |oid| Some((state::stored(&now, oid)?.options, tree::column_names(&[oid])));
        tables.into_iter().filter_map(with_columns).collect()
    }
}

/// A table that arrives with rows is most likely a copy, so it keeps its neighbours' secrets.
pub fn hide_as_neighbours(table: &Table, options: &mut Options, is_audited: bool) {
    let (now, columns) =
        (Snapshot::latest(), tree::column_names(&tree::members(table.oid, Lock::AccessShare)));
    let neighbours = catalog::tables(&now, Some(table.schema_oid));
    for neighbour in neighbours.into_iter().filter_map(|oid| state::read(&now, oid)) {
        // What was guessed in one table says nothing of a column of that name in another.
        let named = columns.difference(&neighbour.options.guessed).cloned().collect();
        match is_audited {
            true => tree::inherit_secrets(options, &neighbour.options, &named),
            false => options.hide_as(&neighbour.options, &named),
        }
    }
}

/// By what the statement that made the table says.
pub fn hide_as_sources(made_from: &Sources, table: Oid, options: &mut Options) {
    let (now, columns) = (Snapshot::latest(), tree::column_names(&[table]));
    for model in made_from.models.iter().filter_map(|&model| state::read(&now, model)) {
        options.hide_as(&model.options, &columns);
    }
    let Some(Query { tree, origins }) = &made_from.query else { return };
    let (mut trees, mut sources) = (vec![tree.clone()], Vec::new());
    let mut waiting: Vec<_> = trees[0].relations().collect();
    while let Some(source) = waiting.pop() {
        if !sources.contains(&source) {
            sources.push(source);
            for view in references::definitions(&now, source) {
                waiting.extend(view.relations());
                trees.push(view);
            }
        }
    }
    let reads_secret = sources.iter().any(|&source| {
        let options = state::options(&now, source);
        let mut secrets = catalog::columns(&now, source)
            .into_iter()
            .filter(|column| options.is_secret(&column.name));
        secrets.any(|secret| trees.iter().any(|tree| tree.may_read(secret.number)))
    });
    for (column, origin) in catalog::columns(&now, table).iter().zip(origins) {
        match origin.filter(|&(source, _)| references::definitions(&now, source).is_empty()) {
            Some((source, number)) => {
                let original =
                    catalog::columns(&now, source).into_iter().find(|it| it.number == number);
                if let Some((original, state)) = original.zip(state::read(&now, source))
                    && state.options.is_secret(&original.name)
                {
                    options.redact_as(&column.name, &state.options, &original.name);
                }
            }
            // It is computed, or comes through a view, and may be made of anything that was read.
            None if reads_secret && !options.hides(&column.name) => options.guess(&column.name),
            None => {}
        }
    }
}

/// What a capture trigger that a table has already is made as instead, until its command ends.
pub const DIVERTED: &str = "audit_spine_repeated";

/// Online rebuilds repeat the old table's triggers on the new one, which is audited already. So is
/// a table that is restored under a schema's rule, and only after the rows come the triggers that
/// say what is secret. Gives the table, and those columns that were not hidden.
pub fn take_repeated_trigger(command: &Command) -> Option<(Oid, Names)> {
    let trigger = command.new_trigger().filter(|trigger| {
        ["audit.spine_capture", "spine_capture"].contains(&&*trigger.function) && !trigger.replaces
    })?;
    let brought: State = serde_json::from_str(&trigger.argument).ok()?;
    let (now, table) = (Snapshot::latest(), trigger.table);
    let is_there =
        extension::capture_triggers(&now, table).iter().any(|own| own.name == trigger.name);
    let is_loaded = crate::pg::ddl::dumps::is_loading() && access::is_administrator();
    let old = state::read_if_on(&now, table).filter(|_| {
        (is_there || is_loaded && !brought.is_on()) && !crate::citus::is_distributed(table)
    })?;
    command.divert_trigger(DIVERTED);
    (is_loaded || old.id != brought.id && roles::is_superuser(roles::current())).then_some(())?;
    let (root, columns) = (state::root(&now, table, old.id), tree::column_names(&[table]));
    // A dump's options are the table's own, and those that it has here only a rule's.
    let (mut new, other) = match is_loaded && root == table {
        true => (State { id: old.id, ..brought.clone() }, &old.options),
        false => (old.clone(), &brought.options),
    };
    let revealed = new.options.revealed.clone();
    new.options.hide_as(other, &(&columns - &revealed));
    let new = tree::turn_on(root, Some(&old), new, Triggers::Keep);
    if root == table && !brought.is_on() {
        tree::turn_off(root, &new, brought.mode);
    }
    let hidden = new.options.exclude.union(&new.options.redact);
    Some((
        root,
        hidden
            .filter(|name| !old.options.hides(name) && columns.contains(*name))
            .cloned()
            .collect(),
    ))
}
