//! The extension's roles, and the checks made with them.

use crate::pg::prelude::*;
use crate::pg::{ddl, locks};

pub const ADMIN: &str = "audit_admin";

pub fn is_administrator() -> bool {
    administers(roles::current())
}

fn administers(role: Oid) -> bool {
    roles::is_superuser(role)
        || roles::find(ADMIN).is_some_and(|admin| roles::has_rights_of(role, admin))
}

/// `act` completes "only an administrator may".
pub fn require_administrator(act: &str) {
    require(roles::current(), act);
}

pub fn require(role: Oid, act: &str) {
    if !administers(role) {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "only an administrator may {act}")
            .hint(format!("Use a superuser or a member of {ADMIN}."))
            .raise();
    }
}

/// The opening of every function that is for administrators and writes.
pub fn begin_administration(function: &str) {
    require_administrator(&format!("call {function}"));
    transaction::require_writable(function);
}

/// Whether the caller sees all of a table's rows.
pub fn sees_all_of(table: Oid) -> bool {
    roles::may_select(table) && !roles::is_under_row_security(table)
}

/// Changes to the set-up take turns, until their transactions end. Writers never take this lock.
pub fn lock_configuration() {
    locks::lock_object(ddl::EXTENSIONS, extension::oid().unwrap_or(Oid::INVALID));
}
