//! Segments and retention.

use crate::config::access::{self, Right};
use crate::erase::holds;
use crate::log::entry::Entry;
use crate::log::{self, rotation};
use crate::pg::prelude::*;
use crate::retention::{maintain, prune, summary};

sql_functions!(
    /// For the security-definer functions in `sql/`, which anyone may call.
    fn spine_require_admin() {
        Right::Maintain.require_of(roles::outer(), "call this function");
    }

    /// For the same functions.
    fn spine_require_select(relation: String) {
        roles::as_outer(|| access::require_select(&relation));
    }

    /// For the same functions.
    fn spine_log(action: Option<&[u8]>, new_values: Option<Jsonb>, reason: Option<&[u8]>) {
        if !roles::is_superuser(roles::current()) {
            report!(
                ERRCODE_INSUFFICIENT_PRIVILEGE,
                "only the extension itself writes ADMIN entries"
            )
            .hint("Call audit.record_event().")
            .raise();
        }
        log::append(&Entry { action, new_values, reason, ..Entry::default() });
    }

    fn spine_segments(rows: Rows) {
        access::require_select("segments");
        summary::list(rows);
    }

    fn spine_hold(name: &[u8], reason: Option<&[u8]>) {
        Right::Erase.begin("audit.hold()");
        holds::hold(name, reason);
    }

    fn spine_release_hold(name: &[u8], reason: Option<&[u8]>) {
        Right::Erase.begin("audit.release_hold()");
        holds::release(name, reason);
    }

    fn spine_rotate() {
        Right::Maintain.begin("audit.rotate()");
        rotation::rotate();
    }

    fn spine_prune(before: i64) -> i64 {
        Right::Maintain.begin("audit.prune()");
        transaction::require_read_committed("audit.prune()");
        prune::drop_segments(before)
    }

    fn spine_maintain() {
        Right::Maintain.begin("audit.maintain()");
        transaction::require_read_committed("audit.maintain()");
        maintain::maintain();
    }
);
