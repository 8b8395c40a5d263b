//! Safe wrappers over the server's C interface, and its differences between versions.
//!
//! Two rules hold throughout. An error unwinds the Rust stack and then aborts the
//! (sub)transaction, which frees the server's resources; so `Drop` releases them only when not
//! unwinding. And whatever points into server memory has the lifetime of a `memory::Memory`.

#[macro_use]
pub mod error;

pub mod advisory;
#[macro_use]
pub mod arguments;

pub mod appender;
pub mod call;
pub mod catalog;
pub mod ddl;
mod descriptor;
pub mod executor;
pub mod extension;
pub mod field;
mod global;
pub mod hypertables;
pub mod input;
pub mod invalidation;
pub mod jsonb;
mod list;
pub mod locks;
pub mod memory;
mod oid;
pub mod prelude;
pub mod probe;
pub mod references;
pub mod relation;
pub mod rights;
pub mod roles;
pub mod row;
pub mod rows;
pub mod scan;
pub mod sequence;
pub mod session;
pub mod settings;
pub mod shared;
pub mod snapshot;
pub mod sort;
pub mod spi;
pub mod stash;
pub mod statement;
pub mod table_scan;
pub mod text;
pub mod transaction;
pub mod trigger;
pub mod types;
mod unguarded;
pub mod utf8;
pub mod value;
pub mod view;
pub mod virtual_columns;
pub mod worker;

use list::pointers;
pub use oid::Oid;

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("audit_spine writes tuples and jsonb in the layout of 64-bit little-endian servers");
