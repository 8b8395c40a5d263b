//! audit_spine: an append-only log of every write, inside PostgreSQL.
//!
//! A change flows one way: `capture` (trigger and diff), `encode`, `log`. `tables` decides what
//! is captured, `past` reads the log, `proof` seals and erases it, `growth` prunes it,
//! `import` adds other tools' entries, and `pg` holds all that is unsafe.

#![deny(unsafe_code)]
#![feature(alloc_error_hook)]

#[allow(unsafe_code)]
#[macro_use]
mod pg;

mod access;
mod capture;
mod catalog;
mod citus;
mod encode;
mod growth;
mod import;
mod log;
mod own_ddl;
mod past;

mod proof;
mod saved;
mod tables;
#[cfg(any(test, feature = "pg_test"))]
mod tests;

use pgrx::{extension_sql_file, pg_guard};

pgrx::pg_module_magic!(name, version);

const EXTENSION: &str = "audit_spine";
const SCHEMA: &str = "audit";

#[pg_guard]
pub extern "C-unwind" fn _PG_init() {
    pg::error::keep_backtraces_for_panics();
    pg::memory::unwind_when_full();
    log::context::define_settings();
    log::guard::define_settings();
    growth::worker::register();
    pg::invalidation::listen();
    pg::transaction::before_commit(log::batch::before_commit);
    pg::ddl::set_observer(|touch| {
        log::guard::check_access(touch);
        tables::follow::note(touch);
    });
    pg::transaction::on_ending(|ending| {
        capture::forget_unfinished(ending);
        log::batch::transaction_ended(ending);
        log::horizon::transaction_ended(ending);
        tables::follow::transaction_ended(ending);
    });
}

sql_functions! {
    spine_append_only => log::guard::append_only,
    spine_as_of => past::as_of::as_of,
    spine_bind_tenant => log::tenants::bind_tenant,
    spine_blame => past::blame::blame,
    spine_capture => capture::capture,
    spine_changes => past::changes::changes,
    spine_checkpoint => proof::seal::checkpoint,
    spine_config => log::policy::list,
    spine_config_sql => tables::config_sql::config_sql,
    spine_configure => log::policy::configure,
    spine_ddl_end => tables::follow::ddl_end,
    spine_ddl_start => tables::follow::ddl_start,
    spine_disable => tables::enable::disable,
    spine_disable_schema => tables::enable_schema::disable_schema,
    spine_enable => tables::enable::enable,
    spine_enable_schema => tables::enable_schema::enable_schema,
    spine_erase => proof::erase::record::erase,
    spine_erase_actor => proof::erase::erase_actor,
    spine_erase_entries => proof::erase::erase_entries,
    spine_feed => log::horizon::feed,
    spine_history => past::history::history,
    spine_history_for => past::history::history_for,
    spine_horizon => log::horizon::for_sql,
    spine_import => import::import,
    spine_log => log::entry::log_from_sql,
    spine_maintain => growth::maintain,
    spine_prune => growth::prune::prune,
    spine_reconcile => past::reconcile::reconcile,
    spine_record_event => log::event::record_event,
    spine_require_admin => access::require_administrator_outside,
    spine_reset => log::reset::reset,
    spine_revert_entry => past::revert::revert_entry,
    spine_revert_transaction => past::revert::revert_transaction,
    spine_rotate => growth::rotate,
    spine_seal => proof::seal::seal,
    spine_segments => growth::summary::list,
    spine_set_context => log::context::set_context,
    spine_snapshot => tables::snapshot::snapshot,
    spine_status => tables::status::list,
    spine_upgrade => growth::upgrade::upgrade,
    spine_verify => proof::verify::verify,
    spine_visible_tenant => log::tenants::visible_tenant,
}

extension_sql_file!("../sql/install.sql", name = "install", bootstrap);
extension_sql_file!("../sql/log.sql", name = "log");
extension_sql_file!("../sql/tables.sql", name = "tables", requires = ["log"]);
extension_sql_file!("../sql/past.sql", name = "past", requires = ["log"]);
extension_sql_file!("../sql/proof.sql", name = "proof", requires = ["log"]);
extension_sql_file!("../sql/growth.sql", name = "growth", requires = ["proof"]);
extension_sql_file!("../sql/import.sql", name = "import", requires = ["log"]);
extension_sql_file!("../sql/citus.sql", name = "citus", requires = ["log"]);
extension_sql_file!("../sql/rights.sql", name = "rights", finalize);

/// `cargo pgrx test` looks for this module.
#[cfg(test)]
pub mod pg_test {
    pub fn setup(_options: Vec<&str>) {}

    pub fn postgresql_conf_options() -> Vec<&'static str> {
        Vec::new()
    }
}
