//! `audit.revert`, `revert_transaction`, `revert_entry` and `restore`.
//!
//! `source` reads what is to be undone, and `later` asks the log what has been written since. The
//! undos then go newest first, a chunk at a time: `check` locks a chunk's rows and plays it through
//! on copies of them, and `apply` writes it. `passes` starts over where that has to be done otherwise.

mod additions;
mod apply;
mod check;
mod companions;
mod conflict;
mod describe;
mod job;
mod later;
mod overrides;
mod passes;
mod references;
mod request;
mod restore;
mod sequences;
mod source;
mod statements;
mod table;
mod undo;
mod values;

pub use passes::revert;
pub use request::{Request, Scope};
