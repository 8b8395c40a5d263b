//! Activity over a bounded window.

use super::answer::{Answer, Tally};
use crate::db::{Names, Row, search};
use crate::filter::{self, Filter};
use crate::render::values::{self, UNIX_TO_SERVER_EPOCH};
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::Visitor;
use axum::Json;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use utoipa::{IntoParams, ToSchema};

const MOST_COUNTED: usize = 50_000;
const DEFAULT_WINDOW: SignedDuration = SignedDuration::from_hours(7 * 24);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Division {
    /// How many equal parts the window is divided into: 60 by default
    #[param(minimum = 1, maximum = 500)]
    buckets: Option<u32>,
}

#[derive(Serialize, ToSchema)]
pub struct Counts {
    /// The window that was really counted.
    since: String,
    until: String,
    /// Whether `since` was moved up, because the window held more than 50,000 entries.
    truncated: bool,
    total: usize,
    bucket_seconds: f64,
    buckets: Vec<Bucket>,
    ops: Vec<Tally>,
    tables: Vec<Tally>,
    by_actor: Vec<Tally>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

#[derive(Serialize, ToSchema)]
struct Bucket {
    at: String,
    total: u64,
    ops: BTreeMap<String, u64>,
}

/// How many entries match, over time and by op, table and actor. The default window is 7 days.
#[utoipa::path(
    get, path = "/counts", params(Filter, Division),
    responses((status = OK, description = "The counts", body = Counts))
)]
pub async fn counts(
    visitor: Visitor,
    Parameters(mut filter, division): Parameters<Filter, Division>,
) -> Answer<Counts> {
    let parts = i64::from(division.buckets.unwrap_or(60));
    if !(1..=500).contains(&parts) {
        return Err(Failure::parameter("buckets", "expected a number from 1 to 500"));
    }
    visitor
        .read(move |reader| {
            // The database's clock stamps the entries.
            let now = reader.database()?.clock()?.and_then(values::timestamp);
            let [since, until] =
                filter::range(&reader.log, filter.since.as_deref(), filter.until.as_deref())?;
            let until = until.or(now).unwrap_or_else(Timestamp::now);
            let since = since.unwrap_or((until - DEFAULT_WINDOW).max(values::YEAR_ONE));
            (filter.since, filter.until) = (Some(since.to_string()), Some(until.to_string()));
            if since > until {
                return Err(Failure::parameter(
                    "since",
                    "it is later than until, which is now by default",
                ));
            }
            let columns = ["op", "table_name", "actor"];
            let condition = reader.condition(filter)?;
            let found =
                search::newest(reader.database()?, condition, None, &columns, MOST_COUNTED + 1)?;
            let rows = found.rows();
            let [since, until] =
                [since, until].map(|time| time.as_microsecond() - UNIX_TO_SERVER_EPOCH);
            let truncated = rows.len() > MOST_COUNTED;
            let since = counted(&rows)
                .last()
                .filter(|_| truncated)
                .and_then(|row| row.integer(1))
                .unwrap_or(since);
            let database = reader.database()?;
            let top = |column| top(&rows, column, |name| database.decode(name));
            let by_actor = top(4)?;
            Ok(Json(Counts {
                since: values::timestamp_text(since),
                until: values::timestamp_text(until),
                truncated,
                total: counted(&rows).count(),
                bucket_seconds: (until - since) as f64 / parts as f64 / 1e6,
                buckets: buckets(&rows, since, until, parts),
                ops: top(2)?,
                tables: top(3)?,
                actors: reader.names_of(by_actor.iter().filter_map(|tally| tally.name.clone()))?,
                by_actor,
            }))
        })
        .await
}

fn counted<'a>(rows: &[Row<'a>]) -> impl Iterator<Item = Row<'a>> {
    rows.iter().copied().take(MOST_COUNTED)
}

fn buckets(rows: &[Row], since: i64, until: i64, parts: i64) -> Vec<Bucket> {
    let (width, parts) = (i128::from(until - since).max(1), i128::from(parts));
    let start = |index| values::timestamp_text(since + (width * index / parts) as i64);
    let mut buckets: Vec<_> = (0..parts)
        .map(|index| Bucket { at: start(index), total: 0, ops: BTreeMap::new() })
        .collect();
    for row in counted(rows) {
        let index = i128::from(row.integer(1).unwrap_or(since) - since) * parts / width;
        let bucket = &mut buckets[index.clamp(0, parts - 1) as usize];
        bucket.total += 1;
        *bucket.ops.entry(row.text(2).unwrap_or_default()).or_default() += 1;
    }
    buckets
}

fn top(
    rows: &[Row],
    column: usize,
    decode: impl Fn(&[u8]) -> anyhow::Result<String>,
) -> anyhow::Result<Vec<Tally>> {
    let mut counts = HashMap::new();
    counted(rows).for_each(|row| *counts.entry(row.bytes(column)).or_insert(0) += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(name, count)| (std::cmp::Reverse(count), name));
    counts
        .into_iter()
        .take(10)
        .map(|(name, count)| Ok(Tally { name: name.map(&decode).transpose()?, count }))
        .collect()
}
