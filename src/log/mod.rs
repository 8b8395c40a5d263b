//! The log: its entries, their context, and the segments that hold them.

pub mod batch;
pub mod clock;
mod comment;
pub mod commits;
pub mod configure;
pub mod context;
pub mod entry;
pub mod event;
pub mod grants;
pub mod guard;
pub mod horizon;
pub mod lookup;
pub mod marks;
pub mod numbers;
mod readers;
pub mod reset;
pub mod rotation;
pub mod segments;
pub mod storage;
mod store;
pub mod stored;
pub mod tenants;
mod writer;

pub use batch::flush;
pub use readers::{require_whole_log, sees_whole_log};
pub use store::next_step;
pub use writer::{append, append_admin, hold, hold_from};
