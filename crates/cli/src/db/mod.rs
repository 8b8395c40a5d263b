//! All of the command's SQL. Nothing outside this folder can run a statement of its own.

mod actors;
pub mod archives;
mod commits;
pub mod condition;
mod consumers;
mod cursor;
mod database;
mod entries;
pub mod erasing;
pub mod filters;
pub mod health;
mod labels;
#[allow(unsafe_code)]
mod libpq;
pub mod old_log;
pub mod pruned;
pub mod records;
pub mod recovery;
mod sealing;
pub mod seals;
pub mod search;
pub mod staging;
mod tables;
mod transaction;
pub mod transactions;
mod transcoder;

pub use actors::Names;
pub use database::{Database, Edition};
pub use entries::Selection;
pub use libpq::{Cancel, Refusal, Row, cancel_on_interrupt, without_notice_of_pruning};
pub use tables::FoundTable;
pub use transaction::Busy;
