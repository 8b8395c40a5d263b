//! Questions about the past. They are answered with the caller's own rights.

pub mod as_of;
pub mod blame;
pub mod changes;
pub mod entries;
mod fold;
mod limits;
pub mod reconcile;
