//! Questions about the past. They are answered with the caller's own rights.

pub mod activity;
pub mod as_of;
pub mod blame;
pub mod changes;
pub mod diff;
pub mod entries;
pub mod filter;
mod fold;

mod partial_gaps;
pub mod reconcile;
pub mod transactions;
pub mod versions;
