//! What users are told when a table or a column comes under audit.

use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use ledger::table::options::Options;
use ledger::table::state::State;

pub fn mention_guesses(table: &Table, old: Option<&State>, new: &State) {
    let is_new = |name: &&String| old.is_none_or(|old| !old.options.hides(name));
    let guessed: Vec<_> = new.options.guessed.iter().filter(is_new).collect();
    if !guessed.is_empty() {
        let list = |quote: fn(&str) -> String| {
            guessed.iter().map(|name| quote(name)).collect::<Vec<_>>().join(", ")
        };
        let name = table.qualified_name();
        report!("columns of {name} look like secrets and are redacted: {}", list(text::quote_name))
            .hint(format!(
                "To log them: SELECT audit.enable({}, reveal => ARRAY[{}]).",
                text::quote_literal(&name),
                list(text::quote_literal)
            ))
            .notice();
    }
}

/// For a column that 0.1.0 did not hide.
pub fn mention_logged_secret(table: &Table, column: &str) {
    let name = table.qualified_name();
    let [table, literal] = [&name, column].map(text::quote_literal);
    report!(
        "column {} of {name} is hidden from now on, and may already stand in the log. \
         To remove it: SELECT audit.erase_column({table}, {literal}, 'secret');",
        text::quote_name(column)
    )
    .notice();
}

/// For hidden columns that a migration or a schema's pattern, not a call of `enable`, has put
/// where they cannot serve.
pub fn warn_of_conflicts(table: &Table, options: &Options) {
    for (column, role) in options.conflicts() {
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
