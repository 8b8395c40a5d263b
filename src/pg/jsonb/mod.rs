//! jsonb's binary form, read and written without the server.
//!
//! A container is a header (count and kind), a 32-bit entry for each child (kind and length, or
//! for every 32nd the end offset) and then the children. An object has all its keys first,
//! shorter ones ahead, and then its values. Numbers and containers are padded to four bytes. A
//! lone scalar is stored as a flagged array of one.
//!
//! The server trusts these bytes. So they come only from it or from `Writer`.

mod number;
pub mod print;
mod read;
mod shared;
mod write;

pub use number::Numeric;
pub use read::{Item, Jsonb, JsonbBuf, SIZE_LIMIT, key_order};
pub use write::{Slot, TooLarge, Writer, object};
