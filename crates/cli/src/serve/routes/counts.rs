//! Activity over a bounded window.

use super::answer::{Answer, Tally};
use crate::db::{Database, Names, Row, search};
use crate::filter::{self, Filter};
use crate::render::values::{self, UNIX_TO_SERVER_EPOCH};
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::Visitor;
use axum::Json;
use jiff::{SignedDuration, Timestamp};
use ledger::columns::{ACTOR, OP, TABLE_NAME};
use ledger::entry::Logged;
use ledger::op::Op;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};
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
    /// Whether `since` was moved up, because the window held more than 50,000 entries, or too many to search through.
    truncated: bool,
    total: usize,
    bucket_seconds: f64,
    buckets: Vec<Bucket>,
    ops: Vec<Tally>,
    tables: Vec<Tally>,
    by_actor: Vec<Tally>,
    /// What they may leave out.
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

#[derive(Serialize, ToSchema)]
struct Bucket {
    at: String,
    total: u64,
    ops: BTreeMap<&'static str, u64>,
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
            let now = reader
                .log
                .database
                .map(|database| database.clock())
                .transpose()?
                .flatten()
                .and_then(values::timestamp);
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
            let [mut since, until] =
                [since, until].map(|time| time.as_microsecond() - UNIX_TO_SERVER_EPOCH);
            let mut truncated = false;
            if filter.without_searches().is_some()
                && let Some(end) = reader
                    .search(
                        filter.clone(),
                        None,
                        usize::MAX,
                        Instant::now() + Duration::from_millis(60),
                    )?
                    .end
            {
                (since, truncated, filter.since) =
                    (end.at, true, Some(values::timestamp_text(end.at)));
            }
            let condition = reader.condition(filter)?;
            let columns = ["op", "table_name", "actor"];
            let live = reader.log.database.map(|database| {
                search::newest(database, condition.clone(), None, &columns, MOST_COUNTED + 1)
            });
            let (live, mut archived) = (live.transpose()?, Vec::new());
            let cells = |row| Counted {
                at: Row::integer(row, 1).unwrap_or(since),
                texts: [3, 4, 5].map(|column| row.bytes(column)),
                is_live: true,
            };
            let mut rows: Vec<_> = live.iter().flat_map(|found| found.rows()).map(cells).collect();
            if rows.len() <= MOST_COUNTED {
                reader.log.newest_archived(&condition, |entry| {
                    archived.push((
                        entry.at(),
                        [OP, TABLE_NAME, ACTOR].map(|column| entry.0[column].map(<[u8]>::to_vec)),
                    ));
                    Ok(if rows.len() + archived.len() > MOST_COUNTED {
                        Break(())
                    } else {
                        Continue(())
                    })
                })?;
            }
            rows.extend(archived.iter().map(|(at, texts)| Counted {
                at: *at,
                texts: texts.each_ref().map(Option::as_deref),
                is_live: false,
            }));
            if rows.len() > MOST_COUNTED {
                rows.truncate(MOST_COUNTED);
                (since, truncated) = (rows.iter().map(|row| row.at).min().unwrap_or(since), true);
            }
            let top = |column| top(&rows, column, reader.log.database);
            let by_actor = top(2)?;
            Ok(Json(Counts {
                since: values::timestamp_text(since),
                until: values::timestamp_text(until),
                truncated,
                total: rows.len(),
                bucket_seconds: (until - since) as f64 / parts as f64 / 1e6,
                buckets: buckets(&rows, since, until, parts),
                ops: top(0)?,
                tables: top(1)?,
                note: reader.note(),
                actors: reader.names_of(by_actor.iter().filter_map(|tally| tally.name.clone()))?,
                by_actor,
            }))
        })
        .await
}

struct Counted<'a> {
    at: i64,
    /// The op, the table and the actor.
    texts: [Option<&'a [u8]>; 3],
    /// Then those are in the database's encoding.
    is_live: bool,
}

fn buckets(rows: &[Counted], since: i64, until: i64, parts: i64) -> Vec<Bucket> {
    let (width, parts) = (i128::from(until - since).max(1), i128::from(parts));
    let start = |index| values::timestamp_text(since + (width * index / parts) as i64);
    let mut buckets: Vec<_> = (0..parts)
        .map(|index| Bucket { at: start(index), total: 0, ops: BTreeMap::new() })
        .collect();
    for row in rows {
        let index = i128::from(row.at - since) * parts / width;
        let bucket = &mut buckets[index.clamp(0, parts - 1) as usize];
        bucket.total += 1;
        *bucket
            .ops
            .entry(Op::named(row.texts[0].unwrap_or_default()).map_or("", Op::name))
            .or_default() += 1;
    }
    buckets
}

fn top(rows: &[Counted], column: usize, database: Option<&Database>) -> anyhow::Result<Vec<Tally>> {
    let (mut by_bytes, mut counts) = (HashMap::new(), BTreeMap::new());
    rows.iter().for_each(|row| *by_bytes.entry((row.texts[column], row.is_live)).or_insert(0) += 1);
    for ((name, is_live), count) in by_bytes {
        let decode = |name| {
            database
                .filter(|_| is_live)
                .map_or(Ok(String::from_utf8_lossy(name).into()), |own| own.decode(name))
        };
        *counts.entry(name.map(decode).transpose()?).or_insert(0) += count;
    }
    let mut tallies: Vec<_> =
        counts.into_iter().map(|(name, count)| Tally { name, count }).collect();
    tallies.sort_by_key(|tally| std::cmp::Reverse(tally.count));
    tallies.truncate(10);
    Ok(tallies)
}
