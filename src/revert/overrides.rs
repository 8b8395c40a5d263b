//! Finds the columns whose value a BEFORE UPDATE trigger decides, such as `updated_at`. That they
//! have changed since is no conflict. The trigger is tried, and the trial rolled back.

use super::statements::Target;
use super::table::{Place, Table, Write};
use crate::pg::prelude::*;
use crate::pg::spi::TriggerQueue;
use ledger::past::image::{Cell, Image};

impl Table {
    /// `logged` is a value that the column once had, and `old` the one before that.
    pub fn is_set_by_trigger(
        &self,
        queue: &TriggerQueue,
        place: &Place,
        position: usize,
        logged: &Cell,
        old: Option<&Cell>,
    ) -> bool {
        let decide = || {
            let mut row = None;
            self.select(Some(queue), Target::Place(place), |stored| {
                row = Some(self.subject.image(stored, &self.everything))
            });
            let row = row?;
            let outcome = |value: &Cell| outcome(self, queue, &row, place, position, value);
            let of_logged = outcome(logged).filter(|result| result != logged)?;
            // A trigger that only tidies a value changes it too, but goes by what was written.
            let is_clock = matches!(self.subject.columns[position].data_type.class, Class::Moment);
            let ignores = |old| {
                outcome(old) == Some(of_logged)
                    || outcome(&row.0[position]).is_some_and(|result| result != row.0[position])
            };
            Some(is_clock || old.is_none_or(ignores))
        };
        self.has_before_update_triggers.get()
            && *self
                .set_by_trigger
                .borrow_mut()
                .entry((position, old.is_some()))
                .or_insert_with(|| decide() == Some(true))
    }
}

/// What the column holds after `value` is written to it; `None` if that is refused.
fn outcome(
    table: &Table,
    queue: &TriggerQueue,
    row: &Image,
    place: &Place,
    position: usize,
    value: &Cell,
) -> Option<Cell> {
    let mut values = Image(vec![Cell::Absent; row.0.len()]);
    values.0[position] = value.clone();
    let (write, mut result) = (Write::Update { row: row.clone(), values }, None);
    let read = |written: Row| {
        result = Some(table.subject.image(written, &table.everything).0.swap_remove(position))
    };
    // Cancellations and lost locks are not the trigger's answer.
    const INTERRUPTIONS: [error::PgSqlErrorCode; 4] = [
        error::ERRCODE_TRANSACTION_ROLLBACK,
        error::ERRCODE_INSUFFICIENT_RESOURCES,
        error::ERRCODE_LOCK_NOT_AVAILABLE,
        error::ERRCODE_OPERATOR_INTERVENTION,
    ];
    match queue.trial(|queue| table.write(queue, &write, Some(place), read)) {
        Err(failure) if failure.is_any(&INTERRUPTIONS) => failure.raise(),
        _ => result,
    }
}
