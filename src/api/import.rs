//! Other tools' logs.

use crate::config::access::begin_administration;
use crate::import;
use crate::pg::transaction;

sql_functions!(
    fn spine_import(source: &[u8], query: String, dry_run: Option<bool>) -> i64 {
        begin_administration("audit.import()");
        transaction::require_read_committed("audit.import()");
        import::import(source, &query, dry_run == Some(true))
    }
);
