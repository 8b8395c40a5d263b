//! Takes out the rows that triggers add when a row comes back. It had its own, which come back too.

use super::job::Job;
use super::statements::Target;
use super::table::Write;
use crate::config::state;
use crate::log::stored::Stored;
use crate::log::{self, numbers};
use crate::past::effect::{Effect, Key};
use crate::pg::prelude::*;
use crate::pg::references;
use crate::pg::spi::TriggerQueue;
use std::collections::HashSet;
use uuid::Uuid;

pub struct Additions {
    /// The tables that rows are put back into, and those that refer to them.
    doubled: HashSet<Uuid>,
    /// The lowest `seq` that has not been looked at.
    next: i64,
}

impl Additions {
    pub fn new(job: &Job) -> Self {
        let (now, mut doubled) = (Snapshot::latest(), HashSet::new());
        for table in job.tables().iter().filter(|table| table.gets_rows.get()) {
            doubled.insert(table.subject.state.id);
            // One record comes back alone, and needs what a new one gets.
            if !job.request.is_for_one_record() && table.has_users_triggers.get() {
                let children = references::to(&now, table.subject.table.oid).into_iter();
                doubled.extend(
                    children
                        .filter_map(|key| state::read_if_on(&now, key.table))
                        .map(|state| state.id),
                );
            }
        }
        log::flush();
        Self { next: if doubled.is_empty() { 0 } else { numbers::next() }, doubled }
    }

    /// After the triggers have fired on a chunk in which rows came back.
    pub fn remove(&mut self, job: &Job, queue: &TriggerQueue) {
        const ADDED: &str = "SELECT * FROM audit.audit_log
            WHERE seq >= $1 AND xid = $2 AND op = 'INSERT' AND extra ? 'in_revert' ORDER BY step DESC, seq DESC";
        log::flush();
        let (first, mut added) = (std::mem::replace(&mut self.next, numbers::next()), Vec::new());
        let add = |row: Row| {
            let entry = Stored(row);
            if entry.table_id().is_some_and(|id| self.doubled.contains(&id)) {
                let table = job.table_of(entry);
                if let Ok(Effect::Whole { arrived: Some(row), .. }) =
                    Effect::of(&table.subject, entry, &table.identity)
                {
                    added.push((table, row));
                }
            }
        };
        Snapshot::for_new_statement().activate(|| {
            spi::read(ADDED, &[Field::Int(first), Field::Xid(transaction::id())], add)
        });
        memory::for_each(added, |(table, (key, row))| {
            let mut place = None;
            if !table.is_found_by_key(&row) {
                Snapshot::for_new_statement().activate(|| {
                    table.select(None, Target::All, |found| {
                        if Key::of_row(&table.subject, found, &table.identity) == key {
                            place = Some(table.place_of(found));
                        }
                    })
                });
            }
            if place.is_some() || table.is_found_by_key(&row) {
                table.write(queue, &Write::Delete { row }, place.as_ref(), |_| ());
            }
        });
        queue.fire();
    }
}
