//! What the extension and the `audit-spine` command must agree on: how an entry is hashed, how
//! the hashes form a tree, and how a log is checked against it. `docs/proof-format.md` is the
//! specification.

#![forbid(unsafe_code)]

pub mod checkpoint;
pub mod columns;
pub mod erasure;
pub mod import;
pub mod json;
pub mod leaf;
pub mod op;
pub mod seal;
pub mod tree;
pub mod verify;

/// How many `seq` numbers a segment takes. No seal crosses from one into the next.
pub const SEGMENT_WIDTH: i64 = 10_000_000_000;

/// In microseconds. The server counts time from 2000.
pub const UNIX_TO_SERVER_EPOCH: i64 = 946_684_800_000_000;

pub type Hash = [u8; 32];

fn sha256(parts: &[&[u8]]) -> Hash {
    use sha2::Digest;
    let mut hasher = sha2::Sha256::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize().into()
}
