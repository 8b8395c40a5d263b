//! Values to jsonb, and back.

mod compare;
mod json;
pub mod key;
pub mod literal;
pub mod patch;
pub mod paths;
mod serde;

pub use self::serde::{from_jsonb, to_jsonb};
pub use compare::is_same;
pub use json::{exact_text, value};
