//! Who a request is from: a token's holder, a ticket's, or the person whom a trusted proxy names.

use super::app::Shared;
use super::failure::Failure;
use super::tokens::Scope;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use std::net::{IpAddr, SocketAddr};

#[derive(clap::Args)]
#[command(next_help_heading = "People")]
pub struct People {
    /// The header in which a proxy names the person who has signed in there
    #[arg(long, value_name = "NAME", requires = "trusted_proxy")]
    person_header: Option<HeaderName>,
    /// The address that this header is believed from; may be repeated
    #[arg(long, value_name = "IP", requires = "person_header")]
    trusted_proxy: Vec<IpAddr>,
    /// Let those who have the right restore and revert from the page
    #[arg(long, conflicts_with = "tenant")]
    pub allow_revert: bool,
    /// A person, as the proxy names them, who has that right; may be repeated
    #[arg(long, value_name = "NAME", requires_all = ["allow_revert", "person_header"])]
    reverter: Vec<String>,
    /// Log who looked at what, and who exported it, as events
    #[arg(long)]
    pub log_reads: bool,
}

impl People {
    fn named_by_proxy(
        &self,
        peer: IpAddr,
        headers: &HeaderMap,
        tenant: Option<&String>,
    ) -> Option<Scope> {
        self.trusted_proxy
            .iter()
            .any(|own| own.to_canonical() == peer.to_canonical())
            .then_some(())?;
        // A proxy that adds its header to the client's own would let the client choose.
        let [name] = Vec::from_iter(headers.get_all(self.person_header.as_ref()?))[..] else {
            return None;
        };
        let name = str::from_utf8(name.as_bytes())
            .ok()
            .map(str::trim)
            .filter(|name| (1..=1024).contains(&name.len()))?;
        Some(Scope {
            tenant: tenant.cloned(),
            may_revert: self.reverter.iter().any(|own| own == name),
            person: Some(name.into()),
            by_proxy: true,
        })
    }
}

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
