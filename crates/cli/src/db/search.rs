//! Finds the newest entries that match, in a log of any size.
//!
//! The newest segments have few indexes, but are small enough to read through. In the closed ones,
//! either walk an index that has the entries in order and test each, or collect all matches from
//! the filter's own index and sort them. Which is faster depends on where in the log the matches
//! lie, which the planner cannot know. So both are tried, with growing budgets.

use super::condition::{Condition, Test, conjunction};
use super::database::{Database, NO_PARAMETERS};
use super::libpq::{Row, Rows};
use crate::render::values;
use anyhow::Result;
use ledger::SEGMENT_WIDTH;
use std::cmp::Reverse;

/// In a closed segment, each has an index together with `seq`. The most selective come first.
const IN_SEQ_ORDER: [&str; 6] = ["tx", "request_id", "action", "actor", "tenant", "table_name"];

/// An entry's place in both orders.
#[derive(Clone, Copy)]
pub struct Position {
    pub seq: i64,
    pub at: i64,
    /// Of one that a search has found.
    pub tx: i64,
}

impl Position {
    pub fn of_seq(seq: i64) -> Self {
        Self { seq, at: 0, tx: 0 }
    }

    pub fn to_cursor(self) -> String {
        format!("{}_{}", self.seq, self.at)
    }

    pub fn from_cursor(cursor: &str) -> Option<Self> {
        let (seq, at) = cursor.split_once('_')?;
        let position = Self { seq: seq.parse().ok()?, at: at.parse().ok()?, tx: 0 };
        values::timestamp(position.at).filter(|at| *at >= values::YEAR_ONE).map(|_| position)
    }
}

/// The lowest `seq` from which on a segment may lack the indexes of a closed one.
pub(super) fn start_of_unindexed(database: &Database) -> Result<i64> {
    let number = database.number(include_str!("first_unindexed.sql"), NO_PARAMETERS)?;
    Ok(number.unwrap_or(0) * SEGMENT_WIDTH)
}

/// Rows that start with `seq`, `at` and `tx`.
pub struct Found {
    parts: Vec<Rows>,
    by_time: bool,
    limit: usize,
}

impl Found {
    /// Newest first.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut rows: Vec<_> = self.parts.iter().flat_map(Rows::iter).collect();
        rows.sort_by_key(|row| Reverse((row.integer(1).filter(|_| self.by_time), row.integer(0))));
        rows.truncate(self.limit);
        rows
    }
}

struct Search<'a> {
    database: &'a Database,
    columns: String,
    limit: usize,
    by_time: bool,
    order: &'static str,
    /// What keeps it before the cursor.
    bound: String,
    before_seq: i64,
}

/// By `at` if the condition has a time in it, else by `seq`. Needs a transaction.
pub fn newest(
    database: &Database,
    mut condition: Condition,
    before: Option<Position>,
    text_columns: &[&str],
    limit: usize,
) -> Result<Found> {
    let by_time = condition.is_by_time();
    let seq = before.map_or(i64::MAX, |before| before.seq);
    let (order, bound) = match before {
        Some(before) if by_time => {
            let at = condition.bind(values::timestamp_text(before.at));
            ("at DESC, seq DESC", format!("at <= {at} AND (at < {at} OR seq < {seq})"))
        }
        _ if by_time => ("at DESC, seq DESC", "true".into()),
        _ => ("seq DESC", format!("seq < {seq}")),
    };
    let columns = text_columns.iter().fold("seq, at, tx".into(), |all, column| {
        format!("{all}, {}", database.text_column(column))
    });
    let search = Search { database, columns, limit, by_time, order, bound, before_seq: seq };
    let start = start_of_unindexed(database)?;
    database.run("SET LOCAL jit = off")?;
    let parts = database.by_index(|| {
        let mut parts = vec![search.read_through(&condition, start)?];
        if start > 0 && (by_time || parts[0].len() < limit) {
            // Under row security it expects few rows, and would sort them all instead of walking.
            database.run("SET LOCAL enable_sort = off")?;
            // A record is found by two indexes at once.
            if condition.tests.iter().all(|test| test.column != "record_id") {
                database.run("SET LOCAL enable_bitmapscan = off")?;
            }
            for condition in search
                .guide(&condition)
                .map_or(vec![condition.clone()], |guide| condition.for_each_value(guide))
            {
                parts.push(search.race(&condition, start)?);
            }
        }
        Ok(parts)
    })?;
    Ok(Found { parts, by_time, limit })
}

impl Search<'_> {
    /// The test whose index has the entries in order.
    fn guide(&self, condition: &Condition) -> Option<usize> {
        let find = |column| condition.tests.iter().position(|test| test.column == column);
        IN_SEQ_ORDER.into_iter().find_map(find).filter(|_| !self.by_time)
    }

    fn read_through(&self, condition: &Condition, start: i64) -> Result<Rows> {
        let Self { columns, limit, order, bound, .. } = self;
        let matches =
            format!("audit.audit_log WHERE {} AND {bound} AND seq >= {start}", condition.sql());
        // The last matches by `seq` show how far back the last ones by time can lie.
        let recent = match self.by_time {
            true => format!(
                "at >= (SELECT CASE count(*) WHEN {limit} THEN min(at) ELSE '-infinity' END
                        FROM (SELECT at FROM {matches} ORDER BY seq DESC LIMIT {limit}) last)"
            ),
            false => "true".into(),
        };
        let sql =
            format!("SELECT {columns} FROM {matches} AND {recent} ORDER BY {order} LIMIT {limit}");
        self.database.query(&sql, &condition.parameters)
    }

    fn race(&self, condition: &Condition, end: i64) -> Result<Rows> {
        let &Self { ref columns, limit, by_time, order, ref bound, before_seq, .. } = self;
        let log = format!("audit.audit_log WHERE seq < {end}");
        let guide = self.guide(condition).map(|guide| &condition.tests[guide]);
        let is_walked = |test: &&Test| test.column == guide.map_or("at", |guide| guide.column);
        let (walked, rest): (Vec<_>, Vec<_>) = condition.tests.iter().partition(is_walked);
        let (walk, walk_order) = match guide {
            // An equality would let the planner walk the primary key instead.
            Some(Test { column, operands, .. }) => (
                format!(
                    "{column} >= {0} AND {column} <= {0} AND ({column}, seq) < ({0}, {before_seq})",
                    operands[0]
                ),
                format!("{column} DESC, seq DESC"),
            ),
            None => (format!("{} AND {bound}", conjunction(walked)), order.into()),
        };
        let query = |sql: String| self.database.query(&sql, &condition.parameters);
        // The subquery keeps its order. Asking for it again would sort all of a tenant's entries.
        let walk_through = |budget: &str| {
            query(format!(
                "SELECT {columns} FROM (SELECT * FROM {log} AND {walk} ORDER BY {walk_order} LIMIT {budget}) walked
                 WHERE {} LIMIT {limit}",
                conjunction(rest.iter().copied())
            ))
        };
        if rest.iter().all(|test| test.column == "op" || test.column == "table_id") {
            return walk_through("ALL");
        }
        // Without the cursor's bound on seq, an index alone can count them.
        let matches = format!("{log} AND {}", condition.sql());
        let counted = if by_time { format!("{matches} AND {bound}") } else { matches.clone() };
        let mut budget = limit.max(2000) * 2;
        while query(format!("SELECT FROM {counted} OFFSET {budget} LIMIT 1"))?.len() > 0 {
            let found = walk_through(&budget.to_string())?;
            if found.len() == limit {
                return Ok(found);
            }
            budget *= 8;
        }
        query(format!(
            "SELECT {columns} FROM (SELECT * FROM {matches} AND {bound} \
             OFFSET 0) found ORDER BY {order} LIMIT {limit}"
        ))
    }
}

pub fn positions(
    database: &Database,
    condition: Condition,
    before: Option<Position>,
    limit: usize,
) -> Result<Vec<Position>> {
    let found = newest(database, condition, before, &[], limit)?;
    let position = |row: Row| {
        Some(Position { seq: row.integer(0)?, at: row.integer(1)?, tx: row.integer(2)? })
    };
    Ok(found.rows().into_iter().filter_map(position).collect())
}

/// Those of the entries that match.
pub fn among(database: &Database, mut condition: Condition, seqs: &[i64]) -> Result<Vec<i64>> {
    let (first, last) = (seqs.iter().min().unwrap_or(&0), seqs.iter().max().unwrap_or(&0));
    let mut bounds = format!("seq BETWEEN {first} AND {last}");
    // Reading a stretch through is quicker than a look-up for each.
    if (last - first) as usize > 4 * seqs.len() {
        bounds += &format!(
            " AND seq = ANY ({}::bigint[])",
            condition.bind(super::condition::array(seqs))
        );
    }
    let sql = format!(
        "SELECT seq FROM (SELECT * FROM audit.audit_log WHERE {bounds} OFFSET 0) stretch WHERE {}",
        condition.sql()
    );
    Ok(database
        .by_index(|| database.query(&sql, &condition.parameters))?
        .iter()
        .filter_map(|row| row.integer(0))
        .collect())
}
