//! The API's routes. The OpenAPI document is made from the same list.

mod answer;
mod counts;
mod downloads;
mod edits;
mod entries;
mod names;
mod overview;
mod records;
mod recovery;
mod states;
mod transactions;

use super::app::Shared;
use super::failure::Failure;
use axum::Router;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, ResponseBuilder};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use downloads::withdraw;
pub use overview::health;

#[derive(OpenApi)]
#[openapi(info(title = "audit_spine"), security(("token" = [])), components(schemas(Failure)), paths(downloads::withdraw))]
struct Document;

pub fn api() -> (Router<Shared>, openapi::OpenApi) {
    let version_one = OpenApiRouter::new()
        .routes(routes!(overview::session))
        .routes(routes!(entries::entries))
        .routes(routes!(entries::feed))
        .routes(routes!(downloads::export))
        .routes(routes!(downloads::report))
        .routes(routes!(downloads::ticket))
        .routes(routes!(edits::edits))
        .routes(routes!(names::find))
        .routes(routes!(names::labels))
        .routes(routes!(names::references))
        .routes(routes!(names::marks))
        .routes(routes!(counts::counts))
        .routes(routes!(entries::actors))
        .routes(routes!(records::record))
        .routes(routes!(states::state))
        .routes(routes!(states::versions))
        .routes(routes!(records::activity))
        .routes(routes!(recovery::diff))
        .routes(routes!(recovery::preview_revert, recovery::revert))
        .routes(routes!(recovery::preview_restore, recovery::restore))
        .routes(routes!(transactions::transactions))
        .routes(routes!(transactions::transaction))
        .routes(routes!(overview::tables))
        .routes(routes!(overview::proof));
    let (router, mut document) = OpenApiRouter::with_openapi(Document::openapi())
        .nest("/api/v1", version_one)
        .routes(routes!(overview::metrics))
        .split_for_parts();
    let token = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", token);
    let failure = ResponseBuilder::new()
        .description(
            "400 a bad parameter, 401 a missing or wrong token, 403 not for this \
             token, 404 not found, 409 entries are missing, 422 the log cannot tell, 501 not from an archive, 503 no database, 504 too slow",
        )
        .content("application/json", Content::new(Some(Ref::from_schema_name("Failure"))))
        .build();
    for operation in document
        .paths
        .paths
        .values_mut()
        .flat_map(|path| [&mut path.get, &mut path.post, &mut path.delete])
        .flatten()
    {
        // A filter that may be repeated may be left out too.
        for parameter in operation.parameters.iter_mut().flatten() {
            if let openapi::RefOr::T(parameter) = parameter
                && super::parameters::is_optional(parameter)
            {
                parameter.required = openapi::Required::False;
            }
        }
        operation.responses.responses.insert("default".into(), failure.clone().into());
    }
    (router, document)
}
