//! Who can read every entry, and so get a true answer about the past.

use crate::config::access::{Right, sees_all_of};
use crate::pg::prelude::*;

pub fn sees_whole_log() -> bool {
    let log = extension::log();
    sees_all_of(log) || roles::may_select(log) && reads_every_tenant(roles::current())
}

/// Whether a query would give the caller every entry, whatever has been done to the policies.
pub(super) fn is_unfiltered() -> bool {
    let log = extension::log();
    if !roles::may_select(log) || !roles::is_under_row_security(log) {
        return roles::may_select(log);
    }
    let applies =
        |&role: &Oid| role == Oid::INVALID || roles::has_rights_of(roles::current(), role);
    let mut policies = catalog::read_policies(&Snapshot::latest(), log);
    policies.retain(|policy| policy.roles.iter().any(applies));
    policies.iter().all(|policy| policy.is_permissive)
        && policies.iter().any(|policy| policy.is_always_true)
}

/// By the log's row-security policies.
pub(super) fn reads_every_tenant(role: Oid) -> bool {
    Right::Read.is_held_by(role)
}

pub fn require_whole_log(function: &str) {
    if !sees_whole_log() {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "{function} needs to read the whole log")
            .hint("Use a role that has the right to read.")
            .raise();
    }
}
