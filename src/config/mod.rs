//! How auditing is set up, and who may change that.

pub mod access;
pub mod age;
pub mod hasher;
pub mod own_ddl;
pub mod policy;
pub mod rules;
pub mod saved;
pub mod secrets;
pub mod state;
