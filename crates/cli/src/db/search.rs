//! Finds the newest entries that match, in a log of any size.
//!
//! The newest segments have few indexes, but are small enough to read through. In the closed ones,
//! either walk an index that has the entries in order and test each, or collect all matches from
//! the filter's own index and sort them. Which is faster depends on where in the log the matches
//! lie, which the planner cannot know. So both are tried, with growing budgets.
//!
//! Time runs nearly in step with `seq`. So a search by time first takes the last matches by `seq`,
//! which leaves only the few that have a lower `seq` and yet are later.

use super::condition::{Condition, NO_ACTOR, SELDOM_FAILS, Test, conjunction};
use super::database::{Database, NO_PARAMETERS};
use super::libpq::{Row, Rows};
use crate::render::values;
use anyhow::Result;
use ledger::SEGMENT_WIDTH;
use std::cmp::Reverse;

/// In a closed segment, each has an index together with `seq`. The most selective come first.
const IN_SEQ_ORDER: [&str; 6] = ["tx", "request_id", "action", "actor", "tenant", "table_name"];
/// One index has all of these, by stretches of the log.
const IN_STRETCHES: [&str; 4] = ["op", "db_role", "application", NO_ACTOR];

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
    /// What keeps it before the cursor.
    bound: String,
    before_seq: i64,
    found: Found,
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
    let (bound, before_seq) = match before {
        Some(before) if by_time => {
            let at = condition.bind(values::timestamp_text(before.at));
            (format!("at <= {at} AND (at < {at} OR seq < {seq})"), i64::MAX)
        }
        _ => (format!("seq < {seq}"), seq),
    };
    let columns = text_columns.iter().fold("seq, at, tx".into(), |all, column| {
        format!("{all}, {}", database.text_column(column))
    });
    let found = Found { parts: Vec::new(), by_time, limit };
    let mut search = Search { database, columns, bound, before_seq, found };
    let start = start_of_unindexed(database)?;
    database.run("SET LOCAL jit = off")?;
    database.by_index(|| {
        // A chart's worth of entries is sorted in memory.
        database.run("SET LOCAL work_mem = '32MB'")?;
        search.read_through(&condition, start)?;
        if start > 0 && (by_time || search.lacking() > 0) {
            // Under row security it expects few rows, and would sort them all instead of walking.
            database.run("SET LOCAL enable_sort = off")?;
            // A record is found by two indexes at once.
            if condition.tests.iter().all(|test| test.column != "record_id") {
                database.run("SET LOCAL enable_bitmapscan = off")?;
            }
            let each = guide(&condition).map(|guide| condition.clone().for_each_value(guide));
            for condition in each.unwrap_or(vec![condition]) {
                search.use_indexes(&condition, start)?;
            }
        }
        Ok(())
    })?;
    Ok(search.found)
}

/// The test whose index has the entries in the order of `seq`.
fn guide(condition: &Condition) -> Option<usize> {
    let find = |column| condition.tests.iter().position(|test| test.column == column);
    IN_SEQ_ORDER.into_iter().chain(IN_STRETCHES).find_map(find)
}

/// The entries of one index, newest first, and the tests that they have yet to pass.
struct Walk<'a> {
    path: String,
    rest: Vec<&'a Test>,
}

impl Search<'_> {
    fn order(&self) -> &'static str {
        if self.found.by_time { "at DESC, seq DESC" } else { "seq DESC" }
    }

    fn lacking(&self) -> usize {
        self.found.limit.saturating_sub(self.found.parts.iter().map(Rows::len).sum())
    }

    /// What an entry must meet to take the place of one that has been found.
    fn bounds(&self) -> String {
        let is_full = self.found.by_time && self.lacking() == 0;
        match is_full.then(|| self.found.rows().last()?.integer(1)).flatten() {
            Some(at) => format!("{} AND at >= '{}'", self.bound, values::timestamp_text(at)),
            None => self.bound.clone(),
        }
    }

    /// Gives the `seq` of the last.
    fn take(&mut self, rows: Rows) -> Option<i64> {
        let last = rows.iter().last().and_then(|row| row.integer(0));
        self.found.parts.push(rows);
        last
    }

    /// No entry's `tx` is above its `seq`, and saying so lets the BRIN index pass later transactions by.
    fn read_through(&mut self, condition: &Condition, start: i64) -> Result<()> {
        let select = |search: &Self, end: i64, order: &str| {
            let sql = format!(
                "SELECT {} FROM audit.audit_log WHERE {} AND {} AND seq >= {start} AND seq < {end} AND tx < {end} ORDER BY {order} LIMIT {}",
                search.columns,
                condition.sql(),
                search.bounds(),
                search.found.limit
            );
            search.database.query(&sql, &condition.parameters)
        };
        let last = self.take(select(self, i64::MAX, "seq DESC")?);
        if let Some(end) = last.filter(|_| self.found.by_time && self.lacking() == 0) {
            self.take(select(self, end, self.order())?);
        }
        Ok(())
    }

    fn use_indexes(&mut self, condition: &Condition, mut end: i64) -> Result<()> {
        let mut guide = guide(condition).map(|guide| &condition.tests[guide]);
        if let Some(guide) = guide.take_if(|_| self.found.by_time).filter(|_| self.lacking() > 0) {
            let walk = self.walk(condition, Some(guide), end);
            end = self.take(self.follow(condition, &walk, Some(self.lacking()))?).unwrap_or(end);
        }
        let found = self.race(condition, &self.walk(condition, guide, end), end)?;
        self.take(found);
        Ok(())
    }

    fn walk<'a>(&self, condition: &'a Condition, guide: Option<&Test>, end: i64) -> Walk<'a> {
        let is_by_stretches = guide.is_some_and(|guide| IN_STRETCHES.contains(&guide.column));
        let (walked, rest): (Vec<_>, Vec<_>) =
            condition.tests.iter().partition(|test| match is_by_stretches {
                true => IN_STRETCHES.contains(&test.column),
                false => test.column == guide.map_or("at", |guide| guide.column),
            });
        let (walked, end) = (conjunction(walked), end.min(self.before_seq));
        let path = match guide {
            Some(_) if is_by_stretches => {
                format!("{walked} AND seq >> 10 <= {} ORDER BY seq >> 10 DESC, seq DESC", end >> 10)
            }
            // An equality would let the planner walk the primary key instead.
            Some(Test { column, operands, .. }) => format!(
                "{column} >= {0} AND {column} <= {0} AND ({column}, seq) < ({0}, {end}) ORDER BY {column} DESC, seq DESC",
                operands[0]
            ),
            None => format!("{walked} AND {} ORDER BY {}", self.bounds(), self.order()),
        };
        Walk { path: format!("seq < {end} AND {path}"), rest }
    }

    /// The matches among as many entries as the budget allows.
    fn follow(&self, condition: &Condition, walk: &Walk, budget: Option<usize>) -> Result<Rows> {
        // The subquery keeps its order. Asking for it again would sort all of a tenant's entries.
        let sql = format!(
            "SELECT {} FROM (SELECT * FROM audit.audit_log WHERE {} LIMIT {}) walked WHERE {} AND {} LIMIT {}",
            self.columns,
            walk.path,
            budget.map_or("ALL".into(), |budget| budget.to_string()),
            conjunction(walk.rest.iter().copied()),
            self.bound,
            self.found.limit
        );
        self.database.query(&sql, &condition.parameters)
    }

    fn race(&self, condition: &Condition, walk: &Walk, end: i64) -> Result<Rows> {
        if walk.rest.iter().all(|test| test.column == SELDOM_FAILS) {
            return self.follow(condition, walk, None);
        }
        let (limit, bounds) = (self.found.limit, self.bounds());
        let query = |sql: String| self.database.query(&sql, &condition.parameters);
        // Without the cursor's bound on seq, an index alone can count them.
        let matches = format!("audit.audit_log WHERE seq < {end} AND {}", condition.sql());
        let counted =
            if self.found.by_time { format!("{matches} AND {bounds}") } else { matches.clone() };
        let mut budget = limit.max(2000) * 2;
        while query(format!("SELECT FROM {counted} OFFSET {budget} LIMIT 1"))?.len() > 0 {
            let found = self.follow(condition, walk, Some(budget))?;
            if found.len() == limit {
                return Ok(found);
            }
            budget *= 8;
        }
        query(format!(
            "SELECT {} FROM (SELECT * FROM {matches} AND {bounds} OFFSET 0) found ORDER BY {} LIMIT {limit}",
            self.columns,
            self.order()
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
