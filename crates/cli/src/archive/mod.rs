//! Sealed segments as Parquet files in a folder or on S3.
//!
//! ```text
//! entries/server=NODE/log=UUID/segment=NUMBER/part-FIRST-LAST.parquet
//! seals/server=NODE/log=UUID/tail.jsonl
//! ```
//!
//! It is `server`, because a partition key `node` would collide with the column.
//!
//! Each part carries its own seals, and the evidence for its erasures, so it is replaced in one
//! step. The tail has the seals that follow the last part, to reach a later checkpoint.

pub mod check;
pub mod erasures;
pub mod fit;
mod folder;
pub mod part;
pub mod requests;
mod steps;
pub mod store;
