//! `audit.reset`, for test and staging copies.

use super::entry::{self, Entry};
use super::guard;
use crate::log;
use crate::pg::spi;
use crate::pg::{extension, relation};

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

/// Before a copy's name or secret is first used.
pub fn part_from_template() {
    const IS_COPY: &str = "SELECT FROM audit.spine_beginning, pg_database own WHERE own.datname = current_database() AND database <> own.oid";
    if relation::find_function(extension::SCHEMA, "spine_part_from_template").is_some() {
        super::guard::bypassed(|| {
            spi::one(IS_COPY, &[], |_| ())
                .inspect(|_| spi::run("SELECT audit.spine_part_from_template()"))
        });
    }
}
