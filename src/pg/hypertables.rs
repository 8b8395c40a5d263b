//! TimescaleDB's hypertables. It makes and drops their chunks without any event, so capture could not
//! be complete.

use super::catalog::Table;
use super::field::Field;
use super::snapshot::Snapshot;
use super::{catalog, ddl, roles, spi};

/// The table itself if it is one, or the one that it is a chunk of.
pub fn of(table: &Table) -> Option<Table> {
    const LISTED: &str = "SELECT FROM _timescaledb_catalog.hypertable
        WHERE (schema_name::text, table_name::text) = ($1, $2)";
    ddl::find_extension("timescaledb").filter(|_| !ddl::is_in_extension_script())?;
    let now = Snapshot::latest();
    let parents = catalog::parents(&now, table.oid).into_iter();
    let is_listed = |table: &Table| {
        let names = [Field::Str(&table.schema), Field::Str(&table.name)];
        roles::as_superuser(|| now.activate(|| spi::one(LISTED, &names, |_| ()))).is_some()
    };
    parents.filter_map(|parent| catalog::table(&now, parent)).chain([table.clone()]).find(is_listed)
}

pub fn refuse(table: &Table) {
    if let Some(hypertable) = of(table).map(|hypertable| hypertable.qualified_name()) {
        let name = table.qualified_name();
        report!(
            ERRCODE_FEATURE_NOT_SUPPORTED,
            "{hypertable} is a hypertable, which cannot be audited"
        )
        .detail("TimescaleDB drops its chunks, and so their rows, without a trace.")
        .hint(format!(
            "Use a partitioned table, or leave it out: audit.disable({}).",
            super::text::quote_literal(&name)
        ))
        .raise();
    }
}
