//! `audit.enable` and `audit.disable`.

use super::copies::{self, Originals};
use super::identity::Identities;
use super::tree::{self, Triggers};
use super::{follow, notices, triggers};
use crate::config::state::{self, Mode, State};
use crate::config::{access, rules};
use crate::log::rotation;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::table::options::{ALL_OPS, Names, Options};

/// The arguments of `enable`. `None` leaves an option as it is.
pub struct Request {
    pub exclude: Vec<String>,
    pub redact: Vec<String>,
    pub ignore: Vec<String>,
    pub reveal: Vec<String>,
    pub full_rows: Option<bool>,
    pub key: Option<Vec<String>>,
    pub require_actor: Option<bool>,
    pub tenant_column: Option<Option<String>>,
    pub context_columns: Option<Vec<String>>,
    pub soft_delete: Option<Option<String>>,
    pub ops: Option<Vec<String>>,
    pub truncate_rows: Option<bool>,
    pub include: Option<Vec<String>>,
    pub parent: Option<Option<String>>,
    pub retention: Option<Option<String>>,
    pub patch: Option<Vec<String>>,
}

fn require_auditable(table: &Table) {
    let (problem, hint) = match table {
        _ if !table.is_lasting_table() => {
            ("is not a permanent or unlogged table", "Audit the tables that hold the data.")
        }
        _ if types::is_built_in(table.oid) => {
            ("is a system table", "Only users' tables can be audited.")
        }
        _ if extension::owns(table) => {
            ("belongs to audit_spine", "The log records changes to its own set-up.")
        }
        _ => return,
    };
    report!(ERRCODE_WRONG_OBJECT_TYPE, "{} {problem}", table.qualified_name()).hint(hint).raise();
}

fn require_own_table(oid: Oid) -> Table {
    let table = catalog::require_table(oid);
    if !access::is_administrator() && !roles::has_rights_of(roles::current(), table.owner) {
        report!(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "only its owner or an administrator may enable {}",
            table.qualified_name()
        )
        .hint("Use the table's owner, or a role that has the right to configure.")
        .raise();
    }
    require_auditable(&table);
    crate::pg::hypertables::refuse(&table);
    table
}

pub fn enable(oid: Oid, request: &Request) {
    // Writers are kept out only for a change, and only by someone who has a say over the table.
    let mut table = require_own_table(oid);
    let state = transaction::dry_run(|| {
        wanted_state(request, &table, state::of_whole_table(&table).as_ref())
    });
    follow::start_following();
    if !tree::is_in_place(oid, &state) || state::is_copy(oid, state.id) {
        let members = catalog::members(oid);
        tree::lock_among_writers(oid, triggers::lock_to_install(&members));
        table = require_own_table(oid);
        let old = state::of_whole_table(&table).map(|state| tree::separate_if_copy(oid, state));
        let mut new = wanted_state(request, &table, old.as_ref());
        if old.is_none() {
            new.id = Identities::default().fresh(&table);
        }
        let new = tree::turn_on(oid, old.as_ref(), new, Triggers::Repair);
        notices::mention_guesses(&table, old.as_ref(), &new);
    }
    rotation::keep_spare();
}

/// Fails unless the caller may ask for it.
fn wanted_state(request: &Request, table: &Table, old: Option<&State>) -> State {
    if table.is_partition && old.is_none() {
        report!(ERRCODE_WRONG_OBJECT_TYPE, "{} is a partition", table.qualified_name())
            .hint("Enable the partitioned table: that covers all its partitions.")
            .raise();
    }
    let mut new = old.cloned().unwrap_or_else(|| state::new(Options::default()));
    if old.is_none() {
        tree::inherit_from_disabled(table.oid, table.oid, &mut new);
        Originals::default().hide_in_copy(table.oid, &mut new.options);
        // It was made where no event trigger fires, as by EXPLAIN ANALYZE.
        if let Some(rule) = rules::rule_for(table) {
            copies::hide_as_neighbours(table, &mut new.options, false);
            rule.apply_to_table(&mut new.options, table.oid);
        }
    }
    let members = tree::members(table.oid, Lock::AccessShare);
    let former = new.options.clone();
    apply_arguments(request, table, &tree::column_names(&members), &mut new.options);
    // Only what would otherwise be hidden needs remembering.
    let mut unrevealed = new.clone();
    unrevealed.options.revealed.clear();
    state::screen(&Snapshot::latest(), &members, &Names::new(), &mut unrevealed);
    new.options.revealed.retain(|name| {
        former.revealed.contains(name) || former.hides(name) || unrevealed.options.hides(name)
    });
    state::screen(&Snapshot::latest(), &members, &Names::new(), &mut new);
    if let Some(old) = old {
        access::require_right_to_change(&old.options, &new.options);
    }
    // One that a migration caused must not block other changes.
    let known = old.map(|old| old.options.conflicts()).unwrap_or_default();
    if let Some((column, role)) =
        new.options.conflicts().into_iter().find(|conflict| !known.contains(conflict))
    {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "column \"{column}\" cannot be hidden: it is {role}"
        )
        .detail("Its value would be copied into every entry.")
        .hint("Choose another column for that, or name this one in reveal.")
        .raise();
    }
    new
}

fn apply_arguments(request: &Request, table: &Table, all_columns: &Names, options: &mut Options) {
    let own_columns = catalog::columns(&Snapshot::latest(), table.oid);
    let no_such_column = |name: &str| -> ! {
        report!(
            ERRCODE_UNDEFINED_COLUMN,
            "column \"{name}\" of {} does not exist",
            table.qualified_name()
        )
        .hint("Give column names as they are stored, without quotes. Only redact takes a path, into a json or jsonb column.")
        .raise()
    };
    // These may also name a child's own columns, and hidden ones that are gone.
    let Request { exclude, redact, ignore, reveal, .. } = request;
    let as_path = |name: &String| {
        let mut json = own_columns.iter().filter(|column| Type::of(column.type_oid).is_json());
        let inside = json.find_map(|column| {
            Some((&column.name, name.strip_prefix(&column.name)?.strip_prefix('.')?))
        });
        let (column, path) = inside.filter(|(_, path)| {
            !all_columns.contains(name) && !path.split('.').any(str::is_empty)
        })?;
        Some((column, path.split('.').map(String::from).collect()))
    };
    let whole: Vec<_> = redact.iter().filter(|name| as_path(name).is_none()).cloned().collect();
    let mut named = [exclude, &whole, ignore, reveal].into_iter().chain(&request.include).flatten();
    if let Some(name) = named.find(|name| !all_columns.contains(*name) && !options.hides(name)) {
        no_such_column(name);
    }
    if let Some(include) = &request.include {
        options.include = include.iter().cloned().collect();
    }
    let chooses_columns = [&request.include, &request.key, &request.context_columns]
        .iter()
        .any(|list| list.is_some());
    if chooses_columns
        || request.tenant_column.is_some()
        || request.soft_delete.is_some()
        || request.parent.is_some()
    {
        options.take_back_left_out();
        for vacancy in options.vacancies.values_mut() {
            vacancy.is_tenant &= request.tenant_column.is_none();
            vacancy.is_soft_delete &= request.soft_delete.is_none();
            vacancy.is_parent &= request.parent.is_none();
            vacancy.is_context &= request.context_columns.is_none();
            vacancy.is_included &= request.include.is_none();
            vacancy.key.retain(|_| request.key.is_none());
        }
    }
    reveal.iter().for_each(|name| options.reveal(name));
    options.hide(exclude, &whole);
    redact.iter().filter_map(as_path).for_each(|(column, path)| options.hide_path(column, path));
    options.ignore.extend(ignore.iter().cloned());
    options.settle(&own_columns);

    let stored = |name: String| match own_columns.iter().find(|column| column.name == name) {
        None => no_such_column(&name),
        Some(column) if column.is_virtual => {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "column \"{name}\" is virtual")
                .hint("It has no stored value to log. Name the columns that it is computed from.")
                .raise()
        }
        Some(_) => name,
    };
    if let Some(key) = request.key.clone() {
        if key.iter().collect::<std::collections::BTreeSet<_>>().len() < key.len() {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "key names a column twice")
                .hint("Name each key column once.")
                .raise();
        }
        options.key = key.into_iter().map(stored).collect();
    }
    if let Some(columns) = request.context_columns.clone() {
        options.context_columns = columns.into_iter().map(stored).collect();
    }
    for (given, option) in [
        (&request.tenant_column, &mut options.tenant_column),
        (&request.soft_delete, &mut options.soft_delete),
        (&request.parent, &mut options.parent),
    ] {
        if let Some(column) = given {
            *option = column.clone().map(stored);
        }
    }
    request.parent.iter().flatten().for_each(|column| require_parent(table, column));
    if let Some(columns) = request.patch.clone() {
        options.patch = columns.into_iter().map(stored).collect();
        let is_jsonb =
            |column: &catalog::Column| matches!(Type::of(column.type_oid).class, Class::Jsonb);
        if let Some(column) = own_columns
            .iter()
            .find(|column| options.patch.contains(&column.name) && !is_jsonb(column))
        {
            report!(ERRCODE_INVALID_PARAMETER_VALUE, "column \"{}\" is not of type jsonb", column.name)
   .detail("The changed parts of a json value would not tell its spacing, or the order of its keys.")
   .hint("Name only jsonb columns in patch.").raise();
        }
    }
    if let Some(retention) = request.retention.as_ref().filter(|given| **given != options.retention)
    {
        access::require_administrator("have a table's entries expire");
        options.retention.clone_from(retention);
    }
    options.full_rows = request.full_rows.unwrap_or(options.full_rows);
    options.require_actor = request.require_actor.unwrap_or(options.require_actor);
    options.truncate_rows = request.truncate_rows.unwrap_or(options.truncate_rows);
    if let Some(ops) = &request.ops {
        options.ops = checked_ops(ops);
    }
}

fn require_parent(table: &Table, column: &String) {
    let now = Snapshot::latest();
    let leads_to_key = |key: &references::ForeignKey| {
        key.columns[..] == [column.clone()]
            && key.parent_columns
                == state::options(&now, key.parent).key_in_effect(catalog::key(&now, key.parent))
    };
    if !references::from(&now, table.oid).iter().any(leads_to_key) {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "column \"{column}\" is no foreign key to a table's key"
        )
        .hint("For parent, name a column that by itself REFERENCES a primary key.")
        .raise();
    }
}

fn checked_ops(given: &[String]) -> Vec<String> {
    if let Some(unknown) = given.iter().find(|op| !ALL_OPS.contains(&op.to_lowercase().as_str())) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "unknown operation \"{unknown}\" in ops")
            .hint(format!("The operations are {}.", ALL_OPS.join(", ")))
            .raise();
    }
    let ops =
        ALL_OPS.into_iter().filter(|op| given.iter().any(|name| name.eq_ignore_ascii_case(op)));
    Some(ops.map(String::from).collect::<Vec<_>>())
        .filter(|ops| ops.len() < ALL_OPS.len())
        .unwrap_or_default()
}

pub fn disable(oid: Oid) {
    require_auditable(&catalog::require_table(oid));
    if state::read(&Snapshot::latest(), oid).is_some() {
        tree::lock_among_writers(oid, Lock::AccessExclusive);
    }
    let table = catalog::require_table(oid);
    match state::of_whole_table(&table) {
        Some(state) if state.is_on() => tree::turn_off(oid, &state, Mode::Off),
        Some(state) => tree::rewrite(oid, state.id, &State { mode: Mode::Off, ..state }),
        None => report!("{} is not audited", table.qualified_name()).notice(),
    }
}
