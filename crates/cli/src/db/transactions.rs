//! What the logged transactions did.

use super::condition::{Condition, SELDOM_FAILS, array};
use super::database::Database;
use super::search;
use crate::render::columnar::Hint;
use anyhow::Result;
use ledger::columns::OP;
use ledger::entry::Logged;
use std::collections::BTreeSet;
use uuid::Uuid;

const ROW_CHANGES: [&str; 4] = ["INSERT", "UPDATE", "DELETE", "TRUNCATE"];

/// A transaction's entries that agree in all but their records and times.
pub struct Group {
    pub tx: i64,
    pub count: i64,
    pub first_seq: i64,
    pub first_at: i64,
    pub last_at: i64,
    pub table_id: Option<Uuid>,
    is_imported: bool,
    pub table_name: Option<String>,
    pub op: String,
    pub actor: Option<String>,
    pub db_role: Option<String>,
    pub request_id: Option<String>,
    pub reason: Option<String>,
}

impl Group {
    pub fn new(
        [tx, count, first_seq, first_at, last_at]: [i64; 5],
        table_id: Option<Uuid>,
        is_imported: bool,
        [table_name, op, actor, db_role, request_id, reason]: [Option<String>; 6],
    ) -> Self {
        let op = op.unwrap_or_default();
        Self {
            tx,
            count,
            first_seq,
            first_at,
            last_at,
            table_id,
            is_imported,
            table_name,
            op,
            actor,
            db_role,
            request_id,
            reason,
        }
    }

    pub fn changes_rows(&self) -> bool {
        !self.is_imported && ROW_CHANGES.contains(&&*self.op)
    }
}

/// For a person to run, who completes the values of `missing`.
pub fn undo_statement(tx: i64, is_dry_run: bool, missing: &BTreeSet<&String>) -> String {
    let values =
        Vec::from_iter(missing.iter().map(|name| format!("{}: ...", serde_json::json!(name))))
            .join(", ");
    let fill = if missing.is_empty() {
        String::new()
    } else {
        format!(", fill => '{{{}}}'", values.replace('\'', "''"))
    };
    format!(
        "SELECT * FROM audit.revert_transaction({tx}{}{fill});",
        if is_dry_run { ", dry_run => true" } else { "" }
    )
}

impl Condition {
    /// Of the transactions below `before`, but for these.
    pub fn add_row_changes(&mut self, before: i64, except: &BTreeSet<i64>) {
        let (list, except) = (self.bind(array(except)), except.clone());
        self.hints.push(Hint::texts(&[OP], ROW_CHANGES));
        let ops = self.bind(array(ROW_CHANGES));
        self.add_test(
            SELDOM_FAILS,
            format!("op = ANY ({ops}::text[]) AND source IS NULL AND tx + 0 < {before} AND tx + 0 <> ALL ({list}::bigint[])"),
            move |entry| {
                !entry.is_imported() && entry.tx() < before && !except.contains(&entry.tx())
            },
        );
    }
}

impl Database {
    pub fn groups_of(&self, txs: &[i64]) -> Result<Vec<Group>> {
        let (Some(first), Some(last)) = (txs.iter().min(), txs.iter().max()) else {
            return Ok(Vec::new());
        };
        const TEXTS: [&str; 6] = ["table_name", "op", "actor", "db_role", "request_id", "reason"];
        // The bounds are for the BRIN index.
        let sql = format!(
            "SELECT tx, count(*), min(seq), min(at), max(at), table_id, source IS NOT NULL, {}
             FROM audit.audit_log WHERE tx BETWEEN {first} AND {last} AND seq >= {first} AND tx = ANY ($1::bigint[])
             GROUP BY tx, table_id, source IS NOT NULL, {}",
            TEXTS.map(|name| self.text_column(name)).join(", "),
            TEXTS.join(", ")
        );
        let rows = self.by_index(|| self.query(&sql, &[array(txs)]))?;
        let read = |row: super::Row| {
            let texts =
                (7..13).map(|column| row.bytes(column).map(|text| self.decode(text)).transpose());
            let texts = texts.collect::<Result<Vec<_>>>()?.try_into().unwrap_or_default();
            let table_id = row.bytes(5).and_then(|id| Uuid::from_slice(id).ok());
            Ok(Group::new(
                std::array::from_fn(|column| row.integer(column).unwrap_or(0)),
                table_id,
                row.is_true(6),
                texts,
            ))
        };
        rows.iter().map(read).collect()
    }

    /// Those of the columns that have a value on the old side of one of its changes to the table.
    pub fn replaced_in(
        &self,
        tx: i64,
        table: Uuid,
        columns: &BTreeSet<String>,
    ) -> Result<Vec<String>> {
        const REPLACED: &str = "SELECT name FROM unnest($3::text[]) name WHERE EXISTS (
            SELECT FROM audit.audit_log WHERE tx = $1 AND seq >= $1 AND table_id = $2 AND old_values -> name <> 'null'
              AND (op <> 'UPDATE' OR new_exact ? name OR old_values -> name <> new_values -> name))";
        let rows = self.by_index(|| {
            self.query(REPLACED, &[tx.to_string(), table.to_string(), array(columns)])
        })?;
        Ok(rows.iter().filter_map(|row| row.text(0)).collect())
    }

    /// The running transaction's `tx`, if it has written an entry from this `seq` on.
    pub fn own_transaction(&self, since: i64) -> Result<Option<i64>> {
        const OWN: &str = "SELECT tx FROM audit.audit_log WHERE seq >= $1 AND xid = pg_current_xact_id_if_assigned() LIMIT 1";
        self.confined(|| self.number(OWN, &[since.to_string()]))
    }

    /// Whether it has an entry from after the moment.
    pub fn goes_on_after(&self, tx: i64, moment: jiff::Timestamp) -> Result<bool> {
        let parameters =
            [tx.to_string(), moment.to_string(), search::start_of_unindexed(self)?.to_string()];
        self.by_index(|| self.is_true(include_str!("goes_on_after.sql"), &parameters))
    }
}
