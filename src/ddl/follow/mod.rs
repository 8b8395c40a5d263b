//! Follows DDL.
//!
//! At a command's start we note the transaction's command counter, and from then on every object
//! that the server touches. At its end we compare those objects as they were with what they are
//! now, so no statement needs handling of its own, and cascades are covered.

mod additions;
mod columns;
mod data;
mod event_trigger;
mod loading;
mod membership;
mod retyping;
mod rights;
mod shadows;
mod size;
mod succession;
mod tamper;
mod touched;

use super::{copies, schemas};
use crate::config::{access, rules};
use crate::pg::ddl::{self, AccessKind, Clause, Command, Object, ObjectAccess};
use crate::pg::extension::EXTENSION;
use crate::pg::prelude::*;
use crate::pg::rights::{CONSTRAINT_CATALOG, POLICY_CATALOG};
use crate::pg::transaction::Ending;
use crate::{citus, log};
use data::Data;
use std::cell::RefCell;
use std::collections::HashSet;
use touched::Frame;

pub use event_trigger::{EVENT_TRIGGER, start_following};

thread_local!(static FRAMES: RefCell<Vec<Frame>> = const { RefCell::new(Vec::new()) });

/// Whether the end of the running command will be seen too.
pub fn is_following(command: &Command) -> bool {
    let is_on = |oid| catalog::is_event_trigger_always_on(&Snapshot::latest(), oid);
    FRAMES.with_borrow(|frames| {
        frames.last().is_some_and(|frame| frame.identity == command.identity())
    }) && ddl::find_event_trigger(EVENT_TRIGGER).is_some_and(is_on)
}

pub fn ddl_start(command: &Command) {
    ddl::start_observing();
    loading::notice_start(command);
    log::guard::check_command(command);
    log::storage::check_command(command);
    if citus::is_repeating_ddl() {
        return;
    }
    if ddl::find_event_trigger(EVENT_TRIGGER).is_none() && is_past_restoring(command) {
        start_following();
    }
    let Some(event_trigger) = ddl::find_event_trigger(EVENT_TRIGGER) else { return };
    if command
        .dropped()
        .iter()
        .any(|dropped| matches!(dropped, Object::Extension(name) if name == EXTENSION))
    {
        // It is no member of the extension, and would demand a CASCADE. If the DROP fails, this
        // is rolled back with it.
        return ddl::drop_object(ddl::EVENT_TRIGGERS, event_trigger);
    }
    transaction::increment_command_counter();
    let first_command = transaction::command();
    let frame = Frame {
        identity: command.identity(),
        savepoint: transaction::savepoint_id(),
        first_command,
        touches: HashSet::new(),
        data: RefCell::new(Data::new(command, first_command)).into(),
        sources: (!rules::all().is_empty()).then(|| command.sources()),
    };
    FRAMES.with_borrow_mut(|frames| frames.push(frame));
}

/// A dump of chosen schemas or tables has the capture triggers but no event trigger. Following
/// then starts with the first command that a restore would not run once those triggers exist.
fn is_past_restoring(command: &Command) -> bool {
    let is_migration = || {
        let reshapes = |clause: &Clause| !matches!(clause, Clause::Other | Clause::SwitchTrigger);
        matches!(
            command.tag().as_str(),
            "CREATE TABLE" | "CREATE TABLE AS" | "SELECT INTO" | "DROP TABLE"
        ) || command.moved().is_some()
            || command.alteration().is_some_and(|(_, clauses)| clauses.iter().any(reshapes))
    };
    let may_be_restoring = roles::is_superuser(roles::current())
        || crate::pg::ddl::dumps::is_loading() && access::is_administrator();
    // DROP INDEX CONCURRENTLY fails once its transaction has written.
    (!may_be_restoring && command.tag() != "DROP INDEX" || is_migration())
        && catalog::has_trigger_on(&Snapshot::latest(), extension::capture_function())
}

pub fn note(mut touch: ObjectAccess) {
    let Some(data) = FRAMES.with_borrow(|frames| Some(frames.last()?.data.clone())) else { return };
    // What is about to be dropped must be looked at now. Logging it drops nothing of a user's.
    if touch.kind == AccessKind::Drop
        && let Ok(mut data) = data.try_borrow_mut()
    {
        data.note_drop(touch);
    }
    if ![
        ddl::RELATIONS,
        ddl::TRIGGERS,
        ddl::TYPES,
        ddl::SCHEMAS,
        ddl::INHERITANCE,
        CONSTRAINT_CATALOG,
        POLICY_CATALOG,
    ]
    .contains(&touch.catalog)
    {
        return;
    }

    if touch.kind == AccessKind::Drop && touch.catalog == ddl::RELATIONS && touch.column == 0 {
        let Some(dropped) = relation::summary(touch.object) else { return };
        if let Some(table) = dropped.indexed_table {
            (touch.object, touch.kind) = (table, AccessKind::Alter);
        }
    }
    FRAMES.with_borrow_mut(|frames| {
        if let Some(frame) = frames.last_mut() {
            frame.touches.insert(touch);
        }
    });
}

pub fn transaction_ended(ending: Ending) {
    succession::transaction_ended(ending);
    FRAMES.with_borrow_mut(|frames| match ending {
        Ending::Rollback(savepoint) => frames.retain(|frame| frame.savepoint < savepoint),
        // A CONCURRENTLY command goes on in a new transaction, which counts from 0 again.
        Ending::Commit => {
            frames.drain(..frames.len().saturating_sub(1));
            frames.iter_mut().for_each(|frame| (frame.first_command, frame.savepoint) = (0, 0));
        }
    });
}

pub fn ddl_end(command: &Command) {
    let frame = FRAMES.with_borrow_mut(|frames| {
        let position = frames.iter().rposition(|frame| frame.identity == command.identity())?;
        frames.drain(position..).next()
    });
    if let Some(frame) = frame {
        follow(command, &frame);
        frame.data.borrow_mut().end();
    }
}

fn follow(command: &Command, frame: &Frame) {
    if let Some(trigger) = command.new_trigger().filter(|trigger| trigger.name == copies::DIVERTED)
    {
        let all = catalog::triggers(&Snapshot::latest(), trigger.table, None);
        return all
            .iter()
            .filter(|own| own.name == trigger.name)
            .for_each(|own| crate::pg::trigger::remove(own.oid));
    }
    let mut work = touched::Work::of(command, frame, succession::is_any_name_vacant());
    // A renamed schema takes its rule along. The old name keeps it too, for the next schema of that name.
    for (old, new) in std::mem::take(&mut work.schemas) {
        let [rule, other] = [&old, &new].map(|name| rules::in_effect(&rules::all(), name));
        let Some(rule) = rule else { continue };
        let mut joined = other.clone().unwrap_or(rule.clone());
        // An owner's exclude reaches no further than the tables that it was made for.
        if rule.is_by_owner && !joined.is_by_owner {
            &mut joined.redact
        } else {
            &mut joined.exclude
        }
        .extend(rule.exclude);
        joined.redact.extend(rule.redact);
        if other.as_ref() != Some(&joined) {
            schemas::change_rule("enable_schema", |rules| drop(rules.insert(new, joined)));
        }
    }
    if work.tables.is_empty() {
        return;
    }
    let before = Snapshot::before(frame.first_command);
    work.tables.retain(|_, table| !citus::is_shard(&before, table.oid));
    work.tables
        .values()
        .filter(|table| table.has_trigger_change)
        .for_each(|table| tamper::review(command, &before, table.oid));
    let mut reports = columns::Reports::default();
    let tag = command.tag();
    let left = membership::follow_departures(&before, &work, &tag, &mut reports);
    membership::follow_arrivals(&work, &left, &tag, &mut reports);
    reports.log(&before, &work, &tag);
    succession::follow(&before, &work, &tag);
    membership::apply_rules(&before, &work, &left, frame.sources.as_ref());
}
