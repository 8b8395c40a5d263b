//! Who has signed in at a proxy, and what people may do.

use super::tokens::Scope;
use axum::http::{HeaderMap, HeaderName};
use std::net::IpAddr;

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
    pub fn named_by_proxy(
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
