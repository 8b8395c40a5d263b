//! Entries in Parquet files, one column for each of the log's.

mod cells;
mod hint;
mod read;
mod source;
mod write;

pub use hint::Hint;
pub use read::Reader;
pub use source::Source;
pub use write::{Group, Writer};
