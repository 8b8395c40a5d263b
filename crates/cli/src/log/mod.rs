//! The whole log: the database's entries, and the pruned ones in its archives.

mod archived;
mod naming;
mod places;
mod proving;
mod searching;
mod transactions;
mod veil;
mod whole;

pub use archived::TooSlow;
pub use places::Places;
pub use searching::Stretch;
pub use transactions::Continuation;
pub use whole::Log;
