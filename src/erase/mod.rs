//! Blanks what the log holds of a person, and leaves every proof intact.

pub mod bulk;
mod children;
mod eraser;
pub mod expiry;
mod family;
pub mod holds;
mod keying;
mod live;
mod other_keys;
mod plan;
pub mod record;
mod requests;
mod rewrite;
mod search;
mod traces;
mod utf8;

pub use eraser::Eraser;
pub use holds::lock_erasures;
