//! What entries say of the past.

pub mod diff;
pub mod image;
pub mod lineage;
pub mod patch;
pub mod replay;
pub mod story;
pub mod writes;
