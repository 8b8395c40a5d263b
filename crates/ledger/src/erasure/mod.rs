//! Erasure: which entries and fields are meant, blanking them, and accounting for it. The log and
//! its archives are searched by the same requests.

mod account;
mod blank;
mod pattern;
mod request;
pub mod text;
mod wanted;

pub use account::{BATCH, Erased, erased_by, pruned_through};
pub use blank::{Malformed, blank};
pub use pattern::Pattern;
pub use request::{Holding, Request, Target, Trail};
pub use wanted::{Found, Wanted, is_plain_key};
