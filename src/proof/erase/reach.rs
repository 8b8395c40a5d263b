//! Entries that may be about a record, and that `audit.erase` cannot tie to it.

use crate::past::subject::Subject;
use crate::pg::error::{self, report};
use crate::pg::field::Field;
use crate::pg::spi::Query;
use crate::pg::types::TEXTARRAYOID;

pub fn warn_of_limits(subject: &Subject, is_by_column: bool) {
    const WITH_ENTRIES: Query = Query {
        sql: "SELECT name FROM unnest($1) name WHERE EXISTS (
                SELECT FROM audit.audit_log
                WHERE table_name = name COLLATE \"C\" AND record_id IS NOT NULL OFFSET 0)",
        types: &[TEXTARRAYOID],
    };
    let Subject { name, timeline, .. } = subject;
    let warn = |cause: String, hint: &str| {
        report(error::WARNING, format!("some entries may not be erased, because {cause}"))
            .hint(hint)
            .warn()
    };
    if timeline.had_another_key() {
        warn(
            format!("{name} once had another key"),
            "Find them with audit.history_for(), and call audit.erase_entries().",
        );
    }
    if is_by_column && timeline.eras.iter().any(|era| era.has_lost_columns) {
        warn(
            format!("the columns of {name} changed while it was not audited"),
            "Erase the columns by their former names too.",
        );
    }
    let parts = subject.members().into_iter().map(|member| member.qualified_name());
    let parts: Vec<_> = parts.filter(|part| !timeline.names.contains(part)).collect();
    for part in WITH_ENTRIES.collect(&[Field::Strs(&parts)], |row| row.at(0).string()) {
        warn(
            format!("{part} was once audited on its own"),
            "Erase the record under that name too.",
        );
    }
}
