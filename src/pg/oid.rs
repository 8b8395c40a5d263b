//! Object identifiers.

pub use pgrx::pg_sys::Oid;

pub(super) fn valid(oid: Oid) -> Option<Oid> {
    (oid != Oid::INVALID).then_some(oid)
}
