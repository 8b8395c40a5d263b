//! Decides what a firing of the trigger has to log.

use super::{order, plan, record, truncate};
use crate::log::batch;
use crate::pg::prelude::*;
use crate::pg::trigger::{Event, Trigger};

pub fn capture(trigger: &Trigger) {
    let event = trigger.event();
    // In a dump from 0.1.0, the trigger before TRUNCATE fires before INSERT too.
    if event == Event::Insert && !trigger.is_after() && !trigger.is_for_row() {
        return;
    }
    if event != Event::Truncate && !(trigger.is_after() && trigger.is_for_row()) {
        report!(
            ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
            "audit.spine_capture() must be an AFTER trigger for each row"
        )
        .hint("Call audit.enable() to make the triggers.")
        .raise();
    }
    let plan = plan::cached(trigger.table(), || trigger.argument());
    match event {
        Event::Insert if plan.logs(Op::Insert) => {
            let (row, life) = trigger.row();
            record::whole_row(&plan, plan.op_of_new_row(), row, Some(order::of_insert(life)));
            plan.note_key_taken();
            truncate::note_insert(&plan, trigger.table(), row);
        }
        // The log already has this row as truncated, which in a moment it will be.
        Event::Update | Event::Delete
            if truncate::is_imminent(&plan, trigger.table()) && plan.options.truncate_rows => {}
        Event::Update if plan.logs(Op::Update) => {
            record::update(&plan, trigger.row(), trigger.updated_row());
        }
        Event::Delete if plan.logs(Op::Delete) => {
            let (row, life) = trigger.row();
            record::whole_row(&plan, Op::Delete, row, Some(order::of_change(life)));
        }
        Event::Truncate if plan.logs(Op::Truncate) && trigger.is_after() => truncate::after(&plan),
        Event::Truncate if plan.logs(Op::Truncate) => truncate::before(&plan, trigger.table()),
        _ => {}
    }
    batch::row_ended();
}
