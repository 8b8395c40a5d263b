//! Searching and following entries.

use super::answer::Answer;
use crate::db::Names;
use crate::db::search::{self, Position};
use crate::filter::Filter;
use crate::log::Stretch;
use crate::render::values;
use crate::serve::page::{self, Page};
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::Visitor;
use crate::serve::schema::Entry;
use axum::Json;
use serde::{Deserialize, Serialize};
use std::time::{Duration, Instant};
use utoipa::{IntoParams, ToSchema};

#[derive(Serialize, ToSchema)]
pub struct Entries {
    entries: Vec<Entry>,
    /// The cursor of the next page, if there is one.
    next: Option<String>,
    /// For a search through values that has stopped for now: how far back it has come.
    searched_to: Option<String>,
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
            let Stretch { found, end } = reader.search(
                filter,
                before,
                limit + 1,
                Instant::now() + Duration::from_millis(200),
            )?;
            let Page { entries, actors, taken, .. } =
                page::read(reader, &seqs(&found, limit), Vec::new())?;
            let end = end.filter(|_| taken == found.len());
            let next =
                (taken < found.len()).then(|| found[taken - 1]).or(end).map(Position::to_cursor);
            Ok(Json(Entries {
                entries,
                next,
                searched_to: end.map(|end| values::timestamp_text(end.at)),
                note: reader.note(),
                actors,
            }))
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
    let nothing = |after| {
        Ok((Json(Feed { entries: Vec::new(), after, more: false, actors: Names::new() }), false))
    };
    visitor
        .read_and_log_if(move |reader| {
            let Some(database) = reader.log.database else {
                return nothing(following.after.unwrap_or(0));
            };
            let Some(after) = following.after else {
                // An entry of the token's own: the horizon would tell of other tenants' writes.
                let before = Some(Position::of_seq(database.horizon()?));
                let newest =
                    search::positions(database, reader.condition(Filter::default())?, before, 1)?;
                return nothing(newest.first().map_or(0, |newest| newest.seq));
            };
            let rows = database.feed_matches(after, LOOKED_AT, &reader.condition(filter)?)?;
            let matching: Vec<_> =
                rows.iter().filter(|(_, matches)| *matches).map(|(seq, _)| *seq).collect();
            let Page { entries, actors, taken, is_only_reads, .. } =
                page::read(reader, &matching, Vec::new())?;
            let (last, more) = match taken < matching.len() {
                true => (Some(matching[taken - 1]), true),
                false => (rows.last().map(|(seq, _)| *seq), rows.len() == LOOKED_AT),
            };
            Ok((Json(Feed { entries, after: last.unwrap_or(after), more, actors }), !is_only_reads))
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
