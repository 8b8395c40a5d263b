//! Background workers: those that call `audit.maintain()` where the library is preloaded, and the
//! one that a writer starts when a segment is full.

use super::{indexing, upgrade};
use crate::log::rotation;
use crate::pg::prelude::*;
use crate::pg::worker::{self, Database};
use pgrx::bgworkers::BackgroundWorker;
use pgrx::guc::{GucContext, GucFlags, GucRegistry, GucSetting};
use pgrx::{pg_guard, pg_sys};
use std::ffi::CString;
use std::time::Duration;

static DATABASES: GucSetting<Option<CString>> = GucSetting::<Option<CString>>::new(None);
static INTERVAL: GucSetting<i32> = GucSetting::<i32>::new(10_000);

pub fn register() {
    if !session::is_preloading() {
        return;
    }
    let (databases, interval) = (
        c"The databases in which audit.maintain() is run.",
        c"The pause between runs of audit.maintain().",
    );
    GucRegistry::define_string_guc(
        c"audit.databases",
        databases,
        c"",
        &DATABASES,
        GucContext::Postmaster,
        GucFlags::default(),
    );
    GucRegistry::define_int_guc(
        c"audit.maintain_every",
        interval,
        c"",
        &INTERVAL,
        100,
        i32::MAX,
        GucContext::Sighup,
        GucFlags::UNIT_MS,
    );
    // pg_upgrade needs both clusters to stay as they are.
    if session::is_being_upgraded() {
        return;
    }
    let databases =
        DATABASES.get().map(|list| list.to_string_lossy().into_owned()).unwrap_or_default();
    for database in databases
        .split(',')
        .map(|name| name.trim().trim_matches('"'))
        .filter(|name| !name.is_empty())
    {
        // No name is longer, and the registration has room for no more.
        if database.len() > 63 {
            pgrx::warning!("audit.databases has a name that is too long: \"{database}\"");
            continue;
        }
        worker::builder(&format!("audit_spine {database}"), "audit_spine", "spine_worker")
            .set_extra(database)
            .set_restart_time(Some(Duration::from_secs(10)))
            .load();
    }
}

/// After an error, the server starts it again.
#[pg_guard]
#[unsafe(no_mangle)]
pub extern "C-unwind" fn spine_worker(_argument: pg_sys::Datum) {
    worker::connect(Database::Named(BackgroundWorker::get_extra()));
    loop {
        if_installed(|| spi::run("SELECT audit.maintain()"));
        // It ends early when the postmaster has died.
        if !BackgroundWorker::wait_latch(Some(Duration::from_millis(INTERVAL.get() as u64))) {
            return;
        }
        error::check_interrupts();
        if BackgroundWorker::sighup_received() {
            session::reload_configuration();
        }
    }
}

/// Does what keeps reads quick where nobody calls `audit.maintain()`, and ends.
#[pg_guard]
#[unsafe(no_mangle)]
pub extern "C-unwind" fn spine_rotation_worker(database: pg_sys::Datum) {
    worker::connect(Database::WithOid(Oid::from_u32(database.value() as u32)));
    if_installed(|| {
        upgrade::catch_up();
        rotation::rotate_if_full();
    });
    while if_installed(indexing::index_next_segment) == Some(true) {}
}

fn if_installed<T>(work: impl FnOnce() -> T) -> Option<T> {
    worker::in_transaction(|| extension::oid().map(|_| work()))
}
