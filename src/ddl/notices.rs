//! What users are told when a table or a column comes under audit.

use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use ledger::table::options::{Names, Options, looks_secret};

pub fn mention_secrets(table: &Table, options: &Options, columns: &Names) {
    let suspects: Vec<_> =
        columns.iter().filter(|name| looks_secret(name) && !options.hides(name)).collect();
    if !suspects.is_empty() {
        let list = |quote: fn(&str) -> String| {
            suspects.iter().map(|name| quote(name)).collect::<Vec<_>>().join(", ")
        };
        let name = table.qualified_name();
        report!(
            "columns of {name} look like secrets and will be logged: {}",
            list(text::quote_name)
        )
        .hint(format!(
            "To hide them: SELECT audit.enable({}, redact => ARRAY[{}]).",
            text::quote_literal(&name),
            list(text::quote_literal)
        ))
        .notice();
    }
}

/// For hidden columns that a migration or a schema's pattern, not a call of `enable`, has put
/// where they cannot serve.
pub fn warn_of_conflicts(table: &Table, options: &Options) {
    for (column, role) in options.conflicts(catalog::key(&Snapshot::latest(), table.oid)) {
        let name = table.qualified_name();
        report!(
            "hidden column \"{column}\" of {name} is {role}, so that is left out of its entries"
        )
        .hint("Call audit.enable() to choose another column, or to reveal this one.")
        .warn();
    }
}

pub fn warn_of_virtual_tenant(table: Oid, column: &str) {
    let name = catalog::require_table(table).qualified_name();
    report!("column \"{column}\" of {name} is virtual, so it cannot give the tenant")
        .hint("Make the column STORED, or set audit.tenant.")
        .warn();
}
