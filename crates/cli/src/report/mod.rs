//! Evidence for an auditor, for one period.

mod evidence;
mod html;

pub use evidence::{Evidence, Verification};
