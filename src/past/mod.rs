//! An audited table as it is today, and its entries in today's shape.

pub mod access;
pub mod cluster;
pub mod effect;
pub mod events;
mod image;
pub mod imported;
pub mod limits;
pub mod lineage;
pub mod selection;
pub mod subject;
pub mod versions;
