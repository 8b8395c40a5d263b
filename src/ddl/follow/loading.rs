//! A schema dump that is loaded into a database which has the extension already.
//!
//! Beside the application's tables, such a dump has the other log's segments, which only a superuser
//! could make and which this log has no use for, and the saved set-up. The set-up is taken over as
//! the calls that made it would be. The rest is passed over.

use super::event_trigger;
use crate::config::rules::{self, Rules};
use crate::config::{access, policy, saved};
use crate::ddl::schemas;
use crate::log::{configure, segments};
use crate::pg::ddl::Command;
use crate::pg::ddl::dumps::{self, Statement, is_loading};
use crate::pg::extension::{EXTENSION, SCHEMA};
use crate::pg::prelude::*;

/// A whole dump begins by creating the extension's schema.
pub fn notice_start(command: &Command) {
    if is_loading() && command.tolerate_schema(SCHEMA) {
        // Into a log that has not begun, a superuser restores the other one.
        if !roles::is_superuser(roles::current()) || !segments::all().is_empty() {
            dumps::intercept(take);
        }
    }
}

/// Whether it has been dealt with.
fn take(statement: &Statement) -> bool {
    let is_own = |schema: &str, name: &str| {
        let is_member = || relation::find(SCHEMA, name).is_some_and(relation::is_part_of_extension);
        schema == SCHEMA
            && (name.starts_with("spine_") || segments::number_in(name).is_some() || is_member())
    };
    let is_ours = match statement {
        Statement::Schema(name) => name == SCHEMA,
        Statement::Extension(name) => name == EXTENSION,
        Statement::EventTrigger(name) => name == event_trigger::EVENT_TRIGGER,
        Statement::Object(schema, name)
        | Statement::Function(schema, name, _)
        | Statement::Data(schema, name) => is_own(schema, name),
    };
    if !is_ours || !is_loading() || extension::oid().is_none() {
        return false;
    }
    access::Right::Configure.begin("a dump's statements about audit_spine");
    crate::log::reset::part_from_template();
    match statement { Statement::EventTrigger(_) => event_trigger::start_following(),
        Statement::Function(_, name, body) if name == policy::SAVED_IN => {
            let values: policy::Values = saved::parse(name, body);
            values.into_iter().for_each(|(name, value)| configure::configure(name, Some(value)));
        }
        Statement::Function(_, name, body) if name == rules::SAVED_IN => {
            for (schema, rule) in saved::parse::<Rules>(name, body) {
                schemas::change_rule("enable_schema", |rules| drop(rules.insert(schema, rule)));
            }
        }
        Statement::Function(..) => return false,
        Statement::Data(..) => {
            report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "another log's entries cannot be loaded into this one")
                .hint("Dump with --exclude-table-data='audit.*', or restore as a superuser into a database made from template0.")
                .raise()
        }
        Statement::Schema(_) | Statement::Extension(_) | Statement::Object(..) => {}
    }
    true
}
