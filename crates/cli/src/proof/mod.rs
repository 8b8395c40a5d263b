//! Proofs and signed checkpoints.

pub mod notes;
pub mod proof_file;
pub mod tree;
