//! `audit.maintain`.

use super::{indexing, prune, summary, upgrade};
use crate::config::policy;
use crate::log::{commits, rotation};
use crate::pg::prelude::*;
use crate::{erase, proof};

pub fn maintain() {
    // The seals are locked first, so that two runs cannot both decide to rotate.
    proof::seal::seal_settled();
    let policies = policy::values();
    upgrade::catch_up();
    commits::copy_tracked();
    let due = policies.get("rotate_every").map(|age| ago(age));
    if due.is_some_and(|due| summary::current_since().is_some_and(|since| since <= due)) {
        rotation::rotate();
    }
    rotation::rotate_if_full();
    if policies.contains_key("retention") {
        // An erasure that had it would wait for a segment that is being indexed, and pruning for it.
        erase::lock_erasures();
    }
    // Before pruning, whose lock keeps readers out until the transaction ends.
    indexing::index_free_segments();
    let Some(before) = policies.get("retention").map(|age| ago(age)) else { return };
    match transaction::attempt(true, || prune::drop_segments(before)) {
        Err(failure) if failure.is(error::ERRCODE_LOCK_NOT_AVAILABLE) => {
            report!("old segments are in use, and are left for the next run").notice();
        }
        Err(failure) => failure.raise(),
        Ok(_) => {}
    }
}

fn ago(age: &str) -> i64 {
    const AGO: &str = "SELECT clock_timestamp() - $1::interval";
    settings::with_default_formats(|| spi::number(AGO, &[Field::Str(age)])).unwrap_or(i64::MIN)
}
