//! Server functions without pgrx's wrappers, so that one `error::guard` serves many calls, or so
//! that an error passes through a hook untouched. Their signatures hold on every supported version.

use super::Oid;
use pgrx::pg_sys::{self, Datum, FunctionCallInfo, ItemPointer, Relation, TupleTableSlot};
use std::ffi::{c_char, c_int, c_void};

type Function = unsafe extern "C-unwind" fn(FunctionCallInfo) -> Datum;

#[allow(improper_ctypes, reason = "the server's own structs, behind pointers")]
unsafe extern "C-unwind" {
    pub fn standard_ExecutorStart(query: *mut pg_sys::QueryDesc, flags: c_int);
    pub fn standard_ExecutorEnd(query: *mut pg_sys::QueryDesc);
    pub fn standard_ProcessUtility(
        statement: *mut pg_sys::PlannedStmt,
        text: *const c_char,
        is_read_only: bool,
        context: pg_sys::ProcessUtilityContext::Type,
        parameters: pg_sys::ParamListInfo,
        environment: *mut pg_sys::QueryEnvironment,
        receiver: *mut pg_sys::DestReceiver,
        completion: *mut pg_sys::QueryCompletion,
    );

    pub fn DirectFunctionCall2Coll(function: Function, collation: Oid, a: Datum, b: Datum)
    -> Datum;
    pub fn DirectFunctionCall3Coll(
        function: Function,
        collation: Oid,
        a: Datum,
        b: Datum,
        c: Datum,
    ) -> Datum;
    pub fn setval3_oid(call: FunctionCallInfo) -> Datum;
    pub fn brin_summarize_range(call: FunctionCallInfo) -> Datum;

    pub fn cstring_to_text_with_len(text: *const c_char, length: c_int) -> *mut pg_sys::text;
    pub fn index_open(index: Oid, lock: c_int) -> Relation;
    pub fn index_close(index: Relation, lock: c_int);
    pub fn table_slot_create(table: Relation, all: *mut *mut pg_sys::List) -> *mut TupleTableSlot;
    pub fn heap_insert(
        table: Relation,
        tuple: pg_sys::HeapTuple,
        command: pg_sys::CommandId,
        options: c_int,
        bulk: *mut c_void,
    );
    pub fn heap_multi_insert(
        table: Relation,
        slots: *mut *mut TupleTableSlot,
        count: c_int,
        command: pg_sys::CommandId,
        options: c_int,
        bulk: *mut c_void,
    );
    pub fn CreateTupleDescCopy(descriptor: pg_sys::TupleDesc) -> pg_sys::TupleDesc;
    pub fn MakeSingleTupleTableSlot(
        descriptor: pg_sys::TupleDesc,
        kind: *const pg_sys::TupleTableSlotOps,
    ) -> *mut TupleTableSlot;
    pub fn ExecStoreHeapTuple(
        tuple: pg_sys::HeapTuple,
        slot: *mut TupleTableSlot,
        is_owned: bool,
    ) -> *mut TupleTableSlot;
    pub fn index_insert(
        index: Relation,
        values: *mut Datum,
        nulls: *mut bool,
        place: ItemPointer,
        table: Relation,
        check: pg_sys::IndexUniqueCheck::Type,
        is_unchanged: bool,
        info: *mut pg_sys::IndexInfo,
    ) -> bool;
    #[cfg(any(feature = "pg17", feature = "pg18"))]
    pub fn index_insert_cleanup(index: Relation, info: *mut pg_sys::IndexInfo);

    pub fn GetCurrentCommandId(used: bool) -> pg_sys::CommandId;
    pub fn die(signal: c_int);
}

// These cannot fail, and need no guard at all.
unsafe extern "C" {
    pub safe fn GetCurrentSubTransactionId() -> u32;
    pub safe fn GetCurrentStatementStartTimestamp() -> i64;
    pub safe fn GetCurrentTimestamp() -> i64;
    pub safe fn GetOuterUserId() -> Oid;
    pub safe fn ActiveSnapshotSet() -> bool;
    pub fn GetActiveSnapshot() -> pg_sys::Snapshot;
    pub safe fn GetTopFullTransactionIdIfAny() -> pg_sys::FullTransactionId;
    pub safe fn TransactionIdIsCurrentTransactionId(xid: pg_sys::TransactionId) -> bool;
    pub safe fn IsTransactionState() -> bool;
    pub safe fn IsTransactionBlock() -> bool;
    pub fn pg_trigger_depth(unused: FunctionCallInfo) -> Datum;
}
