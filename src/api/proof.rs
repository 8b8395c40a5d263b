//! The feed, sealing, verifying and erasing.

use crate::config::access::{self, Right};
use crate::erase::{Eraser, bulk, record};
use crate::log::horizon;

use crate::pg::extension::LOG;
use crate::pg::prelude::*;
use crate::proof::{seal, verify};

sql_functions!(
    fn spine_feed(rows: Rows, after: Option<i64>, max_entries: Option<i64>) {
        access::require_select(LOG);
        horizon::feed(rows, after, max_entries);
    }

    fn spine_horizon() -> i64 {
        access::require_select(LOG);
        horizon::here()
    }

    fn spine_seal() -> i64 {
        Right::Maintain.begin("audit.seal()");
        crate::log::reset::part_from_template();
        seal::seal_settled()
    }

    fn spine_checkpoint() -> Option<String> {
        access::require_select("spine_seals");
        Some(seal::checkpoint())
    }

    fn spine_verify(problems: Rows, checkpoint: Option<String>) {
        access::require_select("spine_seals");
        verify::verify(problems, checkpoint);
    }

    fn spine_erase(
        entity: &[u8],
        record_id: &[u8],
        reason: Option<&[u8]>,
        columns: Option<Vec<String>>,
        children: Option<bool>,
        dry_run: Option<bool>,
    ) -> i64 {
        Eraser::run("audit.erase()", reason, dry_run == Some(true), |eraser| {
            record::erase(eraser, entity, record_id, columns, children == Some(true))
        })
    }

    fn spine_erase_entries(
        seqs: Vec<i64>,
        reason: Option<&[u8]>,
        columns: Option<Vec<String>>,
    ) -> i64 {
        Eraser::run("audit.erase_entries()", reason, false, |it| bulk::by_seq(it, seqs, columns))
    }

    fn spine_erase_actor(actor: &[u8], reason: Option<&[u8]>) -> i64 {
        Eraser::run("audit.erase_actor()", reason, false, |it| bulk::by_actor(it, actor))
    }

    fn spine_erase_tenant(tenant: &[u8], reason: Option<&[u8]>) -> i64 {
        Eraser::run("audit.erase_tenant()", reason, false, |it| bulk::by_tenant(it, tenant))
    }

    fn spine_erase_matching(pattern: &[u8], reason: Option<&[u8]>, dry_run: bool) -> i64 {
        Eraser::run("audit.erase_matching()", reason, dry_run, |it| bulk::by_text(it, pattern))
    }

    fn spine_erase_column(target: Oid, column_name: String, reason: Option<&[u8]>) -> i64 {
        Eraser::run("audit.erase_column()", reason, false, |eraser| {
            bulk::by_column(eraser, target, &column_name)
        })
    }

    fn spine_erase_here(order: &[u8], reason: Option<&[u8]>, dry_run: bool) -> i64 {
        const IS_ASKED_FOR: &str =
            "SELECT FROM audit.spine_erasure_requests, jsonb_each($1::jsonb) given
            WHERE given.value -> 0 = request #> '{target, holding, sequel}'";
        // The archiver goes on with an open request, and needs no right to start another.
        let is_asked_for = || {
            crate::pg::input::try_jsonb(order).is_some()
                && roles::as_superuser(|| spi::one(IS_ASKED_FOR, &[Field::Text(order)], |_| ()))
                    .is_some()
        };
        let is_sequel = !Right::Erase.is_held_by(roles::current())
            && Right::Maintain.is_held_by(roles::current())
            && is_asked_for();
        if is_sequel { Right::Maintain } else { Right::Erase }.begin("audit.erase()");
        Eraser::take_turn("audit.erase()", reason, dry_run, |eraser| {
            record::take_order(eraser, order)
        })
    }
);
