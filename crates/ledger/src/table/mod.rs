//! An audited table: its options, and how it has changed. Options, changes and states are stored as JSON.

pub mod change;
pub mod following;
mod hiding;
pub mod life;
pub mod options;
pub mod secrets;
pub mod state;
mod succession;
pub mod timeline;
