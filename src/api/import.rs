//! Other tools' logs.

use crate::config::access::Right;
use crate::import;
use crate::pg::transaction;

sql_functions!(
    fn spine_import(source: &[u8], query: String, dry_run: Option<bool>) -> i64 {
        Right::Configure.begin("audit.import()");
        transaction::require_read_committed("audit.import()");
        import::import(source, &query, dry_run == Some(true))
    }
);
