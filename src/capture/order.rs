//! The true order of a transaction's changes.
//!
//! AFTER triggers fire when their statement ends, so a write made by another trigger can be
//! logged ahead of the write that fired it. Sorting by `step`, then `seq`, puts that right.

use crate::log::entry::{Order, step_of};
use crate::log::next_step;
use crate::pg::transaction;
use crate::pg::trigger::{self, Lifetime};
use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::BuildHasher;
use uuid::Uuid;

/// An UPDATE or DELETE belongs to the command that ended the old version: whatever else happened
/// to that row had to come before or after that command.
pub fn of_change(old: Lifetime) -> Order {
    let command = old.ended_by.unwrap_or_else(transaction::command);
    Order {
        command,
        step: step_of(command),
        prior_step: old.made_by.map(step_of),
        cause_step: cause(command),
    }
}

/// An INSERT may come after later commands, such as a BEFORE trigger's DELETE that freed its
/// key. So it goes as late as it can: just before the first change to the new row.
pub fn of_insert(new: Lifetime) -> Order {
    let command = new.made_by.unwrap_or_else(transaction::command);
    // A revert's triggers wait for many statements, which would all seem to have come first.
    let is_settled = super::extra::is_reverting()
        && FREED
            .with_borrow(|freed| freed.xid != transaction::id() || freed.latest < step_of(command));
    let step = match new.ended_by {
        _ if is_settled => step_of(command),
        Some(next) => step_of(next) - 1,
        None => next_step(step_of(command)),
    };
    Order { command, step, prior_step: None, cause_step: cause(command) }
}

/// A cascade's triggers fire at the end of the statement that set it off.
fn cause(command: u32) -> Option<i64> {
    transaction::statement_command().filter(|&statement| statement < command).map(step_of)
}

/// The keys that triggers' own statements have given up in this transaction, and at which step.
/// Past a fixed size it starts anew: only the latest statements matter.
#[derive(Default)]
struct Freed {
    xid: u64,
    steps: HashMap<u64, i64>,
    latest: i64,
}

thread_local!(static FREED: RefCell<Freed> = RefCell::default());

fn with_freed<T>(
    table_id: &Uuid,
    key: &[u8],
    body: impl FnOnce(&mut HashMap<u64, i64>, u64) -> T,
) -> T {
    const MOST_REMEMBERED: usize = 100_000;
    let xid = transaction::id();
    FREED.with_borrow_mut(|freed| {
        if freed.xid != xid || freed.steps.len() > MOST_REMEMBERED {
            *freed = Freed { xid, ..Freed::default() };
        }
        let hash = freed.steps.hasher().hash_one((table_id, key));
        body(&mut freed.steps, hash)
    })
}

pub fn note_freed_key(table_id: &Uuid, key: &[u8], order: Order) {
    if trigger::depth() > 1 {
        with_freed(table_id, key, |steps, hash| steps.insert(hash, order.step));
        FREED.with_borrow_mut(|freed| freed.latest = freed.latest.max(order.step));
    }
}

/// An UPDATE that takes a key comes after the BEFORE trigger that freed it.
pub fn of_taking_key(table_id: &Uuid, key: &[u8], order: Order, new: Lifetime) -> Order {
    let is_between =
        |&freed: &i64| freed > order.step && new.ended_by.is_none_or(|next| freed < step_of(next));
    let freed =
        with_freed(table_id, key, |steps, hash| steps.get(&hash).copied()).filter(is_between);
    Order { step: freed.map_or(order.step, |freed| freed + 1), ..order }
}
