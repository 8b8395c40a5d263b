//! Entries and messages, for people and for files.

pub mod columnar;
pub mod entries;
pub mod formats;
pub mod output;
pub mod values;
