//! Other tools' logs.

use crate::config::access::Right;
use crate::import::{self, Outcome, Request};
use crate::pg::prelude::*;

fn run(
    source: &[u8],
    query: &str,
    dry_run: Option<bool>,
    until: Option<i64>,
    makes_ids: bool,
) -> Outcome {
    Right::Configure.begin("audit.import()");
    transaction::require_read_committed("audit.import()");
    import::import(Request { source, is_dry_run: dry_run == Some(true), until, makes_ids }, query)
}

sql_functions!(
    fn spine_import(
        source: &[u8],
        query: String,
        dry_run: Option<bool>,
        until: Option<i64>,
    ) -> i64 {
        let outcome = run(source, &query, dry_run, until, false);
        outcome.mention();
        outcome.added
    }

    fn spine_import_counted(
        rows: Rows,
        source: &[u8],
        query: String,
        dry_run: Option<bool>,
        until: Option<i64>,
        makes_ids: bool,
    ) {
        let (outcome, mut rows) = (run(source, &query, dry_run, until, makes_ids), rows);
        let Outcome { added, known, late, held, misfits, zoneless } = &outcome;
        rows.push(
            [*added, *known, *late]
                .map(Field::Int)
                .into_iter()
                .chain([held, misfits, zoneless].map(|names| Field::Strs(names))),
        );
    }

    fn spine_imported_table(name: &[u8]) -> i64 {
        Right::Configure.require_of(roles::current(), "import");
        import::tables::named(name).map_or(0, |table| table.to_u32().into())
    }
);
