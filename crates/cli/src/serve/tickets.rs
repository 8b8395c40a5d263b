//! A browser's own download cannot send a token, so it gets an address that stands for one request.

use super::tokens::{self, Scope};
use axum::http::Uri;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Set when the ticket is withdrawn. The download holds it while it runs.
#[derive(Clone, Default)]
pub struct Withdrawal(Arc<AtomicBool>);

impl Withdrawal {
    pub fn has_come(&self) -> bool {
        self.0.load(Relaxed)
    }
}

struct Ticket {
    /// Until it is redeemed.
    request: Option<(Scope, Uri)>,
    issued: Instant,
    withdrawal: Withdrawal,
}

#[derive(Default)]
pub struct Tickets(Mutex<HashMap<String, Ticket>>);

impl Tickets {
    /// Those that can be redeemed, and those whose download runs.
    fn live(&self) -> MutexGuard<'_, HashMap<String, Ticket>> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|_, own| {
            own.issued.elapsed() < Duration::from_secs(30)
                || Arc::strong_count(&own.withdrawal.0) > 1
        });
        all
    }

    pub fn issue(&self, scope: Scope, address: Uri) -> String {
        let (id, request) = (tokens::random(), Some((scope, address)));
        self.live().insert(
            id.clone(),
            Ticket { request, issued: Instant::now(), withdrawal: Withdrawal::default() },
        );
        id
    }

    pub fn redeem(&self, address: &Uri) -> Option<(Scope, Uri, Withdrawal)> {
        let mut all = self.live();
        let ticket = all.get_mut(address.query()?.strip_prefix("ticket=")?)?;
        let (scope, address) = ticket.request.take_if(|(_, own)| own.path() == address.path())?;
        Some((scope, address, ticket.withdrawal.clone()))
    }

    pub fn withdraw(&self, id: &str) {
        self.live().remove(id).inspect(|ticket| ticket.withdrawal.0.store(true, Relaxed));
    }
}
