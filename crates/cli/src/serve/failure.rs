//! Why a request got no answer.

use crate::db::Refusal;
use crate::filter::Invalid;
use crate::render::output;
use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};

#[derive(Debug, serde::Serialize, utoipa::ToSchema)]
pub struct Failure {
    #[serde(skip)]
    status: StatusCode,
    error: String,
    /// The parameter that is at fault, if one is.
    parameter: Option<String>,
}

impl Failure {
    pub fn new(status: StatusCode, error: impl Into<String>) -> Self {
        Self { status, error: error.into(), parameter: None }
    }

    pub fn parameter(name: &str, cause: impl std::fmt::Display) -> Self {
        let error = format!("{name}: {cause}");
        Self { status: StatusCode::BAD_REQUEST, error, parameter: Some(name.into()) }
    }

    /// The cause goes to the operator alone: it can name hosts, roles or other tenants' objects.
    pub fn logged(status: StatusCode, shown: &str, cause: &anyhow::Error) -> Self {
        output::tell(&format!("{shown}: {cause:#}"));
        Self::new(status, shown)
    }

    pub fn unavailable(cause: &anyhow::Error) -> Self {
        Self::logged(StatusCode::SERVICE_UNAVAILABLE, "the database cannot be reached", cause)
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        if let Some(Invalid { name, cause }) = error.downcast_ref() {
            return Self::parameter(name, cause);
        }
        let state = error.downcast_ref::<Refusal>().map(|refusal| refusal.state.as_str());
        let state = state.or(error.is::<crate::log::TooSlow>().then_some("57014"));
        match state {
            Some("57014") => Self::new(
                StatusCode::GATEWAY_TIMEOUT,
                "the query took too long: add a filter or narrow the time range",
            ),
            Some("42501") => {
                Self::logged(StatusCode::FORBIDDEN, "the database refuses this", &error)
            }
            // 40001 is a standby's conflict with recovery.
            Some(state) if matches!(state.get(..2), None | Some("08" | "40" | "53" | "57")) => {
                Self::unavailable(&error)
            }
            _ => Self::logged(StatusCode::INTERNAL_SERVER_ERROR, "the request failed", &error),
        }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let challenge = (self.status == StatusCode::UNAUTHORIZED)
            .then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        (self.status, challenge, Json(self)).into_response()
    }
}
