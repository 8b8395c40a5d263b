//! Finds the newest entries that match, in a log of any size.
//!
//! Either walk an index that has them in order and test each, or collect all matches from the
//! filter's own index and sort them. Which is faster depends on where in the log the matches lie,
//! which the planner cannot know. So both are tried, with growing budgets.

use super::actors::Names;
use super::reader::Reader;
use super::schema;
use crate::database::Database;
use crate::filter::{Condition, Test, conjunction};
use crate::libpq::Rows;
use crate::values;
use anyhow::Result;
use ledger::columns::{ACTOR, Entry};

/// Each has an index together with `seq`. The most selective come first.
const IN_SEQ_ORDER: [&str; 5] = ["tx", "request_id", "action", "actor", "tenant"];

/// An entry's place in both orders.
#[derive(Clone, Copy)]
pub struct Position {
    pub seq: i64,
    at: i64,
}

impl Position {
    pub fn of_seq(seq: i64) -> Self {
        Self { seq, at: 0 }
    }

    pub fn to_cursor(self) -> String {
        format!("{}_{}", self.seq, self.at)
    }

    pub fn from_cursor(cursor: &str) -> Option<Self> {
        let (seq, at) = cursor.split_once('_')?;
        let position = Self { seq: seq.parse().ok()?, at: at.parse().ok()? };
        values::timestamp(position.at).filter(|at| *at >= values::YEAR_ONE).map(|_| position)
    }
}

/// By `at` if the condition has a time in it, else by `seq`.
pub fn newest(
    database: &Database,
    condition: Condition,
    before: Option<Position>,
    columns: &str,
    limit: usize,
) -> Result<Rows> {
    // Under row security the planner expects few rows, and would sort them all instead of walking.
    database.run("SET LOCAL enable_sort = off")?;
    let rows = race(database, condition, before, columns, limit)?;
    database.run("SET LOCAL enable_sort TO DEFAULT")?;
    Ok(rows)
}

fn race(
    database: &Database,
    mut condition: Condition,
    before: Option<Position>,
    columns: &str,
    limit: usize,
) -> Result<Rows> {
    let by_time = condition.tests.iter().any(|test| test.column == "at");
    let seq = before.map_or(i64::MAX, |before| before.seq);
    let (order, bound) = match before {
        Some(before) if by_time => {
            let at = condition.bind(values::timestamp_text(before.at));
            ("at DESC, seq DESC", format!("at <= {at} AND (at < {at} OR seq < {seq})"))
        }
        _ if by_time => ("at DESC, seq DESC", "true".into()),
        _ => ("seq DESC", format!("seq < {seq}")),
    };
    let find = |column| condition.tests.iter().find(|test| test.column == column);
    let guide = IN_SEQ_ORDER.into_iter().find_map(find).filter(|_| !by_time);
    let is_walked = |test: &&Test| test.column == guide.map_or("at", |guide| guide.column);
    let (walked, rest): (Vec<_>, Vec<_>) = condition.tests.iter().partition(is_walked);
    let (walk, walk_order) = match guide {
        // An equality would let the planner walk the primary key instead.
        Some(Test { column, operand, .. }) => (
            format!(
                "{column} >= {operand} AND {column} <= {operand} AND \
                 ({column}, seq) < ({operand}, {seq})"
            ),
            format!("{column} DESC, seq DESC"),
        ),
        None => (format!("{} AND {bound}", conjunction(walked)), order.into()),
    };
    let query = |sql: String| database.query(&sql, &condition.parameters);
    // The subquery keeps its order. Asking for it again would sort all of a tenant's entries.
    let walk_through = |budget: &str| {
        query(format!(
            "SELECT {columns} FROM (SELECT * FROM audit.audit_log WHERE {walk} ORDER BY {walk_order} LIMIT {budget}) walked
             WHERE {} LIMIT {limit}",
            conjunction(rest.iter().copied())
        ))
    };
    if rest.iter().all(|test| test.column == "op") {
        return walk_through("ALL");
    }
    // Without the cursor's bound on seq, an index alone can count them.
    let matches = format!("audit.audit_log WHERE {}", condition.sql());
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

pub fn positions(
    database: &Database,
    condition: Condition,
    before: Option<Position>,
    limit: usize,
) -> Result<Vec<Position>> {
    let rows = newest(database, condition, before, "seq, at", limit)?;
    Ok(rows
        .iter()
        .filter_map(|row| Some(Position { seq: row.integer(0)?, at: row.integer(1)? }))
        .collect())
}

/// Visits the entries in the order given, until they have passed `most_bytes`. Gives how many of
/// `seqs` it has dealt with.
pub fn fetch(
    database: &Database,
    seqs: &[i64],
    most_bytes: usize,
    mut visit: impl FnMut(&Entry) -> Result<()>,
) -> Result<usize> {
    let sql = format!(
        "SELECT {}, place FROM unnest($1::bigint[]) WITH ORDINALITY wanted (number, place),
           LATERAL (SELECT * FROM audit.audit_log WHERE seq = number OFFSET 0) found",
        database.entry_columns()
    );
    // Few at a time, since one entry can be very large.
    const AT_ONCE: usize = 25;
    let mut bytes = 0;
    for (index, some) in seqs.chunks(AT_ONCE).enumerate() {
        let list: Vec<_> = some.iter().map(i64::to_string).collect();
        for row in database.query(&sql, &[format!("{{{}}}", list.join(","))])?.iter() {
            database.with_entry(row, |entry| {
                bytes += entry.0.iter().flatten().map(|cell| cell.len()).sum::<usize>();
                visit(entry)
            })??;
            if bytes > most_bytes {
                return Ok(
                    index * AT_ONCE + row.integer(ledger::columns::COUNT).unwrap_or(1) as usize
                );
            }
        }
    }
    Ok(seqs.len())
}

pub struct Page {
    pub entries: Vec<schema::Entry>,
    pub actors: Names,
    /// How many of the wanted entries fit.
    pub taken: usize,
}

/// `actors` are further ones to name.
pub fn page(reader: &Reader, seqs: &[i64], mut actors: Vec<String>) -> Result<Page> {
    let mut entries = Vec::new();
    let taken = fetch(reader.database, seqs, 8 << 20, |entry| {
        actors.extend(entry.0[ACTOR].map(|actor| String::from_utf8_lossy(actor).into()));
        entries.push(schema::Entry::new(entry)?);
        Ok(())
    })?;
    Ok(Page { entries, actors: reader.names_of(actors)?, taken })
}
