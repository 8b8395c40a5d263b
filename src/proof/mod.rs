//! Sealing the log and verifying it. Nothing here is on the write path; the hashing itself is the
//! `ledger` crate's.

pub mod canonical;
pub mod seal;
pub mod verify;
