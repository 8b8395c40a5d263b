//! Background workers.

use super::{Oid, extension, unguarded};
use pgrx::bgworkers::{BackgroundWorker, BackgroundWorkerBuilder, SignalWakeFlags};
use pgrx::{Spi, pg_sys};
use std::panic::AssertUnwindSafe;

/// A worker of this library that has a database connection, and starts in `function`.
pub fn builder(name: &str, kind: &str, function: &str) -> BackgroundWorkerBuilder {
    BackgroundWorkerBuilder::new(name)
        .set_type(kind)
        .set_library(extension::EXTENSION)
        .set_function(function)
        .enable_spi_access()
}

/// Starts it once, with this database's OID as its argument. Tells whether the server had room.
pub fn launch(worker: BackgroundWorkerBuilder) -> bool {
    // SAFETY: reads a global.
    worker.set_argument(Some(unsafe { pg_sys::MyDatabaseId }.into())).load_dynamic().is_ok()
}

pub enum Database<'a> {
    Named(&'a str),
    WithOid(Oid),
}

/// The first thing that a worker does.
pub fn connect(database: Database) {
    // A timeout would undo long work, again and again.
    const SET_UP: &str = "
        SET default_transaction_isolation = 'read committed'; SET default_transaction_read_only = off;
        SET search_path = pg_catalog, pg_temp; SET application_name = audit_spine; SET audit.actor = '';
        SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'transaction_timeout'";
    #[cfg(not(feature = "pg18"))]
    use pg_sys::pqsignal;
    #[cfg(feature = "pg18")]
    use pg_sys::pqsignal_be as pqsignal;
    // SAFETY: the handler of ordinary backends. Unlike pgrx's, it ends any wait in the server.
    unsafe { pqsignal(pg_sys::SIGTERM as i32, Some(unguarded::die)) };
    BackgroundWorker::attach_signal_handlers(SignalWakeFlags::SIGHUP);
    match database {
        Database::Named(name) => BackgroundWorker::connect_worker_to_spi(Some(name), None),
        Database::WithOid(oid) => BackgroundWorker::connect_worker_to_spi_by_oid(Some(oid), None),
    }
    in_transaction(|| Spi::run(SET_UP)).expect("the statements are valid");
}

/// An error ends the worker, with a line in the server's log.
pub fn in_transaction<T>(body: impl FnOnce() -> T) -> T {
    let body = AssertUnwindSafe(|| super::error::boundary(body));
    BackgroundWorker::transaction(body)
}
