//! Proofs and signed checkpoints.

pub mod extract;
pub mod notes;
pub mod proof_file;
pub mod tree;
