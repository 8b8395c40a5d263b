//! Erasure for the SQL edition. The requests, and what they blank, are the extension's own.

mod eraser;
mod records;

pub use eraser::{Eraser, expire};
