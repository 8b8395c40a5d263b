//! Keeping a growing log in hand: rotation, indexes and pruning.

mod blockers;
mod indexing;
pub mod maintain;
pub mod prune;
pub mod summary;
pub mod upgrade;
#[allow(unsafe_code, reason = "exports the functions that the server starts workers with")]
pub mod worker;
