//! Who a request is from: a token's holder, a ticket's, or the person whom a trusted proxy names.

use super::app::Shared;
use super::failure::Failure;
use super::tokens::Scope;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use std::net::SocketAddr;

/// A proxy's cookie goes along with another site's requests too. A program that is no browser sends
/// neither header.
fn is_from_another_site(headers: &HeaderMap) -> bool {
    let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => site != "same-origin",
        (None, Some(origin)) => {
            let host = origin.split_once("://").map(|(_, host)| host);
            host.is_none() || host != text("host") && host != text("x-forwarded-host")
        }
        (None, None) => false,
    }
}

pub async fn authenticate(
    State(app): State<Shared>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Result<Response, Failure> {
    if !request.method().is_safe() && is_from_another_site(request.headers()) {
        return Err(Failure::new(StatusCode::FORBIDDEN, "the request comes from another site"));
    }
    let by_token = |headers: &HeaderMap| {
        let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
        app.tokens.find(token.trim()).filter(|_| scheme.eq_ignore_ascii_case("bearer")).cloned()
    };
    let named = app.people.named_by_proxy(peer.ip(), request.headers(), app.tenant.as_ref());
    let own = match by_token(request.headers()) {
        Some(scope) => {
            Some(Scope { person: scope.person.or(named.and_then(|named| named.person)), ..scope })
        }
        None => named,
    };
    let mut scope = match app.tickets.redeem(request.uri()) {
        Some((scope, address, withdrawal)) => {
            *request.uri_mut() = address;
            request.extensions_mut().insert(withdrawal);
            scope
        }
        None => own.ok_or(Failure::new(
            StatusCode::UNAUTHORIZED,
            "the token is missing or wrong: send Authorization: Bearer TOKEN",
        ))?,
    };
    scope.may_revert &= app.people.allow_revert;
    request.extensions_mut().insert(scope);
    Ok(next.run(request).await)
}
