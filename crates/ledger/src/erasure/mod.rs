//! Erasure: which entries and fields are meant, blanking them, and accounting for it. The log and
//! its archives are searched by the same requests.

mod account;
mod blank;
mod holding;
mod pattern;
mod request;

mod trail;
mod wanted;

pub use account::{BATCH, Erased, erased_by, pruned_through};
pub use blank::{Malformed, blank, blank_in_turn};
pub use holding::{Holding, Sequel, Source};
pub use pattern::{Pattern, is_telling};
pub use request::{Order, Request, Target};
pub use trail::Trail;
pub use wanted::{Found, Wanted, is_plain_key};

/// The reason of an erasure that a table's `retention` has called for.
pub const EXPIRY: &str = "the table's retention has passed";
