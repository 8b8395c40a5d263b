//! Questions about the past, and undoing it. Everything reads with the caller's own rights.

pub mod as_of;
pub mod blame;
pub mod changes;
mod effect;
mod fold;
pub mod history;
pub mod image;
mod limits;
pub mod lineage;
pub mod reconcile;
pub mod revert;
pub mod subject;
