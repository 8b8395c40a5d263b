//! Who can read every entry, and so get a true answer about the past.

use crate::access::{ADMIN, sees_all_of};
use crate::pg::error::{self, report};
use crate::pg::roles;

pub fn sees_whole_log() -> bool {
    let log = super::table();
    let has_rights_of =
        |name| roles::find(name).is_some_and(|role| roles::has_rights_of(roles::current(), role));
    sees_all_of(log)
        || roles::may_select(log) && ["audit_reader", ADMIN].into_iter().any(has_rights_of)
}

pub fn require_whole_log(function: &str) {
    if !sees_whole_log() {
        report(error::INSUFFICIENT_PRIVILEGE, format!("{function} needs to read the whole log"))
            .hint("Use a member of audit_reader.")
            .raise();
    }
}
