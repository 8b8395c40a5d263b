//! Which tables are audited and how, and keeping that true as the schema changes.

pub mod change;
pub mod config_sql;
pub mod copies;
pub mod enable;
pub mod enable_schema;
pub mod follow;
mod identity;
mod locking;
pub mod notices;
pub mod schemas;
pub mod snapshot;
pub mod status;
pub mod tree;
mod triggers;
