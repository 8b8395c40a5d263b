//! Moves sequences past the numbers that have come back, or the next INSERT would fail.

use super::table::Table;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::past::image::Image;

impl Table {
    pub fn note_numbers(&self, values: &Image) {
        let mut extremes = self.extremes.borrow_mut();
        for (position, (cell, column)) in values.0.iter().zip(&self.subject.columns).enumerate() {
            let number = || str::from_utf8(cell.known()?.as_ref()?).ok()?.parse::<i64>().ok();
            if let Some(number) = matches!(column.data_type.class, Class::Integer | Class::Numeric)
                .then(number)
                .flatten()
            {
                let (lowest, highest) = extremes.entry(position).or_insert((number, number));
                (*lowest, *highest) = (number.min(*lowest), number.max(*highest));
            }
        }
    }

    /// No rollback undoes it, so it comes last.
    pub fn move_sequences(&self) {
        const MOVE: &str = include_str!("move_sequence.sql");
        for (position, (lowest, highest)) in self.extremes.take() {
            for sequence in references::sequences(
                &Snapshot::latest(),
                self.subject.table.oid,
                self.subject.columns[position].stored.number,
            ) {
                roles::as_superuser(|| {
                    spi::write(
                        MOVE,
                        &[Field::Oid(sequence), Field::Int(lowest), Field::Int(highest)],
                    )
                });
            }
        }
    }
}
