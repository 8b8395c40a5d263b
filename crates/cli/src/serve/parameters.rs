//! Reads a query string into the structs that also describe it in the OpenAPI document.

use super::failure::Failure;
use axum::extract::rejection::JsonRejection;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use url::form_urlencoded;
use utoipa::IntoParams;
use utoipa::openapi::path::Parameter;
use utoipa::openapi::{RefOr, Schema, Type};

pub struct Parameters<A = Nothing, B = Nothing>(pub A, pub B);

#[derive(Deserialize, IntoParams)]
pub struct Nothing {}

/// The parameters that have a value, decoded.
pub fn pairs(query: &str) -> Result<Vec<(String, String)>, Failure> {
    let mut pairs = Vec::new();
    for pair in query.replace('+', " ").split('&') {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        let name = percent_decode_str(name).decode_utf8_lossy().into_owned();
        match percent_decode_str(value).decode_utf8() {
            Ok(value) if value.is_empty() => {}
            Ok(value) if !value.contains('\0') => pairs.push((name, value.into_owned())),
            _ => return Err(Failure::parameter(&name, "expected UTF-8 text without NUL")),
        }
    }
    Ok(pairs)
}

/// It may be repeated, or left out.
fn is_list(parameter: &Parameter) -> bool {
    matches!(parameter.schema, Some(RefOr::T(Schema::Array(_))))
}

/// A list, or a flag.
pub fn is_optional(parameter: &Parameter) -> bool {
    is_list(parameter)
        || matches!(&parameter.schema, Some(RefOr::T(Schema::Object(it))) if it.schema_type == Type::Boolean.into())
}

fn parse<T: DeserializeOwned>(query: &str) -> Result<T, Failure> {
    let pairs = serde_html_form::Deserializer::from_bytes(query.as_bytes());
    serde_path_to_error::deserialize(pairs).map_err(|error| {
        let cause = error.inner().to_string();
        let cause =
            if cause.starts_with("invalid digit") { "expected a whole number" } else { &cause };
        Failure::parameter(error.path().to_string().split('[').next().unwrap_or_default(), cause)
    })
}

/// Parameters that one or two structs describe.
pub trait Group: Sized {
    fn known() -> Vec<Parameter>;
    fn read(query: &str) -> Result<Self, Failure>;
}

pub struct Both<A, B>(pub A, pub B);

impl<T: DeserializeOwned + IntoParams> Group for T {
    fn known() -> Vec<Parameter> {
        T::into_params(|| None)
    }

    fn read(query: &str) -> Result<Self, Failure> {
        parse(query)
    }
}

impl<A: Group, B: Group> Group for Both<A, B> {
    fn known() -> Vec<Parameter> {
        [A::known(), B::known()].concat()
    }

    fn read(query: &str) -> Result<Self, Failure> {
        Ok(Self(A::read(query)?, B::read(query)?))
    }
}

/// A JSON body. Its type is one that no form on another site can send.
pub struct Body<T>(pub T);

impl<State: Send + Sync, T: DeserializeOwned> FromRequest<State> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, state: &State) -> Result<Self, Failure> {
        let refusal = |cause: JsonRejection| {
            let is_about_contents = matches!(cause, JsonRejection::JsonDataError(_));
            Failure::new(
                if is_about_contents { StatusCode::BAD_REQUEST } else { cause.status() },
                cause.body_text(),
            )
        };
        Ok(Self(axum::Json::from_request(request, state).await.map_err(refusal)?.0))
    }
}

impl<State: Sync, A: Group, B: Group> FromRequestParts<State> for Parameters<A, B> {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, _: &State) -> Result<Self, Failure> {
        Self::parse(request.uri.query().unwrap_or_default())
    }
}

impl<A: Group, B: Group> Parameters<A, B> {
    pub fn parse(query: &str) -> Result<Self, Failure> {
        let (pairs, known) = (pairs(query)?, Both::<A, B>::known());
        let times_given = |name: &str| pairs.iter().filter(|(given, _)| given == name).count();
        // A mistyped filter must not pass for an unfiltered answer.
        if let Some((name, _)) =
            pairs.iter().find(|(name, _)| !known.iter().any(|own| own.name == *name))
        {
            let names: Vec<_> = known.iter().map(|own| own.name.as_str()).collect();
            let names = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(Failure::parameter(
                name,
                format!("no such parameter; this route takes {names}"),
            ));
        }
        for own in &known {
            match times_given(&own.name) {
                _ if is_list(own) => {}
                0 if own.required == utoipa::openapi::Required::True && !is_optional(own) => {
                    return Err(Failure::parameter(&own.name, "a value is needed"));
                }
                0 | 1 => {}
                _ => return Err(Failure::parameter(&own.name, "it is given more than once")),
            }
        }
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(&pairs).finish();
        Ok(Self(A::read(&query)?, B::read(&query)?))
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// Entries a page: 50 by default, and never more than 500
    #[param(minimum = 1)]
    limit: Option<u64>,
    /// The `next` of the page before
    cursor: Option<String>,
}

impl Paging {
    pub fn limit(&self) -> Result<usize, Failure> {
        match self.limit.unwrap_or(50) {
            0 => Err(Failure::parameter("limit", "expected at least 1")),
            limit => Ok(limit.min(500) as usize),
        }
    }

    pub fn cursor<T>(&self, read: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>, Failure> {
        let wrong = || Failure::parameter("cursor", "expected the `next` of the page before");
        self.cursor.as_deref().map(|cursor| read(cursor).ok_or_else(wrong)).transpose()
    }
}
