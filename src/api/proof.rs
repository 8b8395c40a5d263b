//! The feed, sealing, verifying and erasing.

use crate::config::access::begin_administration;
use crate::erase::{self, entries, record};
use crate::log::horizon;
use crate::pg::rows::Rows;
use crate::proof::{seal, verify};

sql_functions!(
    fn spine_feed(rows: Rows, after: Option<i64>, max_entries: Option<i64>) {
        horizon::feed(rows, after, max_entries);
    }

    fn spine_horizon() -> i64 {
        horizon::here()
    }

    fn spine_seal() -> i64 {
        begin_administration("audit.seal()");
        seal::seal_settled()
    }

    fn spine_checkpoint() -> Option<String> {
        Some(seal::checkpoint())
    }

    fn spine_verify(problems: Rows, checkpoint: Option<String>) {
        verify::verify(problems, checkpoint);
    }

    fn spine_erase(
        entity: &[u8],
        record_id: &[u8],
        reason: Option<&[u8]>,
        columns: Option<Vec<String>>,
    ) -> i64 {
        erase::exclusively("audit.erase()", reason, |reason| {
            record::erase(entity, record_id, reason, columns)
        })
    }

    fn spine_erase_entries(
        seqs: Vec<i64>,
        reason: Option<&[u8]>,
        columns: Option<Vec<String>>,
    ) -> i64 {
        erase::exclusively("audit.erase_entries()", reason, |reason| {
            entries::by_seq(seqs, reason, columns)
        })
    }

    fn spine_erase_actor(actor: &[u8], reason: Option<&[u8]>) -> i64 {
        erase::exclusively("audit.erase_actor()", reason, |reason| entries::by_actor(actor, reason))
    }
);
