//! Citus. A distributed table's rows are in shards, which carry its triggers and write to the log
//! of the node that they are on. `sql/citus.sql` has what runs across nodes.

mod cluster;
mod triggers;

pub use cluster::*;
pub use triggers::{create_trigger, drop_trigger};
