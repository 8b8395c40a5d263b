//! An audited table: its options, and how it has changed. All but `timeline` are stored as JSON.

pub mod change;
pub mod options;
pub mod state;
pub mod timeline;
