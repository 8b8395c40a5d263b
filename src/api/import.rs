//! Other tools' logs.

use crate::config::access::Right;
use crate::import::{self, Outcome};
use crate::pg::prelude::*;

fn run(source: &[u8], query: &str, dry_run: Option<bool>, until: Option<i64>) -> Outcome {
    Right::Configure.begin("audit.import()");
    transaction::require_read_committed("audit.import()");
    import::import(source, query, dry_run == Some(true), until)
}

sql_functions!(
    fn spine_import(
        source: &[u8],
        query: String,
        dry_run: Option<bool>,
        until: Option<i64>,
    ) -> i64 {
        let outcome = run(source, &query, dry_run, until);
        outcome.mention();
        outcome.added
    }

    fn spine_import_counted(
        rows: Rows,
        source: &[u8],
        query: String,
        dry_run: Option<bool>,
        until: Option<i64>,
    ) {
        let (Outcome { added, known, late, held }, mut rows) =
            (run(source, &query, dry_run, until), rows);
        rows.push([Field::Int(added), Field::Int(known), Field::Int(late), Field::Strs(&held)]);
    }

    fn spine_imported_table(name: &[u8]) -> i64 {
        Right::Configure.require_of(roles::current(), "import");
        import::tables::named(name).map_or(0, |table| table.to_u32().into())
    }
);
