//! Foreign keys that act on their own when a row they point to is deleted or gets another key.

use super::conflict::{Conflict, Outcome};
use super::request::Request;
use crate::config::state;
use crate::log::stored::Stored;
use crate::past::events;
use crate::past::subject::Subject;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use crate::pg::references::{self, Action, ForeignKey};
use crate::pg::spi::{Statement, TriggerQueue};
use ledger::past::image::Image;
use ledger::table::change::GapKind;
use ledger::table::timeline::Event;
use std::cell::OnceCell;

pub struct Reference {
    pub child: Table,
    /// Positions in the referenced table; none if some are an inheritance child's own.
    pub columns: Vec<usize>,
    /// Whether it deletes or blanks the rows that point to the old key.
    pub harms_on_delete: bool,
    pub harms_on_update: bool,
    key: ForeignKey,
    statement: OnceCell<Statement>,
    /// The entries about the child.
    events: OnceCell<Vec<Event>>,
}

impl Reference {
    /// Those to one part of the table.
    pub fn to(subject: &Subject, part: Oid) -> impl Iterator<Item = Self> {
        // A key that is newer than the transaction's snapshot acts all the same.
        let acting = references::to(&Snapshot::latest(), part)
            .into_iter()
            .filter(|key| (key.on_delete, key.on_update) != (Action::None, Action::None));
        acting.map(|key| Self {
            child: catalog::require_table(key.table),
            columns: key
                .parent_columns
                .iter()
                .map(|name| subject.position(name))
                .collect::<Option<_>>()
                .unwrap_or_default(),
            harms_on_delete: matches!(key.on_delete, Action::Cascade | Action::Set),
            harms_on_update: key.on_update == Action::Set,
            key,
            statement: OnceCell::new(),
            events: OnceCell::new(),
        })
    }

    /// A DELETE may have taken rows or values from the child, which only its own entries bring back.
    pub fn require_audited(&self, request: &Request, entry: Stored) -> Outcome {
        let is_accounted_for = !self.harms_on_delete
            || request.left_tables.contains(&self.child.oid)
            || self.was_logged(entry);
        let name = || self.child.qualified_name();
        is_accounted_for.then_some(()).ok_or_else(|| {
            Conflict::new(
                format!("its DELETE may have cascaded into {}, which was not audited", name()),
                format!(
                    "To go on without those rows, give leave => ARRAY[{}].",
                    text::quote_literal(&name())
                ),
            )
        })
    }

    /// Whether the log has whatever this key did to the child at the time of the entry.
    fn was_logged(&self, entry: Stored) -> bool {
        const IS_NEWER: &str = "SELECT count(*) FROM pg_constraint
            WHERE conrelid = $1 AND confrelid = $2 AND age(xmin) >= age($3::xid) HAVING count(*) = 0";
        let state = || state::read(&Snapshot::latest(), self.child.oid);
        let events = self
            .events
            .get_or_init(|| state().map(|state| events::of(&state.id).0).unwrap_or_default());
        let (earlier, later) =
            events.split_at(events.partition_point(|event| event.seq < entry.seq()));
        let op = if self.key.on_delete == Action::Cascade { Op::Delete } else { Op::Update };
        let is_lapse = |event: &Event| {
            event.change.after.is_some()
                && event.change.gap.as_ref().is_some_and(|gap| gap.kind == GapKind::Capture)
        };
        let was_on = earlier
            .last()
            .and_then(|event| event.change.after.as_ref())
            .is_some_and(|shape| shape.options.logs(op));
        let is_newer = |xid| {
            spi::number(
                IS_NEWER,
                &[Field::Oid(self.child.oid), Field::Oid(self.key.parent), Field::Value(xid)],
            )
            .is_some()
        };
        // A worker's entries have numbers of their own.
        was_on && !later.first().is_some_and(is_lapse)
            || !events.is_empty()
                && (crate::citus::is_distributed(self.child.oid)
                    || entry.0.get(ledger::columns::XID).is_some_and(is_newer))
    }

    /// The referenced values of a row; the rest is left out.
    pub fn key_in(&self, row: &Image) -> Option<Vec<Vec<u8>>> {
        let key = self.columns.iter().map(|&position| row.0[position].known()?.clone());
        key.collect::<Option<Vec<_>>>().filter(|key| !key.is_empty())
    }

    /// Looks as the foreign key's own action would: as the child's owner.
    pub fn has_rows_pointing_to(
        &self,
        subject: &Subject,
        key: &[Vec<u8>],
        queue: &TriggerQueue,
    ) -> bool {
        let types = || self.columns.iter().map(|&position| &subject.columns[position].data_type);
        let parameters: Vec<_> =
            types().zip(key).map(|(data_type, text)| Field::Literal(data_type.oid, text)).collect();
        let prepare = || {
            let equals = |(index, (&operator, name)): (usize, (&Oid, &String))| {
                format!(
                    "${} {} {}",
                    index + 1,
                    types::operator_name(operator),
                    text::quote_name(name)
                )
            };
            let condition = self
                .key
                .operators
                .iter()
                .zip(&self.key.columns)
                .enumerate()
                .map(equals)
                .collect::<Vec<_>>()
                .join(" AND ");
            let only = if self.child.is_partitioned() { "" } else { "ONLY " };
            let sql = format!(
                "SELECT FROM {only}{} WHERE {condition} LIMIT 1",
                self.child.qualified_name()
            );
            Statement::new(&sql, types().map(|data_type| data_type.base).collect())
        };
        roles::as_owner(self.child.owner, || {
            self.statement.get_or_init(prepare).write(queue, &parameters, |_| ()) > 0
        })
    }
}
