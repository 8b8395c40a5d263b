//! `audit.reset`, for test and staging copies.

use super::entry::{self, Entry};
use super::guard;
use crate::log;
use crate::pg::spi;

pub fn reset(reason: Option<&[u8]>) {
    if !guard::allows_drop() {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "audit.reset() would empty the log")
            .hint(
                "On a test or staging copy, a superuser can allow \
                 it with SET audit.allow_drop = on.",
            )
            .raise();
    }
    let reason = entry::required_reason(reason);
    guard::bypassed(|| spi::run("SELECT audit.spine_reset()"));
    log::append(&Entry { action: Some(b"reset"), reason: Some(reason), ..Entry::default() });
}
