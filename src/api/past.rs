//! Reading the past, and going back.

use crate::history::{as_of, blame, changes, entries, reconcile};
use crate::log::stored::Stored;
use crate::pg::arguments::{TypeOf, Variadic};
use crate::pg::call::Call;
use crate::pg::prelude::*;
use crate::revert::{self, Scope};

sql_functions!(
    fn spine_history(rows: Rows, target: Oid, key: Variadic) {
        entries::history(rows, target, &key.0.unwrap_or_default());
    }

    fn spine_history_for(rows: Rows, entity: &[u8], record_id: Option<&[u8]>) {
        entries::history_for(rows, entity, record_id);
    }

    fn spine_changes(rows: Rows, entry: Option<Row>, deep: Option<bool>) {
        if let Some(entry) = entry {
            changes::changes(rows, Stored(entry), deep == Some(true));
        }
    }

    fn spine_blame(rows: Rows, target: Oid, key: Variadic) {
        blame::blame(rows, target, &key.0.unwrap_or_default());
    }

    fn spine_as_of(call: &Call, target: TypeOf, moment: i64, key: Variadic) {
        as_of::as_of(call, target.0, moment, key.0.as_deref());
    }

    fn spine_revert_transaction(rows: Rows, tx: i64, dry_run: Option<bool>, fill: Option<Jsonb>) {
        revert::revert(rows, Scope::Transaction(tx), dry_run == Some(true), fill);
    }

    fn spine_revert_entry(rows: Rows, seq: i64, dry_run: Option<bool>, fill: Option<Jsonb>) {
        revert::revert(rows, Scope::Entry(seq), dry_run == Some(true), fill);
    }

    fn spine_reconcile(rows: Rows, target: Oid) {
        reconcile::reconcile(rows, target);
    }
);
