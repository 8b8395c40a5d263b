//! An audited table as it is today, and its entries in today's shape.

pub mod effect;
pub mod events;
mod image;
pub mod lineage;
pub mod subject;
