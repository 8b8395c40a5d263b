//! Files: the export and the auditor's report, and the tickets with which a browser fetches them itself.

use super::answer::Answer;
use crate::db::condition::Condition;
use crate::filter::{self, Filter};
use crate::render::formats::Format;
use crate::serve::app::Shared;
use crate::serve::failure::Failure;
use crate::serve::parameters::{Body, Parameters};
use crate::serve::reader::{Reader, Visitor};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use std::io::Write;
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Exporting {
    /// csv (the default) or jsonl
    format: Option<String>,
    /// Go on without the pruned entries that no archive gives
    allow_pruned: Option<bool>,
}

impl Exporting {
    /// With its file's ending and type.
    fn format(&self) -> Result<(Format, &'static str, &'static str), Failure> {
        match self.format.as_ref().map(|format| format.to_lowercase()).as_deref() {
            None | Some("csv") => Ok((Format::Csv, "csv", "text/csv; charset=utf-8")),
            Some("jsonl") => Ok((Format::Jsonl, "jsonl", "application/jsonl")),
            _ => Err(Failure::parameter("format", "expected csv or jsonl")),
        }
    }
}

fn require_whole(
    reader: &Reader,
    condition: &Condition,
    allows_pruned: Option<bool>,
) -> Result<(), Failure> {
    reader.log.require_whole(condition, true)?;
    match reader.log.missing().filter(|_| allows_pruned != Some(true)) {
        Some(missing) => Err(Failure::new(
            StatusCode::CONFLICT,
            format!("{missing}: start later with since, or pass allow_pruned=true"),
        )),
        None => Ok(()),
    }
}

fn attachment(name: &str, kind: &str, body: axum::body::Body) -> Response {
    (
        [
            ("content-type", kind),
            ("content-disposition", &format!("attachment; filename=\"{name}\"")),
        ],
        body,
    )
        .into_response()
}

/// All entries that match, newest first, as a file
#[utoipa::path(get, path = "/export", params(Filter, Exporting), responses((status = OK, description = "The file",
    content((String = "text/csv"), (String = "application/jsonl")))))]
pub async fn export(
    visitor: Visitor,
    Parameters(filter, exporting): Parameters<Filter, Exporting>,
) -> Result<Response, Failure> {
    let (format, ending, kind) = exporting.format()?;
    let body = visitor.stream(move |reader, out| {
        let condition = reader.condition(filter)?;
        require_whole(reader, &condition, exporting.allow_pruned)?;
        out.begin()?;
        format.write(&mut *out, |visit| reader.log.for_each_newest_first(&condition, visit))?;
        require_whole(reader, &condition, exporting.allow_pruned)
    });
    Ok(attachment(&format!("audit-log.{ending}"), kind, body.await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Period {
    /// Its start: a time, an age such as 90d, or a mark's name
    since: String,
    /// Its end, which is not part of it; now by default
    until: Option<String>,
    /// Go on without the pruned entries that no archive gives
    allow_pruned: Option<bool>,
}

impl Period {
    fn check(&self, reader: &Reader) -> Result<(), Failure> {
        reader.database()?;
        let ([since, until], mut condition) = (
            filter::range(&reader.log, Some(&self.since), self.until.as_deref())?,
            Condition::default(),
        );
        condition.add_times(since, until);
        require_whole(reader, &condition, self.allow_pruned)
    }
}

/// The auditor's report. The whole log is verified for it
#[utoipa::path(get, path = "/report", params(Period), responses((status = OK, description = "The file", content((String = "text/html")))))]
pub async fn report(
    visitor: Visitor,
    Parameters(period, _): Parameters<Period>,
) -> Result<Response, Failure> {
    let body = visitor.of_whole_log()?.stream(move |reader, out| {
        period.check(reader)?;
        // The report has a connection of its own, and behind a pooler it may need this one's server.
        reader.database()?.rollback()?;
        let html = (reader.app.report)(
            &period.since,
            period.until.as_deref(),
            period.allow_pruned == Some(true),
            &|| out.is_wanted(),
        )?;
        Ok(out.write_all(html.as_bytes()).map_err(anyhow::Error::from)?)
    });
    Ok(attachment("audit-report.html", "text/html; charset=utf-8", body.await?))
}

#[derive(Deserialize, ToSchema)]
pub struct Wanted {
    /// Such as export?format=csv&actor=ann, or report?since=90d
    path: String,
}

#[derive(Serialize, ToSchema)]
pub struct Ticket {
    /// It needs no token, and works once within 30 seconds.
    url: String,
    ticket: String,
}

/// An address for a download. It fails now as the download would
#[utoipa::path(post, path = "/tickets", request_body = Wanted, responses((status = OK, description = "The ticket", body = Ticket)))]
pub async fn ticket(visitor: Visitor, Body(Wanted { path }): Body<Wanted>) -> Answer<Ticket> {
    let (route, query) = path.split_once('?').unwrap_or((&path, ""));
    let (app, scope) = (visitor.app.clone(), visitor.scope.clone());
    let address = format!("/api/v1/{path}")
        .parse()
        .map_err(|_| Failure::parameter("path", "expected it percent-encoded"))?;
    match route {
        "export" => {
            let Parameters::<Filter, Exporting>(filter, exporting) = Parameters::parse(query)?;
            exporting.format()?;
            visitor
                .read(move |reader| {
                    require_whole(reader, &reader.condition(filter)?, exporting.allow_pruned)
                })
                .await?
        }
        "report" => {
            let Parameters::<Period>(period, _) = Parameters::parse(query)?;
            visitor.of_whole_log()?.read(move |reader| period.check(reader)).await?
        }
        _ => return Err(Failure::parameter("path", "expected export?... or report?...")),
    }
    let ticket = app.tickets.issue(scope, address);
    Ok(Json(Ticket { url: format!("/api/v1/{route}?ticket={ticket}"), ticket }))
}

/// Ends a ticket's download, also while it runs. It needs no token
#[utoipa::path(delete, path = "/api/v1/tickets/{ticket}", params(("ticket" = String, Path)), responses((status = NO_CONTENT, description = "It has ended")))]
pub async fn withdraw(State(app): State<Shared>, Path(ticket): Path<String>) -> StatusCode {
    app.tickets.withdraw(&ticket);
    StatusCode::NO_CONTENT
}
