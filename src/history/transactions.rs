//! `audit.transactions`: one row for each transaction that changed rows.

use crate::log::segments;
use crate::past::selection::{Condition, ROW_CHANGES, Selection};
use crate::pg::prelude::*;

pub fn transactions(mut rows: Rows, selection: &Selection) {
    let condition =
        selection.condition().unwrap_or(Condition { sql: "true".into(), parameters: Vec::new() });
    let sql = include_str!("../../sql/transactions.sql")
        .replace("/* chosen */", &format!("AND {}", condition.sql))
        .replace("/* row changes */", ROW_CHANGES);
    segments::mention_pruning(segments::pruned_through());
    spi::by_brin(|| {
        spi::read_built(&sql, &condition.parameters, |row| {
            rows.push(row.iter().map(|value| Field::or_null(value, Field::Value)))
        })
    });
}
