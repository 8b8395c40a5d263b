//! Segments and retention.

use crate::config::access::{self, begin_administration};
use crate::erase::holds;
use crate::log::entry::Entry;
use crate::log::{self, rotation};
use crate::pg::prelude::*;
use crate::retention::{maintain, prune, summary};

sql_functions!(
    /// For the security-definer functions in `sql/`, which a careless GRANT must not open up.
    fn spine_require_admin() {
        access::require(roles::outer(), "call this function");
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
        summary::list(rows);
    }

    fn spine_hold(name: &[u8], reason: Option<&[u8]>) {
        begin_administration("audit.hold()");
        holds::hold(name, reason);
    }

    fn spine_release_hold(name: &[u8], reason: Option<&[u8]>) {
        begin_administration("audit.release_hold()");
        holds::release(name, reason);
    }

    fn spine_rotate() {
        begin_administration("audit.rotate()");
        rotation::rotate();
    }

    fn spine_prune(before: i64) -> i64 {
        begin_administration("audit.prune()");
        transaction::require_read_committed("audit.prune()");
        prune::drop_segments(before)
    }

    fn spine_maintain() {
        begin_administration("audit.maintain()");
        transaction::require_read_committed("audit.maintain()");
        maintain::maintain();
    }
);
