//! The general way to finish an insert, for whatever an administrator or a tool has added to the
//! table: any kind of index, or the trigger through which pg_repack follows it.

use pgrx::pg_sys;
use std::ptr::null_mut;

/// Fills the indexes, and fires the triggers that come after each row.
///
/// # Safety
/// `table` is open, and `rows` have just been inserted into it.
#[cold]
pub unsafe fn finish_insert(table: pg_sys::Relation, rows: &mut [pg_sys::HeapTupleData]) {
    // SAFETY: the executor's own steps; all that they make is freed with the state.
    unsafe {
        let state = pg_sys::CreateExecutorState();
        let outer = pg_sys::MemoryContextSwitchTo((*state).es_query_cxt);
        let mut target = pg_sys::ResultRelInfo::default();
        pg_sys::InitResultRelInfo(&mut target, table, 0, null_mut(), 0);
        pg_sys::ExecOpenIndices(&mut target, false);
        pg_sys::AfterTriggerBeginQuery();
        let slot = pg_sys::MakeSingleTupleTableSlot((*table).rd_att, &pg_sys::TTSOpsHeapTuple);
        for row in rows {
            pg_sys::ExecStoreHeapTuple(row, slot, false);
            (*slot).tts_tableOid = (*table).rd_id;
            let to_recheck = pg_sys::ExecInsertIndexTuples(
                &mut target,
                slot,
                state,
                false,
                false,
                null_mut(),
                null_mut(),
                #[cfg(not(any(feature = "pg14", feature = "pg15")))]
                false,
            );
            pg_sys::ExecARInsertTriggers(state, &mut target, slot, to_recheck, null_mut());
        }
        pg_sys::ExecDropSingleTupleTableSlot(slot);
        pg_sys::ExecCloseIndices(&mut target);
        pg_sys::AfterTriggerEndQuery(state);
        pg_sys::ExecCloseResultRelations(state);
        pg_sys::ExecResetTupleTable((*state).es_tupleTable, false);
        pg_sys::MemoryContextSwitchTo(outer);
        pg_sys::FreeExecutorState(state);
    }
}
