//! Other tools' logs on their way to `audit.import`.
//!
//! An `input` gives records, a `mapping` turns each into the log's fields, and `staging` copies
//! those to the server.

mod batch;
mod changes;
mod csv_file;
mod dialect;
mod embedded;
mod fields;
pub mod files;
mod formats;
#[cfg(test)]
mod fuzz;
pub mod input;
mod layout;
pub mod mapping;
mod naming;
pub mod presets;
mod python;
mod record;
pub mod staging;
pub mod tables;
mod times;
mod values;
mod yaml;
