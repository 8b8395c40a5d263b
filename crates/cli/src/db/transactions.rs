//! What one of the logged transactions did.

use super::database::Database;
use super::search;
use anyhow::Result;

pub struct Summary {
    pub entries: i64,
    pub first_at: i64,
    pub last_at: i64,
    pub has_row_changes: bool,
}

pub enum Grouping {
    ByActor,
    ByTableAndOp,
}

/// For a person to run.
pub fn undo_statement(tx: i64, is_dry_run: bool) -> String {
    format!(
        "SELECT * FROM audit.revert_transaction({tx}{});",
        if is_dry_run { ", dry_run => true" } else { "" }
    )
}

impl Database {
    pub fn transaction(&self, tx: i64) -> Result<Option<Summary>> {
        let rows =
            self.by_index(|| self.query(include_str!("transaction.sql"), &[tx.to_string()]))?;
        Ok(rows.get(0).map(|row| {
            let [entries, first_at, last_at] =
                std::array::from_fn(|column| row.integer(column).unwrap_or(0));
            Summary { entries, first_at, last_at, has_row_changes: row.is_true(3) }
        }))
    }

    /// The 100 largest groups of its entries, each with a `count`.
    pub fn groups_in<T: serde::de::DeserializeOwned>(
        &self,
        tx: i64,
        grouping: Grouping,
    ) -> Result<Vec<T>> {
        let (columns, groups) = match grouping {
            Grouping::ByActor => ("actor AS name", "1"),
            Grouping::ByTableAndOp => ("table_name, op", "1, 2"),
        };
        let sql = format!(
            "SELECT {columns}, count(*) FROM audit.audit_log WHERE tx = $1
             GROUP BY {groups} ORDER BY count(*) DESC, {groups} LIMIT 100"
        );
        self.by_index(|| self.objects(&sql, &[tx.to_string()]))
    }

    /// Whether it has an entry from after the moment.
    pub fn goes_on_after(&self, tx: i64, moment: jiff::Timestamp) -> Result<bool> {
        let parameters =
            [tx.to_string(), moment.to_string(), search::start_of_unindexed(self)?.to_string()];
        self.by_index(|| self.is_true(include_str!("goes_on_after.sql"), &parameters))
    }
}
