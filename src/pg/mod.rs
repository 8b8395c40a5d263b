//! Safe wrappers over the server's C interface, and its differences between versions.
//!
//! Two rules hold throughout. An error unwinds the Rust stack and then aborts the
//! (sub)transaction, which frees the server's resources; so `Drop` releases them only when not
//! unwinding. And a `Value` points into server memory, so it must not outlive the
//! `memory::scratch` call that it was made in.

#[macro_use]
pub mod error;

pub mod advisory;
pub mod appender;
pub mod call;
pub mod ddl;
pub mod executor;
pub mod field;
pub mod invalidation;
pub mod locks;
pub mod memory;
pub mod relation;
pub mod roles;
pub mod row;
pub mod sequence;
pub mod session;
pub mod settings;
pub mod snapshot;
pub mod sort;
pub mod spi;
pub mod text;
pub mod transaction;
pub mod trigger;
pub mod types;
mod unguarded;
pub mod value;
pub mod virtual_columns;
pub mod worker;

pub use pgrx::pg_sys::Oid;
use pgrx::{PgList, pg_sys};

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("audit_spine writes tuples and jsonb in the layout of 64-bit little-endian servers");

/// The pointers of a server list.
///
/// # Safety
/// `list` is null or a list of pointers to `T`.
unsafe fn pointers<T>(list: *mut pg_sys::List) -> Vec<*mut T> {
    // SAFETY: the caller's promise.
    unsafe { PgList::<T>::from_pg(list) }.iter_ptr().collect()
}

fn unwinding() -> bool {
    std::thread::panicking()
}
