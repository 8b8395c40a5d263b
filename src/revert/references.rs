//! Foreign keys that act on their own when a row they point to is deleted or gets another key.

use super::table::Table;
use crate::pg::prelude::*;
use crate::pg::spi::{Statement, TriggerQueue};
use ledger::past::image::Image;
use std::cell::OnceCell;

pub struct Reference {
    pub child_name: String,
    /// Positions in the referenced table; none if some are an inheritance child's own.
    pub columns: Vec<usize>,
    /// Whether it deletes or blanks the rows that point to the old key.
    pub harms_on_delete: bool,
    pub harms_on_update: bool,
    child_owner: Oid,
    sql: String,
    statement: OnceCell<Statement>,
}

impl Reference {
    pub fn to(table: &Table) -> Vec<Self> {
        const ACTING: &str = include_str!("acting_keys.sql");
        let members = table.subject.members();
        let members: Vec<i64> = members.iter().map(|member| member.oid.to_u32().into()).collect();
        let describe = |row: Row| {
            let list = |index| row.at(index).elements().iter().flatten();
            let position = |name: Value| {
                table.subject.columns.iter().position(|column| column.stored.name == name.string())
            };
            let equals = |(index, (operator, name)): (usize, (Value, Value))| {
                format!(
                    "${} {} {}",
                    index + 1,
                    types::operator_name(operator.oid()),
                    text::quote_name(&name.string())
                )
            };
            let condition =
                list(4).zip(list(5)).enumerate().map(equals).collect::<Vec<_>>().join(" AND ");
            let child = catalog::require_table(row.at(0).oid());
            let only = if child.is_partitioned() { "" } else { "ONLY " };
            Self {
                sql: format!(
                    "SELECT FROM {only}{} WHERE {condition} LIMIT 1",
                    child.qualified_name()
                ),
                child_name: child.qualified_name(),
                child_owner: child.owner,
                columns: list(3).map(position).collect::<Option<_>>().unwrap_or_default(),
                harms_on_delete: row.at(1).bool(),
                harms_on_update: row.at(2).bool(),
                statement: OnceCell::new(),
            }
        };
        // A key that is newer than the transaction's snapshot acts all the same.
        Snapshot::latest().activate(|| spi::collect(ACTING, &[Field::Ints(&members)], describe))
    }

    /// The referenced values of a row; the rest is left out.
    pub fn key_in(&self, row: &Image) -> Option<Vec<Vec<u8>>> {
        let key = self.columns.iter().map(|&position| row.0[position].known()?.clone());
        key.collect::<Option<Vec<_>>>().filter(|key| !key.is_empty())
    }

    /// Looks as the foreign key's own action would: as the child's owner.
    pub fn has_rows_pointing_to(
        &self,
        table: &Table,
        key: &[Vec<u8>],
        queue: &TriggerQueue,
    ) -> bool {
        let types =
            || self.columns.iter().map(|&position| &table.subject.columns[position].data_type);
        let parameters: Vec<_> =
            types().zip(key).map(|(data_type, text)| Field::Literal(data_type.oid, text)).collect();
        roles::as_owner(self.child_owner, || {
            let statement = self.statement.get_or_init(|| {
                Statement::new(&self.sql, types().map(|data_type| data_type.base).collect())
            });
            statement.write(queue, &parameters, |_| ()) > 0
        })
    }
}
