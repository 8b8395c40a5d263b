//! `audit.revert_transaction` and `audit.revert_entry`.
//!
//! First `entries` reads what is to be undone. Then `check` locks the rows and plays the whole
//! undo through on copies of them, so that a conflict is found before anything is written. Last,
//! `apply` writes.

mod apply;
mod check;
mod entries;
mod overrides;
mod references;
mod table;

use crate::pg::prelude::*;
use crate::pg::spi::TriggerQueue;
use check::Plan;
use entries::Job;

pub use entries::Scope;

pub fn revert(mut rows: Rows, scope: Scope, is_dry_run: bool, fill: Option<Jsonb>) {
    if !is_dry_run {
        transaction::require_writable("reverting");
    }
    let fill = fill.map_or(Item::Null, Jsonb::root);
    if !matches!(fill, Item::Null | Item::Object(_)) {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "fill is not a JSON object")
            .hint("Give values by column name: '{\"password\": \"...\"}'.")
            .raise();
    }
    let job = Job::load(scope, fill);
    let plan = if transaction::is_read_only() {
        TriggerQueue::around(|_| Plan::new(&job, None))
    } else {
        run(&job, !is_dry_run)
    };
    memory::for_each(&plan.steps, |step| {
        let (undo, table) = (&job.undos[step.undo], &job.tables[job.undos[step.undo].table]);

        let record_id = Field::or_null(undo.record_id.as_deref(), Field::Text);
        rows.push([
            Field::Int(undo.seq),
            Field::Str(&table.subject.name),
            record_id,
            Field::Str(&table.describe(&step.write)),
        ]);
    });
}

/// A dry run really writes, and rolls back: only that shows what constraints and triggers say.
fn run(job: &Job, keep: bool) -> Plan {
    let write = |queue: &TriggerQueue| {
        let plan = Plan::new(job, Some(queue));
        apply::apply(job, &plan, queue);
        plan
    };
    let write_and_check = || {
        let plan = TriggerQueue::around(write);
        if !keep {
            // The commit that would check deferred constraints never comes.
            spi::run("SET CONSTRAINTS ALL IMMEDIATE");
        }
        plan
    };
    transaction::attempt(keep, write_and_check).unwrap_or_else(|failure| {
        // A key that no row had cannot be locked. If it has been taken meanwhile, checking again
        // names the record.
        if failure.is(error::ERRCODE_UNIQUE_VIOLATION) {
            TriggerQueue::around(|queue| Plan::new(job, Some(queue)));
        }
        failure.raise()
    })
}
