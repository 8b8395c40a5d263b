//! What several routes answer with.

use crate::serve::failure::Failure;
use axum::Json;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub type Answer<T> = Result<Json<T>, Failure>;

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Tally {
    pub name: Option<String>,
    pub count: u64,
}
