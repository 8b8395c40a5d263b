//! Foreign keys that act on their own when a row they point to is deleted or gets another key.

use super::conflict::{Conflict, Outcome};
use super::request::Request;
use crate::config::state;
use crate::past::subject::Subject;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use crate::pg::references::{self, Action, ForeignKey};
use crate::pg::spi::{Statement, TriggerQueue};
use ledger::past::image::Image;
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
    is_accounted_for: OnceCell<bool>,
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
            is_accounted_for: OnceCell::new(),
        })
    }

    /// A DELETE may have taken rows or values from the child, which only its own entries bring back.
    pub fn require_audited(&self, request: &Request) -> Outcome {
        let is_accounted_for = self.is_accounted_for.get_or_init(|| {
            let is_left =
                |name: &String| relation::resolve(&text::encode(name)) == Some(self.child.oid);
            !self.harms_on_delete
                || state::read_if_on(&Snapshot::latest(), self.child.oid).is_some()
                || request.leave.iter().flatten().any(is_left)
        });
        let name = || self.child.qualified_name();
        is_accounted_for.then_some(()).ok_or_else(|| {
            Conflict::new(
                format!("its DELETE may have cascaded into {}, which is not audited", name()),
                format!(
                    "To go on without those rows, give leave => ARRAY[{}].",
                    text::quote_literal(&name())
                ),
            )
        })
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
