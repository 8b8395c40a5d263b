//! `audit.maintain`.

use super::{blockers, indexing, prune, summary, upgrade};
use crate::config::{age, policy};
use crate::log::{commits, rotation};
use crate::pg::advisory;
use crate::pg::prelude::*;
use crate::{erase, proof};

const ROTATING_JOB: i64 = 1;

pub fn maintain() {
    let policies = policy::values();
    let ago = |policy: &str| policies.get(policy).map(|age| age::ago(age));
    unless_blocked("sealing", || _ = proof::seal::seal_settled());
    // Two runs must not both decide to rotate.
    if advisory::try_lock_job(ROTATING_JOB) {
        unless_blocked("rotation", || {
            upgrade::catch_up();
            commits::copy_tracked();
            if ago("rotate_every")
                .zip(summary::current_since())
                .is_some_and(|(due, since)| since <= due)
            {
                rotation::rotate();
            }
            rotation::rotate_if_full();
        });
    }
    unless_blocked("expiry", erase::expiry::expire);
    // Before pruning, whose lock keeps readers out until the transaction ends.
    unless_blocked("indexing", indexing::index_free_segments);
    if let Some(before) = ago("retention") {
        unless_blocked("pruning", || _ = prune::drop_segments(before));
    }
}

/// It gives up on a lock sooner than the server would end a deadlock, perhaps by cancelling a user.
fn unless_blocked(step: &str, work: impl FnOnce()) {
    match transaction::attempt(true, || settings::with(&[(c"lock_timeout", c"500ms")], work)) {
        Err(failure) if failure.is(error::ERRCODE_LOCK_NOT_AVAILABLE) => {
            report!("{step} is held up, and is left for the next run")
                .detail(blockers::sessions())
                .notice();
        }
        Err(failure) => failure.raise(),
        Ok(()) => {}
    }
}
