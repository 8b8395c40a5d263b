//! Where two lists of words differ.

use super::answer::Answer;
use crate::serve::parameters::Body;
use anyhow::Context;
use axum::Json;
use serde::{Deserialize, Serialize};
use similar::{Algorithm, DiffTag};
use std::time::{Duration, Instant};
use utoipa::ToSchema;

#[derive(Deserialize, ToSchema)]
pub struct Pairs {
    pairs: Vec<Pair>,
}

#[derive(Deserialize, ToSchema)]
struct Pair {
    before: Vec<String>,
    after: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Edits {
    /// For each pair, the ranges that differ: the start and the end in `before`, and then in `after`.
    #[schema(value_type = Vec<Vec<Vec<usize>>>)]
    edits: Vec<Vec<[usize; 4]>>,
}

/// The differences between lists of strings. Past a second, they are marked more coarsely
#[utoipa::path(post, path = "/edits", request_body = Pairs, responses((status = OK, description = "The ranges", body = Edits)))]
pub async fn edits(Body(Pairs { pairs }): Body<Pairs>) -> Answer<Edits> {
    let deadline = Some(Instant::now() + Duration::from_secs(1));
    let of_pair = move |Pair { before, after }: &Pair| {
        let operations =
            similar::capture_diff_slices_deadline(Algorithm::Myers, before, after, deadline);
        let changes = operations
            .iter()
            .map(|own| own.as_tag_tuple())
            .filter(|(tag, ..)| *tag != DiffTag::Equal);
        changes.map(|(_, old, new)| [old.start, old.end, new.start, new.end]).collect()
    };
    let edits = tokio::task::spawn_blocking(move || pairs.iter().map(of_pair).collect());
    Ok(Json(Edits { edits: edits.await.context("a request's thread failed")? }))
}
