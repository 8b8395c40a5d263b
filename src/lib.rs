//! audit_spine: an append-only log of every write, inside PostgreSQL.
//!
//! docs/architecture.md shows the layers. Each module uses only those that lie below it.

#![deny(unsafe_code)]
#![feature(alloc_error_hook)]

#[allow(unsafe_code)]
#[macro_use]
mod pg;

mod api;
mod capture;
mod citus;
mod config;
mod ddl;
mod encode;
mod erase;
mod history;
mod import;
mod log;
mod past;
mod proof;
mod retention;
mod revert;
#[cfg(any(test, feature = "pg_test"))]
mod tests;

use pgrx::{extension_sql_file, pg_guard};

pgrx::pg_module_magic!(name, version);

#[pg_guard]
pub extern "C-unwind" fn _PG_init() {
    pg::error::keep_backtraces_for_panics();
    pg::memory::unwind_when_full();
    log::context::define_settings();
    log::guard::define_settings();
    retention::worker::register();
    pg::invalidation::listen();
    pg::transaction::before_commit(|is_prepare| {
        log::batch::before_commit();
        log::commits::record(is_prepare);
    });
    pg::ddl::set_observer(|touch| {
        log::guard::check_access(touch);
        ddl::follow::note(touch);
    });
    pg::transaction::on_ending(|ending| {
        capture::forget_unfinished(ending);
        log::batch::transaction_ended(ending);
        log::commits::transaction_ended(ending);
        log::marks::transaction_ended(ending);
        ddl::follow::transaction_ended(ending);
    });
}

extension_sql_file!("../sql/install.sql", name = "install", bootstrap);
extension_sql_file!("../sql/log.sql", name = "log");
extension_sql_file!("../sql/tables.sql", name = "tables", requires = ["log"]);
extension_sql_file!("../sql/past.sql", name = "past", requires = ["log"]);
extension_sql_file!("../sql/recovery.sql", name = "recovery", requires = ["log"]);
extension_sql_file!("../sql/proof.sql", name = "proof", requires = ["log"]);
extension_sql_file!("../sql/growth.sql", name = "growth", requires = ["proof"]);
extension_sql_file!("../sql/keeping.sql", name = "keeping", requires = ["growth"]);
extension_sql_file!("../sql/import.sql", name = "import", requires = ["log"]);
extension_sql_file!("../sql/citus.sql", name = "citus", requires = ["log"]);
extension_sql_file!("../sql/keys.sql", name = "keys", requires = ["past", "recovery"]);
extension_sql_file!(
    "../sql/rights.sql",
    name = "rights",
    requires = ["tables", "keeping", "import", "citus", "keys"]
);
extension_sql_file!("../sql/grants.sql", name = "grants", requires = ["rights"]);
extension_sql_file!("../sql/guards.sql", name = "guards", finalize);

/// `cargo pgrx test` looks for this module.
#[cfg(test)]
pub mod pg_test {
    pub fn setup(_options: Vec<&str>) {}

    pub fn postgresql_conf_options() -> Vec<&'static str> {
        Vec::new()
    }
}
