//! Background workers that call `audit.maintain()`, where the library is preloaded.

use crate::pg::session;
use pgrx::bgworkers::{BackgroundWorker, BackgroundWorkerBuilder, SignalWakeFlags};
use pgrx::guc::{GucContext, GucFlags, GucRegistry, GucSetting};
use pgrx::{Spi, pg_guard, pg_sys};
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
        BackgroundWorkerBuilder::new(&format!("audit_spine {database}"))
            .set_type("audit_spine")
            .set_library(crate::EXTENSION)
            .set_function("spine_worker")
            .set_extra(database)
            .set_restart_time(Some(Duration::from_secs(10)))
            .enable_spi_access()
            .load();
    }
}

/// An error ends the worker with a line in the server's log, and the server starts it again.
#[pg_guard]
#[unsafe(no_mangle)]
pub extern "C-unwind" fn spine_worker(_argument: pg_sys::Datum) {
    // A timeout would undo the sealing of a backlog, again and again.
    const SET_UP: &str = "SET default_transaction_isolation = 'read committed'; SET default_transaction_read_only = off;
                          SET search_path = pg_catalog, pg_temp; SET application_name = audit_spine; SET audit.actor = '';
                          SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'transaction_timeout'";
    const MAINTAIN: &str = "DO $$ BEGIN
                              IF EXISTS (SELECT FROM pg_extension WHERE extname = 'audit_spine')
                              THEN PERFORM audit.maintain(); END IF;
                            END $$";
    BackgroundWorker::attach_signal_handlers(SignalWakeFlags::SIGHUP | SignalWakeFlags::SIGTERM);
    BackgroundWorker::connect_worker_to_spi(Some(BackgroundWorker::get_extra()), None);
    let run = |sql: &'static str| {
        BackgroundWorker::transaction(|| Spi::run(sql)).expect("the statement is valid")
    };
    run(SET_UP);
    loop {
        run(MAINTAIN);
        if !BackgroundWorker::wait_latch(Some(Duration::from_millis(INTERVAL.get() as u64))) {
            // A worker that exits with 0 is not started again, as after pg_terminate_backend.
            pgrx::ereport!(
                FATAL,
                pgrx::PgSqlErrorCode::ERRCODE_ADMIN_SHUTDOWN,
                "terminating audit_spine worker"
            );
        }
        if BackgroundWorker::sighup_received() {
            session::reload_configuration();
        }
    }
}
