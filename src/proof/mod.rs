//! Sealing the log, verifying it, and erasing from it. Nothing here is on the write path; the
//! hashing itself is the `ledger` crate's.

mod canonical;
pub mod erase;
pub mod seal;
pub mod verify;
