//! Which tables are audited and how, and keeping that true as the schema changes.

pub mod change;
pub mod config_sql;
pub mod enable;
pub mod enable_schema;
pub mod events;
pub mod follow;
mod locking;
mod notices;
pub mod schemas;
mod shards;
pub mod snapshot;
pub mod state;
pub mod status;
pub mod tree;
