//! Searching, following and exporting entries.

use super::answer::Answer;
use crate::db::Names;
use crate::db::search::{self, Position};
use crate::filter::Filter;
use crate::render::formats::Format;
use crate::serve::failure::Failure;
use crate::serve::page::{self, Page};
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::Visitor;
use crate::serve::schema::Entry;
use axum::Json;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

#[derive(Serialize, ToSchema)]
pub struct Entries {
    entries: Vec<Entry>,
    /// The cursor of the next page, if there is one.
    next: Option<String>,
    /// What they may leave out.
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

fn seqs(positions: &[Position], most: usize) -> Vec<i64> {
    positions.iter().take(most).map(|position| position.seq).collect()
}

/// Entries, newest first: by seq, or by time if since or until is given
#[utoipa::path(
    get, path = "/entries", params(Filter, Paging),
    responses((status = OK, description = "One page", body = Entries))
)]
pub async fn entries(
    visitor: Visitor,
    Parameters(filter, paging): Parameters<Filter, Paging>,
) -> Answer<Entries> {
    let (limit, before) = (paging.limit()?, paging.cursor(Position::from_cursor)?);
    visitor
        .read(move |reader| {
            let found = reader.log.newest(reader.condition(filter)?, before, limit + 1)?;
            let Page { entries, actors, taken } =
                page::read(reader, &seqs(&found, limit), Vec::new())?;
            let next = (taken < found.len()).then(|| found[taken - 1].to_cursor());
            Ok(Json(Entries { entries, next, note: reader.note(), actors }))
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Following {
    /// The `after` of the answer before. Without it, the answer is the present position.
    after: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub struct Feed {
    entries: Vec<Entry>,
    after: i64,
    /// Whether to ask again at once.
    more: bool,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// Settled entries, oldest first, for following the log without missing one
#[utoipa::path(
    get, path = "/feed", params(Filter, Following),
    responses((status = OK, description = "What is new", body = Feed))
)]
pub async fn feed(
    visitor: Visitor,
    Parameters(filter, following): Parameters<Filter, Following>,
) -> Answer<Feed> {
    const LOOKED_AT: usize = 500;
    visitor
        .read(move |reader| {
            let Some(database) = reader.log.database else {
                return Ok(Json(Feed {
                    entries: Vec::new(),
                    after: following.after.unwrap_or(0),
                    more: false,
                    actors: Names::new(),
                }));
            };
            let Some(after) = following.after else {
                // An entry of the token's own: the horizon would tell of other tenants' writes.
                let before = Some(Position::of_seq(database.horizon()?));
                let newest =
                    search::positions(database, reader.condition(Filter::default())?, before, 1)?;
                let after = newest.first().map_or(0, |newest| newest.seq);
                return Ok(Json(Feed {
                    entries: Vec::new(),
                    after,
                    more: false,
                    actors: Names::new(),
                }));
            };
            let rows = database.feed_matches(after, LOOKED_AT, &reader.condition(filter)?)?;
            let matching: Vec<_> =
                rows.iter().filter(|(_, matches)| *matches).map(|(seq, _)| *seq).collect();
            let Page { entries, actors, taken } = page::read(reader, &matching, Vec::new())?;
            let (last, more) = match taken < matching.len() {
                true => (Some(matching[taken - 1]), true),
                false => (rows.last().map(|(seq, _)| *seq), rows.len() == LOOKED_AT),
            };
            Ok(Json(Feed { entries, after: last.unwrap_or(after), more, actors }))
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Exporting {
    /// csv (the default) or jsonl
    format: Option<String>,
    /// Go on without the pruned entries that no archive gives
    allow_pruned: Option<bool>,
}

/// The newest 10,000 entries that match, or 32 MB of them, as a file
#[utoipa::path(get, path = "/export", params(Filter, Exporting), responses((status = OK, description = "The file",
    content((String = "text/csv"), (String = "application/jsonl")),
    headers(("Audit-Spine-Truncated" = bool, description = "Sent if more entries match")))))]
pub async fn export(
    visitor: Visitor,
    Parameters(filter, exporting): Parameters<Filter, Exporting>,
) -> Result<Response, Failure> {
    const MOST: usize = 10_000;
    let ending = exporting.format.map_or("csv".into(), |format| format.to_lowercase());
    let (format, kind) = match ending.as_str() {
        "csv" => (Format::Csv, "text/csv; charset=utf-8"),
        "jsonl" => (Format::Jsonl, "application/jsonl"),
        _ => return Err(Failure::parameter("format", "expected csv or jsonl")),
    };
    visitor
        .read(move |reader| {
            let found = reader.log.newest(reader.condition(filter)?, None, MOST + 1)?;
            if let Some(missing) =
                reader.log.missing().filter(|_| exporting.allow_pruned != Some(true))
            {
                return Err(Failure::new(
                    axum::http::StatusCode::CONFLICT,
                    format!("{missing}: start later with since, or pass allow_pruned=true"),
                ));
            }
            let (mut file, mut taken) = (Vec::new(), 0);
            format.write(&mut file, |visit| {
                taken = reader.log.fetch(&seqs(&found, MOST), 32 << 20, visit)?;
                Ok(())
            })?;
            let name = format!("attachment; filename=\"audit-log.{ending}\"");
            let truncated = (taken < found.len()).then_some([("audit-spine-truncated", "true")]);
            Ok(([("content-type", kind), ("content-disposition", &name)], truncated, file)
                .into_response())
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Naming {
    /// Part of a name, in any letter case
    q: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Actors {
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// Up to 20 actors, found by their names
#[utoipa::path(
    get, path = "/actors", params(Naming),
    responses((status = OK, description = "Names by actor", body = Actors))
)]
pub async fn actors(visitor: Visitor, Parameters(naming, _): Parameters<Naming>) -> Answer<Actors> {
    let text = naming.q.unwrap_or_default();
    visitor
        .read(move |reader| {
            let found = reader
                .app
                .actor_names
                .as_ref()
                .zip(reader.log.database)
                .map(|(view, database)| database.search_actors(view, &text));
            Ok(Json(Actors { actors: found.transpose()?.unwrap_or_default() }))
        })
        .await
}
