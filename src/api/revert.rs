//! Going back.

use crate::past::selection::{Selection, Target};
use crate::pg::prelude::*;
use crate::revert::{Request, Scope};

type Names = Option<Vec<String>>;

fn revert(rows: Rows, request: &Request) {
    crate::config::access::require_select(extension::LOG);
    crate::revert::revert(rows, request);
}

sql_functions!(
    fn spine_revert_transaction(
        rows: Rows,
        tx: i64,
        dry_run: Option<bool>,
        fill: Option<Jsonb>,
        leave: Names,
        relative: Names,
    ) {
        revert(rows, &Request::new(Scope::Transaction(tx), dry_run, fill, leave, relative));
    }

    fn spine_revert_entry(
        rows: Rows,
        seq: i64,
        dry_run: Option<bool>,
        fill: Option<Jsonb>,
        leave: Names,
        relative: Names,
        node: Option<&[u8]>,
    ) {
        revert(rows, &Request::new(Scope::Entry(seq, node), dry_run, fill, leave, relative));
    }

    fn spine_restore(
        rows: Rows,
        seq: i64,
        dry_run: Option<bool>,
        fill: Option<Jsonb>,
        leave: Names,
    ) {
        revert(rows, &Request::new(Scope::Restore(seq), dry_run, fill, leave, None));
    }

    #[allow(clippy::too_many_arguments, reason = "callers name the ones that they give")]
    fn spine_revert(
        rows: Rows,
        actor: Option<&[u8]>,
        db_role: Option<&[u8]>,
        tenant: Option<&[u8]>,
        request_id: Option<&[u8]>,
        since: Option<i64>,
        until: Option<i64>,
        target: Option<Oid>,
        txs: Option<Vec<i64>>,
        matching: Option<Value>,
        skip_conflicts: Option<bool>,
        dry_run: Option<bool>,
        max_rows: Option<i64>,
        fill: Option<Jsonb>,
        leave: Names,
        relative: Names,
    ) {
        let target = target.map(Target::of);
        let selection = Selection {
            actor,
            db_role,
            tenant,
            request_id,
            since,
            until,
            target,
            txs,
            seq: None,
            matching,
        };
        let request = Request::new(Scope::Matching(selection), dry_run, fill, leave, relative);
        revert(
            rows,
            &Request { skips_conflicts: skip_conflicts == Some(true), max_rows, ..request },
        );
    }
);
