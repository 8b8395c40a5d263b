//! Jobs that repeat for as long as the process lives, and what it tells of them.

mod board;
mod monitor;

pub use board::{Act, Board, Outcome};
pub use monitor::router;
