//! The end of a statement, when its AFTER triggers fire.

use super::trigger::kind;
use super::{Oid, error, pointers};
use pgrx::pg_sys::{self, CmdType, QueryDesc};
use std::ptr::NonNull;
use std::sync::OnceLock;

/// Below this, a batch would gain nothing.
const MANY_ROWS: u64 = 8;

/// Only these of a foreign key's triggers: they change nothing, and merely compare keys.
const KEY_CHECKS: [u32; 6] = [
    pg_sys::F_RI_FKEY_CHECK_INS,
    pg_sys::F_RI_FKEY_CHECK_UPD,
    pg_sys::F_RI_FKEY_NOACTION_DEL,
    pg_sys::F_RI_FKEY_NOACTION_UPD,
    pg_sys::F_RI_FKEY_RESTRICT_DEL,
    pg_sys::F_RI_FKEY_RESTRICT_UPD,
];

#[derive(Clone, Copy)]
pub struct Watcher {
    pub trigger_function: fn() -> Oid,
    /// Must call its argument, once.
    pub around: fn(&mut dyn FnMut()),
}

static INSTALLED: OnceLock<(Watcher, pg_sys::ExecutorFinish_hook_type)> = OnceLock::new();

/// Wraps the firing of triggers where a statement has changed many rows, and no code can run
/// meanwhile but the watcher's own trigger function and the checks of foreign keys.
pub fn watch_quiet_endings(watcher: Watcher) {
    // SAFETY: the hook is static, and calls the one before it.
    unsafe {
        if INSTALLED.set((watcher, pg_sys::ExecutorFinish_hook)).is_ok() {
            pg_sys::ExecutorFinish_hook = Some(finish);
        }
    }
}

unsafe extern "C-unwind" fn finish(query: *mut QueryDesc) {
    let (watcher, earlier) = *INSTALLED.get().expect("set with the hook");
    let next = earlier.unwrap_or(super::unguarded::standard_ExecutorFinish);
    // SAFETY: the server passes a query that has run. An error in the unguarded call skips this
    // frame, which has nothing to drop.
    unsafe {
        let is_large = (*query).operation != CmdType::CMD_SELECT
            && (*(*query).estate).es_processed >= MANY_ROWS;
        if is_large && error::boundary(|| is_quiet(&*query, watcher.trigger_function)) {
            // What the watcher does afterwards counts as the statement's, as in pg_stat_statements.
            let meter = NonNull::new((*query).totaltime);
            error::boundary(|| {
                (watcher.around)(&mut || {
                    error::guard(|| next(query));
                    meter.inspect(|meter| pg_sys::InstrStartNode(meter.as_ptr()));
                });
                meter.inspect(|meter| pg_sys::InstrStopNode(meter.as_ptr(), 0.0));
            });
        } else {
            next(query);
        }
    }
}

/// # Safety
/// The query has run, and has not ended.
unsafe fn is_quiet(query: &QueryDesc, own_function: fn() -> Oid) -> bool {
    // SAFETY: these lists hold every table whose triggers the statement can have queued.
    let (state, tables) = unsafe {
        let state = &*query.estate;
        let lists = [
            state.es_opened_result_relations,
            state.es_tuple_routing_result_relations,
            state.es_trig_target_relations,
        ];
        let tables = lists.into_iter().flat_map(|list| pointers::<pg_sys::ResultRelInfo>(list));
        (state, tables.collect::<Vec<_>>())
    };
    // SAFETY: they are open.
    let may_move_rows =
        tables.iter().any(|&table| unsafe { (*(*(*table).ri_RelationDesc).rd_rel).relispartition });
    let events = match query.operation {
        CmdType::CMD_DELETE => kind::DELETE,
        CmdType::CMD_UPDATE if !may_move_rows => kind::UPDATE,
        CmdType::CMD_INSERT => kind::INSERT | kind::UPDATE,
        _ => kind::INSERT | kind::UPDATE | kind::DELETE,
    };
    // SAFETY: a table's description of its triggers is null, or has that many.
    let triggers = tables.iter().filter_map(|&table| unsafe {
        let all = (*table).ri_TrigDesc.as_ref()?;
        Some(std::slice::from_raw_parts(all.triggers, all.numtriggers as usize))
    });
    let mut queued = triggers
        .flatten()
        .filter(|trigger| trigger.tgtype & kind::BEFORE == 0 && trigger.tgtype & events != 0)
        .filter(|trigger| !KEY_CHECKS.contains(&trigger.tgfoid.to_u32()))
        .map(|trigger| trigger.tgfoid);
    // A WITH that writes may have other events, and is run to its end only now.
    state.es_auxmodifytables.is_null()
        && queued
            .next()
            .is_some_and(|first| first == own_function() && queued.all(|next| next == first))
}
