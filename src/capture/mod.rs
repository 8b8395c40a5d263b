//! The trigger that turns writes into entries.

mod extra;
pub mod migration;
mod order;
mod parent;
pub mod plan;
pub mod record;
mod tenant;
mod trigger;
mod truncate;

pub use extra::Reverting;
pub use trigger::capture;
pub use truncate::forget_unfinished;
