//! DDL for the extension's own objects.

use crate::citus;
use crate::pg::ddl;
use crate::pg::prelude::*;

/// Runs it whatever the caller's rights, without following it, and on this server alone.
pub fn run(statements: &str) {
    ddl::unobserved(|| roles::as_superuser(|| citus::locally(|| spi::run(statements))));
}
