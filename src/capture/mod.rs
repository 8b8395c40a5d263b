//! The trigger that turns writes into entries.

mod order;
pub mod plan;
pub mod record;
mod tenant;
mod trigger;
mod truncate;

pub use trigger::capture;
pub use truncate::forget_unfinished;
