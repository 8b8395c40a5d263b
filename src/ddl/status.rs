//! `audit.status`: what is audited, read from the real triggers.

use super::{follow, tree, triggers};
use crate::config::rules;
use crate::config::state::{self, State};
use crate::pg::catalog::Table;
use crate::pg::ddl;
use crate::pg::hypertables;
use crate::pg::prelude::*;
use crate::pg::trigger::Firing;
use crate::{citus, log};
use ledger::table::options::{ALL_OPS, Names, Options};
use std::collections::HashMap;

/// Users' tables, and other extensions' if they are audited.
pub fn user_tables(at: &Snapshot) -> impl Iterator<Item = (Table, Option<State>)> {
    catalog::tables(at, None).into_iter().filter(|&oid| !types::is_built_in(oid)).filter_map(
        |oid| {
            let table = catalog::table(at, oid)
                .filter(|table| table.is_lasting_table() && table.schema != "information_schema")?;
            let state = state::read(at, oid);
            let is_users = !extension::owns(&table) && !relation::is_part_of_extension(oid);
            ((is_users || state.is_some()) && !citus::is_shard(at, oid)).then_some((table, state))
        },
    )
}

/// Why some write to the table, or to a partition or child, would not be logged.
pub fn capture_problem(at: &Snapshot, top: Oid, state: &State) -> Option<String> {
    if let Some(problem) = catalog::table(at, top)
        .and_then(|table| hypertables::of(&table))
        .as_ref()
        .and_then(hypertable_problem)
    {
        return Some(problem);
    }
    let argument = state::stored(at, top).map(|stored| stored.argument()).unwrap_or_default();
    tree::members_at(at, top).into_iter().find_map(|member| {
        let triggers = extension::capture_triggers(at, member.oid);
        let whose = if member.oid == top {
            String::new()
        } else {
            format!(" of {}", member.qualified_name())
        };
        if member.is_foreign() {
            return Some(format!(
                "{} is a foreign table: writes on its own server are not captured",
                member.qualified_name()
            ));
        }
        let is_logged_elsewhere =
            state::of_triggers(&triggers).is_some_and(|own| own.id != state.id && own.is_on());
        triggers::triggers_for(&member, state).iter().find_map(|&(name, kind)| {
            let fault = match triggers.iter().find(|trigger| trigger.name == name) {
                None => "is missing",
                Some(trigger) if trigger.firing == Firing::Disabled => "is disabled",
                Some(trigger) if trigger.firing != Firing::Always => {
                    "does not fire in every replication role"
                }
                Some(trigger) if !triggers::is_working(trigger, kind) => "was replaced",
                Some(trigger) if trigger.argument != argument && !is_logged_elsewhere => {
                    "has other options"
                }
                Some(_) => return None,
            };
            Some(format!("trigger {name}{whose} {fault}: call audit.enable()"))
        })
    })
}

fn hypertable_problem(table: &Table) -> Option<String> {
    hypertables::of(table).filter(|own| own.oid == table.oid).map(|_| {
        "it is a hypertable, which cannot be audited: disable it, or put it into except_tables"
            .into()
    })
}

fn options_problem(at: &Snapshot, root: Oid, options: &Options) -> Option<String> {
    if let Some(column) = options.lost_secret(&catalog::columns(at, root)) {
        return Some(format!(
            "hidden column \"{column}\" is gone, so writes fail: \
             call audit.enable() with it in reveal"
        ));
    }
    let (column, role) = options.conflicts().into_iter().next()?;
    Some(format!("hidden column \"{column}\" is {role}, so that is left out of the entries"))
}

fn database_problem(at: &Snapshot) -> Option<String> {
    const PUBLISHES_LOG: &str =
        "SELECT p.pubname FROM pg_publication p WHERE p.puballtables ORDER BY 1 LIMIT 1";
    for (name, cure) in
        [(follow::EVENT_TRIGGER, "call audit.enable()"), ("audit_spine_guard", "ENABLE ALWAYS it")]
    {
        let is_on = |oid| catalog::is_event_trigger_always_on(at, oid);
        // A worker's DDL is followed on its coordinator.
        if !ddl::find_event_trigger(name).is_some_and(is_on) && !citus::is_worker() {
            return Some(format!(
                "DDL is not followed, because event trigger {name} is missing or off: {cure}"
            ));
        }
    }
    if settings::is(c"event_triggers", b"off") {
        return Some(
            "DDL is not followed, because the setting event_triggers is off: turn it on".into(),
        );
    }
    if let Some(part) = log::guard::unguarded(at) {
        return Some(format!(
            "the log is not guarded, because trigger append_only of \
             audit.{part} is missing or off: ENABLE ALWAYS it"
        ));
    }
    let publication = spi::one(PUBLISHES_LOG, &[], |row| row.at(0).string())?;
    Some(format!(
        "publication {publication} is FOR ALL TABLES, so it sends the log \
         too and can halt its subscriber: list the tables"
    ))
}

fn unaudited_problem(at: &Snapshot, table: &Table) -> Option<String> {
    if hypertables::of(table).is_some() {
        return rules::rule_for(table).and(hypertable_problem(table));
    }
    if catalog::parents(at, table.oid)
        .into_iter()
        .any(|parent| state::read_if_on(at, parent).is_some())
    {
        return Some(
            "its parent is audited, but it has no capture \
             triggers: call audit.enable() on the parent"
                .into(),
        );
    }
    let is_wanted = !table.is_partition && rules::rule_for(table).is_some();
    is_wanted.then(|| {
        "its schema is audited, but it has no capture triggers: call audit.enable()".into()
    })
}

/// Whether the test holds for the table, or for one that it is a partition of.
fn is_left_out_by(at: &Snapshot, table: &Table, test: fn(&Snapshot, &Table) -> bool) -> bool {
    let parent = || catalog::table(at, *catalog::parents(at, table.oid).first()?);
    test(at, table)
        || table.is_partition && parent().is_some_and(|parent| is_left_out_by(at, &parent, test))
}

fn is_disabled(at: &Snapshot, table: &Table) -> bool {
    state::stored(at, table.oid).is_some_and(|state| !state.is_on())
}

fn is_excepted(_: &Snapshot, table: &Table) -> bool {
    rules::in_effect(&rules::all(), &table.schema).is_some_and(|rule| !rule.covers(table))
}

/// The hidden names that no member has: a dropped secret's is remembered, but not shown.
pub fn dropped_secrets(at: &Snapshot, root: Oid, options: &Options) -> Names {
    let may_have_own = catalog::table(at, root).is_some_and(|table| !table.is_partitioned());
    match may_have_own && !options.absent.is_empty() {
        true => &options.absent - &tree::column_names(&catalog::members(root)),
        false => options.absent.clone(),
    }
}

pub fn list(mut rows: Rows) {
    let now = Snapshot::latest();
    let database_problem = database_problem(&now);
    let tables: Vec<_> = user_tables(&now).collect();
    let (mut roots_by_id, of_shards) = (HashMap::new(), citus::problems());
    for (table, state) in &tables {
        if let Some(state) =
            state.as_ref().filter(|state| state::root(&now, table.oid, state.id) == table.oid)
        {
            *roots_by_id.entry(state.id).or_insert(0) += 1;
        }
    }
    let (mut unmatched_by_schema, mut dropped_by_root) = (HashMap::new(), HashMap::new());
    for (table, state) in &tables {
        memory::scratch(|_| {
            let name = table.qualified_name();
            let unmatched = unmatched_by_schema.entry(table.schema_oid).or_insert_with(|| {
                rules::in_effect(&rules::all(), &table.schema)
                    .map(|rule| rule.unmatched(&now, table.schema_oid))
                    .unwrap_or_default()
            });
            let Some(state) = state else {
                let problem = unaudited_problem(&now, table);
                let head =
                    [Field::Str(&name), Field::Bool(false)].into_iter().chain([Field::Null; 11]);
                let tail = [
                    Field::Null,
                    Field::Null,
                    Field::Null,
                    Field::Strs(unmatched),
                    Field::Null,
                    Field::Null,
                    Field::Null,
                    Field::Bool(is_left_out_by(&now, table, is_disabled)),
                    Field::Bool(is_left_out_by(&now, table, is_excepted)),
                ];
                return rows.push(
                    head.chain([Field::or_null(problem.as_deref(), Field::Str)]).chain(tail),
                );
            };
            let (root, options) = (state::root(&now, table.oid, state.id), &state.options);
            let of_shard = || {
                of_shards
                    .iter()
                    .find(|(oid, _)| *oid == table.oid)
                    .map(|(_, problem)| problem.clone())
            };
            let fault = state
                .is_on()
                .then(|| capture_problem(&now, table.oid, state).or_else(of_shard))
                .flatten();
            let is_audited = state.is_on() && fault.is_none();
            let copied = (roots_by_id.get(&state.id) > Some(&1)).then(|| {
                "it shares its identity with another table: call audit.enable() on the newer one"
                    .into()
            });
            let problem = fault
                .or_else(|| options_problem(&now, root, options))
                .or(copied)
                .or(database_problem.clone());
            let named = &options.exclude - &options.left_out;
            let dropped =
                dropped_by_root.entry(root).or_insert_with(|| dropped_secrets(&now, root, options));
            let [exclude, redact, ignore, context, guessed, include] = [
                &named,
                &options.redact,
                &options.ignore,
                &options.context_columns,
                &options.guessed,
                &options.include,
            ]
            .map(|list| Vec::from_iter(list - dropped));
            let redact: Vec<_> =
                redact.iter().flat_map(|name| options.spell_redacted(name)).collect();
            let ops = if options.ops.is_empty() {
                ALL_OPS.map(String::from).to_vec()
            } else {
                options.ops.clone()
            };
            let logged_as = catalog::table(&now, root)
                .filter(|_| state.is_on())
                .map(|root| root.qualified_name());
            rows.push([
                Field::Str(&name),
                Field::Bool(is_audited),
                Field::Strs(&exclude),
                Field::Strs(&redact),
                Field::Strs(&ignore),
                Field::Bool(options.full_rows),
                Field::Strs(&options.key_in_effect(catalog::key(&now, root))),
                Field::Bool(options.require_actor),
                Field::or_null(options.tenant_column.as_deref(), Field::Str),
                Field::Strs(&context),
                Field::or_null(options.soft_delete.as_deref(), Field::Str),
                Field::Strs(&ops),
                Field::Bool(options.truncate_rows),
                Field::or_null(problem.as_deref().filter(|_| state.is_on()), Field::Str),
                Field::or_null(logged_as.as_deref(), Field::Str),
                Field::Strs(&guessed),
                Field::Strs(&include),
                Field::Strs(unmatched),
                Field::or_null(options.parent.as_deref(), Field::Str),
                Field::or_null(options.retention.as_deref(), |age| {
                    Field::Literal(types::INTERVALOID, age.as_bytes())
                }),
                Field::Strs(&Vec::from_iter(options.patch.clone())),
                Field::Bool(!state.is_on()),
                Field::Bool(false),
            ]);
        });
    }
}
