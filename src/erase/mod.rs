//! Blanks what the log holds of a person, and leaves every proof intact.

mod blank;
pub mod entries;
mod reach;
pub mod record;
mod request;

pub use request::{exclusively, lock_erasures};
