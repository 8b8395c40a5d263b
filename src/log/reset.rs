//! `audit.reset`, for test and staging copies.

use super::entry::Entry;
use super::guard;
use crate::access;
use crate::pg::call::Call;
use crate::pg::spi;

pub fn reset(call: &Call) {
    access::begin_administration("audit.reset()");
    if !guard::allows_drop() {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "audit.reset() would empty the log")
            .hint(
                "On a test or staging copy, a superuser can allow \
                 it with SET audit.allow_drop = on.",
            )
            .raise();
    }
    let reason = super::required_reason(call, 0);
    guard::bypassed(|| spi::run("SELECT audit.spine_reset()"));
    super::append(&Entry { action: Some(b"reset"), reason: Some(reason), ..Entry::default() });
}
