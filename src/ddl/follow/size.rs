//! How many rows DDL logs, so that no migration holds its lock for long.

use crate::capture::plan::Plan;
use crate::capture::record;
use crate::citus;
use crate::config::policy;
use crate::config::state::{self, State};
use crate::ddl::tree;
use crate::pg::prelude::*;

/// Whether what a command does to a table's rows is logged.
#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Empty,
    Small,
    /// Logging would hold the lock for long, or is not wanted.
    Large,
}

impl Size {
    /// Of a table and all below it, which the command has locked.
    pub fn of(top: Oid, state: &State) -> Self {
        let options = &state.options;
        let most = if options.truncate_rows && options.ops.is_empty() {
            policy::current().ddl_rows
        } else {
            0
        };
        let mut rows = 0;
        for member in tree::members(top, Lock::AccessShare) {
            let is_elsewhere = relation::summary(member)
                .is_some_and(|it| it.kind == relation::Kind::Foreign)
                || citus::is_distributed(member);
            rows += Relation::open(member, Lock::AccessShare).count_up_to(most - rows + 1);
            if rows > most || is_elsewhere {
                return Self::Large;
            }
        }
        if rows == 0 { Self::Empty } else { Self::Small }
    }
}

/// `what` starts a sentence that ends in "are not logged".
pub fn warn_of_loss(what: &str) {
    report!("{what} are not logged")
        .detail(format!(
            "That is done for up to {} rows on this server, with truncate_rows on and no ops option.",
            policy::current().ddl_rows
        ))
        .hint("To log more, roll back and raise the policy ddl_rows with audit.configure().")
        .warn();
}

/// Logs the rows of `top` and all below it, as those of the audited table `root`.
pub fn log_rows(command: &str, op: Op, root: Oid, top: Oid, state: &State) -> Size {
    let size = Size::of(top, state);
    match size {
        Size::Empty => {}
        Size::Small => {
            for member in catalog::members(top) {
                // A child of two audited tables is logged under one.
                if state::stored(&Snapshot::latest(), member).is_none_or(|own| own.id == state.id) {
                    record::all_rows(
                        &Plan::under(Some(root), member, state.clone()),
                        op,
                        Some(command),
                        member,
                    );
                }
            }
        }
        Size::Large => {
            warn_of_loss(&format!("the rows of {}", catalog::require_table(top).qualified_name()))
        }
    }
    size
}
