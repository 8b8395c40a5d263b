//! The functions that SQL calls, in a file for each of those in `sql/`.

mod growth;
mod import;
mod log;
mod past;
mod proof;
mod revert;
mod tables;
