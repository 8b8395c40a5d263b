//! What the extension and the `audit-spine` command must agree on, with no need of a server: an
//! entry, a table's options and changes of shape, what entries say of the past, and their proof.

#![forbid(unsafe_code)]

pub mod checkpoint;
pub mod columns;
pub mod comment;
pub mod entry;
pub mod erasure;
pub mod import;
pub mod json;
pub mod leaf;
pub mod op;
pub mod past;
pub mod seal;
pub mod table;
pub mod text;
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
