//! Entries that may be about a record, and that `audit.erase` cannot tie to it.

use crate::past::subject::Subject;
use crate::pg::prelude::*;

const BY_HAND: &str = "Find them with audit.history_for(), and call audit.erase_entries().";
const UNDER_THAT_NAME: &str = "Erase the record under that name too.";

pub fn warn_of_limits(subject: &Subject, is_by_column: bool) {
    const WITH_ENTRIES: &str = include_str!("names_with_entries.sql");
    let Subject { name, timeline, .. } = subject;
    if timeline.had_another_key() {
        warn(format!("{name} once had another key"), BY_HAND);
    }
    if is_by_column && timeline.eras.iter().any(|era| era.has_lost_columns) {
        warn(
            format!("the columns of {name} changed while it was not audited"),
            "Erase the columns by their former names too.",
        );
    }
    let parts = subject.members().into_iter().map(|member| member.qualified_name());
    let parts: Vec<_> = parts.filter(|part| !timeline.names.contains(part)).collect();
    for part in spi::collect(WITH_ENTRIES, &[Field::Strs(&parts)], |row| row.at(0).string()) {
        warn(format!("{part} was once audited on its own"), UNDER_THAT_NAME);
    }
}

/// A migration that rebuilds a table leaves the record's past with the one that was dropped.
pub fn warn_of_namesakes(subject: &Subject, record_id: &[u8]) {
    const OF_OTHER_TABLES: &str = "SELECT DISTINCT table_name FROM audit.audit_log
              WHERE table_name = ANY ($1) AND record_id = $2 AND table_id <> $3 AND NOT erased";
    let names = Field::Strs(&subject.timeline.names);
    let parameters = [names, Field::Text(record_id), Field::Uuid(&subject.state.id)];
    for name in spi::collect(OF_OTHER_TABLES, &parameters, |row| row.at(0).string()) {
        warn(format!("another table that was named {name} had a record with this key"), BY_HAND);
    }
}

/// For a partition or child that was named because it has entries of its own.
pub fn warn_of_parent(root: Oid) {
    let root = catalog::require_table(root).qualified_name();
    warn(format!("the table is now audited as a part of {root}"), UNDER_THAT_NAME);
}

fn warn(cause: String, hint: &str) {
    report!("some entries may not be erased, because {cause}").hint(hint).warn()
}
